"""Hierarchies that are joined from the store, and restrictions that come into use and go out."""

import pytest

import thence
from tests.conformance import generation
from tests.conformance.notation import EX, write
from tests.conformance.reasoning import Closure, apart
from tests.conformance.rule_cases import shared_premises
from tests.proofs.proving import check_store
from thence._classifier import Hermit
from thence._classifier.hermit import Outcome
from thence._planning import lifting

OPTIONS = {"classifier": "never", "on_inconsistency": "warn"}


def reason(folder, text, **options):
    folder.mkdir(exist_ok=True)
    return Closure(folder, [write(folder.parent / "in.ttl", text)], **(OPTIONS | options))


def test_joining_the_hierarchy_changes_no_fact_and_no_clash(tmp_path, monkeypatch):
    monkeypatch.setattr("thence._stages.clashes._trace", lambda *_: None)
    text = shared_premises() + "".join(
        apart(seed, " ".join(generation.ontology(seed))) for seed in range(1000, 1010)
    )
    found = []
    for fewest in (0, 10**9):
        monkeypatch.setenv("THENCE_CACHE", str(tmp_path / f"cache-{fewest}"))
        monkeypatch.setattr(lifting, "_FEWEST_JOINED", fewest)
        closure = reason(tmp_path / str(fewest), text)
        found.append((closure.triples(), closure.clashes_by_case()))
    assert found[0] == found[1]


@pytest.mark.parametrize("fewest_joined", [4, 200])
def test_edits_give_what_a_fresh_run_gives(tmp_path, monkeypatch, fewest_joined):
    monkeypatch.setattr(lifting, "_FEWEST_JOINED", fewest_joined)
    base = ":A < some(:p :B) . :B < :C . :x a :A, :E ."
    for number, more in enumerate(
        [
            ":F = and(:E some(:p :C)) . :G = and(:A some(:p :C)) . :G < :H . :H < :I .",
            ":G = and(:A some(:p :C)) . :H < :I . :I < :J . :y a :H .",
            ":y a :H .",
        ]
    ):
        edited = reason(tmp_path / "edited", f"{base} {more}")
        assert edited.record["mode"] == ("incremental" if number else "full")
        assert edited.triples() == reason(tmp_path / str(number), f"{base} {more}").triples()
        if number == 0:
            assert {"cax-sco", "restriction-copy", "scm-svf1"} <= check_store(edited.store)


@pytest.mark.parametrize("limit", [{"max_facts": 1000}, {"memory": "100MB"}])
def test_a_limit_stops_the_closure_of_a_deep_hierarchy(tmp_path, limit):
    deep = " ".join(f":C{n} < :C{n + 1} ." for n in range(2000))
    with pytest.raises(thence.LimitError, match=f"closing the schema.*{next(iter(limit))}"):
        reason(tmp_path / "store", deep, **limit)


def test_a_classifier_that_did_not_finish_is_reported_by_every_run(tmp_path, monkeypatch):
    monkeypatch.setenv("THENCE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(Hermit, "classify", lambda *_: Outcome("timed out"))
    for member in (":x", ":y"):
        text = f":A rdfs:subClassOf :B . :B owl:complementOf :C . {member} a :A ."
        record = reason(tmp_path / "store", text, classifier="auto").record
        assert record["classifier"]["status"] == "timed out"
        assert "may be missing" in str(record["warnings"])


def test_a_proof_names_the_el_classifier_where_hermit_did_not_run(tmp_path):
    text = ":A < some(:p :B) . :p rdfs:domain :C ."
    store = reason(tmp_path / "store", text, classifier="auto").store
    (step,) = thence.explain(EX.A, "rdfs:subClassOf", EX.C, store)["steps"]
    assert (step["kind"], step["origin"]) == ("classifier", "Thence")


def test_a_recursive_rule_climbs_a_joined_hierarchy_at_each_step(tmp_path, engine_name):
    text = " ".join(f":C{n} < :C{n + 1} ." for n in range(200))
    text += ":n0 a :C100 . " + " ".join(f":n{n} :feeds :n{n + 1} ." for n in range(2))
    rules = tmp_path / "rules.swrl"
    rules.write_text(f"@prefix : <{EX.address}> .\nC200(?x) ^ feeds(?x, ?y) -> C150(?y)\n")
    closure = Closure(tmp_path, [write(tmp_path / "in.ttl", text), rules], engine=engine_name)
    kinds = {o for s, _, o in closure.triples() if s == EX.n2}
    assert kinds == {EX[f"C{n}"] for n in range(150, 201)}


@pytest.mark.parametrize("memory", ["50%", "none"])
def test_a_limit_that_only_the_engine_can_read_is_accepted(tmp_path, memory):
    limited = reason(tmp_path / "limited", ":x a :A . :A < :B .", memory=memory)
    assert limited.triples() == reason(tmp_path / "plain", ":x a :A . :A < :B .").triples()
