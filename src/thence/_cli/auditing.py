"""The commands that account for a store."""

import json
import sys
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Literal

from click import Choice, IntRange, command

from thence._cli import parameters as shared
from thence._cli.parameters import argument, flag, option
from thence._cli.terminal import fitted, show
from thence._cli.validating import show_violations
from thence._plurals import plural
from thence._store.record import Record
from thence._store.store import PLANS, Store
from thence.errors import InputError, NotFoundError

_SUMMARY_LIMIT = 10
_RUN = "A run's id, the version that it made, or last."


@command()
@argument(
    "fact", nargs=-1, metavar="[S P O]", help="IRIs, prefixed names, a, or literals as in Turtle."
)
@shared.store
@shared.at
@shared.as_json
@flag("--life", help="Also list when the fact was added and retracted.")
@option("--clash", type=int, metavar="N", help="Explain a run's Nth clash, and no fact.")
@option("--run", metavar="RUN", help=f"Whose clash. {_RUN}  [default: the last with one]")
@option("--violations", metavar="NODE", help="Explain why a node violates its shapes, and no fact.")
@option("--shape", metavar="SHAPE", help="Only this shape's violations.")
def explain(
    fact: Sequence[str],
    store: str,
    at: str | None,
    as_json: bool,
    life: bool,
    clash: int | None,
    run: str | None,
    violations: str | None,
    shape: str | None,
) -> None:
    """Prove a fact from the inputs and the rules, or say what it lacks."""
    from thence._audit import text
    from thence._audit.explaining import explain_clash, explain_fact, run_with_clashes
    from thence._audit.why_not import why_not_lines

    if violations is not None or shape is not None:
        if violations is None or fact or life or clash is not None or run is not None:
            raise InputError("give --violations NODE [--shape SHAPE], and no fact or clash")
        show_violations(Store(store), violations, shape, at, as_json=as_json)
        return
    if clash is not None and not fact and not life:
        opened = Store(store)
        proof = explain_clash(opened, run_with_clashes(opened, run, at), clash)
        if as_json:
            show(_json(proof))
        else:
            _say(text.proof_lines(proof))
            _say(text.legend_lines(proof) if sys.stdout.isatty() else ())
        return
    if len(fact) != 3 or clash is not None or run is not None:
        raise InputError("give a subject, a predicate and an object, or else --clash N [--run RUN]")
    found = explain_fact(Store(store), fact, at, with_life=life)
    if as_json:
        show(_json(found))
    else:
        _say(text.proof_lines(found) if found["holds"] else why_not_lines(found))
        _say(text.legend_lines(found) if sys.stdout.isatty() else ())
        if found.get("life"):
            _say(["", *text.life_lines(found["life"])])
    if not found["holds"]:
        sys.exit(NotFoundError.exit_status)


@command()
@argument("run", required=False, help=f"Show one run in detail. {_RUN}")
@shared.store
@shared.as_json
@flag("--sql", help="Print the SQL of the run's plan.")
@option("--html", metavar="FILE", help="Write a report, as one HTML file.")
@option("--prov", metavar="FILE", help="Write PROV-O. The extension chooses the syntax.")
def history(
    run: str | None, store: str, as_json: bool, sql: bool, html: str | None, prov: str | None
) -> None:
    """List a store's runs, failed and empty ones too."""
    from thence._audit.versions import Versions, find_run

    opened = Store(store)
    if sql and run is None:
        raise InputError("--sql shows one run's plan: name the run, as in `thence history last`")
    records = opened.records() if run is None else [find_run(opened, run)]
    written = _write(opened, records, html, prov)
    if sql:
        _print(_plan_sql(opened, records[0]))
    elif as_json:
        show(_json(records if run is None else records[0]))
    elif written:
        _print(f"Wrote {plural(len(records), 'run')} to {f}" for f in written)
    else:
        from thence._audit import text
        from thence._store.survey import Survey

        if run is None:
            _say(text.history_lines(records))
            _say(text.chain_lines(Survey(opened, only_chain=True).unanswered))
        else:
            _say(text.run_lines(records[0], Versions(opened).prefixes(records[0])))


@command()
@argument("start", metavar="FROM", help="A version or a time. 0 is empty.")
@argument("end", metavar="TO", help="A version or a time.")
@shared.store
@option(
    "--format",
    "diff_format",
    type=Choice(["summary", "json", "patch"]),
    default="summary",
    help="patch is RDF Patch.",
)
@flag("--json", "as_json", help="Short for --format json.")
@shared.only(help="Compare one kind of triple.")
@option(
    "--limit",
    type=IntRange(min=0),
    metavar="N",
    help="List at most N added and N retracted triples.  "
    f"[default: {_SUMMARY_LIMIT} in a summary, else all]",
)
def diff(
    start: str,
    end: str,
    store: str,
    diff_format: Literal["summary", "json", "patch"],
    as_json: bool,
    only: Literal["asserted", "inferred"] | None,
    limit: int | None,
) -> None:
    """Show what was added and retracted between two versions."""
    from thence._audit.changes import FACTS, Comparison
    from thence._audit.text import diff_lines

    if diff_format == "patch" and (as_json or limit is not None):
        raise InputError("a patch is always whole, and is not JSON: leave out --limit and --json")
    with Comparison(Store(store), start, end, only) as comparison:
        if diff_format == "patch":
            _print(comparison.patch())
        elif diff_format == "json" or as_json:
            show(_json(comparison.diff(limit)))
        else:
            found = comparison.diff(_SUMMARY_LIMIT if limit is None else limit, FACTS)
            _say(diff_lines(found, comparison.prefixes))


def _write(store: Store, records: list[Record], html: str | None, prov: str | None) -> list[str]:
    if prov is not None:
        from thence._audit.provenance import write_provenance

        write_provenance(store, records, prov)
    if html is not None:
        from thence._audit.report import write_report

        write_report(store, records, html)
    return [path for path in (prov, html) if path is not None]


def _plan_sql(store: Store, record: Record) -> Iterable[str]:
    from thence._audit.versions import Versions
    from thence._compiler.readable import readable_plan
    from thence._planning.plan import Plan

    if not record["plan"]:
        raise NotFoundError(f"run {record['run']} ended before it had a plan")
    plan = Plan.from_json(store.document(PLANS, record["plan"]))
    return readable_plan(plan, record["engine"], Versions(store).prefixes(record)).values()


def _json(value: object) -> str:
    return json.dumps(value, indent=2)


def _say(lines: Iterable[str]) -> None:
    _print(map(fitted, lines))


def _print(lines: Iterable[str]) -> None:
    rest = iter(lines)
    while some := list(islice(rest, 10_000)):
        show("\n".join(some))
