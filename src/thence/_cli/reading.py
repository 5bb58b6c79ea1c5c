"""The commands that read a store's triples."""

import sys
from typing import Any, Literal

from click import Choice, UsageError, command

import thence
from thence._api.reading import answer
from thence._cli import parameters as shared
from thence._cli.parameters import argument, flag, option
from thence._cli.terminal import end_progress, show
from thence._plurals import plural


@command()
@argument(
    "text",
    metavar="QUERY",
    help="SPARQL 1.1 or SQWRL: text, a file, or a SQWRL label.",
)
@shared.store
@option(
    "--format",
    "result_format",
    type=Choice(["table", "csv", "tsv", "json"]),
    default="table",
    help="How to print the result.",
)
@shared.output(help="Write a typed table instead: .parquet, .delta or .csv.")
@shared.at
@shared.compact
@flag("--raw", help="In CSV, do not guard text that a spreadsheet would run.")
def query(
    text: str,
    store: str,
    result_format: Literal["table", "csv", "tsv", "json"],
    output: str | None,
    at: str | None,
    compact: bool,
    raw: bool,
) -> None:
    """Answer a SPARQL or SQWRL query over asserted and inferred triples."""
    if output is not None:
        if result_format != "table":
            raise UsageError("--output takes its format from its extension; leave out --format")
        saved = thence.query(text, store, at=at, compact=compact, output=output, raw=raw)
        rows = plural(saved.rows, "row")
        show(f"Wrote {rows} to {output}" if saved.changed else f"No change to {output}: {rows}")
        return
    from thence._sparql.results import write

    found = answer(text, store, at, compact)
    end_progress()
    write(found, result_format, sys.stdout.buffer, raw=raw)
    sys.stdout.buffer.flush()


@command()
@shared.store
@shared.output(required=True, help="Its extension chooses the syntax.")
@shared.only(help="Write one kind of triple.")
@shared.at
@shared.compact
def export(store: str, output: str, **options: Any) -> None:
    """Write a store's triples to a file."""
    count = thence.export(store, output, **options)
    show(f"Wrote {plural(count, 'triple')} to {output}")
