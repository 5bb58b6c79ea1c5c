"""Finds which triples of a conclusion hold in a store, as a query. Blank nodes are variables."""

from collections.abc import Sequence

import pyarrow as pa

from thence._compiler.schema import representatives
from thence._engines import Engine
from thence._entailment.unstored import unstored_facts
from thence._planning.lists import DIFFERENT_WITHIN
from thence._planning.unstored import UNIVERSAL_CLASSES
from thence._rules.model import variables
from thence._sparql import joins
from thence._sparql.dataset import Dataset
from thence._sparql.solving import solve
from thence._sparql.workspace import Workspace
from thence._store.snapshot import Snapshot
from thence._syntax.sparql import tree
from thence._syntax.sparql.tree import Node, apply, fresh, is_variable
from thence._terms.datatypes import value_term
from thence._terms.digraphs import connected
from thence._terms.ids import value_id
from thence._terms.text import Term, Triple, is_blank
from thence._terms.vocabulary import OWL, RDF, RDFS


def unmatched(snapshot: Snapshot, triples: Sequence[Triple], *, owl: bool) -> list[Triple]:
    """The triples that fail, each with all that share a variable with it."""
    engine = snapshot.engine
    nodes = _nodes(engine, {term for triple in triples for term in triple})
    patterns = {(s, p, o): (nodes[s], nodes[p], nodes[o]) for s, p, o in triples}
    _table(engine, "unstored", [*unstored_facts(engine, [*patterns.values()], owl=owl)])
    known = "SELECT s, p, o FROM facts UNION ALL SELECT * FROM unstored"
    engine.view("known", f"SELECT *, 0 AS spelling FROM ({known})")
    # Most conclusions have no variable, and one statement settles them all.
    _table(engine, "wanted", [p for p in patterns.values() if not any(map(is_variable, p))])
    found = set(engine.rows("SELECT * FROM wanted SEMI JOIN known USING (s, p, o)"))
    rest = [each for each in patterns.values() if tuple(map(value_id, each)) not in found]
    dataset = Dataset(engine, "known")
    parts = connected({pattern: variables([pattern]) for pattern in rest})
    failed = {p for part in parts if not _holds(dataset, part, owl) for p in part}
    return [triple for triple, pattern in patterns.items() if pattern in failed]


def _nodes(engine: Engine, terms: set[Term]) -> dict[Term, Node]:
    """A variable for each blank node, and for any other term the representative of its value."""
    values = {term: value_term(term) for term in terms if not is_blank(term)}
    aliases = representatives(engine, values.values())
    named = {term: aliases.get(value, value) for term, value in values.items()}
    return {term: named.get(term, f"?{term}") for term in terms}


def _table(engine: Engine, name: str, triples: Sequence[Triple]) -> None:
    columns = [pa.array([value_id(triple[n]) for triple in triples], pa.int64()) for n in range(3)]
    engine.table(name, pa.table(columns, list("spo")))


def _holds(dataset: Dataset, part: list[Triple], owl: bool) -> bool:
    """Joins a pattern at a time, keeping only the variables that later ones need."""
    if (patterns := _without_tautologies(part, owl)) is None:
        return False
    with Workspace(dataset) as space:
        scans = {joins.scan(space, tree.Triple(*each)): tree.Triple(*each) for each in patterns}
        pending, found = [scans[scan] for scan in joins.in_order([*scans])], None
        while pending:
            triple = pending.pop(0)
            is_difference = owl and triple.p == OWL.differentFrom
            found = solve(space, _difference(triple) if is_difference else triple, found)
            needed = {node for later in pending for node in later}
            kept = [variable for variable in found.variables if variable in needed]
            found = space.hold(found.project(kept, distinct=True))
            if not found.relation.size:
                return False
    return True


def _without_tautologies(patterns: list[Triple], owl: bool) -> list[Triple] | None:
    """Equal terms have one representative, so `sameAs` is identity. None if that fails."""
    while owl and (same := next((p for p in patterns if p[1] == OWL.sameAs), None)):
        free, other = (same[0], same[2]) if is_variable(same[0]) else (same[2], same[0])
        if not is_variable(free) and free != other:
            return None
        rest = (pattern for pattern in patterns if pattern != same)
        patterns = [(other if s == free else s, p, other if o == free else o) for s, p, o in rest]
    universal = UNIVERSAL_CLASSES if owl else [RDFS.Resource]
    return [(s, p, o) for s, p, o in patterns if not (p == RDF.type and o in universal)]


def _difference(triple: tree.Triple) -> tree.Pattern:
    s, p, o = triple
    group = fresh()
    in_one_group = tree.Join(tuple(tree.Triple(end, DIFFERENT_WITHIN, group) for end in (s, o)))
    are_two = apply("!", apply("SAMETERM", s, o))
    return tree.Union((triple, tree.Triple(o, p, s), tree.Filter(in_one_group, are_two)))
