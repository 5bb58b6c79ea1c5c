"""The inputs of the benchmarks. Each is made once, in a folder that later runs reuse."""

import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from random import Random

import pyoxigraph as ox

from benchmarks import lubm
from benchmarks.lubm import TYPE, UB
from benchmarks.measure import ROOT
from thence._formats.reading import read_triples
from thence._terms.vocabulary import OWL, RDFS, XSD

SHARED = ROOT.parent / "shared" / "data"
EX = "http://example.org/"

_PREFIXES = f"@prefix : <{EX}> .\n@prefix ub: <{UB}> .\n"
_RULES_WITH_BUILT_INS = """
ub:Student(?s) ^ ub:advisor(?s, ?p) ^ ub:teacherOf(?p, ?c) ^ ub:takesCourse(?s, ?c) -> taughtByAdvisor(?s, ?c)
ub:GraduateStudent(?s) ^ ub:advisor(?s, ?p) ^ ub:publicationAuthor(?w, ?s) ^ ub:publicationAuthor(?w, ?p) -> CoAuthor(?s)
age(?x, ?a) ^ swrlb:greaterThan(?a, 60) -> Senior(?x)
ub:advisor(?s, ?p) ^ age(?s, ?a) ^ age(?p, ?b) ^ swrlb:subtract(?d, ?b, ?a) -> yearsBehindAdvisor(?s, ?d)
ub:Faculty(?f) ^ salary(?f, ?s) ^ swrlb:multiply(?t, ?s, 0.25) -> tax(?f, ?t)
ub:Faculty(?f) ^ ub:name(?f, ?n) ^ swrlb:upperCase(?u, ?n) ^ swrlb:stringConcat(?l, "Dr ", ?u) -> title(?f, ?l)
ub:GraduateStudent(?s) ^ ub:emailAddress(?s, ?e) ^ swrlb:substringAfter(?h, ?e, "@") -> mailHost(?s, ?h)
ub:Course(?c) ^ ub:name(?c, ?n) ^ swrlb:matches(?n, "[0-9]0$") -> Landmark(?c)
joined(?x, ?d) ^ swrlb:lessThan(?d, "2005-01-01"^^xsd:date) -> Veteran(?x)
ub:Faculty(?f) ^ joined(?f, ?d) ^ swrlb:addYearMonthDurationToDate(?r, ?d, "P5Y"^^xsd:yearMonthDuration) -> review(?f, ?r)
"""  # noqa: E501


class Workloads:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def universities(self, count: int, syntax: str = "nt") -> list[Path]:
        def make(folder: Path) -> None:
            lubm.generate(folder, count, syntax=syntax)
            _as_n_triples(SHARED / "lubm/univ-bench.owl", folder)

        return self._files(f"lubm-{count}-{syntax}", make)

    def uobm(self) -> list[Path]:
        """As N-Triples, which every peer reads."""
        sources = sorted(SHARED.glob("uobm-lite/**/*.owl"))
        return self._files("uobm", lambda folder: [_as_n_triples(s, folder) for s in sources])

    def brick(self) -> list[Path]:
        sources = sorted(SHARED.glob("ontologies/brick/*.n3"))
        return self._files("brick", lambda folder: [_as_n_triples(s, folder) for s in sources])

    def generated(
        self, name: str, statements: Callable[[], Iterable[str]], rules: str = ""
    ) -> list[Path]:
        """Turtle statements as N-Triples, and SWRL rules if there are any."""

        def make(folder: Path) -> None:
            prefixes = f"{_PREFIXES}@prefix owl: <{OWL.address}> . @prefix rdfs: <{RDFS.address}> ."
            triples = ox.parse("\n".join([prefixes, *statements()]), ox.RdfFormat.TURTLE)
            ox.serialize(triples, folder / "data.nt", ox.RdfFormat.N_TRIPLES)
            if rules:
                (folder / "rules.swrl").write_text(f"{_PREFIXES}{rules}\n")

        return self._files(name, make)

    def chain(self, links: int) -> list[Path]:
        lines = [f"<{EX}before> {TYPE} {OWL.TransitiveProperty} ."]
        lines += [f"<{EX}n{n}> <{EX}before> <{EX}n{n + 1}> ." for n in range(links)]
        return self._lines(f"chain-{links}.nt", lambda: lines)

    def same_as(self, members: int) -> list[Path]:
        """One group: half of it a chain of links, and half sharing an inverse functional value."""

        def lines() -> Iterable[str]:
            yield f"<{EX}code> {TYPE} {OWL.InverseFunctionalProperty} ."
            for n in range(members):
                link = f"{OWL.sameAs} <{EX}n{n + 1}>" if n < members // 2 else f'<{EX}code> "7"'
                yield f'<{EX}n{n}> {link} .\n<{EX}n{n}> <{EX}name> "{n}" .'

        return self._lines(f"same-as-{members}.nt", lines)

    def attributes(self, universities: int) -> list[Path]:
        """Numbers and dates for LUBM's people, who have none."""

        def lines() -> Iterable[str]:
            random = Random(0)
            for file in self.universities(universities):
                for line in file.read_text().splitlines():
                    if f"<{UB}telephone>" in line:
                        person = line.split()[0]
                        day = "{}-{:02}-{:02}".format(
                            *(random.randint(*r) for r in ((1990, 2025), (1, 12), (1, 28)))
                        )
                        yield f'{person} <{EX}age> "{random.randint(18, 70)}"^^{XSD.integer} .'
                        yield f'{person} <{EX}joined> "{day}"^^{XSD.date} .'
                        if "Student" not in person:
                            salary = random.randint(4_000_000, 15_000_000) / 100
                            yield f'{person} <{EX}salary> "{salary}"^^{XSD.decimal} .'

        return self._lines(f"attributes-{universities}.nt", lines)

    def rules_with_built_ins(self) -> list[Path]:
        return self._lines("built-ins.swrl", lambda: [_PREFIXES, _RULES_WITH_BUILT_INS])

    def many_rules(self, count: int) -> list[Path]:
        """Rules of four shapes, each about one department."""
        bodies = (
            "ub:Student(?x) ^ ub:memberOf(?x, {0})",
            "ub:worksFor(?y, {0}) ^ ub:advisor(?x, ?y)",
            "ub:worksFor(?y, {0}) ^ ub:teacherOf(?y, ?x) ^ ub:GraduateCourse(?x)",
            "ub:headOf(?y, {0}) ^ ub:teacherOf(?y, ?c) ^ ub:takesCourse(?x, ?c)",
        )

        def rule(n: int) -> str:
            department = f"<http://www.Department{n // 4 % 15}.University{n // 60}.edu>"
            return f"{bodies[n % 4].format(department)} -> Group{n}(?x)"

        return self._lines(f"rules-{count}.swrl", lambda: [_PREFIXES, *map(rule, range(count))])

    def _lines(self, name: str, lines: Callable[[], Iterable[str]]) -> list[Path]:
        return self._files(
            name, lambda folder: (folder / name).write_text("\n".join(lines()) + "\n")
        )

    def _files(self, name: str, make: Callable[[Path], object]) -> list[Path]:
        folder = self._folder / name
        if not folder.exists():
            partial = self._folder / f"{name}.partial"
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir(parents=True)
            make(partial)
            partial.rename(folder)
        return sorted(folder.iterdir())


def _as_n_triples(source: Path, folder: Path) -> None:
    lines = (f"{s} {p} {o} .\n" for s, p, o in read_triples(str(source)) if p != OWL.imports)
    (folder / f"{source.stem}.nt").write_text("".join(lines))
