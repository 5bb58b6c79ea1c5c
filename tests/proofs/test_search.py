"""Proofs that are deep, wide, or out of the order of their steps."""

from random import Random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import thence
from tests.proofs.checker import Checker
from tests.proofs.proving import check_store
from tests.stores import Workspace
from thence._audit.text import proof_lines
from thence._builtins.registry import REGISTERED
from thence._engines import open_engine
from thence._proofs import facts
from thence._proofs.prover import Prover
from thence._store import views
from thence._store.store import Store


def checked(workspace, *fact):
    proof = thence.explain(*fact, workspace.store)
    Checker(workspace.inputs.iterdir()).check(proof, proof["fact"])
    return proof


def chain(predicate, links):
    return [f":n{n} {predicate} :n{n + 1} ." for n in range(links)]


@pytest.mark.slow
def test_long_chains_of_equalities_and_of_a_transitive_property(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("same.ttl", *chain("owl:sameAs", 2000), ":n0 a :A .")
    paths = (link.replace(":n", ":m") for link in chain(":p", 300))
    workspace.put("paths.ttl", *paths, ":p a owl:TransitiveProperty .")
    workspace.reason()
    for fact, links in (((":n2000", "a", ":A"), 2000), ((":m0", ":p", ":m300"), 300)):
        proof = checked(workspace, *fact)
        assert sum(step["kind"] == "asserted" for step in proof["steps"]) == links + 1
        assert len(list(proof_lines(proof))) < 4 * links


def test_a_deep_proof_that_uses_each_step_twice_prints_each_once():
    depth = 3000
    leaf = {"kind": "asserted", "premises": [], "sources": [{"location": "a.ttl"}], "run": "r"}
    steps = [
        {"fact": [f"<n{n}>", "<p>", "<o>"], "rule": "twice"}
        | ({"kind": "rule", "premises": [n + 1, n + 1]} if n < depth else leaf)
        for n in range(depth + 1)
    ]
    lines = list(proof_lines({"steps": steps, "names": {}}))
    assert sum("by twice" in line for line in lines) == depth
    assert len(lines) < 3 * depth
    assert max(map(len, lines)) < 100


@pytest.mark.parametrize("seed", range(3))
def test_proofs_are_found_whatever_the_order_of_the_steps(tmp_path, monkeypatch, seed):
    workspace = Workspace(tmp_path)
    workspace.put(
        "cycles.ttl",
        *chain(":p", 4),
        ":n4 :p :n0 . :p a owl:TransitiveProperty ; owl:inverseOf :q ; rdfs:domain :A .",
        ":A owl:equivalentClass :B . :f a owl:FunctionalProperty . :x :f :n1, :other .",
    )
    workspace.reason()
    random, store = Random(seed), Store(str(workspace.store))
    for file in store.manifest(1).files["facts"]:
        table = pq.read_table(path := store.folder.url(file.path))
        steps = pa.array([random.randint(1, 9) for _ in range(len(table))], pa.int64())
        pq.write_table(table.set_column(table.schema.get_field_index("step"), "step", steps), path)
    monkeypatch.setattr("thence._store.snapshot.check_files", lambda *_, **__: None)
    assert {"prp-trp", "prp-fp"} <= check_store(workspace.store)


def test_either_engine_finds_a_premise_among_many_without_reading_them_all(
    tmp_path, monkeypatch, engine_name
):
    workspace = Workspace(tmp_path, on_inconsistency="warn")
    workspace.put("a.ttl", *(f":x :n {n} ." for n in range(300)), ":x :limit 299 .")
    workspace.put("b.ttl", ":Full owl:disjointWith :Empty . :x a :Empty .")
    workspace.put("r.swrl", "full: :n(?x, ?v) ^ :limit(?x, ?w) ^ swrlb:equal(?v, ?w) -> :Full(?x)")
    workspace.reason()
    clashes, store = workspace.reason(full=True)["clashes"], Store(str(workspace.store))
    monkeypatch.setattr(facts, "_ROWS_PER_QUERY", {engine_name: 20})
    monkeypatch.setattr(facts, "_ROWS_PER_PATTERN", 0)
    with open_engine(engine_name) as engine:
        views.attach(engine, store.folder, store.manifest(2))
        (proof,) = Prover(engine, store, store.manifest(2)).clashes(clashes)
    assert proof == clashes[0]["proof"]
    checker = Checker(workspace.inputs.iterdir())
    checker.check(proof)
    assert {"cax-dw", "full"} <= checker.rules_seen


def test_a_built_in_that_is_missing_or_has_changed_is_named(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("a.ttl", ":x :n 2 .")
    workspace.put("r.swrl", "grow: :n(?x, ?v) ^ :twice(?w, ?v) -> :m(?x, ?w)\n")
    try:
        thence.register_builtin("http://example.org/twice", lambda n: 2 * n)
        workspace.reason()
        assert thence.explain(":x", ":m", "4", workspace.store)["holds"]
        thence.register_builtin("http://example.org/twice", lambda n: 3 * n)
        with pytest.raises(thence.ServiceError, match="built-in may have changed"):
            thence.explain(":x", ":m", "4", workspace.store)
    finally:
        del REGISTERED["<http://example.org/twice>"]
    with pytest.raises(thence.InputError, match="needs the rule grow"):
        thence.explain(":x", ":m", "4", workspace.store)
