"""After any edit to data, axioms or rules, a store equals a fresh run and a naive evaluator.

`python -m tests.stages.test_random_edits FIRST_SEED SEEDS EDITS` plays longer.
"""

import logging
import sys
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pytest

import thence
from tests import random_graphs
from tests.proofs.proving import assert_all_have_proofs
from tests.stages import naive
from tests.stores import Workspace, triples
from thence._algebra import joining
from thence._evaluation import cliques, derivation, recursion
from thence._facts import store

FILES = {
    "data1.ttl": (random_graphs.fact, 6),
    "data2.ttl": (random_graphs.fact, 6),
    "axioms.ttl": (random_graphs.axiom, 5),
    "rules.swrl": (random_graphs.rule, 2),
    "names.srl": (random_graphs.name_test, 1),
}


def edit(random, contents):
    name = random.choice(list(FILES))
    make, size = FILES[name]
    statements = contents[name]
    if random.random() < 0.1:
        statements.clear()
    for _ in range(random.randint(1, 2)):
        if statements and random.random() < len(statements) / (2 * size):
            statements.pop(random.randrange(len(statements)))
        else:
            statements.append(make(random))
    return name


def play(root, seed, edits, **options):
    """Counts the edits, those that the naive evaluator could judge, and each mode of run."""
    random, seen = Random(seed), Counter()
    workspace = Workspace(root, on_inconsistency="warn", **options)
    contents = {name: [make(random) for _ in range(size)] for name, (make, size) in FILES.items()}
    for name, statements in contents.items():
        workspace.put(name, *statements)
    workspace.reason()
    before = workspace.triples
    for _ in range(edits):
        name = edit(random, contents)
        workspace.put(name, *contents[name])
        record = workspace.reason()
        fresh = thence.reason(workspace.inputs, **workspace.options | {"engine": "duckdb"})
        after = workspace.triples
        assert after == triples(fresh.store), contents
        expected = naive.closure([each for some in contents.values() for each in some])
        if expected is not None and "profile" not in options:
            assert naive.about_names(after) == expected, contents
            seen["judged"] += 1
        assert record["mode"] != "full", record["recomputed_because"]
        assert bool(record["clashes"]) == bool(fresh.record["clashes"]), contents
        assert record["inferred"] == sum(after.values())
        assert record["asserted"] == len(after) - record["inferred"]
        assert record["added"] == len(after.keys() - before.keys())
        assert record["retracted"] == len(before.keys() - after.keys())
        before = after
        seen.update(["edits", record["mode"]])
    assert_all_have_proofs(workspace.store)
    return seen


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))]
)
def test_a_store_equals_a_fresh_run_after_each_edit(tmp_path, seed):
    seen = play(tmp_path, seed, edits=10)
    assert seen["incremental"] >= 5
    assert seen["judged"]


@pytest.mark.slow
def test_also_under_the_rdfs_profile(tmp_path):
    assert play(tmp_path, 8, edits=8, profile="rdfs")["incremental"]


@pytest.fixture
def sieving(monkeypatch):
    monkeypatch.setattr(joining, "_SIEVE", 0)
    monkeypatch.setattr(joining, "_SMALLEST_SIEVED", 0)


@pytest.mark.slow
def test_also_with_the_sql_for_large_stores(tmp_path, sieving, monkeypatch):
    monkeypatch.setattr(store, "_LARGEST_COPIED", 0)
    monkeypatch.setattr(derivation, "_MOST_AT_ONCE", 5)
    monkeypatch.setattr(derivation, "_LARGEST_HASHED", 0)
    monkeypatch.setattr(joining, "_SMALLEST_SKEWED", 0)
    monkeypatch.setattr(cliques, "_FEWEST_NEW", 1)
    monkeypatch.setattr(recursion, "_SMALL_STEPS_IN_A_ROW", 1)
    assert play(tmp_path, 9, edits=8)["incremental"]


@pytest.mark.slow
def test_also_on_spark(tmp_path, spark, sieving):
    assert play(tmp_path, 3, edits=2, engine="spark")["incremental"]


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    first, seeds, length = map(int, sys.argv[1:])
    total = Counter()
    for number in range(first, first + seeds):
        with TemporaryDirectory() as folder:
            total += play(Path(folder), number, length)
        print(number, dict(total), flush=True)
