"""The generated workloads, small, on which Nemo is an oracle for Thence."""

import sys

import pytest

import thence
from benchmarks.bench import Bench
from benchmarks.cliffs import SHAPES
from benchmarks.measure import measure
from benchmarks.nemo import run_nemo
from benchmarks.workloads import Workloads


@pytest.fixture
def bench(tmp_path):
    return Bench(Workloads(tmp_path), tmp_path, repeats=1, limit=120)


def inputs(bench, name, size):
    shape = SHAPES[name]
    return bench.workloads.generated(f"{name}-{size}", lambda: shape.statements(size), shape.rules)


@pytest.mark.parametrize(
    ("name", "size"),
    [("same-generation", 15), ("triangles", 50), ("partonomy", 210), ("family", 160)],
)
def test_nemo_derives_the_same_triples(bench, name, size):
    files, store = inputs(bench, name, size), bench.new_path()
    thence.reason(files, store, classifier="never")
    run_nemo(bench, name, files, store, limit=120)
    assert bench.runs[-1]["remark"].startswith("the same")


def test_other_triples_in_the_same_number_stop_the_benchmark(bench):
    ours, theirs = (bench.workloads.generated(o, lambda o=o: [f":a :p :{o} ."]) for o in "bc")
    thence.reason(ours, store := bench.new_path())
    with pytest.raises(RuntimeError, match=r"only Thence has .*/b>.*only Nemo .*/c>"):
        run_nemo(bench, "one triple", theirs, store, limit=120)


def test_a_process_is_stopped_at_the_cap_on_memory():
    hungry = "import time; held = b'x' * 80_000_000; time.sleep(100)"
    found = measure([sys.executable, "-c", hungry], limit=100, most_megabytes=50)
    assert found.over_limit
    assert found.seconds < 100
