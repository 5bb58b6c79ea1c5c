"""The command that lists violations of shapes."""

import json
import sys

from click import Choice, IntRange, command

from thence._cli import parameters as shared
from thence._cli.parameters import flag, option
from thence._cli.terminal import fitted, show
from thence._store.store import Store


@command()
@shared.store
@shared.at
@option(
    "--format",
    "report_format",
    type=Choice(["table", "json", "turtle"]),
    default="table",
    help="turtle is a SHACL validation report.",
)
@flag("--json", "as_json", help="Short for --format json.")
@option("--limit", type=IntRange(min=1), metavar="N", help="List at most N, the gravest first.")
def validate(
    store: str, at: str | None, report_format: str, as_json: bool, limit: int | None
) -> None:
    """List the violations of SHACL shapes. Exit status 1 means that there are some."""
    from thence._audit.validation import read_results, validation
    from thence._audit.validation_text import report_lines, table_lines

    opened = Store(store)
    manifest = opened.at(at)
    results, prefixes = read_results(opened, manifest, limit), manifest.known_prefixes
    if as_json or report_format == "json":
        show(json.dumps(validation(manifest, results), indent=2))
    elif report_format == "turtle":
        show("\n".join(report_lines(results, prefixes)))
    else:
        show("\n".join(table_lines(validation(manifest, results), prefixes)))
    if results:
        sys.exit(1)


def show_violations(
    store: Store, node: str, shape: str | None, at: str | None, *, as_json: bool
) -> None:
    """As with a fact, exit status 1 means that there is nothing to prove."""
    from thence._audit.why_violated import explain_violations, explained_lines

    found = explain_violations(store, node, shape, at)
    lines = explained_lines(found, store.manifest(found["version"]).known_prefixes)
    show(json.dumps(found, indent=2) if as_json else fitted("\n".join(lines)))
    if not found["violations"]:
        sys.exit(1)
