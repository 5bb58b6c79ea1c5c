"""What a small change costs, wherever it is."""

import shutil
from pathlib import Path

from benchmarks import cliffs
from benchmarks.bench import Bench
from benchmarks.lubm import UB
from benchmarks.measure import Measure
from benchmarks.workloads import EX
from thence._terms.vocabulary import OWL, RDFS

_DEAREST_REMOVAL = 1.3
_DEPARTMENT = "University5_3.nt"
_STUDENT = "<http://www.Department3.University5.edu/GraduateStudent7>"
_TRIPLE = f"<{EX}new> <{UB}takesCourse> <http://www.Department0.University0.edu/Course0> .\n"
_RULE = f"PREFIX ub: <{UB}>\nub:headOf(?p, ?d) ^ ub:advisor(?s, ?p) -> <{EX}AdvisedByHead>(?s)\n"


def changes(bench: Bench, universities: int = 80) -> None:
    """LUBM 80 after each kind of small change, and a department's cost beside that at 10."""
    title, files = f"LUBM {universities}", bench.workloads.universities(universities)
    full, store = bench.reason(title, files)
    extra = bench.new_path()
    extra.mkdir()
    (extra / "empty.nt").touch()

    def change(what: str, name: str | None = None, text: str = "", without: str = "") -> Measure:
        if name:
            (extra / name).write_text(text)
        kept = (file for file in files if file.name != without)
        found = _incremental(bench, f"{title}, {what}", [*kept, extra], store)
        bench.target(f"{title}: {what} ÷ the full run", found.seconds / full.seconds, "≤", 0.12)
        return found

    change("adding a triple", "a.nt", _TRIPLE)
    change("removing a triple", "a.nt")
    large = [change("removing a department", without=_DEPARTMENT), change("adding a department")]
    change("adding a sameAs", "b.nt", f"{_STUDENT} {OWL.sameAs} <{EX}alias> .\n")
    change("adding a triple beside an alias", "a.nt", _TRIPLE)
    change("retracting the sameAs", "b.nt")
    change("adding a rule", "c.swrl", _RULE)
    change("adding a subclass axiom", "d.nt", f"<{UB}Chair> {RDFS.subClassOf} <{EX}Manager> .\n")

    files = bench.workloads.universities(10)
    _, store = bench.reason("LUBM 10", files)
    fewer = [file for file in files if file.name != _DEPARTMENT]
    for what, inputs, cost in zip(("removing", "adding"), (fewer, files), large, strict=True):
        small = _incremental(bench, f"LUBM 10, {what} a department", inputs, store)
        bench.target(f"{what} a department: {title} ÷ 10", cost.seconds / small.seconds, "≤", 1.5)


def removals(bench: Bench) -> None:
    """The shapes of `cliffs`, each after losing the first, middle or last triple of names."""
    for name, shape in cliffs.SHAPES.items():
        title, folder = shape.title.format(shape.size), bench.new_path()
        shutil.copytree(cliffs.files_of(bench.workloads, name, shape.size)[0].parent, folder)
        full, whole = bench.reason(title, [folder])
        lines = (folder / "data.nt").read_text().splitlines(keepends=True)
        named = [place for place, line in enumerate(lines) if "_:" not in line]  # Not in a list.
        costs = {}
        for place in sorted({named[0], named[len(named) // 2], named[-1]}):
            store = shutil.copytree(whole, bench.new_path())
            less = _without_line(folder, lines, place, title)
            costs[place] = _incremental(bench, less, [folder], store).seconds
            shutil.rmtree(store)
        worst, what = max(costs, key=costs.__getitem__), f"{title}: the dearest removal ÷"
        bench.target(f"{what} the full run", costs[worst] / full.seconds, "≤", _DEAREST_REMOVAL)
        if costs[worst] > _DEAREST_REMOVAL * full.seconds:  # The rest may be a harder workload.
            anew, _ = bench.reason(f"{_without_line(folder, lines, worst, title)}, anew", [folder])
            bench.ratio(f"{what} a full run on the rest", costs[worst] / anew.seconds)


def _without_line(folder: Path, lines: list[str], place: int, title: str) -> str:
    (folder / "data.nt").write_text("".join(lines[:place] + lines[place + 1 :]))
    return f"{title}, without line {place + 1:,}"


def _incremental(bench: Bench, title: str, inputs: list[Path], store: Path) -> Measure:
    found = bench.command("reason", *inputs, "--store", store)
    remark = "{added:,} added, {retracted:,} retracted, {mode}".format(**found.output)
    bench.note(title, "Thence", found, remark)
    return found
