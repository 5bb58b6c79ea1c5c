"""Data and schemas that are far from LUBM's, beside Nemo. As a program, it runs one workload."""

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks import graphs, taxonomies
from benchmarks.bench import Bench
from benchmarks.measure import ROOT, Measure
from benchmarks.nemo import run_nemo
from benchmarks.workloads import Workloads

_LONGEST_RUN = 120
_PROMPT_REFUSAL = 10


class Shape(NamedTuple):
    title: str
    size: int
    statements: Callable[[int], Iterable[str]]
    rules: str = ""


SHAPES = {
    "lineage": Shape("lineage over {:,} hops", 1500, graphs.lineage, graphs.LINEAGE_RULE),
    "same-generation": Shape(
        "same generation among {:,}", 4095, graphs.binary_tree, graphs.SAME_GENERATION_RULES
    ),
    "transitive": Shape("transitive over {:,} nodes", 3000, graphs.acyclic),
    "symmetric": Shape("symmetric and transitive over {:,} nodes", 1500, graphs.connected),
    "ring": Shape("a dense ring of {:,} nodes", 1500, graphs.ring),
    "triangles": Shape("triangles in {:,} edges", 100_000, graphs.payments, graphs.TRIANGLE_RULE),
    "subclass-chain": Shape("a chain of {:,} subclasses", 1000, taxonomies.subclass_chain),
    "class-tree": Shape("a tree of {:,} classes", 100_000, taxonomies.class_tree),
    "partonomy": Shape("{:,} classes with parts", 10_000, taxonomies.partonomy),
    "repeated-restriction": Shape(
        "{:,} copies of a restriction", 2000, taxonomies.repeated_restriction
    ),
    "family": Shape("a family of {:,} triples", 8000, graphs.family),
    "kinship": Shape("a family of {:,} triples with transitive kinship", 8000, graphs.kinship),
}
_TERMINOLOGY = Shape("a terminology of {:,} classes", 350_000, taxonomies.terminology)
_LUBM = Shape("LUBM {}", 10, lambda _: ())
_ALL = {**SHAPES, "terminology": _TERMINOLOGY, "lubm": _LUBM}


def cliffs(bench: Bench) -> None:
    """LUBM, recursion, skewed joins and large schemas, beside Nemo."""
    ours, yardstick = beside_nemo(bench, "lubm", 10)
    bench.target("LUBM 10: Nemo ÷ Thence", yardstick.seconds / ours.seconds, "≥", 3.5)
    ours, theirs = beside_nemo(bench, "lubm", 80)
    ratio = theirs.seconds / ours.seconds
    bench.target("LUBM 80: Nemo ÷ Thence", ratio, "≥", 5, least=theirs.over_limit)
    for name, shape in SHAPES.items():
        ours, theirs = beside_nemo(bench, name, shape.size)
        allowed = min(theirs.seconds + 2, yardstick.seconds)
        is_family = name in ("family", "kinship")
        _within(bench, shape, ours, theirs.seconds / 2 if is_family else allowed, 2)
    ours, _ = _reason(bench, "terminology", _TERMINOLOGY.size)
    _within(bench, _TERMINOLOGY, ours, 10 * yardstick.seconds, 6)


def growth(bench: Bench) -> None:
    """The shapes of `cliffs` at ten times the size."""
    for name, shape in SHAPES.items():
        small, large = (_reason(bench, name, size)[0] for size in (shape.size, 10 * shape.size))
        title = shape.title.format(10 * shape.size)
        if not (small.output and large.output):
            what = f"{title}: seconds until a limit refuses it"
            bench.target(what, large.seconds, "≤", _PROMPT_REFUSAL, least=large.over_limit)
            continue
        bound = round(2 * _triples(large) / _triples(small), 1)
        bench.target(f"{title} ÷ a tenth: time", large.seconds / small.seconds, "≤", bound)
        bench.target(f"{title} ÷ a tenth: memory", large.megabytes / small.megabytes, "≤", bound)


def spark_depth(bench: Bench) -> None:
    """A deep recursion on Spark, beside a small run of few rounds."""
    shallow, _ = _reason(bench, "lubm", 1, "--engine", "spark")
    shape = SHAPES["lineage"]
    deep, _ = _reason(bench, "lineage", shape.size, "--engine", "spark")
    what = f"{shape.title.format(shape.size)} ÷ LUBM 1, both on Spark"
    bench.target(what, deep.seconds / shallow.seconds, "≤", 3, least=not deep.output)


def beside_nemo(bench: Bench, name: str, size: int) -> tuple[Measure, Measure]:
    ours, store = _reason(bench, name, size)
    title, files = _ALL[name].title.format(size), files_of(bench.workloads, name, size)
    limit = bench.limit * (4 if name == "lubm" else 2)  # Targets are ratios to its time.
    return ours, run_nemo(bench, title, files, store if ours.output else None, limit)


def _reason(
    bench: Bench, name: str, size: int, *options: str, limit: float = _LONGEST_RUN
) -> tuple[Measure, Path]:
    files = files_of(bench.workloads, name, size)
    return bench.reason(_ALL[name].title.format(size), files, *options, limit=limit)


def files_of(workloads: Workloads, name: str, size: int) -> list[Path]:
    if name == "lubm":
        return workloads.universities(size)
    shape = _ALL[name]
    return workloads.generated(f"{name}-{size}", lambda: shape.statements(size), shape.rules)


def _within(bench: Bench, shape: Shape, found: Measure, seconds: float, gigabytes: int) -> None:
    title, unfinished = shape.title.format(shape.size), not found.output
    bench.target(f"{title}: seconds", found.seconds, "≤", round(seconds, 1), least=unfinished)
    bench.target(f"{title}: GB", found.megabytes / 1024, "≤", gigabytes, least=unfinished)


def _triples(found: Measure) -> int:
    return found.output["asserted"] + found.output["inferred"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cliffs")
    parser.add_argument("names", nargs="+", choices=_ALL)
    parser.add_argument("--size", type=int, help="instead of the suite's")
    parser.add_argument("--nemo", action="store_true", help="run Nemo too, and compare the triples")
    parser.add_argument("--files", action="store_true", help="only print the paths of the inputs")
    parser.add_argument("--engine", default="duckdb")
    parser.add_argument("--limit", type=float, default=60, help="the seconds that a run may take")
    parser.add_argument("--gigabytes", type=float, default=6, help="the memory that it may take")
    parser.add_argument("--folder", type=Path, default=ROOT / ".cache/bench")
    given = parser.parse_args()
    folder = given.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder) as scratch:
        bench = Bench(Workloads(folder), Path(scratch), 1, given.limit, given.gigabytes * 1024)
        for name in given.names:
            size = given.size or _ALL[name].size
            files = files_of(bench.workloads, name, size)
            if given.files:
                print(*files)
                continue
            ours, store = _reason(bench, name, size, "--engine", given.engine, limit=given.limit)
            if ours.output:
                print(" ", ours.output["stages"])
            if given.nemo:
                title = _ALL[name].title.format(size)
                run_nemo(bench, title, files, store if ours.output else None, given.limit)


if __name__ == "__main__":
    main()
