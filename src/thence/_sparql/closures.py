"""Paths of any length, as a fixpoint that starts from whichever end is known."""

from collections.abc import Sequence
from dataclasses import replace

from sqlglot import exp

from thence._algebra.relations import Fixpoint, Group, Latest, SemiJoin
from thence._algebra.trees import column, equal
from thence._sparql import joins
from thence._sparql.solutions import Binding, Solutions, column_of, union
from thence._sparql.workspace import Workspace
from thence._syntax.sparql.tree import Closure, Node, Triple, Values, Variable, is_variable

_FROM, _VIA, _TO = "?.from", "?.via", "?.to"


def is_anchored(closure: Closure, neighbours: Sequence[Solutions]) -> bool:
    return any(_is_known(end, neighbours) for end in (closure.s, closure.o))


def _is_known(end: Node, neighbours: Sequence[Solutions]) -> bool:
    return not is_variable(end) or any(end in each.certain for each in neighbours)


def reach(
    space: Workspace, closure: Closure, steps: Solutions, neighbours: Sequence[Solutions]
) -> Solutions:
    """The pairs that a path links, or at least all those that can join with `neighbours`."""
    if is_variable(closure.s) and (
        not is_variable(closure.o) or not _is_known(closure.s, neighbours)
    ):
        closure = replace(closure, s=closure.o, o=closure.s, start=closure.end, end=closure.start)
    edges = space.hold(steps.select({_FROM: closure.start, _TO: closure.end}, distinct=True))
    starts = _starts(space, closure.s, neighbours)
    paths = _among(edges, starts) if starts else edges
    if closure.transitive:
        latest = Latest(paths.relation)
        behind = replace(paths, relation=latest).select({_FROM: _FROM, _VIA: _TO})
        ahead = edges.select({_VIA: _FROM, _TO: _TO})
        step = joins.join(space, [behind.surely([_VIA]), ahead.surely([_VIA])]).without(_VIA)
        paths = replace(paths, relation=Fixpoint(latest, step.relation))
    if closure.reflexive:
        # Between two variables, a path of length zero links only nodes of the graph.
        if not starts or is_variable(closure.s):
            nodes = _nodes(space)
            starts = _among(starts, nodes) if starts else nodes.project([_FROM], distinct=True)
        paths = union([starts.select({_FROM: _FROM, _TO: _FROM}), paths])

    sources: dict[Variable, Variable | Binding] = {}
    tests = []
    if is_variable(closure.s):  # A neighbour that binds it says how it is written.
        sources[closure.s] = paths.binding(_FROM)[: 1 if _is_known(closure.s, neighbours) else 2]
    if is_variable(closure.o) and closure.o != closure.s:
        sources[closure.o] = _TO
    else:
        last = paths.binding(_FROM) if is_variable(closure.o) else space.binding(closure.o)
        tests.append(equal(paths.binding(_TO)[0], last[0]))
    space.matched.update(sources)
    return space.hold(paths.select(sources, *tests, distinct=True).surely(sources))


def _among(solutions: Solutions, starts: Solutions) -> Solutions:
    found = SemiJoin(solutions.relation, starts.relation, [column_of(_FROM)])
    return replace(solutions, relation=found)


def _nodes(space: Workspace) -> Solutions:
    ways = Triple(_FROM, _VIA, _TO), Triple(_TO, _VIA, _FROM)
    return union([joins.scan(space, triple).project([_FROM]) for triple in ways])


def _starts(space: Workspace, start: Node, neighbours: Sequence[Solutions]) -> Solutions | None:
    """Where paths start, each value once. None means wherever a step does."""
    if not is_variable(start):
        return space.values(Values((_FROM,), ((start,),)))
    if not (binders := [each for each in neighbours if start in each.certain]):
        return None
    known = min(binders, key=lambda each: each.relation.size).select({_FROM: start})
    value, *spelling = known.relation.columns
    least = {name: exp.Min(this=column(name)) for name in spelling}
    return replace(known, relation=Group(known.relation, [value], least))
