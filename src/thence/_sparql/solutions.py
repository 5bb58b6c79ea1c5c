"""SPARQL's solutions as a relation of the algebra, in which a variable is null where unbound."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sqlglot import exp

from thence._algebra.relations import SPELLING, Project, Relation, Union, is_key
from thence._algebra.terms import written
from thence._algebra.trees import column, constant
from thence._syntax.sparql.tree import Variable

Binding = tuple[exp.Expr, ...]
"""A variable's value and, if it may be a literal, its spelling."""


def column_of(variable: Variable) -> str:
    """In hexadecimal, since SQL would take `?x` and `?X` for one name."""
    return "v" + variable[1:].encode().hex()


def as_id(scalar: exp.Expr) -> exp.Expr:
    return exp.Cast(this=scalar, to=exp.DataType(this=exp.DataType.Type.BIGINT))


@dataclass(frozen=True)
class Solutions:
    relation: Relation
    certain: frozenset[Variable] = frozenset()
    """The variables that every solution is known to bind."""

    @cached_property
    def variables(self) -> list[Variable]:
        names = filter(is_key, self.relation.columns)
        return ["?" + bytes.fromhex(name[1:]).decode() for name in names]

    def columns(self, variables: Iterable[Variable]) -> list[str]:
        names = (column_of(each) + suffix for each in variables for suffix in ("", SPELLING))
        return [name for name in names if name in self.relation.columns]

    def binding(self, variable: Variable) -> Binding:
        return tuple(map(column, self.columns([variable]))) or (as_id(exp.null()),)

    def spelled(self, variable: Variable) -> Binding:
        """With a spelling in any case, which is null where the value is."""
        value, *spelling = self.binding(variable)
        return value, *(spelling or [exp.Mul(this=value.copy(), expression=constant(0))])

    def term(self, variable: Variable) -> exp.Expr:
        """The id of a variable's term, as it was written."""
        if variable not in self.variables:
            return as_id(exp.null())
        return written(self.relation, column_of(variable))

    def select(
        self,
        sources: Mapping[Variable, Variable | Binding],
        *where: exp.Expr,
        distinct: bool = False,
    ) -> Solutions:
        """Each variable is taken from one of these solutions, or from SQL."""
        outputs = {
            column_of(variable) + suffix: scalar
            for variable, source in sources.items()
            for suffix, scalar in zip(
                ("", SPELLING),
                self.binding(source) if isinstance(source, str) else source,
                strict=False,
            )
        }
        certain = (v for v, old in sources.items() if isinstance(old, str) and old in self.certain)
        return Solutions(Project(self.relation, outputs, where, distinct), frozenset(certain))

    def project(
        self, variables: Iterable[Variable], *where: exp.Expr, distinct: bool = False
    ) -> Solutions:
        kept = {variable: variable for variable in variables}
        if list(kept) == self.variables and not (where or distinct):
            return self
        return self.select(kept, *where, distinct=distinct)

    def without(self, *variables: Variable) -> Solutions:
        return self.project(each for each in self.variables if each not in variables)

    def where(self, *tests: exp.Expr) -> Solutions:
        return self.project(self.variables, *tests)

    def extend(self, sources: Mapping[Variable, Variable | Binding]) -> Solutions:
        return self.select({**{variable: variable for variable in self.variables}, **sources})

    def surely(self, variables: Iterable[Variable]) -> Solutions:
        return replace(self, certain=self.certain.union(variables))


def union(parts: Sequence[Solutions]) -> Solutions:
    if len(parts) == 1:
        return parts[0]
    spelled = {each for part in parts for each in part.variables if part.binding(each)[1:]}
    relations = []
    for part in parts:
        lacking = [v for v in part.variables if v in spelled and not part.binding(v)[1:]]
        whole = part.extend({each: part.spelled(each) for each in lacking}) if lacking else part
        relations.append(whole.relation)
    return Solutions(Union(relations), frozenset.intersection(*(part.certain for part in parts)))


def numbered(function: str, keys: Iterable[exp.Expr] = ()) -> Binding:
    """A window function's plain number for each solution, in place of a term."""
    order = exp.Order(expressions=list(keys))
    call = exp.Anonymous(this=function)
    return (exp.Window(this=call, order=order if order.expressions else None, over="OVER"),)
