"""The EL classifier, and the choice of what HermiT sees."""

import random
import re

import pytest

from tests.conformance.notation import EX, graph_of
from tests.conformance.reasoning import apart
from thence._classifier import Hermit, classify
from thence._classifier.el_axioms import Axioms
from thence._classifier.hermit import Outcome
from thence._classifier.hierarchy import told_subsumptions
from thence._classifier.roles import without_idle_chains
from thence._terms.digraphs import edges_of, reachable
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.vocabulary import OWL


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("THENCE_CACHE", str(tmp_path / "cache"))


def classified(text, mode="auto"):
    return classify(graph_of(text), mode=mode, timeout=120)


def pairs(result):
    return {" < ".join(re.search(r"(\w+)>", t)[1] for t in (s, o)) for s, _, o in result.triples}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (":A < :B, some(:p :C) . :C < :D . :E = and(:B some(:p :D)) .", {"A < E"}),
        (":A = and(:C :D) . :B = and(:D :C) .", {"A < B", "B < A"}),
        (":A < some(:p :B) . :p rdfs:subPropertyOf :q . :q rdfs:domain :C .", {"A < C"}),
        (":A < some(:p :B) . :p rdfs:range :C . some(:p and(:B :C)) < :D .", {"A < D"}),
        (":A < some(:p :B) . :q owl:inverseOf :p; rdfs:range :C .", {"A < C"}),
        (":A < some(:p and(:B :C)) . :B owl:disjointWith :C .", {"A < Nothing"}),
        (":A < some(:p :A) . some(:p some(:p :A)) < :B .", {"A < B"}),
        (
            ":p a owl:TransitiveProperty . :A < some(:p some(:p :B)) . some(:p :B) < :C .",
            {"A < C"},
        ),
        (
            ":r owl:propertyChainAxiom (:p :q :p); rdfs:domain :C . "
            ":A < some(:p some(:q some(:p :B))) .",
            {"A < C"},
        ),
        (":A < some(:p :B) . :B < :C .", set()),
        (":A < some(:p :B) . :B < owl:Nothing .", {"A < Nothing"}),
        ("owl:Thing < some(:p owl:Nothing) .", {"Thing < Nothing"}),
    ],
)
def test_el_needs_no_java(text, expected, monkeypatch):
    monkeypatch.setattr(Hermit, "classify", lambda *_: pytest.fail("HermiT ran"))
    result = classified(text)
    assert (result.status, pairs(result)) == ("ran", expected)


@pytest.mark.parametrize(
    "more",
    [
        ":B < or(:C :D) .",
        ":p rdfs:range or(:C :D) .",
        ":p a owl:FunctionalProperty .",
        "some(inverse(:p) :A) < :C .",
        ":p a owl:SymmetricProperty . some(:p :A) < :C .",
        ":q owl:propertyChainAxiom (:p inverse(:p)) . some(:q :A) < :C .",
        ":q owl:propertyChainAxiom (:p :p); rdfs:range :C .",
    ],
)
def test_what_el_could_miss_goes_to_hermit(more):
    assert Axioms(graph_of(":A < some(:p :B) .")).is_complete
    assert not Axioms(graph_of(f":A < some(:p :B) . {more}")).is_complete


def test_the_el_part_is_classified_even_if_hermit_does_not_finish(monkeypatch):
    monkeypatch.setattr(Hermit, "classify", lambda *_: Outcome("timed out"))
    result = classified(":A < some(:p :B), or(:D :E) . :p rdfs:domain :C .")
    assert (result.status, pairs(result)) == ("timed out", {"A < C"})


@pytest.mark.parametrize(
    ("more", "matters"),
    [
        ("", False),
        (":r rdfs:domain :A . :p rdfs:domain :B . :B < :A .", False),
        (":r rdfs:domain :A .", True),
        (":r owl:inverseOf :s . :s rdfs:domain :A .", True),
        (":r rdfs:subPropertyOf :s . :A < only(:s :B) .", True),
        (":s owl:propertyChainAxiom (:r :p) . some(inverse(:s) :A) < :B .", True),
        (":r a owl:IrreflexiveProperty .", True),
    ],
)
def test_hermit_sees_a_chain_only_if_it_can_matter(more, matters):
    graph = without_idle_chains(graph_of(f":r owl:propertyChainAxiom (:p :q) . {more}"))
    assert bool(graph.objects(EX.r, OWL.propertyChainAxiom)) == matters


def terminology(seed):
    rng = random.Random(seed)

    def name():
        return f":{rng.choice('ABCDEFG')}"

    def expression(depth):
        if depth == 0 or rng.random() < 0.3:
            return name()
        if rng.random() < 0.6:
            return f"some(:{rng.choice('ppqqrs')} {expression(depth - 1)})"
        return f"and({name()} {expression(depth - 1)})"

    axioms = [f"{name()} {rng.choice('<<=')} {expression(2)} ." for _ in range(6)]
    axioms += (f"{expression(2)} < {name()} ." for _ in range(3))
    extras = [
        *(":p rdfs:subPropertyOf :q .", ":q a owl:TransitiveProperty .", ":i owl:inverseOf :p ."),
        *(":r owl:propertyChainAxiom (:p :q) .", ":s owl:propertyChainAxiom (:s :p) ."),
        *(f":{p} rdfs:{side} {name()} ." for p in "qri" for side in ("domain", "range")),
        *(":A owl:disjointWith :B .", ":i a owl:TransitiveProperty ."),
    ]
    return apart(seed, " ".join([*axioms, *rng.sample(extras, 5)]))


@pytest.mark.slow
def test_hermit_finds_the_same_hierarchy():
    texts = [text for text in map(terminology, range(100)) if Axioms(graph_of(text)).is_complete]
    assert len(texts) > 60
    graph = NumberedGraph.of(graph_of(" ".join(texts)))
    told = [
        (graph.numbering.terms[s], graph.numbering.terms[o]) for s, o in told_subsumptions(graph)
    ]

    def hierarchy(result):
        above = edges_of([*told, *(triple[::2] for triple in result.triples)])
        names = {term for triple in graph for term in triple if EX.address in term}
        found = {name: reachable(above, [name]) & {*names, OWL.Nothing} for name in names}
        return {name: OWL.Nothing in uppers or uppers for name, uppers in found.items()}

    ours, theirs = (classify(graph, mode=mode, timeout=120) for mode in ("auto", "always"))
    assert (ours.classifier, theirs.classifier, theirs.status) == ("Thence", "HermiT", "ran")
    assert len(ours.triples) > len(texts)
    assert hierarchy(ours) == hierarchy(theirs)
