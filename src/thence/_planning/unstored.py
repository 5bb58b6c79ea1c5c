"""The facts that are true although no store holds them, since there are too many.

| fact | holds |
|---|---|
| `x a owl:Thing`, `x a rdfs:Resource` | of everything |
| `x owl:sameAs x` | of everything, and equal terms have one representative |
| `c rdfs:subClassOf c`, `p rdfs:subPropertyOf p` | of every class, and of every property |
| `5 a xsd:integer` | of each literal that a data range contains |
| `x owl:differentFrom y` | of each two members of an `owl:AllDifferent` |

This module and `lists.all_different` say what they are. The planner rewrites the rules that read
them, a query and `entails` match them, and a proof cites them.
"""

from typing import NamedTuple

from thence._terms.datatypes import DATATYPES, DataRange, read_range
from thence._terms.graph import Graph
from thence._terms.ids import is_reserved
from thence._terms.text import Term
from thence._terms.vocabulary import OWL, RDF, RDFS

UNIVERSAL_CLASSES = {OWL.Thing: "thing", RDFS.Resource: "rdfs4"}
"""Each with the on-demand rule that lists its members."""


class Hierarchy(NamedTuple):
    """What shows that a term is in a hierarchy, and so is below itself."""

    kinds: tuple[Term, ...]
    subject_of: tuple[Term, ...]
    object_of: tuple[Term, ...]


_CHARACTERISTICS = ("Object", "Datatype", "Annotation", "Transitive", "Symmetric", "Functional")
HIERARCHIES = {
    RDFS.subClassOf: Hierarchy(
        (OWL.Class, RDFS.Class),
        (RDFS.subClassOf, OWL.equivalentClass),
        (RDFS.subClassOf, OWL.equivalentClass, RDFS.domain, RDFS.range, RDF.type),
    ),
    RDFS.subPropertyOf: Hierarchy(
        (RDF.Property, *(OWL[f"{kind}Property"] for kind in _CHARACTERISTICS)),
        (RDFS.subPropertyOf, OWL.equivalentProperty, OWL.inverseOf, RDFS.domain, RDFS.range),
        (RDFS.subPropertyOf, OWL.equivalentProperty, OWL.inverseOf),
    ),
}


def data_range(schema: Graph, node: Term) -> DataRange | None:
    return read_range(schema, node, with_own=True)


def data_ranges(schema: Graph) -> dict[Term, DataRange]:
    """XSD's datatypes, and those that a schema declares or builds."""
    candidates = {*DATATYPES}
    for kind in (RDFS.Datatype, OWL.DataRange):
        candidates.update(node for node in schema.subjects(RDF.type, kind) if not is_reserved(node))
    for predicate in (OWL.onDatatype, OWL.datatypeComplementOf, OWL.oneOf):
        candidates.update(node for node, _, _ in schema.with_predicate(predicate))
    return {node: found for node in sorted(candidates) if (found := data_range(schema, node))}
