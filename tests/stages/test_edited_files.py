"""An edit inside a file touches only what it changed."""

import pytest

from tests.stores import Workspace
from thence._formats import blanks

RESTRICTION = ":{} rdfs:subClassOf [ owl:onProperty :eats ; owl:hasValue :{} ] ."


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def test_anonymous_nodes_survive_an_edit_elsewhere(workspace):
    kept = [
        RESTRICTION.format("Cat", "fish"),
        "[] a owl:AllDisjointClasses ; owl:members (:Cat :Dog) .",
        ':tom a :Cat ; :home [ :in [ :name "Bern" ] ], [ :in [ :name "Bern" ] ] .',
    ]
    workspace.put("a.ttl", *kept)
    workspace.reason()
    before = workspace.triples
    workspace.put("a.ttl", RESTRICTION.format("Seal", "fish"), *reversed(kept))
    record = workspace.reason()
    assert (record["mode"], record["retracted"]) == ("incremental", 0)
    assert before.items() < workspace.triples.items()
    assert sum(":name" in triple for triple in before) == 2


def test_nodes_stay_whole_and_apart_in_cycles_and_past_the_limit(workspace, monkeypatch):
    monkeypatch.setattr(blanks, "_MOST_HELD_BACK", 1)
    monkeypatch.setattr("thence._formats.quads._QUADS_AT_ONCE", 2)
    nodes = [f"_:{digit * 32}" for digit in "abcde"]
    workspace.put("a.ttl", *(f"{node} :next {nodes[n - 1]} ." for n, node in enumerate(nodes)))
    workspace.reason()
    subjects, _, objects = map(set, zip(*map(str.split, workspace.triples), strict=True))
    assert (len(subjects), subjects) == (5, objects)
