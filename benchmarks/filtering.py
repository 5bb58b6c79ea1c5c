"""A filter that reads a million strings, beside the release in which Python evaluated it."""

from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.lubm import UB
from benchmarks.measure import ROOT
from benchmarks.release import RELEASE, command_from, released_source

QUERY = f'SELECT * {{ ?who <{UB}emailAddress> ?mail FILTER CONTAINS(?mail, "Professor7@") }}'


def filtering(bench: Bench) -> None:
    """CONTAINS over the e-mail addresses of LUBM 80, on a store that both releases read."""
    source, store = released_source(bench.new_path()), bench.new_path()
    command_from(source, "reason", *bench.workloads.universities(80), "--store", store, "--json")
    compare(bench, source, store)


def compare(bench: Bench, released: Path, store: Path) -> None:
    arguments = ("query", QUERY, "--store", store, "--format", "json")
    before = bench.repeated(lambda: command_from(released, *arguments))
    now = bench.repeated(lambda: command_from(ROOT / "src", *arguments))
    if now.output != before.output:
        raise RuntimeError("the two releases give different rows")
    rows = f"{len(now.output['results']['bindings']):,} rows"
    bench.note("LUBM 80, CONTAINS", f"Thence at {RELEASE}", before, rows)
    bench.note("LUBM 80, CONTAINS", "Thence", now, rows)
    bench.target(f"A CONTAINS filter: Thence ÷ {RELEASE}", now.seconds / before.seconds, "≤", 0.2)
