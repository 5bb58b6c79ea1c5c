"""A plan for people to read: its rules, its strata, its algebra, or the SQL that a round runs."""

import re
import sys
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Literal

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.printing import relation_lines
from thence._algebra.relations import Relation
from thence._algebra.sql import Target
from thence._compiler import round as rounds
from thence._compiler.abbreviations import Abbreviations
from thence._compiler.scans import View, World
from thence._compiler.statements import Statements
from thence._engines.dialects import render
from thence._planning.plan import Family, Plan, Row
from thence._planning.shapes import Kind
from thence._planning.strata import Dependencies
from thence._rules.model import NOW, Atom, Implication, Pattern, substituted
from thence._rules.printing import rule_text, term_text
from thence._store.counts import ANY
from thence._store.views import sql
from thence._terms.datatypes import DATATYPES
from thence._terms.ids import value_id
from thence._terms.text import is_blank
from thence._terms.vocabulary import OWL, RDF, STANDARD_PREFIXES

Stage = Literal["rules", "strata", "algebra", "sql"]

_WIDTH = 100
_CONTINUED = re.compile(r"(SELECT|DISTINCT|WHERE|BY|,)\n(?! *CASE$|.*\($)|\n *(AND|THEN|ON) ")
_LEGEND = {
    True: "It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).",
    False: "A constraint: each row that it finds in `facts` is a clash.",
}
_DATATYPES = "dt-not-type: a literal is put in a standard datatype that lacks its value -> false"
_FUNCTIONS = """\
-- Thence plan for {}: names for the expressions that recur in the other files.
-- A run writes them out in full."""
_ROUND = """\
-- Thence plan for {}: a round.
-- `statements` stands for the UNION ALL of those in the other files that the delta can fire.
-- This removes their duplicates, and what is stored already. It picks the `existing` facts
-- by the predicates and classes that its statements write, and in a small run by subject too.
-- On DuckDB, `within_limit` counts a sample of the results, and stops a flood of them.
"""


def readable_plan(
    plan: Plan, dialect: str, prefixes: Mapping[str, str], stage: Stage = "sql"
) -> dict[str, str]:
    """Texts by file name. Every row is shown; a round leaves out those that cannot fire."""
    printer = _Printer(plan, dialect, prefixes)
    if stage == "rules":
        lines = (line for family in plan.families for line in printer.distinct_rules(family))
        return {"rules.txt": "".join(f"{line}\n" for line in lines)}
    if stage == "strata":
        return {"strata.txt": "".join(f"{line}\n" for line in printer.strata())}
    texts = {}
    for number, family in enumerate(plan.families, 1):
        name = min(plan.rules[row.rule].name for row in family.rows)
        title = re.sub(r"\W+", "-", name, flags=re.ASCII)[:40].strip("-")
        suffix = "sql" if stage == "sql" else "txt"
        texts[f"{number:03}-{title}.{suffix}"] = printer.family(number, family, stage)
    return printer.preamble() | texts if stage == "sql" else texts


