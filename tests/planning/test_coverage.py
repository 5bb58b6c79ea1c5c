import random

import pytest

from tests.conformance.notation import EX, graph_of, triples_of
from thence._planning.coverage import unused_axioms
from thence._rules.model import Atom, Rule
from thence._terms.graph import Graph
from thence._terms.vocabulary import OWL, RDF

USED = """
    :A < :B, only(:p :C), value(:p :x), max(:p 1), maxOf(:p 0 :C), exactly(:p 0), min(:p 0),
        not(or(:C :D)), and(:E self(:p)), only(:d atLeast(1)) .
    or(some(inverse(:p) and(:C oneOf(:x))) min(:p 4) minOf(:p 1 :C) some(:d atLeast(1))) < :A .
    :F owl:intersectionOf (:A value(:p :x)); owl:disjointWith some(:p :A); owl:hasKey (:p) .
    :p a owl:TransitiveProperty, owl:ReflexiveProperty;
        owl:propertyChainAxiom (:q :r); rdfs:domain :A; owl:inverseOf :q;
        rdfs:subPropertyOf owl:topObjectProperty .
    :d rdfs:range xsd:date, :Grown . :Grown a rdfs:Datatype; owl:equivalentClass atLeast(18) .
    [] a owl:AllDifferent; owl:distinctMembers (:x :y) . :bag rdf:_1 :x .
    [] a owl:AllDisjointClasses; owl:members (:A some(:p :B) :C) .
    [] owl:sourceIndividual :x; owl:assertionProperty :p; owl:targetIndividual :y .
    only(:p :A) ."""

UNUSED = [
    (":A < some(:p :B) .", "A SubClassOf (p some B)", "invent no individuals"),
    (":A < only(:p min(:q 1)) .", "A SubClassOf (p only (q min 1))", "'min' on the right"),
    (":A < exactly(:p 1) .", "A SubClassOf (p exactly 1)", "'exactly' on the right"),
    (":A < or(:B :C) .", "A SubClassOf (B or C)", "by cases"),
    (":A < oneOf(:x :y) .", "A SubClassOf {x, y}", "enumeration on the right"),
    (":A < max(:p 2) .", "A SubClassOf (p max 2)", "no further than 1"),
    (":A < not(only(:p :B)) .", "A SubClassOf (not (p only B))", "'only' on the left"),
    (":A < maxOf(:p 1 not(:B)) .", "A SubClassOf (p max 1 (not B))", "complement on the left"),
    ("min(:p 5) < :A .", "(p min 5) SubClassOf A", "no further than 4"),
    ("max(:p 1) < :A .", "(p max 1) SubClassOf A", "more values may exist"),
    (":A = only(:p :B) .", "A EquivalentTo (p only B)", "'only' on the left"),
    (":A owl:unionOf (:B some(:p :C)) .", "A EquivalentTo (B or (p some C))", "by cases"),
    (":A owl:onProperty :p; owl:someValuesFrom :B .", "A EquivalentTo (p some B)", "'some'"),
    (":A owl:disjointWith not(:B) .", "A DisjointWith (not B)", "complement on the left"),
    (":A owl:disjointUnionOf (:B :C) .", "A DisjointUnionOf (B, C)", "by cases"),
    (":p rdfs:domain or(:A :B) .", "p Domain (A or B)", "by cases"),
    ("only(:p :B) owl:hasKey (:q) .", "(p only B) HasKey (q)", "'only' on the left"),
    ("some(:p :B) .", "Type (p some B)", "invent no individuals"),
    (":p rdfs:range xsd:integr .", "p Range xsd:integr", "neither recognised nor defined"),
    (":p rdfs:range :T . :T a rdfs:Datatype .", "p Range T", "datatype T"),
    (":p rdfs:range atLeast(:x) .", "p Range xsd:integer[>= x]", "data range is malformed"),
    (":A < [owl:allValuesFrom :B] .", "A SubClassOf []", "exactly one property"),
    (":A < [a owl:Restriction] .", "A SubClassOf []", "no value, filler or cardinality"),
    (':A < max(:p "1") .', "A SubClassOf (p max 1)", "non-negative integer"),
    (":A < [owl:intersectionOf [rdf:first :B]] .", "A SubClassOf []", "no well-formed list"),
    (':A < "B" .', 'A SubClassOf "B"', "a literal stands"),
    (":p owl:propertyChainAxiom :q .", "p SubPropertyChain ()", "empty or malformed"),
    ("[] a owl:AllDifferent .", "DifferentIndividuals ()", "empty or malformed"),
    ("[] owl:members (:A :B) .", "owl:members (A, B)", "no type"),
    ("[] owl:sourceIndividual :x; owl:assertionProperty :p .", "not (x p ?)", "lacks"),
    (":A rdfs:subclassOf :B, :C .", "rdfs:subclassOf, used 2 times", "mean rdfs:subClassOf?"),
    (":A owl:subClassOf :B .", "owl:subClassOf, used once", "mean rdfs:subClassOf?"),
    (":p a owl:Transitive .", "owl:Transitive, used once", "no standard defines"),
    (":p rdfs:subPropertyOf owl:bottomObjectProperty .", "owl:bottomObjectProperty, used once", ""),
]


