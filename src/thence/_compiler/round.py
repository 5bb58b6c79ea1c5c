"""What a round does with the union of its statements, `derived`: it removes duplicates."""

from collections.abc import Iterable

from sqlglot import exp

from thence._algebra.trees import with_steps
from thence._compiler.scans import facts_with_keys
from thence._store.counts import Key
from thence._store.manifest import FACT, TRIPLE
from thence._store.views import sql

_TRIPLE = ", ".join(TRIPLE)
GAUGE = "within_limit"
SAMPLED = 1 << 16
"""One result in so many is shown to the function `GAUGE`."""


def gauged(results: exp.Query) -> exp.Query:
    """The function hands back the rule. A filter would mislead the optimiser's estimates."""
    digest = f"HASH({_TRIPLE})"
    rule = f"CASE WHEN {digest} & {SAMPLED - 1} = 0 THEN {GAUGE}({digest}, rule) ELSE rule END"
    return with_steps(
        {"ungauged": results}, sql(f"SELECT * REPLACE ({rule} AS rule) FROM ungauged")
    )


def candidates() -> exp.Query:
    return sql(f"""
        SELECT {_TRIPLE}, MIN(rule) AS rule, MAX(mark) AS mark FROM derived GROUP BY {_TRIPLE}""")


def existing(keys: Iterable[Key], *, by_subject: bool = False) -> exp.Query:
    """The stored facts that a candidate could equal: those with these keys, and its subject."""
    if not by_subject:
        return facts_with_keys("stored", keys, *TRIPLE)
    # The engines can sieve a scan by a few subjects, though not by a few whole triples.
    keyed = {"keyed": facts_with_keys("stored", keys, *FACT)}
    return with_steps(keyed, sql("SELECT * FROM keyed SEMI JOIN candidates USING (s)"))


def new_facts() -> exp.Query:
    return sql(f"SELECT * FROM candidates ANTI JOIN existing USING ({_TRIPLE})")
