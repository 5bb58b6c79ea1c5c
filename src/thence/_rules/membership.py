"""The members of a class as SHACL and SPIN mean it: those of its subclasses too."""

from collections.abc import Iterator

from thence._rules.model import Argument, Atom, Rule
from thence._rules.printing import brief_text, internal_predicate
from thence._terms.graph import Graph
from thence._terms.text import Term
from thence._terms.vocabulary import RDF, RDFS


class Membership:
    def __init__(self, graph: Graph, *, is_inferred: bool) -> None:
        """Unless inheritance `is_inferred` anyway, helper rules gather the members."""
        self._graph = graph
        self._is_inferred = is_inferred
        self._asked: set[Term] = set()

    def atom(self, member: Argument, kind: Term) -> Atom:
        if self._is_inferred or not self._graph.subjects(RDFS.subClassOf, kind):
            return Atom(member, RDF.type, kind)
        self._asked.add(kind)
        return Atom(member, internal_predicate("memberOf", kind), kind)

    def rules(self) -> Iterator[Rule]:
        """Those that the atoms given so far need."""
        done: set[Term] = set()
        while pending := sorted(self._asked - done):
            done.update(pending)
            for kind in pending:
                head = (self.atom("?x", kind),)
                subclasses = sorted(self._graph.subjects(RDFS.subClassOf, kind))
                for body in (Atom("?x", RDF.type, kind), *(self.atom("?x", s) for s in subclasses)):
                    name = f"members of {brief_text(kind)}"
                    yield Rule(name, (body,), head, origin="Thence", node=kind)