def test_axioms_that_the_rules_cover_are_not_listed():
    assert unused_axioms(graph_of(USED), "owl-rl", []) == []


@pytest.mark.parametrize(("text", "statement", "reason"), UNUSED)
def test_an_unused_axiom_is_listed_with_its_reason(text, statement, reason):
    [unused] = unused_axioms(graph_of(text), "owl-rl", [])
    assert unused.statement == statement
    assert reason in unused.reason


def test_the_rdfs_profile_lists_every_owl_axiom_and_nothing_else():
    graph = graph_of("""
        :A a owl:Class; rdfs:subClassOf :B, only(:p :B); owl:equivalentClass :C .
        :p a owl:ObjectProperty, owl:TransitiveProperty; rdfs:range xsd:int; owl:inverseOf :q .""")
    assert [unused.statement for unused in unused_axioms(graph, "rdfs", [])] == [
        "A EquivalentTo C",
        "A SubClassOf (p only B)",
        "p Characteristics Transitive",
        "p InverseOf q",
    ]


def test_a_class_expression_in_a_rule_is_judged_by_its_side():
    graph = graph_of("some(:p :B) . only(:p :B) .")
    [some], [only] = (graph.subjects(p, EX.B) for p in (OWL.someValuesFrom, OWL.allValuesFrom))

    def statements(body, head):
        atoms = ((Atom("?x", RDF.type, node),) for node in (body, head))
        rule = Rule("r", *atoms, origin="rules.swrl", node=EX.r)
        return [unused.statement for unused in unused_axioms(graph, "owl-rl", [rule])]

    assert statements(some, only) == []
    assert statements(only, some) == [
        f"(p {q} B) in rule r in rules.swrl" for q in ("only", "some")
    ]


def test_the_list_ignores_order_and_blank_labels():
    text = " ".join(text for text, _, _ in UNUSED if ":A owl:onProperty" not in text)
    shuffled = triples_of(text)
    random.Random(1).shuffle(shuffled)
    expected = unused_axioms(graph_of(text), "owl-rl", [])
    assert unused_axioms(Graph(shuffled), "owl-rl", []) == expected


def test_cyclic_and_deep_expressions_end():
    deep = " ".join(f"_:n{n} owl:intersectionOf (:B _:n{n + 1}) ." for n in range(2000))
    graph = graph_of(f":A < _:n0, _:c . _:c owl:onProperty :p; owl:allValuesFrom _:c . {deep}")
    [unused] = unused_axioms(graph, "owl-rl", [])
    assert "too deep" in unused.reason


@pytest.mark.parametrize(
    "axiom",
    [
        ":A{n} = and(:B{n} some(:p{n} and(:C some(:q :D{n})))) .",
        ":A{n} < or(oneOf(:a{n} :b) value(:p '{{0}}') min(2 inverse(:p{n}))) .",
        ":A{n} < some(:p{n} :thence_gap_0) .",
        ":A{n} < [owl:unionOf :list] . :list rdf:first :B; rdf:rest rdf:nil .",
        ":A{n} < _:c{n} . _:c{n} owl:onProperty :p; owl:someValuesFrom _:c{n} .",
        ":A{n} < some(:p :B{n}) . :A{n} < only(:p :B{n}) . :B1 a rdfs:Datatype .",
    ],
)
def test_axioms_that_are_built_alike_are_reported_as_each_is_alone(axiom):
    def unused(numbers):
        text = " ".join(axiom.format(n=n) for n in numbers)
        return unused_axioms(graph_of(text), "owl-rl", [])

    assert unused(range(20)) == sorted(each for n in range(20) for each in unused([n])) != []
