"""Triple maps as relations. Each row of one holds the values of the terms that a row gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.joining import join
from thence._algebra.relations import AntiJoin, Project, Relation, Scan, union
from thence._mappings.iris import IRI_SAFE, UNSAFE
from thence._mappings.model import TermMap, TripleMap
from thence._tables.model import Column

PLACE = ("origin", "piece", "ordinal", "label")
"""The columns that say which row it is: its hash, its file, its number there, and its key."""


@dataclass(frozen=True)
class Views:
    """The views of a table. A column's texts are in `c0`, `c1`..., and their types in `t0`..."""

    columns: Sequence[Column]
    whole: str
    added: str | None
    """The rows that are to be mapped. None if there are none."""


@dataclass(frozen=True)
class Slot:
    """Where a projection has what a term is made of. A constant needs no column."""

    term: TermMap
    value: str | None = None
    qualifier: str | None = None
    """The column of its datatype, its language or its natural type."""


@dataclass(frozen=True)
class Projection:
    relation: Relation
    triples: Sequence[tuple[Slot, Slot, Slot]]


def own_rows(maps: Sequence[TripleMap], table: Views) -> Projection | None:
    """All maps that need no other table share one pass."""
    if not (maps and table.added):
        return None
    side = _Side(table)
    triples = [(side.slot(m.subject), side.slot(m.predicate), side.slot(m.object)) for m in maps]
    return Projection(side.project(table.added, partner=trees.constant(0)), triples)


def joined_rows(each: TripleMap, child: Views, parent: Views) -> Projection | None:
    """The pairs of rows of which at least one was added."""
    assert each.join
    left, right = _Side(child), _Side(parent, "parent_")
    first, last = (right, left) if each.join.is_inverse else (left, right)
    triple = first.slot(each.subject), left.slot(each.predicate), last.slot(each.object)
    children, parents = (
        {f"on_{n}": side.cell(pair[place]) for n, pair in enumerate(each.join.on)}
        for place, side in enumerate((left, right))
    )

    def partners(view: str) -> Relation:
        outputs = {**right.outputs, **parents, "partner": trees.column("origin")}
        return Project(right.scan(view), outputs, name="parents")

    parts = []
    if child.added:
        parts.append(join([left.project(child.added, **children), partners(parent.whole)]))
    if parent.added and child.added != child.whole:
        kept = left.project(child.whole, **children)
        if child.added:
            kept = AntiJoin(kept, Scan(child.added, {"origin": "origin"}), ["origin"])
        parts.append(join([kept, partners(parent.added)]))
    if not parts:
        return None
    names = (*PLACE, "partner", *left.outputs, *right.outputs)
    return Projection(Project(union(parts), trees.columns(*names)), [triple])


class _Side:
    """The values that some term maps make of one table's cells."""

    def __init__(self, table: Views, prefix: str = "") -> None:
        self._table, self._prefix = table, prefix
        self._read: dict[str, None] = dict.fromkeys(PLACE)
        self.outputs: dict[str, exp.Expr] = {}

    def slot(self, term: TermMap) -> Slot:
        if term.constant:
            return Slot(term)
        value, qualifier = self._output(self._value(term)), term.datatype or term.language
        if term.column and term.has_natural_datatype:
            return Slot(term, value, self._output(self.cell(term.column, "t")))
        if qualifier and not qualifier.constant:
            return Slot(term, value, self._output(self._value(qualifier)))
        return Slot(term, value)

    def scan(self, view: str) -> Relation:
        return Scan(view, {name: name for name in self._read})

    def project(self, view: str, **more: exp.Expr) -> Relation:
        return Project(self.scan(view), trees.columns(*PLACE) | self.outputs | more, name="mapped")

    def cell(self, column: Column, part: str = "c") -> exp.Expr:
        name = f"{part}{self._table.columns.index(column)}"
        self._read[name] = None
        return trees.column(name)

    def _output(self, value: exp.Expr) -> str:
        known = (name for name, other in self.outputs.items() if other == value)
        name = next(known, f"{self._prefix}v{len(self.outputs)}")
        self.outputs[name] = value
        return name

    def _value(self, term: TermMap) -> exp.Expr:
        """Null where any of its cells is."""
        if term.column:
            value = self.cell(term.column)
        elif term.template:
            parts = (self._part(each, is_iri=term.kind == "iri") for each in term.template)
            value = reduce(lambda left, right: exp.DPipe(this=left, expression=right), parts)
        else:
            origin = exp.cast(trees.column("origin"), exp.DataType.build("TEXT"))
            value = exp.DPipe(this=trees.constant(f"{term.owner}\t"), expression=origin)
        return exp.MD5(this=value) if term.kind == "blank" else value

    def _part(self, part: str | Column, *, is_iri: bool) -> exp.Expr:
        if isinstance(part, str):
            return trees.constant(part)
        if not is_iri:
            return self.cell(part)
        is_unsafe = exp.RegexpLike(this=self.cell(part), expression=trees.constant(UNSAFE))
        escaped = exp.Anonymous(this=IRI_SAFE.name, expressions=[self.cell(part)])
        return trees.when(is_unsafe, escaped, self.cell(part))
