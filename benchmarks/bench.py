"""Runs Thence and its peers, and collects the rows of the report."""

import os
import re
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from benchmarks import equivalents
from benchmarks.measure import ROOT, Measure, measure, median_of
from benchmarks.peers import address, census
from benchmarks.workloads import Workloads
from scripts.maven import classpath
from thence._store.snapshot import Snapshot
from thence._store.store import Store
from thence._store.views import as_text

PEERS = ("reasonable", "clingo", "Jena", "owlrl")
_WITH_OWN_RULES = ("reasonable", "owlrl")
_LONGEST_RUN = 1800
_LONGEST_REPEATED = 10


@dataclass
class Bench:
    workloads: Workloads
    scratch: Path
    repeats: int
    limit: float
    """How many seconds a peer may take."""
    most_megabytes: float = 12 * 1024
    runs: list[dict[str, object]] = field(default_factory=list)
    targets: list[dict[str, object]] = field(default_factory=list)
    _numbers: count = field(default_factory=count)

    def new_path(self) -> Path:
        return self.scratch / str(next(self._numbers))

    def command(
        self, *arguments: object, cache: Path | None = None, limit: float | None = None
    ) -> Measure:
        """One `thence` process. Unless it is given a cache, it has classified nothing before.

        Given a limit in seconds, it may also be stopped or refuse, and then has no output.
        """
        environment = {"THENCE_CACHE": str(cache or self.new_path())}
        program = Path(sys.executable).with_name("thence")
        return measure(
            [program, *arguments, "--json"],
            limit or _LONGEST_RUN,
            environment,
            most_megabytes=self.most_megabytes,
            may_refuse=limit is not None,
        )

    def reason(
        self,
        workload: str,
        files: Sequence[Path],
        *options: str,
        cache: Path | None = None,
        limit: float | None = None,
    ) -> tuple[Measure, Path]:
        """`thence reason` into a new store, which is returned too."""
        store = self.new_path()

        def once() -> Measure:
            shutil.rmtree(store, ignore_errors=True)
            return self.command(
                "reason", *files, "--store", store, *options, cache=cache, limit=limit
            )

        found = self.repeated(once)
        remark = re.sub(r"error: (.*?\((max_\w+|memory)\)).*", r"refused: \1", found.refusal)
        if found.output:
            remark = "{asserted:,} + {inferred:,} triples".format(**found.output)
            rounds = len(found.output["rounds"])
            remark += f", {rounds} round{'s' * (rounds != 1)}"
        program = "Thence on Spark" if "spark" in options else "Thence"
        self.note(workload, program, found, remark)
        return found, store

    def peer(self, workload: str, name: str, files: Sequence[Path], store: Path) -> Measure:
        command = self._peer_command(name, store)
        limit = self.limit * (2 if name == "reasonable" else 1)  # Targets are ratios to it.
        data = [file for file in files if file.suffix != ".swrl"]
        found = self.repeated(lambda: measure([*command, *data], limit))
        self.note(workload, name, found, agreement(found, store, must=name not in _WITH_OWN_RULES))
        return found

    def repeated(self, once: Callable[[], Measure]) -> Measure:
        """The median of the repeats. A long run varies little, and is made once."""
        first = once()
        more = self.repeats - 1 if first.seconds < _LONGEST_REPEATED else 0
        return median_of([first, *(once() for _ in range(more))])

    def note(self, workload: str, program: str, found: Measure, remark: str = "") -> None:
        print(f"{workload}, {program}: {found}, {found.megabytes:,.0f} MB {remark}", flush=True)
        row = {"workload": workload, "program": program, "remark": remark}
        self.runs.append({**row, **vars(found), "output": None})

    def ratio(self, what: str, value: float) -> None:
        """A figure for which there is no target."""
        print(f"  {what}: {value:.3g}", flush=True)
        self.targets.append({"what": what, "value": f"{value:.3g}"})

    def target(
        self, what: str, value: float, sign: str, bound: float, *, least: bool = False
    ) -> None:
        """`least` says that the true value is higher, because a run was stopped."""
        met = value >= bound if sign == "≥" else value <= bound and not least
        shown = f"{'over ' * least}{value:.3g}"
        print(
            f"  {what}: {shown} (target {sign} {bound:g}: {'met' if met else 'MISSED'})", flush=True
        )
        self.targets.append(
            {"what": what, "value": shown, "target": f"{sign} {bound:g}", "met": met}
        )

    def _peer_command(self, name: str, store: Path) -> list[object]:
        python = [sys.executable, "-m", f"benchmarks.peers.with_{name}"]
        if name == "clingo":
            return [
                *python,
                equivalents.write_json(equivalents.ground_rules(store), self.new_path()),
            ]
        if name != "Jena":
            return python
        jars = os.pathsep.join(map(str, classpath("org.apache.jena:jena-arq:5.6.0")))
        classes = self.scratch / "classes"
        if not classes.exists():
            source = ROOT / "benchmarks/peers/WithJena.java"
            measure(["javac", "-proc:none", "-cp", jars, "-d", classes, source], _LONGEST_RUN)
        rules = equivalents.write_jena(equivalents.ground_rules(store), self.new_path())
        return ["java", "-Xmx12g", "-cp", f"{jars}{os.pathsep}{classes}", "WithJena", rules]


def assertions_of(store: Path) -> Counter[str]:
    with Snapshot(Store(str(store))) as snapshot:
        batches = snapshot.engine.batches(as_text("triples"))
        rows = (row for b in batches for row in zip(*b.to_pydict().values(), strict=True))
        return census((address(s), address(p), address(o)) for s, p, o in rows)


def agreement(found: Measure, store: Path, *, must: bool = True) -> str:
    """A program that was given equivalent rules must agree."""
    if found.output is None:
        return ""
    ours, theirs = assertions_of(store), Counter(found.output)
    if must and ours != theirs:
        raise RuntimeError(f"only Thence has {ours - theirs}, and only the peer {theirs - ours}")
    differences = (((ours - theirs).total(), "fewer"), ((theirs - ours).total(), "more"))
    return (
        ", ".join(f"{n:,} {word} assertions" for n, word in differences if n) or "same assertions"
    )
