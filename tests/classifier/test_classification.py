import os
import random
import subprocess
import sys
import tempfile

import psutil
import pytest

from tests.conformance.notation import EX, graph_of, triples_of
from thence._classifier import Hermit, classify, hermit
from thence._classifier.hermit import Outcome
from thence._classifier.tbox import read_tbox
from thence._terms.graph import Graph
from thence._terms.vocabulary import OWL, RDFS

NEEDS_DL = ":A < some(:p :B) . some(:p or(:B :G)) < :C ."
A_BELOW_C = ((EX.A, RDFS.subClassOf, EX.C),)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("THENCE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def classified(text, mode="auto", timeout=60):
    return classify(graph_of(text), mode=mode, timeout=timeout)


def pairs(result):
    names = (term.removeprefix(f"<{EX.address}").rstrip(">") for t in result.triples for term in t)
    return {f"{s} < {o.rpartition('#')[2]}" for s, _, o in zip(*[names] * 3, strict=True)}


@pytest.mark.parametrize(
    "text",
    [
        "",
        ":A < :B . :B = :C . :C < owl:Thing . :D < owl:Nothing .",
        ":A < :B . :p rdfs:domain or(:A :C); rdfs:range :B; a owl:TransitiveProperty .",
        ":A < :B . :C < :D . :B owl:disjointWith :D .",
        ":A < :B . [] a owl:AllDisjointClasses; owl:members (:B :C :D) .",
    ],
)
def test_a_plain_hierarchy_is_skipped(text):
    assert classified(text).status == "skipped"


@pytest.mark.parametrize(
    "text",
    [
        NEEDS_DL,
        ":A owl:intersectionOf (:B :C) .",
        ":A owl:disjointUnionOf (:B :C) .",
        ":A < :B, :C . :B owl:disjointWith :C .",
        ":A < :B . [] a owl:AllDisjointClasses; owl:members (:A :B :C) .",
        ":A owl:disjointWith owl:Thing .",
        ":A = owl:Thing . :B < :C .",
        ":p a owl:ReflexiveProperty; rdfs:domain :A .",
    ],
)
def test_anything_else_is_classified(text, monkeypatch):
    monkeypatch.setattr(Hermit, "classify", lambda *_: Outcome("ran"))
    assert classified(text).status == "ran"
    assert classified(text, "never").status == "skipped"


def test_the_document_ignores_blank_labels_order_and_all_that_is_no_axiom():
    text = f"{NEEDS_DL} :D = and(:A or(:B :C) not(:E)) . :A owl:disjointWith :F ."
    noise = """:o owl:imports <http://localhost/other> . :A rdfs:label "a" . :x a :A .
        :o <http://www.lesfleursdunormal.fr/static/_downloads/owlready_ontology.owl#python_module>
        "os" . [] a swrl:Imp; swrl:body (); swrl:head () ."""
    shuffled = triples_of(text.replace("or(:B :C)", "or(:C :B)") + noise)
    random.Random(1).shuffle(shuffled)
    assert read_tbox(Graph(shuffled)) == read_tbox(graph_of(text))
    assert len(read_tbox(Graph(shuffled)).axioms) == 4


@pytest.mark.parametrize(
    "text",
    [
        ":A < [owl:someValuesFrom :B] .",
        ":A < [owl:onProperty :p, :q; owl:someValuesFrom :B] .",
        ":A < [owl:onProperty :p; owl:maxCardinality 0; owl:onClass :B] .",
        ":A < [owl:onProperty :p; owl:maxQualifiedCardinality 0] .",
        ":A < [owl:onProperty :p; owl:hasSelf false] .",
        ":A < max(:p -1) .",
        ':A < max(:p "1") .',
        ":A < [owl:unionOf [rdf:first :B]] .",
        ":A < _:c . _:c owl:complementOf _:c .",
        ":A < [] .",
        ':A < "B" .',
        ":A < some(:p atLeast(1)) .",
        ":p a owl:DatatypeProperty . :A < some(:p :B) .",
        ":p a owl:DatatypeProperty, owl:InverseFunctionalProperty .",
        ":p a owl:DatatypeProperty; rdfs:range xsd:date .",
        ':p a owl:DatatypeProperty . :A < value(:p "x"^^xsd:int) .',
    ],
)
def test_what_the_owl_api_would_repair_or_refuse_is_left_out(text):
    assert read_tbox(graph_of(text)) == ([], 1)


def test_deep_and_exponential_expressions_are_left_out():
    deep = " ".join(f"_:n{n} owl:complementOf _:n{n + 1} ." for n in range(3000))
    wide = " ".join(f"_:w{n} owl:unionOf (_:w{n + 1} not(_:w{n + 1})) ." for n in range(30))
    ends = "_:n3000 owl:complementOf :B . _:w30 owl:complementOf :B ."
    assert read_tbox(graph_of(f":A < _:n0, _:w0 . {deep} {wide} {ends}")) == ([], 2)


class TestCache:
    @pytest.fixture
    def outcomes(self, monkeypatch):
        """What HermiT will say. A run that finds none left fails the test."""
        outcomes = []
        monkeypatch.setattr(Hermit, "classify", lambda *_: outcomes.pop(0))
        return outcomes

    FOUND = Outcome("ran", subsumptions=((EX.A, EX.C),))

    def test_the_same_axioms_are_classified_once(self, outcomes):
        outcomes += [self.FOUND, Outcome("ran")]
        first, second = classified(NEEDS_DL), classified(NEEDS_DL)
        assert (first.status, second.status) == ("ran", "cached")
        assert first.triples == second.triples == A_BELOW_C
        assert classified(f"{NEEDS_DL} :B < :D .").status == "ran"

    @pytest.mark.parametrize("damage", [lambda b: b[:-9], lambda b: b.replace(b"/C", b"/D")])
    def test_a_corrupt_entry_is_a_miss(self, outcomes, cache, damage):
        outcomes += [self.FOUND] * 2
        classified(NEEDS_DL)
        [entry] = (cache / "classifier").iterdir()
        entry.write_bytes(damage(entry.read_bytes()))
        assert [classified(NEEDS_DL).status for _ in range(2)] == ["ran", "cached"]

    def test_an_unwritable_cache_is_harmless(self, outcomes, cache):
        cache.write_text("a file where the folder should be")
        outcomes += [self.FOUND] * 2
        assert [classified(NEEDS_DL).triples for _ in range(2)] == [A_BELOW_C] * 2

    def test_a_timeout_is_remembered_until_the_limit_is_raised(self, outcomes):
        outcomes += [Outcome("timed out"), self.FOUND]
        statuses = [classified(NEEDS_DL, timeout=limit).status for limit in (5, 5, 2, 6, 2)]
        assert statuses == ["timed out", "timed out", "timed out", "ran", "cached"]

    def test_a_refusal_is_remembered_but_a_broken_java_is_not(self, outcomes):
        outcomes += [Outcome("failed", "no Java"), Outcome("refused", "irregular")]
        details = [classified(NEEDS_DL).detail for _ in range(3)]
        assert [detail.rpartition(": ")[2] for detail in details] == ["no Java", *["irregular"] * 2]


def test_a_missing_java_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(hermit, "_package", lambda _: tmp_path)
    result = classified(NEEDS_DL)
    assert result.status == "refused"
    assert "could not run" in result.detail


def test_importing_loads_no_heavy_library():
    code = "import sys, thence._classifier; print({'owlready2', 'rdflib'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.slow
class TestHermit:
    def test_every_construct_is_understood(self):
        result = classified("""
            :Some < some(:p :B) . :p rdfs:domain :Domain .
            :Union = or(:U1 :U2) . :U1 < :Upper . :U2 < :Upper .
            :Whole owl:disjointUnionOf (:W1 :W2) . :Both < :W1, :W2 .
            :Many < minOf(:q 3 :B) . min(:q 2) < :Several .
            :Left = only(:q :B) . :Right = not(some(:q not(:B))) .
            :Vain < self(:likes) . some(inverse(:likes) :Vain) < :Liked .
            :Fan < value(:f :x) . some(:f oneOf(:x :y)) < :Follower .
            :uncle owl:propertyChainAxiom (:parent :brother) . :uncle rdfs:domain :Nephew .
            :Child < some(:parent some(:brother owl:Thing)) .
            :age a owl:DatatypeProperty, owl:FunctionalProperty .
            :Grown = atLeast(18) . :Old < some(:age atLeast(65)) . some(:age :Grown) < :Adult .
            :Twice < value(:age 1), value(:age 2) .
            :Once < value(:age "1"^^xsd:int), value(:age "01"^^xsd:integer), value(:age 1.0) .
            :name rdfs:range rdf:PlainLiteral . :Named < value(:name "é\\"x"), value(:name "a"@en) .
            [] a owl:AllDisjointProperties; owl:members (:d1 :d2 :d3) .
            :Clash < value(:d1 :x), value(:d2 :x) .
            <http://example.org/é%20#x> < some(:p :B) .""")
        assert result.detail.count("leaving out") == 0
        assert pairs(result) == {
            *("Some < Domain", "Union < Upper", "Both < Nothing", "W1 < Whole", "W2 < Whole"),
            *("Many < Several", "Left < Right", "Right < Left", "Vain < Liked", "Fan < Follower"),
            *("Child < Nephew", "Old < Adult", "Twice < Nothing", "Clash < Nothing"),
            "é%20#x < Domain",
        }

    def test_puns_and_axioms_outside_dl_cost_only_themselves(self):
        result = classified(f"""{NEEDS_DL}
            :A a owl:ObjectProperty, owl:DatatypeProperty . oneOf(:A) < :Pun . :C < owl:Class .
            :t a owl:TransitiveProperty, owl:FunctionalProperty .""")
        assert result.triples == A_BELOW_C
        assert "leaving out 1 " in result.detail

    def test_a_warm_start_changes_no_outcome(self, monkeypatch):
        axioms, warm = ["SubClassOf(<urn:a> <urn:b>)"], Hermit()
        cold = Hermit().classify(axioms, 60)
        warm.warm_up()
        monkeypatch.setattr(Hermit, "_start", lambda _: pytest.fail("Java started again"))
        assert warm.classify(axioms, 60) == cold

    @pytest.mark.parametrize("ending", ["kill", "communicate"])
    def test_a_warm_start_that_ended_early_is_made_up_for(self, ending):
        warm = Hermit()
        warm.warm_up()
        getattr(warm._warm, ending)()
        found = warm.classify(["SubClassOf(<urn:a> <urn:b>)"], 60)
        assert found == Outcome("ran", subsumptions=(("<urn:a>", "<urn:b>"),))

    def test_a_warm_start_that_goes_unused_leaves_no_process_and_no_file(
        self, tmp_path, monkeypatch
    ):
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        before, warm = set(psutil.Process().children()), Hermit()
        warm.warm_up()
        (java,) = set(psutil.Process().children()) - before
        warm.close()
        assert not java.is_running()
        assert not list(tmp_path.glob("thence-hermit-*"))

    def test_an_inconsistent_tbox(self):
        result = classified("oneOf(:x) < :A, not(:A) .")
        assert result.triples == ((OWL.Thing, RDFS.subClassOf, OWL.Nothing),)

    def test_a_class_that_holds_everything(self):
        result = classified(":p a owl:ReflexiveProperty; rdfs:domain :A .")
        assert (OWL.Thing, RDFS.subClassOf, EX.A) in result.triples

    def test_always_runs_on_a_plain_hierarchy_and_adds_nothing(self):
        result = classified(":A < :B . :B = :C .", "always")
        assert (result.status, result.triples) == ("ran", ())

    def test_a_refusal_gives_hermits_reason(self):
        chains = ":p owl:propertyChainAxiom (:q :r :q) . :q owl:propertyChainAxiom (:p :r :p) ."
        result = classified(NEEDS_DL + chains)
        assert result.status == "refused"
        assert "not regular" in result.detail

    def test_a_timeout_leaves_no_process_and_no_file(self, tmp_path, monkeypatch):
        scratch = tmp_path / "scratch"
        scratch.mkdir()
        monkeypatch.setattr(tempfile, "tempdir", str(scratch))
        children = []
        monkeypatch.setattr(hermit, "_limit_cpu", lambda pid, _: children.append(pid))
        pigeons = ":A < minOf(:p 60 or(:B :C)), maxOf(:p 29 :B), maxOf(:p 30 :C) ."
        assert classified(pigeons, timeout=1).status == "timed out"
        assert not list(scratch.iterdir())
        with pytest.raises(ProcessLookupError):
            os.kill(children[0], 0)
