"""Triple patterns as scans, and the joins of SPARQL as the algebra's.

An unbound variable is compatible with anything, which in SQL would take a loop over all pairs of
rows. So solutions are first split by which of the shared variables they bind.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from sqlglot import exp

from thence._algebra import joining
from thence._algebra.relations import SPELLING, AntiJoin, Join, LeftJoin, Project, Scan
from thence._algebra.trees import column, constant, equal, when
from thence._sparql.solutions import Solutions, column_of, numbered, union
from thence._sparql.workspace import Workspace
from thence._store.counts import ANY, Counts
from thence._store.views import TYPE
from thence._syntax.sparql.tree import Triple, Variable, fresh, is_variable
from thence._terms.ids import term_id, value_id
from thence._terms.text import is_literal

_MAX_JOINED = 16
"""The time that DuckDB takes to plan a join grows steeply with the number of its parts."""
_GUESSED_SIZE = 1e6
_GUESSED_SELECTIVITY = 1e-3


def scan(space: Workspace, triple: Triple) -> Solutions:
    outputs: dict[str, str] = {}
    among, repeats = {}, []
    for position, node in zip("spo", triple, strict=True):
        if not is_variable(node):
            among[position] = [value_id(node)]
        elif (first := outputs.setdefault(column_of(node), position)) != position:
            repeats.append(equal(column(position), column(first)))
        elif position == "o":
            outputs[column_of(node) + SPELLING] = "spelling"
    space.matched.update(variables := frozenset(filter(is_variable, triple)))
    size = _size(space.dataset.counts, triple)
    # A value that is written in two ways still matches once.
    return Solutions(
        Scan(space.view, outputs, among, repeats, size, is_literal(triple.o)), variables
    )


def _size(counts: Counts | None, triple: Triple) -> float:
    s, p, o = (ANY if is_variable(node) else term_id(node) for node in triple)
    kind = o if p == TYPE else ANY
    facts = counts.by_key.get((p, kind), 0) if counts else _GUESSED_SIZE
    return facts * _GUESSED_SELECTIVITY ** (bool(s) + (o != kind))


def in_order(parts: Sequence[Solutions]) -> list[Solutions]:
    by_relation = {part.relation: part for part in parts}
    return [by_relation[relation] for relation in joining.in_order([*by_relation])]


def _equijoin(parts: Sequence[Solutions]) -> Solutions:
    """Every part that has a shared variable must bind it."""
    # DuckDB orders these joins anew, and a sieve would tie its hands.
    relation = joining.join([part.relation for part in parts], sieve=False)
    if isinstance(relation, Join):
        by = relation.providers
        first = {name: part for name, part in by.items() if part is by[name.removesuffix(SPELLING)]}
        relation = replace(relation, providers=first)
    return Solutions(relation, frozenset().union(*(part.certain for part in parts)))


def _shared(left: Solutions, right: Solutions) -> list[Variable]:
    return [variable for variable in left.variables if variable in right.variables]


def _always_bound(left: Solutions, right: Solutions) -> bool:
    return (left.certain & right.certain).issuperset(_shared(left, right))


def _split(space: Workspace, solutions: Solutions, shared: Collection[Variable]) -> list[Solutions]:
    """Parts in each of which a shared variable is either always bound or absent."""
    if not (doubtful := [each for each in shared if each not in solutions.certain]):
        return [solutions]
    solutions = space.hold(solutions)
    lacks = {
        name: when(column(name).is_(exp.null()), constant(1), constant(0))
        for name in map(column_of, doubtful)
    }
    parts = []
    for kind in space.ids(Project(solutions.relation, lacks, distinct=True)).T.tolist():
        absent = {each for each, is_null in zip(doubtful, kind, strict=True) if is_null}
        tests = map(equal, (each.copy() for each in lacks.values()), map(constant, kind))
        kept = (each for each in solutions.variables if each not in absent)
        parts.append(solutions.project(kept, *tests).surely(set(doubtful) - absent))
    return parts or [solutions.surely(doubtful)]


def join(space: Workspace, parts: Sequence[Solutions]) -> Solutions:
    """A literal is shown as the first part found it written."""
    pending = list(parts)
    while doubtful := next(
        (
            (m, n)
            for n, right in enumerate(pending)
            for m, left in enumerate(pending[:n])
            if not _always_bound(left, right)
        ),
        None,
    ):
        left, right = pending[doubtful[0]], pending.pop(doubtful[1])
        shared = _shared(left, right)
        lefts, rights = _split(space, left, shared), _split(space, right, shared)
        pairs = space.union([_equijoin([a, b]) for a in lefts for b in rights])
        pending[doubtful[0]] = space.shallow(pairs.project(left.variables + right.variables))
    while len(pending) > _MAX_JOINED:
        ordered = in_order(pending)
        pending = [space.hold(_equijoin(ordered[:_MAX_JOINED])), *ordered[_MAX_JOINED:]]
    return _equijoin(pending)


def left_join(
    space: Workspace,
    left: Solutions,
    right: Solutions,
    restrict: Callable[[Solutions], Solutions] | None = None,
) -> Solutions:
    """`restrict` applies the OPTIONAL's own filters to the joined solutions."""
    if not restrict and _always_bound(left, right):
        shared = _shared(left, right)
        right = right.extend({each: right.binding(each)[:1] for each in shared})
        on = list(map(column_of, shared))
        return replace(left, relation=LeftJoin(left.relation, right.relation, on))
    key = fresh()
    left = space.hold(left.extend({key: numbered("ROW_NUMBER")})).surely([key])
    matched = join(space, [left, right])
    matched = space.hold(restrict(matched) if restrict else matched)
    return union([matched, _without(left, matched, [key])]).without(key)


def _without(left: Solutions, right: Solutions, shared: Collection[Variable]) -> Solutions:
    on = list(map(column_of, shared))
    return replace(left, relation=AntiJoin(left.relation, right.relation, on))


def minus(space: Workspace, left: Solutions, right: Solutions) -> Solutions:
    shared = _shared(left, right)
    removals = _split(space, right, shared)
    kept = []
    for part in _split(space, left, shared):
        for removal in removals:
            if both_bind := _shared(part, removal):
                part = space.shallow(_without(part, removal, both_bind))
        kept.append(part)
    return space.union(kept).project(left.variables)
