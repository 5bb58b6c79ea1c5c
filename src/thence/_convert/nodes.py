"""The blank nodes that converted rules are written with."""

from collections.abc import Sequence

from thence._terms.text import Term, Triple
from thence._terms.vocabulary import RDF


class Nodes:
    """Collects the triples of new blank nodes, numbered in order of creation."""

    def __init__(self, prefix: str) -> None:
        self.triples: list[Triple] = []
        self._prefix = prefix
        self._count = 0

    def node(self, *properties: tuple[Term, Term]) -> Term:
        self._count += 1
        node = f"_:{self._prefix}{self._count}"
        self.triples += [(node, predicate, value) for predicate, value in properties]
        return node

    def list(self, members: Sequence[Term]) -> Term:
        rest = RDF.nil
        for member in reversed(members):
            rest = self.node((RDF.first, member), (RDF.rest, rest))
        return rest
