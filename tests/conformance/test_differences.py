"""Differences, counting and reflexivity on seeded random ontologies, which share their runs."""

import random

import pytest

from tests.conformance.notation import EX, triples_of, turtle, write
from tests.conformance.oracles import hermit, informative, rdf_xml
from tests.conformance.reasoning import Closure, apart
from tests.proofs.proving import check_store
from thence._terms.vocabulary import OWL, RDF

SEEDS = range(8)
INDIVIDUALS = [f":i{n}" for n in range(6)]
DECLARATIONS = [
    *(f"{name} a owl:NamedIndividual ." for name in [*INDIVIDUALS, ":v0", ":v1", ":v2"]),
    *(f":{name} a owl:Class ." for name in ("A", "B", "C", "Two", "Three", "TwoAs", "Numbered")),
    *(f":{name} a owl:ObjectProperty ." for name in ("p", "f", "knows")),
    *(f":{name} a owl:DatatypeProperty ." for name in ("badge", "number")),
    "min(:p 2) < :Two . min(:p 3) < :Three . minOf(:p 2 :A) < :TwoAs .",
    "min(:number 2) < :Numbered .",
]


def statements(seed):
    """Consistent: nothing makes two individuals equal, and each has one class and one value."""
    rng = random.Random(seed)
    found = [
        ":A owl:disjointWith :B .",
        "[] a owl:AllDisjointClasses; owl:members (:A :B :C) .",
        ":badge a owl:FunctionalProperty .",
        ":f a owl:FunctionalProperty .",
        ":v0 owl:differentFrom :v1 .",
        "[] a owl:AllDifferent; owl:distinctMembers (:v1 :v2) .",
        "[] a owl:AllDifferent; owl:distinctMembers ({} {}) .".format(*rng.sample(INDIVIDUALS, 2)),
        ":knows a owl:ReflexiveProperty .",
    ]
    for name in INDIVIDUALS:
        found += [f"{name} a :{rng.choice('ABC')} .", f"{name} :badge {rng.randrange(2)} ."]
        found += [f"{name} :f :v{rng.randrange(3)} ."]
        found += [f"{name} :number {rng.randrange(2)} ." for _ in range(2)]
        found += [f"{name} :p {other} ." for other in rng.sample(INDIVIDUALS, 4)]
    return [each for each in found if rng.random() < 0.6]


def text(kept=1.0):
    rng = random.Random(0)
    return "\n".join(
        apart(
            seed, " ".join([*DECLARATIONS, *(s for s in statements(seed) if rng.random() < kept)])
        )
        for seed in SEEDS
    )


def closure_of(folder, text):
    folder.mkdir(exist_ok=True)
    return Closure(folder, [write(folder / "all.ttl", text)], classifier="never")


def facts(closure):
    differences = {t for t in closure.triples() if t[1] == OWL.differentFrom}
    return informative(closure.triples()) | differences


@pytest.fixture(scope="module")
def closure(tmp_path_factory):
    return closure_of(tmp_path_factory.mktemp("differences"), text())


def test_the_facts_have_proofs(closure):
    names = {"min-n", "reflexive", "different-classes", "different-literals", "different-values"}
    assert names <= check_store(closure.store, most=150)


def test_retraction_gives_what_a_fresh_run_does(closure, tmp_path):
    closure_of(tmp_path / "edited", text())
    edited = closure_of(tmp_path / "edited", text(0.8))
    assert edited.record["mode"] == "incremental"
    assert facts(edited) == facts(closure_of(tmp_path / "fresh", text(0.8))) < facts(closure)


@pytest.mark.slow
def test_hermit_confirms_the_facts(closure, tmp_path):
    premises = triples_of(text())
    kinds = (OWL.Class, OWL.ObjectProperty, OWL.DatatypeProperty, OWL.NamedIndividual)
    declarations = [t for t in premises if t[1] == RDF.type and t[2] in kinds]
    derived = sorted(facts(closure).difference(premises))
    assert len(derived) > 100

    def verdict(claims):
        conclusion = rdf_xml(tmp_path / "claims.rdf", [*declarations, *claims])
        return hermit(tmp_path, premises, f"--conclusion={conclusion}", "-E").strip()

    assert verdict(derived) == "true"
    assert verdict([(EX["0-v0"], OWL.differentFrom, EX["0-i0"])]) == "false"


def test_a_rule_is_given_only_the_differences_that_it_asks_about(tmp_path):
    (tmp_path / "rule.swrl").write_text(
        f"PREFIX : <{EX.address}>\n"
        "party(?d, ?a) ^ party(?d, ?b) ^ differentFrom(?a, ?b) -> counterparty(?a, ?b)"
    )
    (tmp_path / "data.ttl").write_text(
        turtle("""
        :Seller owl:disjointWith :Buyer . :badge a owl:FunctionalProperty .
        :deal1 :party :p1, :p2 . :p1 a :Buyer . :p2 a :Seller . :idle a :Seller; :badge 5 .
        :deal2 :party :p3, :p4, :p5 . :p3 :badge 3 . :p4 :badge 4 .""")
    )
    closure = Closure(tmp_path, sorted(tmp_path.iterdir()), classifier="never")
    pairs = {(EX[f"p{a}"], EX[f"p{b}"]) for a, b in ("12", "21", "34", "43")}
    for predicate in (EX.counterparty, OWL.differentFrom):
        assert {(s, o) for s, p, o in closure.triples() if p == predicate} == pairs
    check_store(closure.store)
