"""Finds the asserted axioms that the rules cannot use in full, and says why."""

from collections.abc import Iterator, Sequence
from itertools import repeat

import numpy as np

from thence._classifier.expressions import QUALIFIERS, Expression
from thence._planning.coverage_expressions import LEFT, RIGHT, Judge
from thence._planning.coverage_vocabulary import unusable_terms
from thence._planning.descriptions import Descriptions
from thence._rules.model import Rule, Unused, is_variable
from thence._rules.swrl_manchester import described_term
from thence._terms.graph import Graph
from thence._terms.likeness import models
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import packed
from thence._terms.text import Term, Triple, is_blank, is_literal
from thence._terms.vocabulary import OWL, RDF, RDFS

_BOTH = (LEFT, RIGHT)
# An axiom's keyword, and the sides of an implication that its subject and its object are on.
_AXIOMS = {
    RDFS.subClassOf: ("SubClassOf", (LEFT,), (RIGHT,)),
    OWL.equivalentClass: ("EquivalentTo", _BOTH, _BOTH),
    OWL.disjointWith: ("DisjointWith", (LEFT,), (LEFT,)),
    RDFS.domain: ("Domain", (), (RIGHT,)),
    RDFS.range: ("Range", (), (RIGHT,)),
    OWL.equivalentProperty: ("EquivalentTo", (), ()),
    OWL.propertyDisjointWith: ("DisjointWith", (), ()),
    OWL.inverseOf: ("InverseOf", (), ()),
}
_LIST_AXIOMS = {
    OWL.hasKey: "HasKey",
    OWL.propertyChainAxiom: "SubPropertyChain",
    OWL.disjointUnionOf: "DisjointUnionOf",
}
_GROUPS = {
    OWL.AllDisjointClasses: "DisjointClasses",
    OWL.AllDisjointProperties: "DisjointProperties",
    OWL.AllDifferent: "DifferentIndividuals",
}
_CHARACTERISTICS = (
    *("Functional", "InverseFunctional", "Transitive"),
    *("Symmetric", "Asymmetric", "Reflexive", "Irreflexive"),
)
_NOT_RDFS = "the rdfs profile has no rules for OWL"
_NO_LIST = "its list is empty or malformed"
_SHOWN_MEMBERS = 10


def unused_axioms(graph: Graph, profile: str, rules: Sequence[Rule]) -> list[Unused]:
    graph = NumberedGraph.of(graph)
    return sorted({*_Survey(graph, profile).unused(rules), *unusable_terms(graph)})


