"""Twenty SHACL shapes over LUBM."""

import sys
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.measure import Measure, measure, median_of
from benchmarks.peers.with_validators import VALIDATORS

SHAPES = Path(__file__).with_name("university-shapes.ttl")

_DEPARTMENT = "University5_3.nt"
_TIMES_FASTER = 20


def validators(bench: Bench, universities: int = 10) -> None:
    """Shapes beside other validators. Each process reads one file, infers nothing, and checks."""
    title, data = f"LUBM {universities} and 20 shapes", bench.new_path().with_suffix(".nt")
    with data.open("wb") as whole:
        whole.writelines(file.read_bytes() for file in bench.workloads.universities(universities))
    ours, _ = bench.reason(f"{title}, no profile", [data, SHAPES], "--profile", "none")
    expected = ours.output["violations"]["open"]

    def peer(name: str) -> Measure:
        command = [sys.executable, "-m", "benchmarks.peers.with_validators", name, SHAPES, data]
        limit = max(bench.limit, 1.1 * _TIMES_FASTER * ours.seconds * (name == "pySHACL"))
        found = bench.repeated(lambda: measure(command, limit, most_megabytes=bench.most_megabytes))
        remark = "" if found.over_limit else f"{found.output:,} violations, and Thence {expected:,}"
        bench.note(title, name, found, remark)
        return found

    theirs = {name: peer(name) for name in reversed(VALIDATORS)}
    reference = theirs.pop("pySHACL")
    if reference.output not in (None, expected):
        raise RuntimeError(f"pySHACL finds {reference.output:,} violations, not {expected:,}")
    fastest = min(theirs.values(), key=lambda found: found.seconds)
    for name, found, times in (
        ("pySHACL", reference, _TIMES_FASTER),
        ("the fastest other validator", fastest, 1),
    ):
        ratio = found.seconds / ours.seconds
        bench.target(f"{title}: {name} ÷ Thence", ratio, "≥", times, least=found.over_limit)


def shapes(bench: Bench, sizes: tuple[int, int] = (10, 80)) -> None:
    """What twenty shapes add to a run, and what a department's change costs with them."""
    plain, _ = bench.reason(f"LUBM {sizes[0]}", bench.workloads.universities(sizes[0]))
    (small, few), (large, many) = (_with_changes(bench, size) for size in sizes)
    bench.target(f"LUBM {sizes[0]}: 20 shapes ÷ none", small.seconds / plain.seconds, "≤", 1.5)
    for what, at_small, at_large in zip(("removing", "adding"), few, many, strict=True):
        title = f"{what} a department, with 20 shapes: LUBM {sizes[1]}"
        bench.target(f"{title} ÷ its full run", at_large.seconds / large.seconds, "≤", 0.12)
        bench.target(f"{title} ÷ {sizes[0]}", at_large.seconds / at_small.seconds, "≤", 1.5)


def _with_changes(bench: Bench, universities: int) -> tuple[Measure, list[Measure]]:
    """The full run, and the removal and return of a department."""
    title = f"LUBM {universities} and 20 shapes"
    files = [*bench.workloads.universities(universities), SHAPES]
    full, store = bench.reason(title, files)
    fewer = [file for file in files if file.name != _DEPARTMENT]
    turns = [
        [bench.command("reason", *inputs, "--store", store) for inputs in (fewer, files)]
        for _ in range(bench.repeats)
    ]
    changes = list(map(median_of, zip(*turns, strict=True)))
    if changes[-1].output["violations"]["open"] != full.output["violations"]["open"]:
        raise RuntimeError("the violations after a department's return are not the full run's")
    for what, found in zip(("removing", "adding"), changes, strict=True):
        counts = "{new:,} new and {resolved:,} resolved".format(**found.output["violations"])
        bench.note(f"{title}, {what} a department", "Thence", found, counts)
    return full, changes
