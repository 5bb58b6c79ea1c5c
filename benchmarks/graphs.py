"""Seeded generators of data that is hard on recursion and joins. Each yields Turtle statements."""

from collections.abc import Iterator
from random import Random

LINEAGE_RULE = "Tainted(?x) ^ feeds(?x, ?y) -> Tainted(?y)"
SAME_GENERATION_RULES = """
parent(?x, ?p) ^ parent(?y, ?p) -> sameGeneration(?x, ?y)
parent(?x, ?p) ^ sameGeneration(?p, ?q) ^ parent(?y, ?q) -> sameGeneration(?x, ?y)
"""
TRIANGLE_RULE = "pays(?x, ?y) ^ pays(?y, ?z) ^ pays(?z, ?x) -> InRing(?x)"

_GENERATIONS = 10
_FAMILY_AXIOMS = """
:Person owl:equivalentClass [ owl:unionOf (:Man :Woman) ] ;
    rdfs:subClassOf [ owl:onProperty :hasFather ; owl:someValuesFrom :Man ],
        [ owl:onProperty :hasMother ; owl:someValuesFrom :Woman ] .
:Man owl:disjointWith :Woman .
:Ancestor owl:equivalentClass [
    owl:intersectionOf (:Person [ owl:onProperty :isAncestorOf ; owl:someValuesFrom :Person ]) ] .
:hasFather a owl:FunctionalProperty ; rdfs:subPropertyOf :hasParent ; rdfs:range :Man .
:hasMother a owl:FunctionalProperty ; rdfs:subPropertyOf :hasParent ; rdfs:range :Woman .
:hasParent rdfs:subPropertyOf :hasAncestor ; owl:inverseOf :isParentOf .
:hasAncestor a owl:TransitiveProperty ; rdfs:subPropertyOf :hasRelation ;
    owl:inverseOf :isAncestorOf .
:hasRelation a owl:SymmetricProperty ; rdfs:domain :Person ; rdfs:range :Person .
:isSiblingOf a owl:SymmetricProperty, owl:TransitiveProperty ; rdfs:subPropertyOf :hasRelation .
:isBrotherOf rdfs:subPropertyOf :isSiblingOf ; rdfs:domain :Man ; owl:inverseOf :hasBrother .
:isSisterOf rdfs:subPropertyOf :isSiblingOf ; rdfs:domain :Woman ; owl:inverseOf :hasSister .
:hasGrandparent owl:propertyChainAxiom (:hasParent :hasParent) ; owl:inverseOf :isGrandparentOf .
:hasGrandfather owl:propertyChainAxiom (:hasParent :hasFather) .
:hasGrandmother owl:propertyChainAxiom (:hasParent :hasMother) .
:hasGreatGrandparent owl:propertyChainAxiom (:hasGrandparent :hasParent) ;
    owl:inverseOf :isGreatGrandparentOf .
:hasUncle owl:propertyChainAxiom (:hasParent :hasBrother) ; owl:inverseOf :isUncleOf .
:hasAunt owl:propertyChainAxiom (:hasParent :hasSister) ; owl:inverseOf :isAuntOf .
:hasGreatUncle owl:propertyChainAxiom (:hasGrandparent :hasBrother) .
:hasGreatAunt owl:propertyChainAxiom (:hasGrandparent :hasSister) .
:isFirstCousinOf a owl:SymmetricProperty ; rdfs:subPropertyOf :hasRelation ;
    owl:propertyChainAxiom (:hasParent :isSiblingOf :isParentOf) .
:isSecondCousinOf a owl:SymmetricProperty ; rdfs:subPropertyOf :hasRelation ;
    owl:propertyChainAxiom (:hasGrandparent :isSiblingOf :isGrandparentOf) .
:isThirdCousinOf a owl:SymmetricProperty ; rdfs:subPropertyOf :hasRelation ;
    owl:propertyChainAxiom (:hasGreatGrandparent :isSiblingOf :isGreatGrandparentOf) .
:isCousinOnceRemovedOf rdfs:subPropertyOf :hasRelation ;
    owl:propertyChainAxiom (:isFirstCousinOf :isParentOf) .
"""


def lineage(hops: int) -> Iterator[str]:
    yield ":n0 a :Tainted ."
    yield from (f":n{n} :feeds :n{n + 1} ." for n in range(hops))


def binary_tree(nodes: int) -> Iterator[str]:
    return (f":n{n} :parent :n{n // 2} ." for n in range(2, nodes + 1))


def acyclic(nodes: int) -> Iterator[str]:
    """A transitive property, with ten random edges for each node."""
    random = Random(0)
    yield ":before a owl:TransitiveProperty ."
    for _ in range(10 * nodes):
        yield ":n{} :before :n{} .".format(*sorted(random.sample(range(nodes), 2)))


def connected(nodes: int) -> Iterator[str]:
    """A symmetric and transitive property, whose edges are a random tree."""
    random = Random(0)
    yield ":linked a owl:SymmetricProperty, owl:TransitiveProperty ."
    yield from (f":n{n} :linked :n{random.randrange(n)} ." for n in range(1, nodes))


def ring(nodes: int) -> Iterator[str]:
    """The same property, with ten random edges for each node."""
    random = Random(0)
    yield from connected(nodes)
    for _ in range(9 * nodes):
        yield ":n{} :linked :n{} .".format(*random.sample(range(nodes), 2))


def payments(edges: int) -> Iterator[str]:
    """Two fifths of the edges link one hub both ways to its customers. The rest are random."""
    random, customers = Random(0), edges // 5
    for n in range(customers):
        yield f":hub :pays :n{n} . :n{n} :pays :hub ."
    for _ in range(edges - 2 * customers):
        yield ":n{} :pays :n{} .".format(*random.sample(range(3 * customers), 2))


def family(triples: int) -> Iterator[str]:
    """Ten generations. Everyone has a sex, two parents and a link to an elder sibling."""
    random, width = Random(0), max(triples // (4 * _GENERATIONS), 2)
    yield _FAMILY_AXIOMS
    couples: list[tuple[str, str]] = []
    for generation in range(_GENERATIONS):
        people = [f":p{generation}_{n}" for n in range(width)]
        eldest: dict[tuple[str, str], str] = {}
        for n, person in enumerate(people):
            kind, link = (":Woman", ":isSisterOf") if n % 2 else (":Man", ":isBrotherOf")
            yield f"{person} a {kind} ."
            if couples:
                father, mother = parents = random.choice(couples)
                yield f"{person} :hasFather {father} ; :hasMother {mother} ."
                if eldest.setdefault(parents, person) != person:
                    yield f"{person} {link} {eldest[parents]} ."
        men, women = people[::2], people[1::2]
        random.shuffle(women)
        couples = list(zip(men, women, strict=False))[: max(width // 3, 1)]


def kinship(triples: int) -> Iterator[str]:
    """The same family, in which a relation of a relation is a relation too."""
    yield ":hasRelation a owl:TransitiveProperty ."
    yield from family(triples)
