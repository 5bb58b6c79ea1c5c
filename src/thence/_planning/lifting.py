"""How members climb a large class hierarchy.

A small one gets an instance for each class and superclass. A large one gets a single instance,
which joins members to the stored hierarchy, so that its plan does not grow with its closure.
"""

from collections.abc import Iterable

from thence._classifier.expressions import CARDINALITIES
from thence._planning.instance import Instance
from thence._planning.unstored import UNIVERSAL_CLASSES
from thence._rules.model import Atom, Call, Rule
from thence._rules.standard import profile_rules
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.vocabulary import OWL, RDF, RDFS, THENCE

_FEWEST_JOINED = 200
_HIERARCHY = (RDFS.subClassOf, OWL.equivalentClass)
# The planner finds the members of these only if it sees an instance that reads them.
ON_DEMAND = (OWL.onDatatype, OWL.datatypeComplementOf, OWL.oneOf, *CARDINALITIES)


def is_joined(axioms: Graph, profile: str, rules: Iterable[Rule]) -> bool:
    """Strata are found class by class, so rules that need them need an instance for each pair."""
    count = sum(axioms.count(predicate) for predicate in _HIERARCHY)
    has_strata = any(rule.pattern.nested for rule in rules)
    return count >= _FEWEST_JOINED and profile != "none" and not has_strata


def joining_instance(profile: str) -> Instance:
    rule = next(rule for rule in profile_rules(profile) if rule.name in ("cax-sco", "rdfs9"))
    body = (Atom("?x", RDF.type, "?c"), Atom("?c", RDFS.subClassOf, "?d"))
    guards = tuple(Call(THENCE.unreserved, (kind,)) for kind in ("?c", "?d"))
    return Instance(rule, (), body, (Atom("?x", RDF.type, "?d"),), guards)


def unjoined(schema: NumberedGraph) -> NumberedGraph:
    """The schema without what the joining instance reads.

    Some subsumptions keep their own instances: those of standard terms, above all.
    """
    numbering = schema.numbering
    lowers, uppers = numbering.reserved, numbering.reserved
    lowers[numbering.find([OWL.Nothing])] = False
    lowers |= numbering.mask(schema.typed(RDFS.Datatype, OWL.DataRange), schema.having(*ON_DEMAND))
    # A plan that needs the members of a universal class has a rule that lists them.
    uppers[numbering.find(UNIVERSAL_CLASSES)] = False
    stated = {predicate: schema.pairs(predicate) for predicate in _HIERARCHY}
    return schema.replacing(
        {
            p: pairs.where(lowers[pairs.firsts] | uppers[pairs.seconds])
            for p, pairs in stated.items()
        }
    )
