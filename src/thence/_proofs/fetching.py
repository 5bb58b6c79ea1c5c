"""The queries behind a proof search. Each serves many look-ups, and names their predicates."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from thence._algebra import trees
from thence._algebra.calls_templates import fill
from thence._algebra.joining import join
from thence._algebra.relations import (
    Project,
    Relation,
    Scan,
    SemiJoin,
    Table,
    extended,
    filtered,
    union,
)
from thence._algebra.sql import fetch
from thence._compiler.scans import scan_keys
from thence._engines import Engine
from thence._proofs.leads import Fact
from thence._store.counts import ANY
from thence._store.manifest import ASSERTED, TRIPLE
from thence._store.views import TYPE

Rows = list[tuple[Any, ...]]

_COLUMNS = (*TRIPLE, "rule", "step")
_PLACE = f"""
    ROW_NUMBER() OVER (
        PARTITION BY n ORDER BY CASE WHEN rule = {ASSERTED} THEN 0 ELSE step END, s, o, spelling
    )"""


class Pattern(NamedTuple):
    """The facts that are asserted, or derived before a step. Subject and object may be ANY."""

    s: int
    p: int
    o: int
    before: int


def matching(engine: Engine, wanted: Sequence[tuple[Pattern, int]]) -> Rows:
    """Each pattern's earliest facts, up to its number, in rows that begin with its position."""
    alike: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    for n, (pattern, most) in enumerate(wanted):
        given = "".join(name for name in "spo" if getattr(pattern, name) != ANY)
        alike[given].append((n, *pattern, most))
    return fetch(engine, union([_earliest(given, rows) for given, rows in alike.items()]))


def with_predicates(engine: Engine, predicates: Collection[int]) -> Rows:
    return fetch(engine, scan_keys("stored", [(p, ANY) for p in predicates], *_COLUMNS))


def with_values(view: str, wanted: Mapping[str, Sequence[int]], *more: str) -> Relation:
    """The rows of a view that agree with a row of `wanted`, in its columns and `more`."""
    among = {name: set(ids) for name, ids in wanted.items()}
    scan = Scan(view, {name: name for name in (*wanted, *more)}, among)
    return SemiJoin(scan, Table(wanted), list(wanted))


def with_facts(view: str, facts: Collection[Fact], *more: str) -> Relation:
    return with_values(view, dict(zip(TRIPLE, zip(*facts, strict=True), strict=True)), *more)


def _earliest(given: str, rows: Sequence[tuple[int, ...]]) -> Relation:
    data = dict(zip(("n", "s", "p", "o", "until", "most"), zip(*rows, strict=True), strict=True))
    keys = [(p, o if p == TYPE else ANY) for p, o in zip(data["p"], data["o"], strict=True)]
    # Filters reach the Parquet reader, where a join does not.
    filters = (test for name in given for test in trees.among(name, set(data[name])))
    facts = filtered(scan_keys("stored", keys, *_COLUMNS), *filters)
    patterns = Table({name: data[name] for name in ("n", *given, "until", "most")})
    found = filtered(
        join([facts, patterns], sieve=False), fill(f"rule = {ASSERTED} OR step < until")
    )
    placed = extended(found, {"place": fill(_PLACE)})
    return Project(placed, trees.columns("n", *_COLUMNS), [fill("place <= most")])
