"""A store of format 2 opens in every later release. Never regenerate a released `format-2/`.

Its version 1 had an ontology with a shape, a rule, a file of data and a mapped table. A run found
no change, version 2 lost a row of the table, and then a run failed on a clash.
"""

import shutil
from pathlib import Path

import pytest

import thence
from tests.random_graphs import write
from tests.store.test_format import ALWAYS
from tests.stores import inferred


@pytest.fixture
def store(tmp_path):
    return shutil.copytree(Path(__file__).parent / "format-2", tmp_path / "store")


def test_every_version_opens_whole(store):
    assert inferred(store, 1) == ALWAYS | {":felix rdf:type :Pet", ":kit rdf:type :Pet"}
    assert inferred(store, 2) == ALWAYS | {":felix rdf:type :Pet"}


def test_its_history_verifies_and_its_proofs_open(store):
    history = thence.history(store)
    assert [run["status"] for run in history] == ["committed", "unchanged", "committed", "failed"]
    report = thence.verify(store, head=history[0]["head"])
    assert (report["ok"], report["heads"]) == (True, [history[-1]["head"]])
    assert "cats.csv" in str(thence.explain(":felix", "a", ":Pet", store))
    assert "felix" in str(thence.validate(store))


def test_a_new_run_builds_on_it(store, tmp_path):
    data = write(tmp_path / "new.ttl", [":Cat rdfs:subClassOf :Pet . :rex a :Cat ."])
    assert thence.reason(data, store).version == 3
    assert (inferred(store), thence.verify(store)["ok"]) == ({":rex rdf:type :Pet"}, True)
