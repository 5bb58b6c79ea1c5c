"""The members of `owl:Thing` that no class and no declared property gives away."""

from collections.abc import Iterator, Sequence

from thence._planning import lists
from thence._planning.instance import Instance
from thence._rules.model import Atom, Call, Rule, is_variable
from thence._terms.graph import Graph
from thence._terms.ids import is_reserved
from thence._terms.text import is_iri
from thence._terms.vocabulary import OWL, RDF, THENCE


def other_things(schema: Graph, user_rules: Sequence[Rule]) -> Iterator[Instance]:
    """Whatever a property relates, unless it annotates, and the individuals that axioms name."""
    rule = lists.named("thing")
    annotating = [
        p for p in schema.subjects(RDF.type, OWL.AnnotationProperty) if not is_reserved(p)
    ]
    guards = (
        Call(THENCE.unreserved, ("?p",)),
        *(Call(THENCE.different, ("?p", p)) for p in sorted(annotating)),
        *(
            Call(THENCE.different, ("?s", s))
            for s in sorted(schema.subjects(RDF.type, OWL.Ontology))
        ),
    )
    for side in ("?s", "?o"):
        calls = (*guards, Call(THENCE.unreserved, (side,)))
        yield Instance(
            rule, (), (Atom("?s", "?p", "?o"),), (Atom(side, RDF.type, OWL.Thing),), calls
        )
    named = [each.head[0].s for each in lists.different_individuals(schema)]
    for predicate in (OWL.hasValue, OWL.sourceIndividual, OWL.targetIndividual):
        named += [value for _, _, value in schema.with_predicate(predicate) if is_iri(value)]
    for atom in (atom for each in user_rules for atom in each.body + each.head):
        arguments = (atom.s,) if atom.p == RDF.type else (atom.s, atom.o)
        named += [a for a in arguments if not is_variable(a) and is_iri(a) and not is_reserved(a)]
    for term in dict.fromkeys(named):
        yield Instance(rule, (), (), (Atom(term, RDF.type, OWL.Thing),))
