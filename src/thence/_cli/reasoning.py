"""The commands that start from input files."""

import json
import logging
import sys
from collections.abc import Sequence
from typing import Any

from click import Choice, command

import thence
from thence._audit.summary import summary
from thence._cli import parameters as shared
from thence._cli.parameters import flag, option, setting
from thence._cli.terminal import fitted, show
from thence._plurals import plural


@command()
@shared.mapped_inputs
@option("--store", metavar="DIR", help="The store to make or update.  [default: temporary]")
@shared.output(help="Also export the result.")
@shared.chosen_engine
@flag("--json", "as_json", help="Print the run's record.")
@setting("--on-inconsistency", help="warn commits all the same, and records the clashes.")
@setting("--on-violation", help="Of a SHACL shape: fail commits nothing; skip checks no shape.")
@shared.planning
@shared.limits
@setting(
    "--max-retract",
    type=float,
    metavar="SHARE",
    help="Fail if over this share (0 to 1) of asserted triples would go.",
)
@flag("--full", help="Read and derive everything anew.")
@setting("--keep-versions", type=int, metavar="N", help="Delete all versions but the last N.")
@setting("--keep-days", type=float, metavar="DAYS", help="Delete versions superseded longer ago.")
@shared.memory
def reason(
    inputs: Sequence[str], store: str | None, output: str | None, as_json: bool, **options: Any
) -> None:
    """Make a store hold exactly these inputs and what follows from them."""
    record = thence.reason(inputs, store, output=output, **options).record
    show(json.dumps(record, indent=2) if as_json else fitted(summary(record, store, output)))


@command()
@shared.mapped_inputs
@option(
    "--conclusion",
    required=True,
    metavar="FILE",
    help="The triples to test. Blank nodes stand for anything.",
)
@shared.chosen_engine
@shared.planning
@shared.limits
@shared.memory
def entails(inputs: Sequence[str], conclusion: str, **options: Any) -> None:
    """Say whether a conclusion follows from the inputs. Exit status 1 means no."""
    follows = thence.entails(inputs, conclusion, **options)
    show("entailed" if follows else "not entailed")
    sys.exit(0 if follows else 1)


@command()
@shared.mapped_inputs
@shared.engine
@shared.output(metavar="DIR", help="Write a file per statement here.")
@option(
    "--show",
    type=Choice(["rules", "strata", "algebra", "sql"]),
    default="sql",
    help="The stage of the compiler to show.",
)
@shared.planning
def plan(inputs: Sequence[str], output: str | None, **options: Any) -> None:
    """Show the SQL that the inputs' axioms and rules compile to."""
    texts = thence.plan(inputs, output=output, **options)
    files = plural(len(texts), "file")
    show(f"Wrote {files} to {output}" if output else "\n".join(texts.values()))


@command()
@shared.inputs
@option("--to", required=True, type=Choice(["spin", "shacl"]), help="The rule language to write.")
@shared.output(required=True, help="The file to write.")
@option(
    "--versions",
    type=Choice(["all", "one", "flat"]),
    default="all",
    help="A version of each rule for every host class, for one, or with no host.",
)
@option("--reorder/--no-reorder", default=True, help="Order each rule's patterns for speed.")
@flag("--skip-unconvertible", help="Name rules that cannot be converted, and go on.")
def convert(inputs: Sequence[str], to: Any, output: str, **options: Any) -> None:
    """Write the inputs with their SWRL rules as SPIN or SHACL rules."""
    done = thence.convert(inputs, to=to, output=output, **options)
    skipped = (f"skipped {statement}: {reason}" for statement, reason in done.skipped)
    for warning in (*done.notices, *skipped):
        logging.getLogger("thence").warning("%s", warning)
    versions = plural(done.versions, f"{to.upper()} rule")
    show(f"Wrote {plural(done.rules, 'rule')} as {versions} to {output}")
