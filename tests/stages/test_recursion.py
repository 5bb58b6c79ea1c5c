"""Deep recursion, dense closures and skewed joins: each has an algorithm, and the same results."""

from itertools import product
from random import Random

import pytest

import thence
from tests.proofs.proving import check_store
from tests.stores import Workspace
from thence._algebra import joining
from thence._evaluation import cliques, gauge

HOPS = 1200
LINEAGE = "Tainted(?x) ^ feeds(?x, ?y) -> Tainted(?y)"


def chain(hops, without=None):
    return [f":n{n} :feeds :n{n + 1} ." for n in range(hops) if n != without]


def tainted(last):
    return {f":n{n} rdf:type :Tainted" for n in range(1, last + 1)}


def pairs(workspace, name):
    lines = (line.split() for line in workspace.triples)
    return {(int(s[2:]), int(o[2:])) for s, p, o in lines if p == name}


def closed(edges):
    paths = set(edges)
    while longer := {(a, d) for a, b in paths for c, d in edges if b == c} - paths:
        paths |= longer
    return paths


def test_a_deep_recursion_takes_few_rounds(tmp_path, engine_name):
    workspace = Workspace(tmp_path, engine=engine_name)
    workspace.put("rule.swrl", LINEAGE)
    workspace.put("data.ttl", ":n0 a :Tainted .", *chain(HOPS))
    assert len(workspace.reason()["rounds"]) < 10
    assert workspace.inferred == tainted(HOPS)


