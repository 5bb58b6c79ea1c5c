"""Count the violations of shapes: those that are new, resolved and open."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from thence._plurals import plural
from thence._stages.run import Run
from thence._store.record import ShapeFindings, ShapeRecord, ViolationsRecord
from thence._terms.ids import term_id
from thence._terms.vocabulary import shorten
from thence.errors import InconsistentError

if TYPE_CHECKING:
    from thence._facts.store import FactStore
    from thence._rules.shacl.results import Check

_SHOWN = 5
_BASE = "base_"


def count_violations(run: Run, facts: FactStore) -> None:
    from thence._stages.context import load_ontology

    found: ShapeFindings | None = run.manifest.findings.get("shapes")
    before: ShapeFindings | None = run.base.findings.get("shapes")
    if found is None:
        return
    earlier, stored = before["violated"] if before else [], facts.counts.by_key
    known = load_ontology(run, run.manifest.schema).checks.by_predicate if found["checks"] else {}
    checks = [check for p, check in known.items() if (term_id(p), 0) in stored]
    changes = {term_id(c["predicate"]): _change(c) for c in checks}
    for predicate, *counts in _counted(run, facts, earlier, checks) if changes else ():
        change = changes[predicate]
        change["new"], change["open"] = map(int, counts)
    by_shape = _by_shape(changes.values(), before["open"] if before else [])
    violated = [check for check in checks if changes[term_id(check["predicate"])]["open"]]
    run.manifest.findings["shapes"] = found | {
        "violated": violated,
        "open": [each | {"new": 0, "resolved": 0} for each in by_shape if each["open"]],
    }
    run.record["violations"] = _totals(by_shape) if found["checks"] or by_shape else None


def enforce_shapes(run: Run) -> None:
    """Unchanged inputs violate what they did, though an earlier run let that pass."""
    found: ShapeFindings | None = run.manifest.findings.get("shapes")
    if run.is_idle and found and found["checks"]:
        run.record["violations"] = _totals(found["open"])
    totals = run.record.get("violations")
    if totals and totals["open"] and run.options.on_violation == "fail":
        raise InconsistentError("\n".join(_failure_lines(run, totals)))


def _counted(
    run: Run, facts: FactStore, earlier: Sequence[Check], checks: Sequence[Check]
) -> list[tuple[int, ...]]:
    """Each check's predicate, with how many of its results are new and how many there are."""
    from thence._store import views
    from thence._store.violations import results_sql, width

    terms = width([*earlier, *checks])
    columns = ", ".join(["p", *(f"t{n}" for n in range(terms))])
    sides = [(1, results_sql(checks, "facts", terms))]
    if earlier:
        views.attach(facts.engine, facts.folder, run.base, _BASE)
        renamed = f"({views.canonical(f'{_BASE}facts')})" if facts.has_aliases else f"{_BASE}facts"
        sides.append((2, results_sql(earlier, renamed, terms)))
    both = " UNION ALL ".join(f"SELECT *, {n} AS side FROM ({sql}) AS r" for n, sql in sides)
    return facts.rows(f"""
        SELECT p, COUNT_IF(sides = 1), COUNT(*)
        FROM (SELECT p, SUM(side) AS sides FROM ({both}) AS results GROUP BY {columns}) AS compared
        WHERE sides <> 2 GROUP BY p""")


def _change(check: Check) -> ShapeRecord:
    return ShapeRecord(shape=check["shape"], severity=check["severity"], new=0, resolved=0, open=0)


def _by_shape(changes: Iterable[ShapeRecord], before: Iterable[ShapeRecord]) -> list[ShapeRecord]:
    """What was open and is not now is resolved, as is one of two that a `sameAs` made the same."""
    sums: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for each in before:
        sums[each["shape"], each["severity"]].update(resolved=each["open"])
    for each in changes:
        kept = each["open"] - each["new"]
        counts = sums[each["shape"], each["severity"]]
        counts.update(new=each["new"], resolved=-kept, open=each["open"])
    return [
        ShapeRecord(shape=s, severity=level, new=n["new"], resolved=n["resolved"], open=n["open"])
        for (s, level), n in sorted(sums.items(), key=lambda pair: (-pair[1]["open"], pair[0]))
        if n.total()
    ]


def _totals(by_shape: list[ShapeRecord]) -> ViolationsRecord:
    return ViolationsRecord(
        new=sum(each["new"] for each in by_shape),
        resolved=sum(each["resolved"] for each in by_shape),
        open=sum(each["open"] for each in by_shape),
        by_shape=by_shape,
    )


def _failure_lines(run: Run, totals: ViolationsRecord) -> Iterator[str]:
    prefixes = run.manifest.known_prefixes
    violated = [each for each in totals["by_shape"] if each["open"]]
    yield f"the data has {plural(totals['open'], 'violation')} of its shapes:"
    for each in violated[:_SHOWN]:
        shape, severity = (shorten(term, prefixes) for term in (each["shape"], each["severity"]))
        yield f"  {each['open']:,} of {shape} ({severity})"
    if violated[_SHOWN:]:
        yield f"  and others of {plural(len(violated) - _SHOWN, 'more shape')}"
    yield "To list them, reason with --on-violation warn, and then run `thence validate`."
