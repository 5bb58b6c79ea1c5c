"""The benchmark's comparison with clingo, which is a check of Thence's built-ins too."""

import pytest

from benchmarks.bench import Bench
from benchmarks.workloads import Workloads


@pytest.fixture
def bench(tmp_path):
    return Bench(Workloads(tmp_path), tmp_path, repeats=1, limit=120)


@pytest.mark.slow
def test_clingo_agrees_on_rules_with_built_ins(bench, shared_data):
    workloads = bench.workloads
    files = workloads.universities(1) + workloads.attributes(1) + workloads.rules_with_built_ins()
    _, store = bench.reason("rules", files)
    counts = bench.peer("rules", "clingo", files, store).output
    assert bench.runs[-1]["remark"] == "same assertions"
    for name in ("Senior", "tax", "title", "mailHost", "Landmark", "Veteran", "review"):
        assert counts[f"http://example.org/{name}"] > 0


def test_a_peer_that_disagrees_stops_the_benchmark(bench):
    _, store = bench.reason("chain", bench.workloads.chain(4))
    with pytest.raises(RuntimeError, match=r"only Thence has .*before': 4"):
        bench.peer("chain", "clingo", bench.workloads.chain(3), store)
