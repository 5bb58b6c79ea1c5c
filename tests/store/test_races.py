"""The races that the simulation explores, once each with the real stages on a real disk."""

from contextlib import suppress

import pytest

import thence
from tests.stores import Workspace
from thence._facts import compaction
from thence._stages.options import Options
from thence._stages.run import Run
from thence._store.store import Store
from thence.airflow._steps import Step, give_up

PETS = {":tom rdf:type :Pet", ":kit rdf:type :Pet"}


@pytest.fixture
def pets(tmp_path):
    """A store at version 1, and a DAG run that has only its commit left to do."""
    workspace = Workspace(tmp_path)
    workspace.put("a.ttl", ":Cat rdfs:subClassOf :Pet . :tom a :Cat .")
    workspace.reason()
    workspace.put("b.ttl", ":kit a :Cat .")
    options = Options(**workspace.options)
    Run.start(str(workspace.store), [str(workspace.inputs)], options, by={}, key="key")
    for name in ("ingest", "classify", "retract", "plan", "more_rounds", "check"):
        perform(workspace, name)
    return workspace


def perform(workspace, name):
    Step(name, str(workspace.store), "key").perform()


def around_the_next_commit(monkeypatch, before=list, after=list):
    commit = Store.commit

    def once(*arguments):
        monkeypatch.setattr(Store, "commit", commit)
        before()
        commit(*arguments)
        after()

    monkeypatch.setattr(Store, "commit", once)


def test_clean_up_beside_a_commit_that_is_still_alive(pets, monkeypatch):
    around_the_next_commit(monkeypatch, before=lambda: give_up(str(pets.store), "key"))
    with suppress(thence.InputError):
        perform(pets, "commit")
    assert (pets.reason()["version"], pets.inferred) == (2, PETS)


def test_a_commit_that_failed_and_arrives_after_the_clean_up(pets, monkeypatch, tmp_path):
    entry, on_its_way = pets.store / f"_delta_log/{2:020}.json", tmp_path / "request"

    def time_out():
        entry.rename(on_its_way)
        raise thence.ServiceError("504 Gateway Timeout")

    around_the_next_commit(monkeypatch, after=time_out)
    with pytest.raises(thence.ServiceError):
        perform(pets, "commit")
    give_up(str(pets.store), "key")
    assert thence.history(pets.store)[-1]["status"] == "failed"
    on_its_way.rename(entry)
    assert (pets.inferred, thence.history(pets.store)[-1]["status"]) == (PETS, "committed")
    assert pets.reason()["status"] == "unchanged"
    assert thence.verify(pets.store)["ok"]


def test_two_tries_of_a_commit_that_compacts(pets, monkeypatch):
    monkeypatch.setattr(compaction, "_MOST_SMALL_FILES", 1)
    around_the_next_commit(monkeypatch, before=lambda: perform(pets, "commit"))
    perform(pets, "commit")
    assert (Store(str(pets.store)).version, pets.inferred) == (2, PETS)
    assert len(list(pets.store.glob("_thence/manifests/*"))) == 2
