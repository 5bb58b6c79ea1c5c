"""A workload's axioms and rules as a program for Nemo. Nothing here comes from Thence's planner.

Only the constructs that the workloads derive facts by are translated. One that is missing shows as
a difference between the two results.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import duckdb

RDF = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#{}>".format
RDFS = "<http://www.w3.org/2000/01/rdf-schema#{}>".format
OWL = "<http://www.w3.org/2002/07/owl#{}>".format
STANDARD = "<http://www.w3.org/"

_MOST_CLASSES_AS_PREDICATES = 200
_SWRL_ATOM = re.compile(r"(\w+)\(([^)]*)\)")
# Nemo is slow with thousands of predicates, so it gets a large hierarchy as data.
_HIERARCHY = f"""
told(?c, ?d) :- t(?c, {RDFS("subClassOf")}, ?d) .
member(?x, ?c) :- t(?x, {RDF("type")}, ?c) .
member(?x, ?d) :- member(?x, ?c), told(?c, ?d) .
"""
_SUBSUMPTIONS = """
below(?c, ?d) :- told(?c, ?d) .
below(?c, ?e) :- below(?c, ?d), told(?d, ?e) .
"""
# It takes over 20 s to close a chain of 1,000, so it is spared a deep hierarchy's subsumptions.
_DEEPEST_CLOSED = 100


class Output(NamedTuple):
    """The triples that one of Nemo's predicates stands for. A class's have `kind` as object."""

    predicate: str
    kind: str | None = None


class Program(NamedTuple):
    text: str
    outputs: dict[str, Output]


def translate(files: Sequence[Path]) -> Program:
    """`files` are N-Triples, and SWRL over class and property atoms."""
    data = [file for file in files if file.suffix == ".nt"]
    translator = _Translator(data)
    lines = [f'@import t :- ntriples{{resource="{file}"}} .' for file in data]
    lines += translator.property_rules()
    if len(translator.classes) > _MOST_CLASSES_AS_PREDICATES:
        lines.append(_HIERARCHY)
        outputs = {"member": Output(RDF("type"))}
        if not translator.has_deep_hierarchy():
            lines.append(_SUBSUMPTIONS)
            outputs["below"] = Output(RDFS("subClassOf"))
    else:
        lines += translator.class_rules()
        outputs = {}
    for file in files:
        if file.suffix == ".swrl":
            lines += translator.swrl_rules(file.read_text())
    for (predicate, kind), name in translator.names.items():
        outputs[name] = Output(predicate, kind)
        if kind is None:
            lines.append(f"{name}(?x, ?y) :- t(?x, {predicate}, ?y) .")
        elif kind.startswith("<"):
            lines.append(f"{name}(?x) :- t(?x, {predicate}, {kind}) .")
    lines += (f"@output {name} ." for name in outputs)
    return Program("\n".join(lines), outputs)


class _Translator:
    def __init__(self, files: Sequence[Path]) -> None:
        with duckdb.connect() as connection:
            lines = connection.read_csv(
                list(map(str, files)),
                sep="\x01",
                quotechar="",
                header=False,
                columns={"line": "VARCHAR"},
            )
            triples = lines.select(
                "split_part(line, ' ', 1) s, split_part(line, ' ', 2) p, split_part(line, ' ', 3) o"
            )
            deciding = f"CASE WHEN p = '{RDF('type')}' THEN o ELSE p END"
            axioms = triples.filter(f"starts_with({deciding}, '{STANDARD}')").fetchall()
            used = triples.select(f"p = '{RDF('type')}', {deciding}").distinct().fetchall()
        self._pairs: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for s, p, o in axioms:
            self._pairs[p].append((s, o))
        self.names: dict[Output, str] = {}
        self.classes = {term for pair in self._pairs[RDFS("subClassOf")] for term in pair}
        self.classes.update(term for is_class, term in used if is_class)
        self._used = sorted(each for each in used if not each[1].startswith(STANDARD))

    def has_deep_hierarchy(self) -> bool:
        level = self.classes
        for _ in range(_DEEPEST_CLOSED):
            level = {upper for lower, upper in self._pairs[RDFS("subClassOf")] if lower in level}
            if not level:
                return False
        return True

    def property_rules(self) -> Iterator[str]:
        link, pairs = self._link, self._pairs
        for is_class, term in self._used:
            if not is_class:
                link(term, "?x", "?y")
        for lower, upper in pairs[RDFS("subPropertyOf")]:
            yield _rule(link(upper, "?x", "?y"), link(lower, "?x", "?y"))
        for pair in pairs[OWL("inverseOf")]:
            for first, second in permutations(pair):
                yield _rule(link(first, "?y", "?x"), link(second, "?x", "?y"))
        for p, kind in pairs[RDF("type")]:
            if kind == OWL("SymmetricProperty"):
                yield _rule(link(p, "?y", "?x"), link(p, "?x", "?y"))
            elif kind == OWL("TransitiveProperty"):
                yield _rule(link(p, "?x", "?z"), link(p, "?x", "?y"), link(p, "?y", "?z"))
        for whole, head in pairs[OWL("propertyChainAxiom")]:
            steps = [link(p, f"?x{n}", f"?x{n + 1}") for n, p in enumerate(self._members(head))]
            yield _rule(link(whole, "?x0", f"?x{len(steps)}"), *steps)

    def class_rules(self) -> Iterator[str]:
        member, link, pairs = self._member, self._link, self._pairs
        for is_class, term in self._used:
            if is_class:
                member(term)
        below = [*pairs[RDFS("subClassOf")]]
        below += (each for pair in pairs[OWL("equivalentClass")] for each in permutations(pair))
        for whole, head in pairs[OWL("unionOf")]:
            below += ((part, whole) for part in self._members(head))
        for whole, head in pairs[OWL("intersectionOf")]:
            below += ((whole, part) for part in self._members(head))
            yield _rule(member(whole), *map(member, self._members(head)))
        on = dict(pairs[OWL("onProperty")])
        for node, filler in pairs[OWL("someValuesFrom")]:
            yield _rule(member(node), link(on[node], "?x", "?y"), member(filler, "?y"))
        for (lower, narrow), (upper, wide) in permutations(pairs[OWL("someValuesFrom")], 2):
            links = _above(on[lower], pairs[RDFS("subPropertyOf")])
            if on[upper] in links and wide in _above(narrow, below):
                yield _rule(member(upper), member(lower))
        yield from (_rule(member(upper), member(lower)) for lower, upper in below)
        for side, variable in (("domain", "?x"), ("range", "?y")):
            for p, kind in pairs[RDFS(side)]:
                if not kind.startswith(STANDARD):
                    yield _rule(member(kind, variable), link(p, "?x", "?y"))

    def swrl_rules(self, text: str) -> Iterator[str]:
        base = re.findall(r"@prefix : <(.*)>", text)[0]

        def atoms(side: str) -> Iterator[str]:
            for name, listed in _SWRL_ATOM.findall(side):
                arguments = listed.split(", ")
                yield (self._link if arguments[1:] else self._member)(f"<{base}{name}>", *arguments)

        for body, arrow, head in (line.partition("->") for line in text.splitlines()):
            if arrow:
                yield _rule(", ".join(atoms(head)), *atoms(body))

    def _member(self, kind: str, variable: str = "?x") -> str:
        return f"{self._name(Output(RDF('type'), kind))}({variable})"

    def _link(self, predicate: str, start: str, end: str) -> str:
        return f"{self._name(Output(predicate))}({start}, {end})"

    def _name(self, output: Output) -> str:
        return self.names.setdefault(output, f"p{len(self.names)}")

    def _members(self, cell: str) -> Iterator[str]:
        first, rest = dict(self._pairs[RDF("first")]), dict(self._pairs[RDF("rest")])
        while cell != RDF("nil"):
            yield first[cell]
            cell = rest[cell]


def _rule(head: str, *body: str) -> str:
    return f"{head} :- {', '.join(body)} ."


def _above(start: str, pairs: Sequence[tuple[str, str]]) -> set[str]:
    found = {start}
    while more := {upper for lower, upper in pairs if lower in found} - found:
        found |= more
    return found
