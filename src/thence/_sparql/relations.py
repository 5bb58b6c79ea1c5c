"""Solutions as SQL. Only integers and generated names are ever formatted into it.

A variable has two columns: the id of its value, which joins compare, and the id of the term as it
was written, which everything else sees. Both are NULL where it is unbound.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from thence._syntax.sparql.tree import Variable

if TYPE_CHECKING:
    import pyarrow as pa

UNBOUND = "CAST(NULL AS BIGINT)"

Binding = tuple[str, str]
"""SQL for a variable's value and for its term."""


def value_column(variable: Variable) -> str:
    return "v" + variable[1:].encode().hex()


def term_column(variable: Variable) -> str:
    return "t" + value_column(variable)


def columns(variables: Iterable[Variable]) -> list[str]:
    return [name(each) for each in variables for name in (value_column, term_column)]


def binding(variable: Variable, alias: str = "r") -> Binding:
    return f"{alias}.{value_column(variable)}", f"{alias}.{term_column(variable)}"


def select_list(bindings: Mapping[Variable, Binding]) -> str:
    items = (
        f"{value} AS {value_column(variable)}, {term} AS {term_column(variable)}"
        for variable, (value, term) in bindings.items()
    )
    return ", ".join(items) or "1 AS unit"


@dataclass(frozen=True)
class Relation:
    sql: str
    variables: tuple[Variable, ...] = ()
    certain: frozenset[Variable] = frozenset()
    """The variables that every solution is known to bind."""
    size: float = math.inf
    """A guess at the number of solutions."""
    depth: int = 0
    """How deeply its SQL is nested."""
    rows: pa.Table | None = None
    """The solutions themselves, if they have been fetched."""

    def bindings(self, variables: Iterable[Variable], alias: str = "r") -> dict[Variable, Binding]:
        return {
            each: binding(each, alias) if each in self.variables else (UNBOUND, UNBOUND)
            for each in variables
        }

    def select(
        self, bindings: Mapping[Variable, Binding], clauses: str = "", *, distinct: bool = False
    ) -> Relation:
        """A query of this relation, which `bindings` and `clauses` know as `r`."""
        verb = "SELECT DISTINCT" if distinct else "SELECT"
        never_null = {binding(variable) for variable in self.certain}
        return Relation(
            f"{verb} {select_list(bindings)} FROM ({self.sql}) AS r {clauses}",
            tuple(bindings),
            frozenset(variable for variable, bound in bindings.items() if bound in never_null),
            self.size,
            self.depth + 1,
        )

    def project(self, variables: Iterable[Variable], *, distinct: bool = False) -> Relation:
        return self.select(self.bindings(variables), distinct=distinct)

    def where(self, condition: str) -> Relation:
        return self.select(self.bindings(self.variables), f"WHERE {condition}")

    def extend(self, variable: Variable, bound: Binding) -> Relation:
        return self.select({**self.bindings(self.variables), variable: bound})

    def surely(self, variables: Iterable[Variable]) -> Relation:
        return replace(self, certain=self.certain.union(variables))


UNIT = Relation("SELECT 1 AS unit", size=1)
"""One solution, which binds nothing."""


def union(parts: list[Relation]) -> Relation:
    if len(parts) == 1:
        return parts[0]
    variables = tuple(dict.fromkeys(each for part in parts for each in part.variables))
    return Relation(
        " UNION ALL ".join(part.project(variables).sql for part in parts),
        variables,
        frozenset.intersection(*(part.certain for part in parts)),
        sum(part.size for part in parts),
        max(part.depth for part in parts) + 2,
    )
