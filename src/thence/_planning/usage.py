"""Which anonymous classes anything asks about.

In `:Wheel rdfs:subClassOf [owl:onProperty :partOf; owl:someValuesFrom :Car]` nothing follows from
being in the restriction that does not follow without it. So its members need not be recognised,
and no other restriction need be compared with it.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from thence._rules.model import Rule, is_variable
from thence._terms.graph import Graph
from thence._terms.text import Term, is_blank
from thence._terms.vocabulary import OWL, RDF, RDFS

QUANTIFIERS = (OWL.someValuesFrom, OWL.allValuesFrom)
_CONSTRUCTORS = (*QUANTIFIERS, OWL.hasValue, OWL.intersectionOf)
_DECLARATIONS = (OWL.Class, OWL.Restriction, RDFS.Class)
_CONCLUDING = (RDFS.subClassOf, RDFS.domain, RDFS.range)
_ABOUT_CLASSES = (*_CONCLUDING, OWL.equivalentClass, RDF.type)


class Usage(NamedTuple):
    """Any class that is in neither set may be needed in every way."""

    idle: frozenset[Term] = frozenset()
    """Those that are only ever concluded."""
    tested: frozenset[Term] = frozenset()
    """Those that are asked about only as parts of intersections, which needs no subclasses."""


def read_usage(axioms: Graph, rules: Iterable[Rule]) -> Usage:
    defined = Counter(s for p in _CONSTRUCTORS for s, _, _ in axioms.with_predicate(p))
    idle = {node for node, count in defined.items() if count == 1 and is_blank(node)}
    if not idle or _reads_any_class(axioms, rules):
        return Usage()
    needed = _mentioned(axioms, idle) | (defined.keys() - idle)
    tested: set[Term] = set()
    idle -= needed
    waiting = list(needed)
    while waiting:
        node = waiting.pop()
        fillers = [filler for p in QUANTIFIERS for filler in axioms.objects(node, p)]
        heads = axioms.objects(node, OWL.intersectionOf)
        parts = [part for head in heads for part in axioms.members_or_none(head)]
        needed.update(fillers)
        asked = idle.intersection(fillers + parts)
        idle -= asked
        tested |= asked
        waiting += asked
    return Usage(frozenset(idle), frozenset(tested - needed))


def _mentioned(axioms: Graph, nodes: set[Term]) -> set[Term]:
    """Those of some nodes that occur other than in an expression or as a conclusion."""
    found: set[Term] = set()
    cells = {cell for cell, _, _ in axioms.with_predicate(RDF.first)}
    for p in axioms.predicates:
        triples = axioms.with_predicate(p)
        if p == RDF.type:
            found.update(s for s, _, o in triples if s in nodes and o not in _DECLARATIONS)
        elif p != OWL.onProperty and p not in _CONSTRUCTORS:
            found.update(s for s, _, _ in triples if s in nodes)
        if p not in (*_CONCLUDING, *QUANTIFIERS, OWL.intersectionOf, RDF.first, RDF.rest):
            for _, _, o in triples:
                found.update(axioms.members_or_none(o) if o in cells else [o])
    return found & nodes


def _reads_any_class(axioms: Graph, rules: Iterable[Rule]) -> bool:
    """Whether a rule, or an axiom about the vocabulary itself, may read any class."""
    atoms = (atom for rule in rules for part in rule.pattern.walk() for atom in part.atoms)
    if any(
        is_variable(o) if p == RDF.type else is_variable(p) or p in _ABOUT_CLASSES
        for _, p, o in atoms
    ):
        return True
    terms = set(_ABOUT_CLASSES)
    return any(o in terms or (s in terms and p != RDF.type) for s, p, o in axioms)
