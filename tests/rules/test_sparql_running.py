"""SHACL, SPIN and SPARQL-RL rules, from files to inferences."""

import re
from pathlib import Path
from random import Random

import pytest
from rdflib import RDF, BNode, Graph, Namespace

import thence
from tests.rules import random_patterns
from tests.rules.cases import EX, HEADER
from thence._terms.text import literal

E = Namespace(EX.address)
MANUAL = Path(__file__).parents[2] / "docs/negation.md"


@pytest.fixture
def run(tmp_path):
    def run(data, srl="", swrl="", *, is_random=False, **options):
        for name, text in (("data.ttl", data), ("rules.srl", srl), ("rules.swrl", swrl)):
            (tmp_path / name).write_text(HEADER + text)
        result = thence.reason([tmp_path], classifier="never", **options)
        assert is_random or result.record["unused"] == []
        return result.graph

    return run


def shape(target, head, where, more=""):
    text = literal(f"CONSTRUCT {{ {head} }} WHERE {{ {where} }}")
    return f"[] sh:targetClass {target} ; sh:rule [ sh:construct {text} {more} ] .\n"


def holding(graph, *predicates):
    return {triple for predicate in predicates for triple in graph.triples((None, predicate, None))}


def facts(text):
    return set(Graph().parse(data=HEADER + text))


def members(graph, kind):
    return set(graph.subjects(RDF.type, kind))


def test_a_rule_sees_a_literal_as_it_was_written(run):
    graph = run(
        shape(":Parcel", "$this :label ?l", '$this :price ?p BIND(CONCAT("EUR ", STR(?p)) AS ?l)')
        + shape(":Parcel", "$this :type ?t", "$this :code ?c BIND(DATATYPE(?c) AS ?t)")
        + shape(":Parcel", "$this :hour ?h", "$this :sent ?t BIND(HOURS(?t) AS ?h)")
        + """:p a :Parcel ; :price 7.50 ; :code "7"^^xsd:int ;
            :sent "2026-01-01T00:30:00+02:00"^^xsd:dateTime ."""
    )
    expected = facts(':p :label "EUR 7.50" ; :type xsd:int ; :hour 0 .')
    assert holding(graph, E.label, E.type, E.hour) == expected


def test_paths_unions_and_values(run):
    graph = run(
        shape(":Desk", "$this :site ?s", "$this :within+ ?s . ?s a/rdfs:subClassOf* :Site")
        + shape(":Desk", "$this :contact ?c", "{ $this :owner ?c } UNION { $this :user ?c }")
        + shape(":Desk", "$this a :Bookable", '$this :state ?s VALUES ?s { "free" "shared" }')
        + """:d1 a :Desk ; :within :floor ; :owner :o ; :user :u ; :state "free" .
        :floor :within :hq . :hq a :Campus . :Campus rdfs:subClassOf :Site ."""
    )
    assert holding(graph, E.site, E.contact) == facts(":d1 :site :hq ; :contact :o, :u .")
    assert members(graph, E.Bookable) == {E.d1}
    assert not [p for p in graph.predicates() if isinstance(p, BNode)]


@pytest.mark.parametrize("keyword", ["FILTER", ""])
def test_not_exists(run, keyword):
    guarded = f"$this :under/:tool ?t {keyword} NOT EXISTS {{ $this :tool ?t }}"
    graph = run(
        shape(":Team", "$this :tool ?t", guarded)
        + shape(":Team", "$this a :Unled", f"{keyword} NOT EXISTS {{ $this :lead ?l }}")
        + ":t1 a :Team ; :under :t2 . :t2 a :Team ; :tool :saw ; :lead :l ."
    )
    assert holding(graph, E.tool) == facts(":t1 :tool :saw . :t2 :tool :saw .")
    assert members(graph, E.Unled) == {E.t1}


