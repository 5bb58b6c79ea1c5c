"""The unstored facts that a conclusion asks about, as triples. A variable may be any literal."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from thence._engines import Engine
from thence._planning import unstored
from thence._planning.lists import DIFFERENT_WITHIN, all_different
from thence._store.views import as_text, ids
from thence._syntax.sparql.tree import Node, is_variable
from thence._terms.datatypes.values import value_of
from thence._terms.graph import Graph
from thence._terms.ids import RESERVED
from thence._terms.text import Term, Triple, is_literal
from thence._terms.vocabulary import OWL, RDF, RDFS

_BULKY = ids(RDF.type, RDFS.label, RDFS.comment, RDFS.subClassOf, OWL.sameAs, OWL.differentFrom)
_AXIOMS = f"""(
    SELECT * FROM facts WHERE p BETWEEN 1 AND {RESERVED.stop - 1}
    AND (p NOT IN ({_BULKY}) OR o IN ({ids(OWL.AllDifferent, RDFS.Datatype)})))"""


def unstored_facts(engine: Engine, patterns: Sequence[Triple], *, owl: bool) -> Iterator[Triple]:
    typings = [
        (s, o) for s, p, o in patterns if p == RDF.type and (is_variable(s) or is_literal(s))
    ]
    compared = [end for s, p, o in patterns if owl and p == OWL.differentFrom for end in (s, o)]
    if not (typings or compared):
        return
    axioms = Graph(engine.rows(as_text(_AXIOMS)))
    for kind in {kind for _, kind in typings}:
        if data_range := unstored.data_range(axioms, kind):
            literals = _literals(engine, [s for s, each in typings if each == kind])
            yield from ((each, RDF.type, kind) for each in literals if data_range.contains(each))
    for _, node, members, _ in all_different(axioms) if compared else ():
        yield from ((member, DIFFERENT_WITHIN, node) for member in members)
    # Data values are one more group. Two literals of an unknown datatype may well be one value.
    for literal in _literals(engine, compared):
        with suppress(ValueError):
            if value_of(literal) is not None:
                yield literal, DIFFERENT_WITHIN, RDFS.Literal


def _literals(engine: Engine, nodes: Sequence[Node]) -> Iterable[Term]:
    if any(map(is_variable, nodes)):
        return [term for (term,) in engine.rows("SELECT term FROM terms WHERE id < 0")]
    return filter(is_literal, nodes)
