"""The benchmarks. Both sides of every ratio are measured within one suite."""

import shutil
import sys
from pathlib import Path

import thence
from benchmarks import equivalents
from benchmarks.bench import PEERS, Bench, agreement, assertions_of
from benchmarks.changes import changes, removals
from benchmarks.cliffs import cliffs, growth, spark_depth
from benchmarks.dumps import dump
from benchmarks.durability import durability
from benchmarks.filtering import filtering
from benchmarks.lubm import UB
from benchmarks.measure import Measure, measure, median_of
from benchmarks.policies import policies
from benchmarks.publishing import publishing, republishing
from benchmarks.querying import queries
from benchmarks.release import RELEASE, command_from, released_source
from benchmarks.serving import serving
from benchmarks.syncing import owlready
from benchmarks.tables import delta, table_growth, tables
from benchmarks.validation import shapes, validators
from benchmarks.workloads import EX


def peers(bench: Bench) -> None:
    """LUBM beside the peers, and from other syntaxes."""
    for size in (1, 10):
        name, files = f"LUBM {size}", bench.workloads.universities(size)
        ours, store = bench.reason(name, files)
        theirs = {peer: bench.peer(name, peer, files, store) for peer in PEERS}
    _floor(bench, name, files)
    _faster(bench, f"{name}: reasonable ÷ Thence", theirs.pop("reasonable"), ours, 5)
    fastest = min(theirs.values(), key=lambda found: found.seconds)
    _faster(bench, f"{name}: the fastest other peer ÷ Thence", fastest, ours, 1)
    for syntax, title in (("ttl", "Turtle"), ("rdf", "RDF/XML")):
        other, _ = bench.reason(f"{name}, {title}", bench.workloads.universities(10, syntax))
        _same_totals(other, ours)
        bench.target(f"{name}: {title} ÷ N-Triples", other.seconds / ours.seconds, "≤", 3)


def ontologies(bench: Bench) -> None:
    """UOBM Lite, and Brick with its building."""
    files = bench.workloads.uobm()
    ours, store = bench.reason("UOBM Lite", files)
    theirs = [bench.peer("UOBM Lite", peer, files, store) for peer in PEERS]
    fastest = min(theirs, key=lambda found: found.seconds)
    _faster(bench, "UOBM Lite: the fastest peer ÷ Thence", fastest, ours, 1)

    files, cache = bench.workloads.brick(), bench.new_path()
    cold, store = bench.reason("Brick", files)
    other = bench.peer("Brick", "reasonable", files, store)
    bench.ratio("Brick: Thence ÷ reasonable", cold.seconds / other.seconds)
    bench.command("reason", *files, cache=cache)
    warm, _ = bench.reason("Brick, classification and plan cached", files, cache=cache)
    bench.ratio("Brick: Thence with a warm cache ÷ reasonable", warm.seconds / other.seconds)


def recursion(bench: Bench) -> None:
    """Transitive chains and groups of equal individuals, first at sizes that peers can finish."""
    _beside(bench, "chain of 200", bench.workloads.chain(200), "reasonable", "clingo", "Jena")
    _beside(bench, "sameAs group of 100", bench.workloads.same_as(100), "reasonable", "clingo")
    files = bench.workloads.chain(2000)
    chain, store = bench.reason("chain of 2,000", files)
    bench.peer("chain of 2,000", "reasonable", files, store)
    bench.target("A chain of 2,000 links: rounds", len(chain.output["rounds"]), "≤", 15)
    (small, small_store), (large, large_store) = (
        bench.reason(f"sameAs group of {size:,}", bench.workloads.same_as(size))
        for size in (10_000, 100_000)
    )
    title = "A sameAs group of 100,000 ÷ one of 10,000"
    bench.target(f"{title}: time", large.seconds / small.seconds, "≤", 11)
    bench.target(f"{title}: bytes", _bytes(large_store) / _bytes(small_store), "≤", 11)


def rules(bench: Bench) -> None:
    """SWRL over LUBM, whose people are given ages, salaries and dates."""
    workloads, name = bench.workloads, "LUBM 1 with attributes"
    files = workloads.universities(1) + workloads.attributes(1)
    _beside(bench, f"{name}, 10 rules", files + workloads.rules_with_built_ins(), "clingo")
    _beside(bench, f"{name}, 500 rules", files + workloads.many_rules(500), "clingo", "Jena")

    name = "LUBM 10 with attributes"
    files = workloads.universities(10) + workloads.attributes(10)
    plain, _ = bench.reason(name, files)
    ten, _ = bench.reason(f"{name}, 10 rules", files + workloads.rules_with_built_ins())
    bench.reason(f"{name}, 500 rules", files + workloads.many_rules(500))
    bench.target("Ten rules with built-ins ÷ none", ten.seconds / plain.seconds, "≤", 2)


def scale(bench: Bench) -> None:
    """LUBM 80: in full, within 1 GB, after small changes, and explained."""
    small, _ = bench.reason("LUBM 10", bench.workloads.universities(10))
    files = bench.workloads.universities(80)
    full, store = bench.reason("LUBM 80", files)
    _floor(bench, "LUBM 80", files)
    bench.target("LUBM 80 ÷ LUBM 10", full.seconds / small.seconds, "≤", 9)
    bench.target("LUBM 80: peak memory in GB", full.megabytes / 1024, "≤", 4)
    limited, _ = bench.reason("LUBM 80, --memory 1GB", files, "--memory", "1GB")
    _same_totals(limited, full)
    bench.target("LUBM 80, --memory 1GB: peak memory in GB", limited.megabytes / 1024, "≤", 1.5)

    def again(inputs: list[Path]) -> Measure:
        return bench.command("reason", *inputs, "--store", store)

    fewer = [file for file in files if file.name != "University40_3.nt"]
    removals, additions = zip(
        *((again(fewer), again(files)) for _ in range(bench.repeats)), strict=True
    )
    _same_totals(additions[-1], full)
    student = "http://www.Department3.University40.edu/GraduateStudent7"
    explain = ("explain", student, "a", f"{UB}Student", "--store", store)
    for title, found, share in (
        ("removing a department", median_of(removals), 0.15),
        ("adding a department", median_of(additions), 0.15),
        ("no change", bench.repeated(lambda: again(files)), 0.05),
        ("explaining a fact", bench.repeated(lambda: bench.command(*explain)), 0.1),
    ):
        bench.note(f"LUBM 80, {title}", "Thence", found)
        bench.target(f"LUBM 80: {title} ÷ the full run", found.seconds / full.seconds, "≤", share)


