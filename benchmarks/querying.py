"""LUBM's queries beside pyoxigraph, both over a closure that is already on disk."""

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import pyoxigraph as ox

import thence
from benchmarks.bench import Bench
from benchmarks.measure import Measure, measure
from benchmarks.workloads import SHARED

_LIMIT = 120


def queries(bench: Bench) -> None:
    """LUBM's 14 queries: cold, as `thence query` runs them, and then within one process."""
    store, closure, other = bench.new_path(), bench.new_path().with_suffix(".nt"), bench.new_path()
    graph = thence.reason(bench.workloads.universities(10), store, output=closure).graph
    loaded = ox.Store(other)
    loaded.bulk_load(path=closure)
    loaded.optimize()
    del loaded
    files = sorted(SHARED.glob("lubm/queries/*.rq"))
    ours = [Path(sys.executable).with_name("thence"), "query", "--store", store, "--format", "json"]
    theirs = [sys.executable, "-m", "benchmarks.peers.with_pyoxigraph", other]
    _compare(bench, "a process each", lambda: _cold(ours, files), lambda: _cold(theirs, files))

    in_memory = ox.Store()
    in_memory.bulk_load(path=closure)
    _compare(
        bench,
        "in one warm process",
        lambda: _warm(graph.query, files),
        lambda: _warm(in_memory.query, files),
    )


def _cold(command: Sequence[object], files: Sequence[Path]) -> Measure:
    found = [measure([*command, file], _LIMIT) for file in files]
    rows = [len(each.output["results"]["bindings"]) for each in found]
    return Measure(sum(each.seconds for each in found), max(e.megabytes for e in found), rows)


def _warm(ask: Callable, files: Sequence[Path]) -> Measure:
    texts = [file.read_text() for file in files]
    started = time.perf_counter()
    rows = [sum(1 for row in ask(text) if tuple(row)) for text in texts]
    return Measure(time.perf_counter() - started, 0, rows)


def _compare(bench: Bench, way: str, *sides: Callable[[], Measure]) -> None:
    ours, theirs = map(bench.repeated, sides)
    if ours.output != theirs.output:
        raise RuntimeError(f"the queries' rows differ: {ours.output} and {theirs.output}")
    for name, found in (("Thence", ours), ("pyoxigraph", theirs)):
        bench.note(f"LUBM 10, 14 queries, {way}", name, found, f"{sum(found.output):,} rows")
    bench.ratio(f"LUBM's queries, {way}: Thence ÷ pyoxigraph", ours.seconds / theirs.seconds)
