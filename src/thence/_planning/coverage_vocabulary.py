"""Terms of the RDF, RDFS and OWL namespaces that no rule gives a meaning: mostly misspellings."""

from collections import Counter
from collections.abc import Iterator

from thence._rules.model import Unused
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.text import Term
from thence._terms.vocabulary import OWL, RDF, RDFS, shorten

_NAMES = {
    RDF: """Alt Bag CompoundLiteral HTML JSON List PlainLiteral Property Seq Statement XMLLiteral
        dirLangString direction first langRange langString language nil object predicate reifies
        rest subject type value""",
    RDFS: """Class Container ContainerMembershipProperty Datatype Literal Proposition Resource
        comment domain isDefinedBy label member range seeAlso subClassOf subPropertyOf""",
    OWL: """AllDifferent AllDisjointClasses AllDisjointProperties Annotation AnnotationProperty
        AsymmetricProperty Axiom Class DataRange DatatypeProperty DeprecatedClass
        DeprecatedProperty FunctionalProperty InverseFunctionalProperty IrreflexiveProperty
        NamedIndividual NegativePropertyAssertion Nothing ObjectProperty Ontology OntologyProperty
        ReflexiveProperty Restriction SymmetricProperty Thing TransitiveProperty allValuesFrom
        annotatedProperty annotatedSource annotatedTarget assertionProperty backwardCompatibleWith
        bottomDataProperty bottomObjectProperty cardinality complementOf datatypeComplementOf
        deprecated differentFrom disjointUnionOf disjointWith distinctMembers equivalentClass
        equivalentProperty hasKey hasSelf hasValue imports incompatibleWith intersectionOf
        inverseOf maxCardinality maxQualifiedCardinality members minCardinality
        minQualifiedCardinality onClass onDataRange onDatatype onProperties onProperty oneOf
        priorVersion propertyChainAxiom propertyDisjointWith qualifiedCardinality rational real
        sameAs someValuesFrom sourceIndividual targetIndividual targetValue topDataProperty
        topObjectProperty unionOf versionIRI versionInfo withRestrictions""",
}
_KNOWN = {space[name]: name for space, names in _NAMES.items() for name in names.split()}
_PREFIXES = tuple(f"<{space.address}" for space in _NAMES)
_UNIVERSAL = (OWL.topObjectProperty, OWL.topDataProperty)
_EMPTY = (OWL.bottomObjectProperty, OWL.bottomDataProperty)


def unusable_terms(graph: NumberedGraph) -> Iterator[Unused]:
    occurrences = graph.occurrences()
    standard = graph.numbering.iris & (occurrences > 0)
    standard[standard] = [t.startswith(_PREFIXES) for t in graph.numbering.chosen(standard)]
    texts = graph.numbering.chosen(standard)
    counts = Counter(dict(zip(texts, occurrences[standard].tolist(), strict=True)))
    for term in counts:
        if term not in _KNOWN and not term.startswith(f"<{RDF.address}_"):
            yield Unused(_uses(term, counts[term]), _misspelling(term))
    for term in _UNIVERSAL + _EMPTY:
        # Editors declare these, and put them above or below other properties, which says nothing.
        idle = len(graph.objects(term, RDF.type))
        neighbours = graph.subjects if term in _UNIVERSAL else graph.objects
        pair = (RDFS.subPropertyOf, term) if term in _UNIVERSAL else (term, RDFS.subPropertyOf)
        if uses := counts[term] - idle - len(neighbours(*pair)):
            yield Unused(_uses(term, uses), "the rules treat it as an ordinary property")


def _uses(term: Term, count: int) -> str:
    return f"{shorten(term)}, used {'once' if count == 1 else f'{count:,} times'}"


def _misspelling(term: Term) -> str:
    from difflib import get_close_matches

    name = term[:-1].partition("#")[2]
    by_name = {known.lower(): each for each, known in _KNOWN.items()}
    close = get_close_matches(name.lower(), by_name, n=1, cutoff=0.7)
    hint = f"; did you mean {shorten(by_name[close[0]])}?" if close else ""
    return f"no standard defines this term{hint}"
