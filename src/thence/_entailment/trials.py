"""Proves what the rules never conclude, by supposing things of individuals that nobody knows.

`C subClassOf D` holds if a fresh member of C turns out to be a D. `x differentFrom y` holds if
supposing them the same gives a clash.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from thence._terms.graph import Graph
from thence._terms.text import Term, Triple, is_blank, is_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, THENCE

_FRESH = f"<{THENCE.address}individual-"


class Trial(NamedTuple):
    """It succeeds if the supposition leads to a clash, or to the expected fact."""

    supposed: tuple[Triple, ...]
    expected: Triple | None = None

    def apart(self, number: int) -> "Trial":
        """The same trial, on individuals that a trial of another number does not have."""

        def own(term: Term) -> Term:
            return f"{term[:-1]}-{number}>" if term.startswith(_FRESH) else term

        def renamed(fact: Triple) -> Triple:
            return own(fact[0]), fact[1], own(fact[2])

        return Trial(tuple(map(renamed, self.supposed)), self.expected and renamed(self.expected))


def _fresh(number: int) -> Term:
    return f"{_FRESH}{number}>"


_X, _Y, _Z = map(_fresh, range(3))


def trials_of(claim: Triple, definitions: Graph) -> list[Trial]:
    """Trials that together prove the claim. There are none if it is not of a kind they suit."""
    s, p, o = claim
    if is_blank(s) or is_blank(o) or is_literal(o):
        return []
    if p == RDF.type:
        return _characteristic(s, o) or [*_membership((), s, o, definitions)]
    if p == OWL.propertyChainAxiom and definitions.about(o):
        links = definitions.members(o)
        stops = [_fresh(n) for n in range(len(links) + 1)]
        path = tuple((a, link, b) for link, (a, b) in zip(links, pairwise(stops), strict=True))
        return [Trial(path, (stops[0], s, stops[-1]))]
    inclusions = {
        RDFS.subClassOf: [((_X, RDF.type, s), _X, o)],
        OWL.equivalentClass: [((_X, RDF.type, s), _X, o), ((_X, RDF.type, o), _X, s)],
        RDFS.domain: [((_X, s, _Y), _X, o)],
        RDFS.range: [((_X, s, _Y), _Y, o)],
    }
    if p in inclusions:
        return [
            trial
            for supposed, member, kind in inclusions[p]
            for trial in _membership((supposed,), member, kind, definitions)
        ]
    return _relation(s, p, o)


def _relation(s: Term, p: Term, o: Term) -> list[Trial]:
    included = Trial(((_X, s, _Y),), (_X, o, _Y))
    return {
        OWL.differentFrom: [Trial(((s, OWL.sameAs, o),))],
        OWL.disjointWith: [Trial(((_X, RDF.type, s), (_X, RDF.type, o)))],
        OWL.propertyDisjointWith: [Trial(((_X, s, _Y), (_X, o, _Y)))],
        RDFS.subPropertyOf: [included],
        OWL.equivalentProperty: [included, Trial(((_X, o, _Y),), (_X, s, _Y))],
        OWL.inverseOf: [Trial(((_X, a, _Y),), (_Y, b, _X)) for a, b in ((s, o), (o, s))],
    }.get(p, [])


def _characteristic(p: Term, kind: Term) -> list[Trial]:
    same = (_Y, OWL.sameAs, _Z)
    return {
        OWL.TransitiveProperty: [Trial(((_X, p, _Y), (_Y, p, _Z)), (_X, p, _Z))],
        OWL.SymmetricProperty: [Trial(((_X, p, _Y),), (_Y, p, _X))],
        OWL.AsymmetricProperty: [Trial(((_X, p, _Y), (_Y, p, _X)))],
        OWL.IrreflexiveProperty: [Trial(((_X, p, _X),))],
        OWL.FunctionalProperty: [Trial(((_X, p, _Y), (_X, p, _Z)), same)],
        OWL.InverseFunctionalProperty: [Trial(((_Y, p, _X), (_Z, p, _X)), same)],
    }.get(kind, [])


def _membership(
    supposed: tuple[Triple, ...], member: Term, kind: Term, definitions: Graph
) -> Iterator[Trial]:
    if opposite := definitions.value(kind, OWL.complementOf):
        yield Trial((*supposed, (member, RDF.type, opposite)))
    elif (parts := definitions.value(kind, OWL.intersectionOf)) and parts != RDF.nil:
        for part in definitions.members(parts):
            yield from _membership(supposed, member, part, definitions)
    elif filler := definitions.value(kind, OWL.allValuesFrom):
        value = _fresh(len(supposed) + 2)
        link = (member, definitions.objects(kind, OWL.onProperty)[0], value)
        yield from _membership((*supposed, link), value, filler, definitions)
    else:
        yield Trial(supposed, (member, RDF.type, kind))
