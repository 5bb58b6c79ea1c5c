"""Rules and axioms in a difference."""

import pytest
from click.testing import CliRunner

import thence
from tests.random_graphs import EX
from tests.stores import Workspace
from thence._cli import app

CONSTRUCT = "CONSTRUCT {{ $this a :Big }} WHERE {{ $this :size ?s FILTER (?s > {}) }}"
SAME = [
    ":Same rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom [ owl:unionOf (:A :B) ] ] .",
    "_:c rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom _:c ] .",
]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("statements"))
    for limit, name, order in ((10, ":B", 1), (20, ":C", -1)):
        statements = [
            *SAME,
            f":A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom {name} ] .",
            f":uncle owl:propertyChainAxiom (:parent {name}) .",
            f"[] a owl:AllDisjointClasses ; owl:members (:X {name}) .",
            f":N rdfs:subClassOf [ owl:complementOf <http://example.org/{limit}/M> ] .",
            f":x a :Sized ; :size 15 ; :items ({limit}) .",
            f':Sized a sh:NodeShape, rdfs:Class ; sh:rule [ a sh:SPARQLRule ; rdfs:label "big" ;'
            f' sh:construct "{CONSTRUCT.format(limit)}" ] .',
        ]
        workspace.put("a.ttl", "@prefix sh: <http://www.w3.org/ns/shacl#> .", *statements[::order])
        (workspace.inputs / "r.swrl").write_text(
            f"@prefix : <{EX}> .\nkept: A(?x) -> Kept(?x)\n"
            f"large: size(?x, ?s) ^ swrlb:greaterThan(?s, {limit}) -> Large(?x)"
        )
        workspace.reason()
    return workspace.store


def test_only_what_was_edited_is_listed_and_as_text(store):
    changes = thence.diff(1, 2, store)["statements"]
    assert [(each["name"], each["change"]) for each in changes] == [
        ("big", "changed"),
        ("large", "changed"),
        (":A rdfs:subClassOf", "changed"),
        (":N rdfs:subClassOf", "changed"),
        (":uncle owl:propertyChainAxiom", "changed"),
        ("[a owl:AllDisjointClasses; owl:members (:X :B)]", "removed"),
        ("[a owl:AllDisjointClasses; owl:members (:X :C)]", "added"),
    ]
    assert all(each["before"] != each["after"] for each in changes)
    assert changes[1]["after"] == ":size(?x, ?s) ^ swrlb:greaterThan(?s, 20) -> :Large(?x)"
    assert changes[2]["after"] == ":A rdfs:subClassOf (p some C)"


def test_a_summary_lists_the_facts_affected_and_keeps_lists_that_are_data(store):
    printed = CliRunner().invoke(app, ["diff", "1", "2", "--store", str(store)]).stdout
    triples = [line for line in printed.splitlines() if line.startswith(("+ ", "- "))]
    assert [line for line in triples if "_:" not in line] == [
        "- :x a :Big   (inferred)",
        "- :x a :Large   (inferred)",
    ]
    assert any(line.endswith("rdf:first 20") for line in triples)
    assert "triples of rules and axioms" in printed
