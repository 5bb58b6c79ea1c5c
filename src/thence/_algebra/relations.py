"""The operators. A relation is a bag of rows with named columns, and scalars are SQL trees.

A variable `x` has up to three columns: `x` is the id of its value, `x_spelling` is 0 or the id of
the literal as it was written, and `x_text` is its text. Joins compare only the first.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.calls import Free, Known
from thence._algebra.trees import Value
from thence._terms.text import Term

SPELLING, TEXT = "_spelling", "_text"
FAILED = "failed"
"""The column that is true in a row on which a built-in has failed."""


def is_key(column: str) -> bool:
    return column != FAILED and not column.endswith((SPELLING, TEXT))


class Relation:
    """A relation that is used twice is computed once, so two are equal only if they are one."""

    @property
    def columns(self) -> Sequence[str]:
        return self.inputs[0].columns

    @property
    def inputs(self) -> Sequence[Relation]:
        return ()

    @cached_property
    def size(self) -> float:
        """A guess at the number of rows."""
        return self.inputs[0].size


@dataclass(frozen=True, eq=False)
class Scan(Relation):
    """Some rows of a view. Its filters name the view's columns."""

    view: str | Latest
    outputs: Mapping[str, str]
    """The view's column for each of the relation's."""
    among: Mapping[str, Collection[int]] = field(default_factory=dict)
    """It lets the engine skip data, and is left out if it lists too many values to help."""
    where: Sequence[exp.Expr] = ()
    rows: float = math.inf
    distinct: bool = False
    sieve: tuple[str, Relation] | None = None
    """Only the rows whose value in this output occurs in that relation are wanted."""

    @property
    def columns(self) -> Sequence[str]:
        return tuple(self.outputs)

    @property
    def inputs(self) -> Sequence[Relation]:
        latest = () if isinstance(self.view, str) else (self.view,)
        return (*latest, *(self.sieve[1:] if self.sieve else ()))

    @cached_property
    def size(self) -> float:
        return self.rows


@dataclass(frozen=True, eq=False)
class Table(Relation):
    """Constants, by column. With no columns it is one row, which a join leaves as it is."""

    data: Mapping[str, Sequence[Value]] = field(default_factory=dict)

    @property
    def columns(self) -> Sequence[str]:
        return tuple(self.data)

    @cached_property
    def size(self) -> float:
        return len(next(iter(self.data.values()), [0]))


@dataclass(frozen=True, eq=False)
class _Unary(Relation):
    source: Relation

    @property
    def inputs(self) -> Sequence[Relation]:
        return (self.source,)


@dataclass(frozen=True, eq=False)
class Project(_Unary):
    """New columns from the rows that pass some tests."""

    outputs: Mapping[str, exp.Expr]
    where: Sequence[exp.Expr] = ()
    distinct: bool = False
    name: str = "projected"
    """What its step is called in SQL."""
    calls_python: bool = False

    @cached_property
    def columns(self) -> Sequence[str]:
        return tuple(self.outputs)


@dataclass(frozen=True, eq=False)
class Apply(_Unary):
    """A row for each solution of a built-in, or one that has `FAILED`. The source has that too."""

    builtin: Term
    arguments: Sequence[Known | Free]

    @cached_property
    def columns(self) -> Sequence[str]:
        made = (each.column for each in self.arguments if isinstance(each, Free))
        return tuple(dict.fromkeys([*self.source.columns, *made]))


@dataclass(frozen=True, eq=False)
class Group(_Unary):
    """A row for each combination of keys. With no keys there is always one."""

    keys: Sequence[str]
    outputs: Mapping[str, exp.Expr]
    having: exp.Expr | None = None

    @cached_property
    def columns(self) -> Sequence[str]:
        return (*self.keys, *self.outputs)


@dataclass(frozen=True, eq=False)
class Sorted(_Unary):
    """A slice of the rows in some order. Only the last operator's order reaches the result."""

    keys: Sequence[exp.Expr]
    offset: int = 0
    limit: int | None = None

    @cached_property
    def size(self) -> float:
        return self.source.size if self.limit is None else min(self.source.size, self.limit)


@dataclass(frozen=True, eq=False)
class Join(Relation):
    """The natural join of some parts, in this order. `joining.join` chooses it."""

    parts: Sequence[Relation]
    providers: Mapping[str, Relation]
    """The part that each column is taken from."""

    @cached_property
    def columns(self) -> Sequence[str]:
        return tuple(self.providers)

    @property
    def inputs(self) -> Sequence[Relation]:
        return self.parts

    @cached_property
    def size(self) -> float:
        sizes = (part.size for part in self.parts if not isinstance(part, Table))
        return min(sizes, default=self.parts[0].size)


@dataclass(frozen=True, eq=False)
class _Binary(Relation):
    left: Relation
    right: Relation
    on: Sequence[str]
    """Columns that both have, and that must be equal."""

    @property
    def inputs(self) -> Sequence[Relation]:
        return self.left, self.right


@dataclass(frozen=True, eq=False)
class SemiJoin(_Binary):
    """The rows on the left that have a partner."""


@dataclass(frozen=True, eq=False)
class AntiJoin(_Binary):
    """The rows on the left that have none."""


@dataclass(frozen=True, eq=False)
class LeftJoin(_Binary):
    """Each row on the left with each partner, or once with nulls."""

    @cached_property
    def columns(self) -> Sequence[str]:
        return tuple(dict.fromkeys([*self.left.columns, *self.right.columns]))


@dataclass(frozen=True, eq=False)
class LookUp(_Unary):
    """Each row with columns from the rows of a view that have its key, as in a dictionary."""

    key: exp.Expr
    view: str
    view_key: str
    outputs: Mapping[str, str]
    optional: bool = False
    """Whether a row that finds nothing stays, with nulls."""

    @cached_property
    def columns(self) -> Sequence[str]:
        return (*self.source.columns, *self.outputs)


@dataclass(frozen=True, eq=False)
class Union(Relation):
    """All rows of all parts. A part has nulls in the columns that it lacks."""

    parts: Sequence[Relation]

    @cached_property
    def columns(self) -> Sequence[str]:
        return tuple(dict.fromkeys(column for part in self.parts for column in part.columns))

    @property
    def inputs(self) -> Sequence[Relation]:
        return self.parts

    @cached_property
    def size(self) -> float:
        return sum(part.size for part in self.parts)


@dataclass(frozen=True, eq=False)
class Latest(Relation):
    """Inside the step of a fixpoint: the rows that its last turn added to `start`."""

    start: Relation

    @property
    def columns(self) -> Sequence[str]:
        return self.start.columns

    @cached_property
    def size(self) -> float:
        return self.start.size


@dataclass(frozen=True, eq=False)
class Fixpoint(Relation):
    """The least set that holds `latest.start`, and what `step` makes of any of its rows."""

    latest: Latest
    step: Relation

    @property
    def inputs(self) -> Sequence[Relation]:
        return self.latest.start, self.step


def only(source: Relation, columns: Iterable[str], *, distinct: bool = False) -> Project:
    return Project(source, trees.columns(*columns), distinct=distinct)


def extended(source: Relation, added: Mapping[str, exp.Expr], name: str = "extended") -> Relation:
    return Project(source, {**trees.columns(*source.columns), **added}, name=name)


def filtered(source: Relation, *tests: exp.Expr) -> Relation:
    if not tests:
        return source
    return Project(source, trees.columns(*source.columns), tests, name="filtered")


def union(parts: Sequence[Relation]) -> Relation:
    return parts[0] if len(parts) == 1 else Union(parts)
