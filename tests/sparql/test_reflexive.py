from dataclasses import replace

import pytest

import thence
from tests.sparql import datasets
from tests.sparql.datasets import PREFIXES, short_rows
from thence._sparql.dataset import patterns
from thence._sparql.evaluate import parse

ANIMALS = """
:Animal a owl:Class . :Cat rdfs:subClassOf :Animal, :Cat . :chases rdfs:subPropertyOf :meets .
:tom a :Cat ; owl:sameAs :thomas ; :age 3 . :rex a :Animal . :rome a :Place .
"""


def answers(where, profile="owl-rl"):
    data = replace(datasets.dataset(ANIMALS), profile=profile)
    return sorted(" ".join(row) for row in short_rows(data, f"SELECT * {{ {where} }}"))


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("?x a ?c . ?c rdfs:subClassOf :Animal", [":rex :Animal", ":tom :Cat"]),
        ("?x a/rdfs:subClassOf :Animal", [":rex", ":tom"]),
        (":Cat rdfs:subClassOf ?c", [":Animal", ":Cat"]),
        ("?c rdfs:subClassOf+ :Animal", [":Animal", ":Cat"]),
        ("?c rdfs:subClassOf ?c", [":Animal", ":Cat", ":Place"]),
        ("?c rdfs:subClassOf ?d FILTER(?c != ?d)", [":Cat :Animal"]),
        ("?p rdfs:subPropertyOf ?p", [":age", ":chases", ":meets"]),
        ("?x a ?c FILTER EXISTS { ?c rdfs:subClassOf :Place }", [":rome :Place"]),
        (":New rdfs:subClassOf :New", [""]),
        (":Animal rdfs:subClassOf :Cat", []),
        (":tom owl:sameAs ?name", [":thomas", ":tom"]),
        ("?x owl:sameAs ?y", [":tom :thomas"]),
        ("?x owl:sameAs 3", []),
        (":Animal ?p ?o", ["rdf:type owl:Class"]),
    ],
)
def test_a_pattern_that_names_the_predicate_sees_reflexive_facts(where, expected):
    assert answers(where) == expected


def test_the_profile_decides_which_hold():
    assert answers("?c rdfs:subClassOf :Place", "rdfs") == [":Place"]
    assert answers("?c rdfs:subClassOf :New", "rdfs") == []
    assert answers(":tom owl:sameAs ?name", "rdfs") == [":thomas"]
    assert answers("?c rdfs:subClassOf :Place", "none") == []


def test_a_keyspace_is_asked_for_what_shows_a_class():
    rdf_type = f"<{PREFIXES['rdf']}type>"
    assert (None, rdf_type, None) in patterns(parse("ASK { ?c rdfs:subClassOf ?d }", PREFIXES))


def test_queries_agree_with_entails_and_exports_stay_as_they_are(tmp_path):
    header = "".join(f"@prefix {name}: <{PREFIXES[name]}> ." for name in ("", "owl", "rdfs"))
    claims = ":Animal rdfs:subClassOf :Animal . :tom owl:sameAs :tom ."
    (data := tmp_path / "data.ttl").write_text(header + ANIMALS)
    (conclusion := tmp_path / "conclusion.ttl").write_text(header + claims)
    graph = thence.reason(data, output=tmp_path / "all.nt", classifier="never").graph
    assert thence.entails(data, conclusion, classifier="never")
    assert graph.query(f"ASK {{ {claims} }}").askAnswer
    exported = map(str.split, (tmp_path / "all.nt").read_text().splitlines())
    assert [s for s, _, o, _ in exported if s == o] == ["<http://example.org/Cat>"]