class _Survey:
    def __init__(self, graph: NumberedGraph, profile: str) -> None:
        self._graph = graph
        self._judge = Judge(graph, refusal=_NOT_RDFS if profile == "rdfs" else "")
        self._owl_refusal = self._judge.refusal

    def unused(self, rules: Sequence[Rule]) -> Iterator[Unused]:
        yield from self._pairs()
        yield from self._definitions()
        yield from self._list_axioms()
        yield from self._groups()
        yield from self._characteristics()
        yield from self._negative_assertions()
        yield from self._orphans(rules)
        for rule in rules:
            yield from self._rule_atoms(rule)

    def _pairs(self) -> Iterator[Unused]:
        """Of the axioms that are built alike, only one is judged."""
        graph, numbering = self._graph, self._graph.numbering
        model_of = models(graph, apart=numbering.mask(numbering.find(self._judge.ranges)))
        descriptions = Descriptions(graph)
        for predicate, (keyword, *_) in _AXIOMS.items():
            subjects, objects = graph.having(predicate), graph.values_of(predicate)
            builds = packed(model_of[subjects], model_of[objects])
            order = builds.argsort(kind="stable")
            for rows in np.split(order, np.flatnonzero(np.diff(builds[order], prepend=-1)))[1:]:
                s, o = numbering.terms[subjects[rows[0]]], numbering.terms[objects[rows[0]]]
                if reason := self._pair_fault(s, predicate, o):
                    sides = descriptions.of(subjects[rows]), descriptions.of(objects[rows])
                    statements = map(f" {keyword} ".join, zip(*sides, strict=True))
                    yield from map(Unused, statements, repeat(reason))

    def _pair_fault(self, s: Term, predicate: Term, o: Term) -> str:
        if predicate == OWL.inverseOf and is_blank(s):
            return ""
        judge, (_, subject_sides, object_sides) = self._judge, _AXIOMS[predicate]
        refusal = self._owl_refusal if predicate in OWL else ""
        if predicate == OWL.equivalentClass and s in judge.ranges:
            reason = refusal or judge.fault(s, RIGHT)
        else:
            reason = refusal or judge.faults([s], subject_sides) or judge.faults([o], object_sides)
        return reason or ("a literal stands where a property should" if is_literal(o) else "")

    def _definitions(self) -> Iterator[Unused]:
        """OWL 1 defines a class by making the name itself the expression."""
        judge = self._judge
        numbering = self._graph.numbering
        for node in numbering.chosen((judge.definitions.counts > 0) & numbering.iris):
            for expression in judge.definitions[node]:
                if node in judge.ranges:
                    reason = self._owl_refusal or judge.fault(node, RIGHT)
                else:
                    reason = judge.judge(expression, RIGHT) or judge.judge(expression, LEFT)
                if reason:
                    meaning = self._show_definition(node, expression)
                    yield Unused(f"{self._show(node)} EquivalentTo {meaning}", reason)

    def _list_axioms(self) -> Iterator[Unused]:
        for predicate, keyword in _LIST_AXIOMS.items():
            for node, _, head in self._graph.with_predicate(predicate):
                members = self._graph.members_or_none(head)
                reason = self._owl_refusal or ("" if members else _NO_LIST)
                if predicate == OWL.hasKey:
                    reason = reason or self._judge.fault(node, LEFT)
                elif predicate == OWL.disjointUnionOf:
                    union = Expression(OWL.unionOf, head, tuple(members))
                    reason = reason or self._judge.judge(union, RIGHT)
                if reason:
                    yield Unused(f"{self._show(node)} {keyword} {self._show_all(members)}", reason)

    def _groups(self) -> Iterator[Unused]:
        graph = self._graph
        typed = set()
        for kind, keyword in _GROUPS.items():
            for node in graph.subjects(RDF.type, kind):
                typed.add(node)
                heads = [*graph.objects(node, OWL.members)]
                if kind == OWL.AllDifferent:
                    heads += graph.objects(node, OWL.distinctMembers)
                for members in [self._graph.members_or_none(head) for head in heads] or [[]]:
                    reason = self._owl_refusal or ("" if members else _NO_LIST)
                    if kind == OWL.AllDisjointClasses:
                        reason = reason or self._judge.faults(members, [LEFT])
                    if reason:
                        yield Unused(f"{keyword} {self._show_all(members)}", reason)
        for predicate in (OWL.members, OWL.distinctMembers):
            for node, _, head in graph.with_predicate(predicate):
                if node not in typed:
                    yield Unused(
                        f"{self._show(predicate)} {self._show_all(graph.members_or_none(head))}",
                        "no type, such as owl:AllDifferent, says what holds of these members",
                    )

    def _characteristics(self) -> Iterator[Unused]:
        for name in _CHARACTERISTICS if self._owl_refusal else ():
            for node in self._graph.subjects(RDF.type, OWL[f"{name}Property"]):
                yield Unused(f"{self._show(node)} Characteristics {name}", self._owl_refusal)

    def _negative_assertions(self) -> Iterator[Unused]:
        graph = self._graph
        nodes = {*graph.subjects(RDF.type, OWL.NegativePropertyAssertion)}
        nodes.update(node for node, _, _ in graph.with_predicate(OWL.assertionProperty))
        for node in nodes:
            parts = [
                graph.value(node, OWL.sourceIndividual),
                graph.value(node, OWL.assertionProperty),
                graph.value(node, OWL.targetIndividual) or graph.value(node, OWL.targetValue),
            ]
            fault = "" if all(parts) else "it lacks its source, its property or its target"
            if reason := self._owl_refusal or fault:
                shown = " ".join(self._show(part) if part else "?" for part in parts)
                yield Unused(f"not ({shown})", reason)

    def _orphans(self, rules: Sequence[Rule]) -> Iterator[Unused]:
        """An expression that no axiom mentions is the type of individuals, which are not here."""
        graph, numbering = self._graph, self._graph.numbering
        used = numbering.mask(
            graph.values_of(*graph.predicates), graph.having(*_AXIOMS, *_LIST_AXIOMS)
        )
        nodes = numbering.chosen((self._judge.definitions.counts > 0) & numbering.blanks & ~used)
        faulty = {node: reason for node in nodes if (reason := self._judge.fault(node, RIGHT))}
        for node in faulty.keys() - {atom.o for rule in rules for atom in rule.body + rule.head}:
            yield Unused(f"Type {self._show(node)}", faulty[node])

    def _rule_atoms(self, rule: Rule) -> Iterator[Unused]:
        if rule.node is None:
            return
        for side, atoms in ((LEFT, rule.body), (RIGHT, rule.head)):
            for _, p, o in atoms:
                is_class_atom = p == RDF.type and not is_variable(o)
                if is_class_atom and (reason := self._judge.fault(o, side)):
                    yield Unused(f"{self._show(o)} in rule {rule.name} in {rule.origin}", reason)

    def _show(self, term: Term) -> str:
        return described_term(self._graph, term)

    def _show_all(self, members: list[Term]) -> str:
        more = ["..."] if len(members) > _SHOWN_MEMBERS else []
        return f"({', '.join([*map(self._show, members[:_SHOWN_MEMBERS]), *more])})"

    def _show_definition(self, node: Term, expression: Expression) -> str:
        """Shows an anonymous copy, since a name is shown as itself."""
        copy = "_:definition"
        pending: list[Triple] = [(copy, expression.predicate, expression.value)]
        if expression.on:
            completing = (OWL.onProperty, *QUALIFIERS)
            pending += ((copy, p, o) for _, p, o in self._graph.about(node) if p in completing)
        excerpt = Graph()
        for triple in pending:
            if triple not in excerpt:
                excerpt.add(triple)
                pending += self._graph.about(triple[2]) if is_blank(triple[2]) else ()
        return described_term(excerpt, copy)
