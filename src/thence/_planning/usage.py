"""Which anonymous classes anything asks about.

In `:Wheel rdfs:subClassOf [owl:onProperty :partOf; owl:someValuesFrom :Car]` nothing follows from
being in the restriction that does not follow without it. So its members need not be recognised,
and no other restriction need be compared with it.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from thence._rules.model import Rule, is_variable
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.numbering import Numbering
from thence._terms.pairs import Mask, Pairs, distinct
from thence._terms.vocabulary import OWL, RDF, RDFS

QUANTIFIERS = (OWL.someValuesFrom, OWL.allValuesFrom)
_CONSTRUCTORS = (*QUANTIFIERS, OWL.hasValue, OWL.intersectionOf)
_DECLARATIONS = (OWL.Class, OWL.Restriction, RDFS.Class)
_CONCLUDING = (RDFS.subClassOf, RDFS.domain, RDFS.range)
_ABOUT_CLASSES = (*_CONCLUDING, OWL.equivalentClass, RDF.type)


class Usage(NamedTuple):
    """Any class that is in neither set may be needed in every way."""

    idle: Mask
    """Those that are only ever concluded."""
    tested: Mask
    """Those that are asked about only as parts of intersections, which needs no subclasses."""

    def renumbered(self, old: Numbering, new: Numbering) -> "Usage":
        if old is new:
            return self
        return Usage(*(new.mask(new.find(old.chosen(mask))) for mask in self))


def read_usage(axioms: NumberedGraph, rules: Iterable[Rule]) -> Usage:
    numbering = axioms.numbering
    defined = np.bincount(axioms.having(*_CONSTRUCTORS), minlength=len(numbering))
    idle = (defined == 1) & numbering.blanks
    if not idle.any() or _reads_any_class(axioms, rules):
        return Usage(numbering.mask(), numbering.mask())
    needed = (_mentioned(axioms) & idle) | ((defined > 0) & ~idle)
    idle &= ~needed
    tested = numbering.mask()
    fillers, parts = Pairs.union(map(axioms.pairs, QUANTIFIERS)), axioms.listed(OWL.intersectionOf)
    waiting = np.flatnonzero(needed)
    while len(waiting):
        filling = fillers.join(waiting)[1]
        needed[filling] = True
        asked = np.concatenate([filling, parts.join(waiting)[1]])
        waiting = distinct(asked[idle[asked]])
        idle[waiting], tested[waiting] = False, True
    return Usage(idle, tested & ~needed)


def _mentioned(axioms: NumberedGraph) -> Mask:
    """The terms that occur other than in an expression or as a conclusion."""
    numbering, types = axioms.numbering, axioms.pairs(RDF.type)
    typed = types.firsts[~np.isin(types.seconds, numbering.find(_DECLARATIONS))]
    about = set(axioms.predicates) - {RDF.type, OWL.onProperty, *_CONSTRUCTORS}
    within = {*_CONCLUDING, *QUANTIFIERS, OWL.intersectionOf, RDF.first, RDF.rest}
    values = np.flatnonzero(numbering.mask(axioms.values_of(*set(axioms.predicates) - within)))
    is_list = axioms.pairs(RDF.first).counts(values) > 0
    members = axioms.all_members(values[is_list])[1]
    return numbering.mask(typed, axioms.having(*about), values[~is_list], members)


def _reads_any_class(axioms: NumberedGraph, rules: Iterable[Rule]) -> bool:
    """Whether a rule, or an axiom about the vocabulary itself, may read any class."""
    atoms = (atom for rule in rules for part in rule.pattern.walk() for atom in part.atoms)
    if any(
        is_variable(o) if p == RDF.type else is_variable(p) or p in _ABOUT_CLASSES
        for _, p, o in atoms
    ):
        return True
    said_of = axioms.having(*set(axioms.predicates) - {RDF.type})
    used = axioms.numbering.mask(said_of, axioms.values_of(*axioms.predicates))
    return bool(used[axioms.numbering.find(_ABOUT_CLASSES)].any())