def ageing(bench: Bench) -> None:
    """LUBM 80 after 200 small runs, each of which replaces ten students."""
    store, changing = bench.new_path(), bench.new_path().with_suffix(".nt")
    files = [*bench.workloads.universities(80), changing]
    course = "<http://www.Department0.University0.edu/Course0>"

    def change(number: int) -> None:
        students = (f"<{EX}student{number}-{n}> <{UB}takesCourse> {course} .\n" for n in range(10))
        changing.write_text("".join(students))

    young = bench.new_path()
    for number in range(201):
        change(number)
        thence.reason(files, store)
        if number == 0:
            shutil.copytree(store, young)
    # The two stores take turns, so that both meet the machine in the same state.
    turns = []
    for number in range(201, 201 + bench.repeats):
        change(number)
        turns.append([bench.command("reason", *files, "--store", each) for each in (young, store)])
    first, last = map(median_of, zip(*turns, strict=True))
    bench.note("LUBM 80, the first small runs", "Thence", first)
    bench.note("LUBM 80, after 200 small runs", "Thence", last)
    title = "LUBM 80: a small run after 200 ÷ the first"
    bench.target(title, last.seconds / first.seconds, "≤", 1.5)


def spark(bench: Bench) -> None:
    """Local Spark, beside the paper's algorithm, the DAG and DuckDB."""
    from benchmarks.dag_run import time_dag
    from scripts.local_airflow import Home

    files = bench.workloads.universities(10)
    ours, store = bench.reason("LUBM 10", files, "--engine", "spark")
    generic = equivalents.write_json(equivalents.generic_rules(store), bench.new_path())
    baseline = [sys.executable, "-m", "benchmarks.peers.algorithm2", generic, *files]
    paper = measure(baseline, max(bench.limit, 12 * ours.seconds))
    bench.note("LUBM 10", "Algorithm 2 on Spark", paper, agreement(paper, store))
    _faster(bench, "LUBM 10 on Spark: Algorithm 2 ÷ Thence", paper, ours, 5)

    home, scheduled = Home(bench.new_path()), bench.new_path()
    home.environment["THENCE_CACHE"] = str(bench.new_path())
    home.prepare()
    with home.serve() as server:
        dag = Measure(time_dag(server, [str(files[0].parent)], str(scheduled))["seconds"], 0, None)
    if assertions_of(scheduled) != assertions_of(store):
        raise RuntimeError("the DAG and the command line disagree")
    bench.note("LUBM 10", "the DAG on Spark", dag, "same assertions")
    bench.target("LUBM 10 on Spark: the DAG ÷ the command", dag.seconds / ours.seconds, "≤", 2)


def spark_scale(bench: Bench) -> None:
    """LUBM 80 on Spark, beside DuckDB today and at the last release."""
    files, source = bench.workloads.universities(80), released_source(bench.new_path())
    released = command_from(source, "reason", *files, "--store", bench.new_path(), "--json")
    bench.note("LUBM 80", f"Thence at {RELEASE}", released)
    embedded, _ = bench.reason("LUBM 80", files)
    clustered, _ = bench.reason("LUBM 80", files, "--engine", "spark")
    _same_totals(clustered, embedded)
    bench.ratio(f"LUBM 80: DuckDB ÷ DuckDB at {RELEASE}", embedded.seconds / released.seconds)
    title = f"LUBM 80: Spark ÷ DuckDB at {RELEASE}"
    bench.target(title, clustered.seconds / released.seconds, "≤", 4)


SUITES = {
    suite.__name__: suite
    for suite in (
        *(peers, ontologies, recursion, rules, queries, scale, ageing, cliffs, growth),
        *(validators, shapes, durability, policies, changes, removals),
        *(tables, table_growth, delta, dump),
        *(filtering, spark, spark_scale, spark_depth),
        *(publishing, republishing, serving, owlready),
    )
}


def _beside(bench: Bench, workload: str, files: list[Path], *others: str) -> None:
    _, store = bench.reason(workload, files)
    for name in others:
        bench.peer(workload, name, files, store)


def _floor(bench: Bench, workload: str, files: list[Path]) -> None:
    floor = [sys.executable, "-m", "benchmarks.peers.floor", *files]
    bench.note(workload, "the floor", bench.repeated(lambda: measure(floor, bench.limit)))


def _faster(bench: Bench, what: str, theirs: Measure, ours: Measure, times: float) -> None:
    bench.target(what, theirs.seconds / ours.seconds, "≥", times, least=theirs.over_limit)


def _same_totals(first: Measure, second: Measure) -> None:
    totals = [(found.output["asserted"], found.output["inferred"]) for found in (first, second)]
    if totals[0] != totals[1]:
        raise RuntimeError(f"two runs that should agree have the totals {totals}")


def _bytes(store: Path) -> int:
    return sum(file.stat().st_size for file in store.rglob("*.parquet"))
