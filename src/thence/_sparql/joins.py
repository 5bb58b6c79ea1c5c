"""Triple patterns as scans, and the joins of SPARQL as hash joins.

An unbound variable is compatible with anything, which in SQL would take a loop over all pairs of
rows. So a relation is first split by which of the shared variables its rows bind.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from thence._sparql.relations import (
    UNIT,
    Binding,
    Relation,
    binding,
    select_list,
    union,
    value_column,
)
from thence._sparql.workspace import Workspace, with_numbers
from thence._store.counts import ANY, Counts
from thence._store.views import TYPE, WRITTEN_OBJECT
from thence._syntax.sparql.tree import Triple, Variable, fresh, is_variable
from thence._terms.datatypes import value_term
from thence._terms.ids import term_id
from thence._terms.text import is_literal

_MAX_JOINED = 16
"""The time that DuckDB takes to plan a join grows steeply with the number of its parts."""
_GUESSED_SIZE = 1e6
_GUESSED_SELECTIVITY = 1e-3


def scan(view: str, counts: Counts | None, triple: Triple) -> Relation:
    bindings: dict[Variable, Binding] = {}
    conditions = []
    for column, node in zip("spo", triple, strict=True):
        if not is_variable(node):
            conditions.append(f"{column} = {term_id(value_term(node))}")
        elif node in bindings:
            conditions.append(f"{column} = {bindings[node][0]}")
        else:
            bindings[node] = column, WRITTEN_OBJECT if column == "o" else column
    # A value that is written in two ways still matches once.
    verb = "SELECT DISTINCT" if is_literal(triple.o) else "SELECT"
    where = " AND ".join(conditions) or "TRUE"
    query = f"{verb} {select_list(bindings)} FROM {view} WHERE {where}"
    return Relation(query, tuple(bindings), frozenset(bindings), _size(counts, triple))


def _size(counts: Counts | None, triple: Triple) -> float:
    s, p, o = (ANY if is_variable(node) else term_id(node) for node in triple)
    kind = o if p == TYPE else ANY
    facts = counts.by_key.get((p, kind), 0) if counts else _GUESSED_SIZE
    return facts * _GUESSED_SELECTIVITY ** (bool(s) + (o != kind))


def _in_join_order(relations: Sequence[Relation]) -> list[Relation]:
    """The smallest first, and then always the smallest that shares a variable, if any does."""
    pending = sorted(relations, key=lambda relation: relation.size)
    ordered: list[Relation] = []
    seen: set[Variable] = set()
    while pending:
        linked = (n for n, each in enumerate(pending) if not seen.isdisjoint(each.variables))
        ordered.append(pending.pop(next(linked, 0)))
        seen.update(ordered[-1].variables)
    return ordered


def _equalities(shared: Iterable[Variable], left: str, right: str) -> list[str]:
    return [f"{binding(each, left)[0]} = {binding(each, right)[0]}" for each in shared]


def _equijoin(relations: Sequence[Relation]) -> Relation:
    """Every relation that has a shared variable must bind it."""
    if len(relations) < 2:
        return relations[0] if relations else UNIT
    first_seen: dict[Variable, str] = {}
    aliases: dict[str, str] = {}
    sources = []
    for number, relation in enumerate(_in_join_order(relations)):
        alias = aliases[relation.sql] = f"r{number}"
        conditions = [
            condition
            for variable in relation.variables
            if first_seen.setdefault(variable, alias) != alias
            for condition in _equalities([variable], first_seen[variable], alias)
        ]
        source = f"({relation.sql}) AS {alias}"
        if conditions:
            sources.append(f"JOIN {source} ON {' AND '.join(conditions)}")
        else:
            sources.append(f"CROSS JOIN {source}" if sources else source)
    # A literal is shown as the first pattern in the query found it written.
    bindings: dict[Variable, Binding] = {}
    for relation in relations:
        for variable in relation.variables:
            bindings.setdefault(variable, binding(variable, aliases[relation.sql]))
    return Relation(
        f"SELECT {select_list(bindings)} FROM {' '.join(sources)}",
        tuple(bindings),
        frozenset().union(*(relation.certain for relation in relations)),
        min(relation.size for relation in relations),
        max(relation.depth for relation in relations) + 1,
    )


def _shared(left: Relation, right: Relation) -> list[Variable]:
    return [variable for variable in left.variables if variable in right.variables]


def _split(space: Workspace, relation: Relation, shared: Collection[Variable]) -> list[Relation]:
    """Parts in each of which a shared variable is either always bound or absent."""
    if not relation.certain.issuperset(shared):
        relation = space.hold(relation)
    if not (doubtful := [each for each in shared if each not in relation.certain]):
        return [relation]
    tests = [f"{value_column(each)} IS NULL" for each in doubtful]
    kinds = f"SELECT DISTINCT {', '.join(tests)} FROM ({relation.sql}) AS r"
    parts = []
    for kind in space.dataset.engine.rows(kinds):
        absent = {each for each, is_null in zip(doubtful, kind, strict=True) if is_null}
        where = " AND ".join(
            f"{value_column(each)} IS {'' if each in absent else 'NOT '}NULL" for each in doubtful
        )
        kept = relation.bindings(each for each in relation.variables if each not in absent)
        parts.append(relation.select(kept, f"WHERE {where}").surely(set(doubtful) - absent))
    return parts


def join(space: Workspace, relations: Sequence[Relation]) -> Relation:
    pending = list(relations)
    while doubtful := next(
        (
            (m, n)
            for n, right in enumerate(pending)
            for m, left in enumerate(pending[:n])
            if not (left.certain & right.certain).issuperset(_shared(left, right))
        ),
        None,
    ):
        left, right = pending[doubtful[0]], pending.pop(doubtful[1])
        shared = _shared(left, right)
        lefts, rights = _split(space, left, shared), _split(space, right, shared)
        pairs = union([_equijoin([a, b]) for a in lefts for b in rights])
        variables = dict.fromkeys(left.variables + right.variables)
        pending[doubtful[0]] = space.shallow(pairs.project(variables))
    while len(pending) > _MAX_JOINED:
        ordered = _in_join_order(pending)
        pending = [space.hold(_equijoin(ordered[:_MAX_JOINED])), *ordered[_MAX_JOINED:]]
    return _equijoin(pending)


def left_join(
    space: Workspace,
    left: Relation,
    right: Relation,
    restrict: Callable[[Relation], Relation] | None,
) -> Relation:
    """`restrict` applies the OPTIONAL's own filters to the joined solutions."""
    shared = _shared(left, right)
    if not restrict and (left.certain & right.certain).issuperset(shared):
        added = [variable for variable in right.variables if variable not in shared]
        bindings = left.bindings(left.variables) | right.bindings(added, "other")
        on = " AND ".join(_equalities(shared, "r", "other")) or "TRUE"
        result = left.select(bindings, f"LEFT JOIN ({right.sql}) AS other ON {on}")
        return replace(result, depth=max(left.depth, right.depth) + 1)
    rows, key = space.rows(left), fresh()
    left = space.load(with_numbers(rows, key, np.arange(len(rows))), [*left.variables, key])
    matched = join(space, [left, right])
    matched = space.hold(restrict(matched) if restrict else matched)
    unmatched = _without(left, matched, [key])
    return union([matched, unmatched]).project(each for each in matched.variables if each != key)


def _without(left: Relation, right: Relation, shared: Collection[Variable]) -> Relation:
    on = " AND ".join(_equalities(shared, "r", "other"))
    rest = left.select(left.bindings(left.variables), f"ANTI JOIN ({right.sql}) AS other ON {on}")
    return replace(rest, depth=max(left.depth, right.depth) + 1)


def minus(space: Workspace, left: Relation, right: Relation) -> Relation:
    shared = _shared(left, right)
    removals = _split(space, right, shared)
    kept = []
    for part in _split(space, left, shared):
        for removal in removals:
            if both_bind := _shared(part, removal):
                part = space.shallow(_without(part, removal, both_bind))
        kept.append(part)
    return union(kept).project(left.variables)
