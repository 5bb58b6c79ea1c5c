"""The queries behind a proof search. Each serves many look-ups, and names their predicates."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.sql import Target
from thence._compiler.scans import facts_with_keys
from thence._engines import Engine
from thence._store.counts import ANY
from thence._store.manifest import ASSERTED, TRIPLE
from thence._store.views import TYPE, sql

Rows = list[tuple[Any, ...]]

_COLUMNS = (*TRIPLE, "rule", "step")
_PLACE = f"""
    ROW_NUMBER() OVER (
        PARTITION BY w.n
        ORDER BY CASE WHEN f.rule = {ASSERTED} THEN 0 ELSE f.step END, f.s, f.o, f.spelling
    )"""


class Pattern(NamedTuple):
    """The facts that are asserted, or derived before a step. Subject and object may be ANY."""

    s: int
    p: int
    o: int
    before: int


def matching(engine: Engine, wanted: Sequence[tuple[Pattern, int]]) -> Rows:
    """Each pattern's earliest facts, up to its number, in rows that begin with its position."""
    target = Target(engine.name)
    alike: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    for n, (pattern, most) in enumerate(wanted):
        given = "".join(name for name in "spo" if getattr(pattern, name) != ANY)
        alike[given].append((n, *pattern, most))
    queries = [_joined(target, given, rows) for given, rows in alike.items()]
    return _rows(engine, target, trees.union(queries))


def with_predicates(engine: Engine, predicates: Collection[int]) -> Rows:
    return engine.rows(facts_with_keys("stored", [(p, ANY) for p in predicates], *_COLUMNS))


def with_values(
    engine: Engine, view: str, columns: Sequence[str], wanted: Mapping[str, Sequence[int]]
) -> Rows:
    """Some columns of those rows of a view that agree with a row of `wanted`."""
    target = Target(engine.name)
    on = [trees.equal(trees.column(name, "f"), trees.column(name, "w")) for name in wanted]
    query = trees.select(
        {name: trees.column(name, "f") for name in columns},
        _narrowed(trees.table(view), wanted, columns),
        joins=[trees.join(target.table_of(dict(wanted), "w"), on, "SEMI")],
    )
    return _rows(engine, target, query)


def _joined(target: Target, given: str, rows: Sequence[tuple[int, ...]]) -> exp.Query:
    data = dict(zip(("n", "s", "p", "o", "until", "most"), zip(*rows, strict=True), strict=True))
    keys = [(p, o if p == TYPE else ANY) for p, o in zip(data["p"], data["o"], strict=True)]
    facts = trees.nested(facts_with_keys("stored", keys, *_COLUMNS), "keyed")
    template = sql(f"""
        SELECT w.n, {", ".join(f"f.{name}" for name in _COLUMNS)}, w.most, {_PLACE} AS place
        WHERE f.rule = {ASSERTED} OR f.step < w.until""")
    source = _narrowed(facts, {name: data[name] for name in given}, _COLUMNS)
    on = [trees.equal(trees.column(name, "f"), trees.column(name, "w")) for name in given]
    template.set("from_", exp.From(this=source))
    template.set("joins", [trees.join(target.table_of(data, "w"), on)])
    is_early = exp.LTE(this=trees.column("place"), expression=trees.column("most"))
    found = trees.nested(template, "found")
    return trees.select(trees.columns("n", *_COLUMNS), found, where=[is_early])


def _narrowed(
    source: exp.Expr, wanted: Mapping[str, Sequence[int]], columns: Sequence[str]
) -> exp.Expr:
    """Filters reach the Parquet reader, where a join does not."""
    filters = [test for name, ids in wanted.items() for test in trees.among(name, set(ids))]
    return trees.nested(trees.select(trees.columns(*wanted, *columns), source, where=filters), "f")


def _rows(engine: Engine, target: Target, query: exp.Query) -> Rows:
    target.prepare(engine)
    return engine.rows(query)
