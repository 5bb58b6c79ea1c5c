"""One large file of N-Triples, as a nightly dump arrives, with one line of it edited."""

import shutil
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.lubm import UB
from benchmarks.workloads import EX


def dump(bench: Bench, universities: int = 80) -> None:
    """LUBM 80 as one file, in which a line is inserted, changed, deleted and appended."""
    files, name = bench.workloads.universities(universities), f"LUBM {universities} in one file"
    path, half = bench.new_path().with_suffix(".nt"), len(files) // 2

    def save(middle: str = "", end: str = "") -> None:
        with path.open("wb") as whole:
            for part in (*files[:half], middle, *files[half:], end):
                if isinstance(part, Path):
                    with part.open("rb") as content:
                        shutil.copyfileobj(content, whole)
                elif part:
                    whole.write(f"<{EX}{part}> <{UB}takesCourse> <{EX}course> .\n".encode())

    save()
    full, store = bench.reason(name, [path])
    for title, lines, gained, share in (
        ("inserted", {"middle": "ann"}, 1, 0.3),
        ("changed", {"middle": "bob"}, 1, 0.3),
        ("deleted", {}, 0, 0.3),
        ("appended", {"end": "cem"}, 1, 0.12),
    ):
        save(**lines)
        found = bench.command("reason", path, "--store", store)
        if found.output["asserted"] != full.output["asserted"] + gained:
            raise RuntimeError(f"a line {title} gave {found.output['asserted']:,} triples")
        bench.note(f"{name}, a line {title}", "Thence", found)
        ratio = found.seconds / full.seconds
        bench.target(f"{name}: a line {title} ÷ the full run", ratio, "≤", share)
