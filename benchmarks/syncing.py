"""`thence.sync_reasoner` beside owlready2's own, on the same world."""

import sys
from dataclasses import replace

from benchmarks.bench import Bench
from benchmarks.measure import Measure, measure

_KINDS = {
    "axioms": "axioms only",
    "rule": "axioms and a rule",
    "transitive": "axioms and a transitive property",
}
_SIZES = (1_000, 100_000)
_LONGEST_RUN = 1800
_PATIENCE = 12
"""owlready2 is stopped when it has taken this many times as long as Thence, or at the limit."""


def owlready(bench: Bench) -> None:
    """One call on an owlready2 world, with classes and property values, beside its HermiT."""
    for kind in _KINDS:
        for size in _SIZES:
            _compare(bench, kind, size)


def _compare(bench: Bench, kind: str, size: int) -> None:
    workload = f"owlready2, {size:,} individuals, {_KINDS[kind]}"
    ours = bench.repeated(lambda: _call(bench, "thence", kind, size, _LONGEST_RUN))
    bench.note(workload, "Thence", ours)
    theirs = _call(bench, "hermit", kind, size, max(bench.limit, _PATIENCE * ours.seconds))
    if theirs.output and theirs.output != ours.output:
        raise RuntimeError(f"the objects differ: {ours.output} and {theirs.output}")
    bench.note(workload, "sync_reasoner", theirs, "same objects" if theirs.output else "")
    if size == _SIZES[-1]:
        ratio = theirs.seconds / ours.seconds
        bench.target(f"{workload}: its own ÷ Thence", ratio, "≥", 10, least=theirs.over_limit)


def _call(bench: Bench, program: str, kind: str, size: int, limit: float) -> Measure:
    """The time is the call's alone: building the world, and reading it afterwards, are left out."""
    command = [sys.executable, "-m", "benchmarks.peers.with_owlready", program, kind, size, limit]
    found = measure(command, 2 * _LONGEST_RUN, {"THENCE_CACHE": str(bench.new_path())})
    seconds, seen = found.output["seconds"], found.output["seen"]
    return replace(found, seconds=seconds, output=seen, over_limit=seen is None)
