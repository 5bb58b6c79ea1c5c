"""A large ontology is planned once, whichever store it goes into."""

import pytest

import thence
from tests.random_graphs import write
from tests.stores import triples
from thence._planning.planner import Planner

pytestmark = pytest.mark.slow

LARGE = [f":C{n} rdfs:subClassOf :C{n // 50} ." for n in range(1, 2100)]


@pytest.fixture
def reason(tmp_path, monkeypatch):
    """Reasons into a new store, and gives its record, its triples and whether it planned."""
    monkeypatch.setenv("THENCE_CACHE", str(tmp_path / "cache"))
    plans, plan = [], Planner.plan
    monkeypatch.setattr(Planner, "plan", lambda self: plans.append(self) or plan(self))

    def run(*statements, **options):
        plans.clear()
        store = tmp_path / f"store-{len(list(tmp_path.glob('store-*')))}"
        inputs = write(tmp_path / "inputs.ttl", [*LARGE, *statements])
        record = thence.reason(inputs, store, classifier="never", **options).record
        return record, triples(store), bool(plans)

    return run


def test_a_cached_plan_gives_the_same_store(reason):
    statements = (":x a :C2099 .", ":Empty rdfs:subClassOf owl:Nothing .")
    first, expected, planned = reason(*statements)
    second, found, planned_again = reason(*statements)
    assert (planned, planned_again) == (True, False)
    assert found == expected
    assert found[":x rdf:type :C0"]
    for field in ("plan", "rules", "inferred", "unsatisfiable"):
        assert second[field] == first[field]
    assert len(second["unsatisfiable"]) == 1


def test_other_data_shares_the_plan_but_other_axioms_and_profiles_do_not(reason):
    reason(":x a :C7 .")
    _, found, planned = reason(":y a :C7 .")
    assert found[":y rdf:type :C0"]
    assert not planned
    _, found, planned = reason(":y a :C7 . :C0 rdfs:subClassOf :Top .")
    assert found[":y rdf:type :Top"]
    assert planned
    assert reason(":y a :C7 .", profile="rdfs")[2]


def test_a_damaged_plan_is_made_again(reason, tmp_path):
    _, expected, _ = reason(":x a :C7 .")
    (entry,) = (tmp_path / "cache/plans").iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"cax-sco", b"cax-scx"))
    assert reason(":x a :C7 .")[1:] == (expected, True)