def test_a_default_is_concluded_whole_and_in_its_order(run):
    missing = "FILTER NOT EXISTS { $this :size ?any }"
    graph = run(
        shape(":Box", "$this :size 1", missing, "; sh:order 2")
        + shape(
            ":Box",
            "$this :size 2 ; :guess ?g",
            f"{{ $this :p ?v }} UNION {{ $this :q ?v }} {missing} BIND(?v * 2 AS ?g)",
            "; sh:order 1",
        )
        + ":a a :Box . :b a :Box ; :p 1 ; :q 2 . :c a :Box ; :size 9 ; :p 1 ."
    )
    expected = facts(":a :size 1 . :b :size 2 ; :guess 2, 4 . :c :size 9 .")
    assert holding(graph, E.size, E.guess) == expected


def test_a_subquery_counts_for_each_focus_node(run):
    count = "{ SELECT (COUNT(?m) AS ?n) { $this :member ?m } }"
    most = "{ SELECT $this (MAX(?a) AS ?m) { OPTIONAL { $this :member/:age ?a } } GROUP BY $this }"
    graph = run(
        shape(":Team", "$this :size ?n", count)
        + shape(":Team", "$this :oldest ?o", f"{most} BIND(COALESCE(?m, -1) AS ?o)")
        + ":t1 a :Team . :t2 a :Team ; :member [ :age 30 ], [ :age 40 ] ."
    )
    expected = facts(":t1 :size 0 ; :oldest -1 . :t2 :size 2 ; :oldest 40 .")
    assert holding(graph, E.size, E.oldest) == expected


def test_a_target_class_has_the_members_of_its_subclasses_without_a_profile(run):
    graph = run(
        shape(":Asset", "$this a :Tracked", "")
        + """:Pump rdfs:subClassOf :Machine . :Machine rdfs:subClassOf :Asset .
        :a a :Asset . :p a :Pump . :x a :Other .""",
        profile="none",
    )
    assert (members(graph, E.Tracked), members(graph, E.Asset)) == ({E.a, E.p}, {E.a})


def test_new_individuals_have_the_same_names_in_every_run(run):
    rules = {
        "srl": "RULE { ?o :packedIn [ a :Box ], [ a :Box ] } WHERE { ?o a :Order }",
        "swrl": "Order(?o) ^ swrlx:makeOWLThing(?i, ?o) -> Invoice(?i) ^ billedBy(?o, ?i)",
    }
    first, second = (
        run(data, **rules) for data in (":o1 a :Order .", ":o2 a :Order . :o1 a :Order .")
    )
    assert holding(first, E.billedBy, E.packedIn) < holding(second, E.billedBy, E.packedIn)
    assert [len(members(g, kind)) for g in (first, second) for kind in (E.Invoice, E.Box)] == [
        1,
        2,
        2,
        4,
    ]


def test_the_manuals_four_policies(run):
    graph = run(
        """:passport rdfs:subPropertyOf :document .
        :a a :Account ; :passport :old . :b a :Account .
        :old :expires "2026-01-30"^^xsd:date . :new :expires "2026-01-31"^^xsd:date .
        [] :holder :a ; :in :c ; :share 0.3 . [] :holder :a ; :in :c ; :share 0.3 .
        [] :holder :b ; :in :c ; :share 0.4 ."""
        + " [] :from :a . [] :from :b ." * 3
        + " [] :from :a .",
        srl=re.findall("```\n(.*?)```", MANUAL.read_text(), re.DOTALL)[0],
        now="2026-03-01T00:00:00Z",
    )
    assert [members(graph, kind) for kind in (E.Unverified, E.Busy, E.Lapsed)] == [
        {E.b},
        {E.a},
        {E.old},
    ]
    assert holding(graph, E.controls) == facts(":a :controls :c .")


@pytest.mark.parametrize("seed", range(2))
def test_random_queries_conclude_what_oxigraph_constructs(run, seed):
    rng = Random(seed)
    data = random_patterns.graph(rng)
    queries = [random_patterns.construct(rng, number) for number in range(8)]
    rules = "".join(f"owl:Thing spin:rule [ sp:text {literal(query)} ] .\n" for query in queries)
    expected = facts(
        " ".join(
            f"{s} {p} {o} ." for q in queries for s, p, o in random_patterns.constructed(data, q)
        )
    )
    assert expected
    assert {
        fact for fact in run(data + rules, is_random=True) if fact[1].startswith(E.r)
    } == expected
