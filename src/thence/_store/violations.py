"""A version's violations of shapes. They are stored as hidden facts, a predicate for each check."""

from collections.abc import Sequence

from thence._rules.shacl.results import Check, detail
from thence._store.views import WRITTEN_OBJECT, ids


def width(checks: Sequence[Check]) -> int:
    """How many terms a result of any of them may have."""
    return max((len(check["variables"]) for check in checks), default=2)


def results_sql(checks: Sequence[Check], facts: str, terms: int) -> str:
    """A row for each result: the check as `p`, its `variables` as `t0`, `t1`..., and 0 for none."""
    own = f"""
        SELECT s, p, {WRITTEN_OBJECT} AS written FROM {facts} AS f
        WHERE p IN ({ids(*(check["predicate"] for check in checks))})"""
    if terms == 2:
        return f"SELECT DISTINCT p, s AS t0, written AS t1 FROM ({own}) AS own"
    details = {f"t{n + 2}": ids(detail(n)) for n in range(terms - 2)}
    pivoted = (
        f"MAX(CASE WHEN p = {p} THEN {WRITTEN_OBJECT} END) AS {name}" for name, p in details.items()
    )
    # Each name of an individual gives a result a blank node of its own, so that is left out.
    return f"""
        SELECT DISTINCT p, CASE WHEN t2 IS NULL THEN own.s ELSE 0 END AS t0, written AS t1,
            {", ".join(f"COALESCE({name}, 0) AS {name}" for name in details)}
        FROM ({own}) AS own LEFT JOIN (
            SELECT s, {", ".join(pivoted)} FROM {facts} AS f
            WHERE p IN ({", ".join(details.values())}) GROUP BY s
        ) AS details ON own.s = details.s"""