class _Printer:
    def __init__(self, plan: Plan, dialect: str, prefixes: Mapping[str, str]) -> None:
        self._plan, self._dialect = plan, dialect
        self._prefixes = {**STANDARD_PREFIXES, **prefixes}
        self._abbreviations = Abbreviations(dialect)
        terms = sorted({*plan.constants, RDF.type, OWL.sameAs})
        self._names = {value_id(term): self._show(term) for term in terms}
        self._names |= {rule: _one_line(name.name) for rule, name in plan.rules.items()}

    def rules(self, family: Family) -> list[str]:
        return sorted(self._rule(family, row) for row in family.rows)

    def distinct_rules(self, family: Family) -> list[str]:
        """Every plan checks each of the standard's datatypes, so one line stands for them all."""
        standard = [row for row in family.rows if self._checks_a_datatype(row)]
        lines = sorted(self._rule(family, row) for row in family.rows if row not in standard)
        return [_DATATYPES] * bool(standard) + lines

    def _checks_a_datatype(self, row: Row) -> bool:
        is_check = self._plan.rules[row.rule] == ("dt-not-type", "W3C")
        return is_check and DATATYPES.issuperset(row.constants)

    def strata(self) -> Iterator[str]:
        families = self._plan.derivations.families
        groups = [members for _, members in Dependencies(families).groups() if members]
        placed = sorted(
            (families[member.family].stratum, number, member)
            for number, members in enumerate(groups)
            for member in members
        )
        for stratum, in_stratum in groupby(placed, lambda each: each[0]):
            yield f"stratum {stratum}"
            for number, in_group in groupby(in_stratum, lambda each: each[1]):
                members = [(families[member.family], member.row) for _, _, member in in_group]
                first, place = members[0]
                feeds_itself = not set(first.writes[place]).isdisjoint(first.reads[place])
                is_recursive = len(groups[number]) > 1 or feeds_itself
                yield from ["  recursive group"] if is_recursive else []
                for family, row in members:
                    once = " (once, in SHACL's order)" if family.fires_once else ""
                    yield f"{'  ' * (1 + is_recursive)}{self._rule(family, family.rows[row])}{once}"

    def family(self, number: int, family: Family, stage: Stage) -> str:
        where = f", in stratum {family.stratum}" if family.stratum else ""
        lines = [f"Thence plan for {self._dialect}, family {number}: {family.shape.kind}{where}."]
        lines += [_LEGEND[bool(family.shape.head)], "", *self.rules(family)]
        parts = ["\n".join(f"-- {line}".rstrip() for line in lines)]
        for relation in self._relations(family):
            if stage == "sql":
                query = Target(self._dialect, sys.maxsize).sql(relation)
                parts.append(self._sql(self._abbreviations.shortened(query)))
            else:
                parts.append("\n".join(relation_lines(relation, self._names, self._show)))
        return "\n\n".join(parts) + "\n"

    def preamble(self) -> dict[str, str]:
        """The functions that the families so far use, and the round that they are part of."""
        results = sql("SELECT * FROM statements")
        steps = {
            "derived": rounds.gauged(results) if self._dialect == "duckdb" else results,
            "candidates": rounds.candidates(),
            "existing": rounds.existing([(ANY, ANY)], by_subject=True),
        }
        query = self._sql(trees.with_steps(steps, rounds.new_facts()))
        functions = (self._sql(body, before) for before, body in self._abbreviations.definitions())
        return {
            "000-functions.sql": "\n\n".join([_FUNCTIONS.format(self._dialect), *functions]) + "\n",
            "000-round.sql": f"{_ROUND.format(self._dialect)}\n{query}\n",
        }

    def _relations(self, family: Family) -> Iterator[Relation]:
        counts = dict.fromkeys((key for keys in family.reads for key in keys), 2)
        world = World(self._dialect, View("facts", counts))
        statements = Statements(world, View("delta", dict.fromkeys(counts, 1)), View("old", counts))
        if not family.shape.head:
            return (relation for _, relation in statements.violations(family, 0, all_facts=True))
        if family.stratum or not family.shape.body:
            return statements.from_scratch(family)
        return statements.from_delta(family)

    def _sql(self, query: exp.Expr, before: str = "") -> str:
        """A line for each clause, where sqlglot would give one to each column and operand."""
        for number in query.find_all(exp.Literal):
            if not number.is_string and number.this.lstrip("-").isdigit():
                name = self._names.get(int(number.this))
                number.add_comments([name] if name else [])
        text = before + render(query, self._dialect, pretty=True, max_text_width=_WIDTH)
        lines: list[str] = []
        for line in text.splitlines():
            follows = lines and _CONTINUED.search(f"{lines[-1]}\n{line}")
            if follows and len(lines[-1] + line.lstrip()) < _WIDTH:
                lines[-1] += f" {line.lstrip()}"
            else:
                lines.append(line)
        return "\n".join(lines) + ";"

    def _rule(self, family: Family, row: Row) -> str:
        shape = family.shape
        binding = {f"${n}": term for n, term in enumerate(row.constants)}
        body = shape.pattern.substituted(binding)
        if shape.kind is Kind.INTERSECTION:
            body = Pattern(tuple(Atom("?x", RDF.type, member) for member in row.constants[1:]))
        elif shape.kind is Kind.MERGE:
            mirror = shape.pattern.substituted({**binding, "?x": shape.head[0].o})
            body = Pattern(tuple(dict.fromkeys(body.atoms + mirror.atoms)))
        head = substituted(shape.head, binding)
        return (
            f"{self._names[row.rule]}: {_one_line(rule_text(Implication(body, head), self._show))}"
        )

    def _show(self, term: str) -> str:
        if term == NOW:
            return "NOW()"
        return _one_line(term if is_blank(term) else term_text(term, self._prefixes))


def _one_line(text: str) -> str:
    """Text that can neither end a comment nor move a terminal's cursor."""
    printable = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    return printable.replace("*/", "* /").replace("/*", "/ *")