def test_so_do_its_retraction_and_its_proofs(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("rule.swrl", LINEAGE)
    for without, last in ((None, HOPS), (50, 50), (None, HOPS)):
        workspace.put("data.ttl", ":n0 a :Tainted .", *chain(HOPS, without))
        record = workspace.reason()
        assert workspace.inferred == tainted(last)
        assert len(record["rounds"]) + len(record["retraction_rounds"]) < 15
    assert record["mode"] == "incremental"
    proof = thence.explain(":n200", "a", ":Tainted", workspace.store)
    assert sum(step["kind"] == "rule" for step in proof["steps"]) == 200


def test_a_limit_on_rounds_still_binds(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("rule.swrl", LINEAGE)
    workspace.put("data.ttl", ":n0 a :Tainted .", *chain(30))
    with pytest.raises(thence.LimitError, match="limit of 3 rounds"):
        workspace.reason(max_rounds=3)


def test_a_rule_that_makes_terms_is_stopped_only_if_it_gets_nowhere(tmp_path, monkeypatch):
    monkeypatch.setattr("thence._stages.rounds._PATIENCE", 3)
    workspace = Workspace(tmp_path)
    workspace.put("data.ttl", ":n0 :depth 0 .", *chain(6))
    workspace.put(
        "rule.swrl", "depth(?x, ?d) ^ feeds(?x, ?y) ^ swrlb:add(?e, ?d, 1) -> depth(?y, ?e)"
    )
    assert len(workspace.reason()["rounds"]) == 7
    workspace.put("more.ttl", ":n1 :feeds :n0 .")
    with pytest.raises(thence.LimitError, match="still deriving"):
        workspace.reason()


@pytest.mark.parametrize("axiom", [":p a owl:SymmetricProperty .", ":q owl:inverseOf :p ."])
def test_only_edges_are_copied_between_transitive_properties(tmp_path, axiom):
    random, workspace = Random(0), Workspace(tmp_path)
    edges = [tuple(sorted(random.sample(range(14), 2))) for _ in range(16)]
    workspace.put(
        "axioms.ttl", ":p a owl:TransitiveProperty . :q a owl:TransitiveProperty .", axiom
    )
    for kept in (edges, edges[3:], edges[1:]):
        workspace.put("data.ttl", *(f":n{a} :p :n{b} ." for a, b in kept))
        workspace.reason()
        turned = [(b, a) for a, b in kept]
        if "inverse" in axiom:
            assert (pairs(workspace, ":p"), pairs(workspace, ":q")) == (
                closed(kept),
                closed(turned),
            )
        else:
            assert pairs(workspace, ":p") == closed(kept + turned)
    assert ": edges." in "".join(thence.plan(workspace.inputs, classifier="never").values())
    assert "prp-trp" in check_store(workspace.store, most=40)


EQUIVALENCE = ":p a owl:SymmetricProperty, owl:TransitiveProperty ."


def test_a_symmetric_and_transitive_property_is_closed_by_components(
    tmp_path, monkeypatch, engine_name
):
    monkeypatch.setattr(cliques, "_FEWEST_NEW", 1)
    workspace = Workspace(tmp_path, engine=engine_name)
    edges = [(n, n + 1) for n in range(30) if n != 20] + [(3, 9), (40, 40)]
    for kept in (edges, [*edges, (21, 0)])[: 2 if engine_name == "duckdb" else 1]:
        workspace.put("data.ttl", EQUIVALENCE, *(f":n{a} :p :n{b} ." for a, b in kept))
        assert len(workspace.reason()["rounds"]) <= 3
        assert pairs(workspace, ":p") == closed(kept + [(b, a) for a, b in kept])
    assert "prp-trp" in check_store(workspace.store, most=40)


def test_components_keep_the_spellings_of_literals(tmp_path, monkeypatch):
    workspace = Workspace(tmp_path, on_inconsistency="warn")
    workspace.put("data.ttl", EQUIVALENCE, ":a :p :b . :b :p 01 . :c :p 1 .")
    workspace.reason()
    expected = workspace.triples
    monkeypatch.setattr(cliques, "_FEWEST_NEW", 1)
    workspace.reason(full=True)
    assert workspace.triples == expected


def test_a_component_that_is_too_large_is_refused_before_it_is_written(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("data.ttl", EQUIVALENCE, *(f":n{n} :p :n{n // 2} ." for n in range(20_000)))
    with pytest.raises(thence.LimitError, match=r"max_facts.*prp-trp"):
        workspace.reason()


def test_a_single_round_that_floods_is_stopped_within_it(tmp_path, monkeypatch):
    monkeypatch.setattr(gauge, "_FEWEST_SAMPLES", 5)
    workspace = Workspace(tmp_path, max_facts=1000, memory="1GB")
    workspace.put("data.ttl", *(f":n{n} a :A ." for n in range(20_000)))
    workspace.put("rule.swrl", "A(?x) ^ A(?y) -> meets(?x, ?y)")
    with pytest.raises(thence.LimitError, match=r"1,000 derived facts \(max_facts\).*meets"):
        workspace.reason()


def test_results_that_repeat_are_no_flood(tmp_path, monkeypatch):
    monkeypatch.setattr(gauge, "_FEWEST_SAMPLES", 5)
    workspace = Workspace(tmp_path, max_facts=20_000)
    workspace.put("data.ttl", *(f":n{a} :p :n{b} ." for a in range(120) for b in range(120)))
    workspace.put("rule.swrl", "p(?x, ?y) ^ p(?y, ?z) -> q(?x, ?z)")
    assert workspace.reason()["inferred"] == 120**2


def test_a_cycle_in_a_body_is_joined_by_degrees(tmp_path, monkeypatch, engine_name):
    monkeypatch.setattr(joining, "_SMALLEST_SKEWED", 0)
    random, workspace = Random(0), Workspace(tmp_path, engine=engine_name)
    edges = {tuple(random.sample(range(20), 2)) for _ in range(25)}
    edges |= {pair for n in range(1, 12) for pair in ((0, n), (n, 0))}
    workspace.put("data.ttl", *(f":n{a} :pays :n{b} ." for a, b in edges))
    workspace.put("rule.swrl", "pays(?x, ?y) ^ pays(?y, ?z) ^ pays(?z, ?x) -> ring(?x, ?z)")
    workspace.reason()
    rings = {(x, z) for (x, y), z in product(edges, range(20)) if {(y, z), (z, x)} <= edges}
    assert pairs(workspace, ":ring") == rings != set()


def test_removing_an_edge_of_a_dense_graph_overdeletes_little(tmp_path):
    random, workspace = Random(1), Workspace(tmp_path)
    edges = sorted({tuple(sorted(random.sample(range(60), 2))) for _ in range(400)})
    workspace.put("axioms.ttl", ":p a owl:TransitiveProperty .")
    workspace.put("data.ttl", *(f":n{a} :p :n{b} ." for a, b in edges))
    workspace.reason()
    for middle in (len(edges) // 2, len(edges) * 3 // 4):
        del edges[middle]
        workspace.put("data.ttl", *(f":n{a} :p :n{b} ." for a, b in edges))
        record, paths = workspace.reason(), closed(edges)
        assert pairs(workspace, ":p") == paths
        assert sum(record["retraction_rounds"]) <= record["retracted"] < len(paths) / 20
    assert "prp-trp" in check_store(workspace.store, most=40)


@pytest.mark.parametrize("cycle", [":a :p :a .", ":a :p :b . :b :p :a ."])
def test_a_derived_edge_does_not_support_itself_round_a_cycle_at_its_end(tmp_path, cycle):
    workspace = Workspace(tmp_path)
    workspace.put("axioms.ttl", ":p a owl:TransitiveProperty . :q rdfs:subPropertyOf :p .", cycle)
    for edges in (":s :q :a, :c .", ":s :q :c ."):
        workspace.put("data.ttl", edges)
        record = workspace.reason()
    assert record["mode"] == "incremental"
    assert {line for line in workspace.inferred if line.startswith(":s ")} == {":s :p :c"}
