"""Paths of any length, as recursive SQL that starts from whichever end is known."""

from collections.abc import Sequence
from dataclasses import replace

from thence._sparql.relations import Binding, Relation, columns, select_list
from thence._sparql.workspace import Workspace
from thence._store.views import WRITTEN_OBJECT
from thence._syntax.sparql.tree import Closure, Node, Variable, is_variable


def is_anchored(closure: Closure, neighbours: Sequence[Relation]) -> bool:
    return any(_is_known(end, neighbours) for end in (closure.s, closure.o))


def _is_known(end: Node, neighbours: Sequence[Relation]) -> bool:
    return not is_variable(end) or any(end in each.certain for each in neighbours)


def reach(
    space: Workspace, closure: Closure, steps: Relation, neighbours: Sequence[Relation]
) -> Relation:
    """The pairs that a path links, or at least all those that can join with `neighbours`."""
    if is_variable(closure.s) and (
        not is_variable(closure.o) or not _is_known(closure.s, neighbours)
    ):
        closure = replace(closure, s=closure.o, o=closure.s, start=closure.end, end=closure.start)
    edges = space.hold(steps.project([closure.start, closure.end], distinct=True))
    source, source_term, target, target_term = columns(edges.variables)
    onwards = f"JOIN ({edges.sql}) AS e ON e.{source} = p.last"
    starts = _starts(space, closure, neighbours)
    if closure.reflexive:
        empty = f"SELECT node, term, node, term FROM ({starts}) AS n"
        first = empty if closure.transitive else f"{empty} UNION {_first_steps(edges, starts)}"
    elif starts:
        first = _first_steps(edges, starts)
    else:
        first = f"SELECT {source}, {source_term}, {target}, {target_term} FROM ({edges.sql}) AS e"
    paths = f"SELECT * FROM ({first}) AS f"
    if closure.transitive:
        paths += f" UNION SELECT p.origin, p.origin_term, e.{target}, e.{target_term}"
        paths += f" FROM paths AS p {onwards}"

    bindings: dict[Variable, Binding] = {}
    condition = "TRUE"
    if is_variable(closure.s):
        bindings[closure.s] = "origin", "origin_term"
    if closure.o in bindings:
        condition = "last = origin"
    elif is_variable(closure.o):
        bindings[closure.o] = "last", "last_term"
    else:
        condition = f"last = {space.identify(closure.o)[0]}"
    query = f"""
        WITH RECURSIVE paths(origin, origin_term, last, last_term) AS ({paths})
        SELECT DISTINCT {select_list(bindings)} FROM paths WHERE {condition}"""
    return space.hold(Relation(query, tuple(bindings)))


def _first_steps(edges: Relation, starts: str | None) -> str:
    source, _, target, target_term = columns(edges.variables)
    return f"""
        SELECT n.node, n.term, e.{target}, e.{target_term}
        FROM ({starts}) AS n JOIN ({edges.sql}) AS e ON e.{source} = n.node"""


def _starts(space: Workspace, closure: Closure, neighbours: Sequence[Relation]) -> str | None:
    """SQL for the (node, term) where paths start. None means wherever a step does."""
    if not is_variable(closure.s):
        node, term = space.identify(closure.s)
        return f"SELECT CAST({node} AS BIGINT) AS node, CAST({term} AS BIGINT) AS term"
    view = space.view
    nodes = f"""
        SELECT s AS node, s AS term FROM {view} UNION ALL SELECT o, {WRITTEN_OBJECT} FROM {view}"""
    binders = [each for each in neighbours if closure.s in each.certain]
    if not binders:
        return f"SELECT DISTINCT * FROM ({nodes}) AS n" if closure.reflexive else None
    value, written = columns([closure.s])
    known = f"""
        SELECT {value} AS node, MIN({written}) AS term
        FROM ({min(binders, key=lambda each: each.size).sql}) AS r GROUP BY {value}"""
    if not closure.reflexive:
        return known
    # Between two variables, a path of length zero links only nodes of the graph.
    return f"""
        SELECT DISTINCT k.node, k.term FROM ({nodes}) AS n JOIN ({known}) AS k ON k.node = n.node"""
