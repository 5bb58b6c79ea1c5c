"""`thence serve` over LUBM: its pages beside a full run, and twenty clients for a minute."""

import json
import re
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from statistics import median
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import psutil

from benchmarks.bench import Bench
from benchmarks.lubm import TYPE, UB
from benchmarks.measure import Measure

_CLIENTS = 20
_SECONDS = 60
_TIMEOUT = 20
_DEPARTMENT = "http://www.Department{}.University{}.edu"
_STUDENTS = f"SELECT ?x {{{{ ?x a <{UB}Student> ; <{UB}memberOf> <{{}}> }}}}"
_RUNAWAY = f"""SELECT (COUNT(*) AS ?n) {{
    ?a <{UB}takesCourse> ?b . ?c <{UB}memberOf> ?d . ?e <{UB}advisor> ?f
    FILTER (?a != ?c || ?c != ?e) }}"""
_PAGES = {
    "a search for one thing": ("search", "q", "FullProfessor{n} Department4.University7."),
    "a broad search": ("search", "q", "student{n}"),
    "a professor's page": ("thing", "term", _DEPARTMENT.format(4, 7) + "/FullProfessor{n}"),
    "a department's page": ("thing", "term", _DEPARTMENT.format("{n}", 7)),
}


def serving(bench: Bench) -> None:
    """A search and a thing's page at LUBM 80, and twenty clients through a commit."""
    files = bench.workloads.universities(80)
    full, store = bench.reason("LUBM 80", files)
    with _server(store) as (url, process):
        _pages(bench, url, process, full)
    with _server(store) as (url, process):
        _clients(bench, url, process, files, store)


@contextmanager
def _server(store: Path) -> Iterator[tuple[str, psutil.Popen]]:
    options = ["--store", store, "--port", "0", "--timeout", str(_TIMEOUT)]
    command = [sys.executable, "-m", "thence", "serve", *options]
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.findall(r"http://\S+", process.stdout.readline())[0], process
        finally:
            process.send_signal(signal.SIGINT)


def _pages(bench: Bench, url: str, process: psutil.Process, full: Measure) -> None:
    """No page is asked for twice."""

    def timed(path: str, name: str, value: str) -> float:
        started = time.perf_counter()
        _get(url + path, **{name: value})
        return time.perf_counter() - started

    first = timed("search", "q", "lecturer")
    bench.note("LUBM 80, a version's first search", "Thence", Measure(first, _size(process), None))
    for title, (path, name, value) in _PAGES.items():
        seconds = median(timed(path, name, value.format(n=n)) for n in range(1, 6))
        bench.note(f"LUBM 80, {title}", "Thence", Measure(seconds, _size(process), None))
        bench.target(f"LUBM 80: {title} ÷ the full run", seconds / full.seconds, "≤", 0.02)


def _clients(
    bench: Bench, url: str, process: psutil.Process, files: Sequence[Path], store: Path
) -> None:
    """Each asks for a department's students, which the input files tell. A commit adds one."""
    departments = [_DEPARTMENT.format(n, 7) for n in range(10)]
    before = {
        department: _students(next(f for f in files if f.name == f"University7_{n}.nt"))
        for n, department in enumerate(departments)
    }
    newcomers, addition = {each: f"{each}/Newcomer" for each in departments}, bench.new_path()
    addition.mkdir()
    (addition / "newcomers.nt").write_text(
        "".join(
            f"<{new}> {TYPE} <{UB}UndergraduateStudent> .\n<{new}> <{UB}memberOf> <{each}> .\n"
            for each, new in newcomers.items()
        )
    )
    end = time.monotonic() + _SECONDS

    def client(first: int) -> Iterator[tuple[str, bool, float]]:
        for n in count(first):
            if (started := time.monotonic()) > end:
                return
            department = departments[n % len(departments)]
            try:
                version, body = _get(f"{url}sparql", query=_STUDENTS.format(department))
            except OSError:
                yield "none", False, time.monotonic() - started
                continue
            found = sorted(row["x"]["value"] for row in json.loads(body)["results"]["bindings"])
            expected = [*before[department], *[newcomers[department]] * (version == "2")]
            yield version, found == sorted(expected), time.monotonic() - started

    def runaway() -> int:
        time.sleep(_SECONDS / 4)
        try:
            _get(f"{url}sparql", query=_RUNAWAY)
        except HTTPError as refusal:
            return refusal.code
        return 200

    def commit() -> None:
        time.sleep(_SECONDS / 4)
        bench.command("reason", *files, addition, "--store", store)

    sizes = []
    with ThreadPoolExecutor(_CLIENTS + 2) as threads:
        stopped, committed = threads.submit(runaway), threads.submit(commit)
        asking = [threads.submit(list, client(n)) for n in range(_CLIENTS)]
        while time.monotonic() < end:
            time.sleep(1)
            sizes.append(_size(process))
    answers = [answer for each in asking for answer in each.result()]
    committed.result()
    if stopped.result() != 503 or not {"1", "2"} <= {version for version, _, _ in answers}:
        raise RuntimeError("the clients did not live through a runaway query and a commit")
    name, quarter = f"LUBM 80, {_CLIENTS} clients", len(sizes) // 4
    wait = Measure(median(seconds for _, _, seconds in answers), max(sizes), None)
    bench.note(f"{name}, the median answer", "Thence", wait, f"{len(answers):,} answers")
    bench.target(f"{name}: wrong or failed answers", sum(not a[1] for a in answers), "≤", 0)
    growth = max(sizes[-quarter:]) / max(sizes[:quarter])
    bench.target(f"{name}: memory in the last quarter ÷ in the first", growth, "≤", 1.1)


def _students(department: Path) -> set[str]:
    triples = map(str.split, department.read_text().splitlines())
    return {s[1:-1] for s, p, *_ in triples if p == f"<{UB}takesCourse>"}


def _get(address: str, **fields: str) -> tuple[str, bytes]:
    with build_opener(ProxyHandler({})).open(f"{address}?{urlencode(fields)}") as response:
        return response.headers["Thence-Version"], response.read()


def _size(process: psutil.Process) -> float:
    """The megabytes of the server and its query processes."""
    total = 0
    for each in (process, *process.children()):
        with suppress(psutil.Error):
            total += each.memory_info().rss
    return total / 2**20
