"""A pattern's calls: tests of ids in plain SQL, and built-ins on the text of terms."""

from collections.abc import Collection, Iterable, Sequence
from itertools import groupby

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.calls import Free, Known, text_sql
from thence._algebra.relations import (
    FAILED,
    SPELLING,
    TEXT,
    Apply,
    Project,
    Relation,
    extended,
    filtered,
)
from thence._algebra.terms import VALUE_TEXT, with_ids, with_representatives, with_texts
from thence._algebra.trees import column, constant, equal
from thence._compiler.parameters import Parameters, column_of
from thence._compiler.scans import World
from thence._planning.shapes import is_slot
from thence._rules.model import Argument, Call, is_variable, variables
from thence._rules.standard import GUARDS
from thence._terms.ids import RESERVED
from thence._terms.vocabulary import THENCE

_MADE = f"_made{TEXT}"


class Caller:
    def __init__(self, world: World, parameters: Parameters) -> None:
        self._world, self._parameters = world, parameters
        self.attempts: list[tuple[Relation, Sequence[Call]]] = []
        """Each run of built-ins, with its rows before those that failed were dropped."""

    def called(self, rows: Relation, calls: Sequence[Call]) -> Relation:
        for are_guards, some in groupby(calls, lambda call: call.builtin in GUARDS):
            if are_guards:
                for guard in some:
                    rows = self._guarded(rows, guard)
            else:
                rows = self._evaluated(rows, list(some))
        return rows

    def with_texts(self, rows: Relation, wanted: Iterable[Argument]) -> Relation:
        """A test of names tries every alias, as it would if facts were copied across `sameAs`."""
        names = [name for name in map(column_of, wanted) if name + TEXT not in rows.columns]
        rows = with_texts(rows, names, every_alias=self._world.has_aliases)
        for name in (name for name in names if name + _MADE in rows.columns):
            is_literal = exp.LT(this=column(name), expression=constant(0))
            is_as_made = equal(column(name + _MADE), column(name + TEXT))
            rows = filtered(rows, exp.Paren(this=exp.or_(is_literal, is_as_made, copy=False)))
        return rows

    def with_ids(self, rows: Relation, wanted: Iterable[Argument]) -> Relation:
        names = [name for name in map(column_of, wanted) if name not in rows.columns]
        rows = with_ids(rows, names, self._world.dialect)
        made = [name for name in names if name in rows.columns]
        return with_representatives(rows, made) if self._world.has_aliases else rows

    def joinable(self, rows: Relation, joined: Collection[Argument]) -> Relation:
        """Turn computed terms into ids. The atom that one meets will say how it is written."""
        columns = set(rows.columns)
        made = [v for v in joined if column_of(v) + TEXT in columns and column_of(v) not in columns]
        if not made:
            return rows
        rows = self.with_ids(rows, made)
        outputs = trees.columns(*rows.columns)
        for name in map(column_of, made):
            text = outputs.pop(name + TEXT)
            del outputs[name + SPELLING], outputs[name + VALUE_TEXT]
            outputs |= {name + _MADE: text} if self._world.has_aliases else {}
        return Project(rows, outputs, name="keyed")

    def argument(self, rows: Relation, argument: Argument) -> Known | Free:
        if not (is_variable(argument) or is_slot(argument)):
            return Known(text_sql(argument), argument)
        name = column_of(argument) + TEXT
        if name in rows.columns:
            return Known(column(name))
        if is_slot(argument):
            return Known(self._parameters.get(rows, name), str(self._parameters.values(name)[0]))
        return Free(name)

    def _guarded(self, rows: Relation, guard: Call) -> Relation:
        rows = self.with_ids(rows, variables([guard.arguments]))
        names = list(map(column_of, guard.arguments))
        ids = [self._parameters.get(rows, name) for name in names]
        if guard.builtin == THENCE.literal:
            return filtered(rows, exp.LT(this=ids[0], expression=constant(0)))
        if guard.builtin == THENCE.unreserved:
            return filtered(rows, exp.GTE(this=ids[0], expression=constant(RESERVED.stop)))
        if guard.builtin == THENCE.different:
            return filtered(rows, exp.NEQ(this=ids[0], expression=ids[1]))
        for argument, name, other in zip(guard.arguments, names, reversed(ids), strict=True):
            if is_variable(argument) and name not in rows.columns:
                return extended(rows, {name: other})
        return filtered(rows, equal(*ids))

    def _evaluated(self, rows: Relation, calls: Sequence[Call]) -> Relation:
        rows = self.with_texts(rows, variables(call.arguments for call in calls))
        rows = extended(rows, {FAILED: exp.false()}, "ready")
        for builtin, arguments in calls:
            rows = Apply(rows, builtin, [self.argument(rows, each) for each in arguments])
        self.attempts.append((rows, calls))
        kept = trees.columns(*(name for name in rows.columns if name != FAILED))
        return Project(rows, kept, [exp.Not(this=column(FAILED))], name="succeeded")
