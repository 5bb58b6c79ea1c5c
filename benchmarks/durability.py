"""What durability and checksums cost: a full run beside one that does without them."""

import shutil
import sys
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.measure import Measure, measure, median_of

_DURABLE = "import thence.__main__"
_CARELESS = f"""
import os, thence._stages.commit as commit
os.fsync = commit.add_checksums = lambda *_: None
{_DURABLE}"""
_LIMIT = 600


def durability(bench: Bench) -> None:
    """Full runs of LUBM 1 and 10, with and without syncs and checksums."""
    for size in (1, 10):
        files = bench.workloads.universities(size)
        # The two take turns, so that both meet the machine in the same state.
        turns = [
            [_full_run(bench, program, files) for program in (_DURABLE, _CARELESS)]
            for _ in range(2 * bench.repeats - 1)
        ]
        durable, careless = map(median_of, zip(*turns, strict=True))
        bench.note(f"LUBM {size}", "Thence", durable)
        bench.note(f"LUBM {size}", "Thence without syncs and checksums", careless)
        title = f"LUBM {size}: a full run ÷ one without syncs and checksums"
        bench.target(title, durable.seconds / careless.seconds, "≤", 1.1)


def _full_run(bench: Bench, program: str, files: list[Path]) -> Measure:
    store = bench.new_path()
    command = [sys.executable, "-c", program, "reason", *files, "--store", store, "--json"]
    found = measure(command, _LIMIT, {"THENCE_CACHE": str(bench.new_path())})
    shutil.rmtree(store)
    return found
