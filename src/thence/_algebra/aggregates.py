"""SPARQL's aggregates over terms. https://www.w3.org/TR/sparql11-query/#setFunctions

SQL adds up decimals exactly, and finds the least and greatest numbers and times. Only a group with
other members goes on to a batch function, with those and with what SQL made of the rest.
"""

from collections.abc import Sequence

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.calls import Free, Known
from thence._algebra.calls_templates import fill, text_sql
from thence._algebra.relations import FAILED, TEXT, Apply, Group, Project, Relation, extended
from thence._algebra.terms import written
from thence._algebra.trees import column
from thence._builtins.native import DATE, DATE_TIME, DECIMAL, Shape, as_decimal, as_integer
from thence._rules.model import Aggregate
from thence._terms.datatypes.values import term_of
from thence._terms.text import Term, literal
from thence._terms.vocabulary import SWRLB, THENCE

# Text of one width that sorts as the values do. The term itself follows it, and breaks ties.
_KEY_WIDTH = 20
_SORT_KEYS = {
    "number": (DECIMAL, "CAST(CAST({} AS DECIMAL(19, 6)) + 2000000000000 AS TEXT)"),
    "date": (DATE, f"RPAD({{}}, {_KEY_WIDTH}, ' ')"),
    "time": (DATE_TIME, f"RPAD({{}}, {_KEY_WIDTH}, ' ')"),
}
_ALL_BOUND = "CASE WHEN COUNT(t0) = COUNT(*) THEN {} END"


def reads_text(aggregate: Aggregate) -> bool:
    return aggregate.function != "COUNT"


def aggregated(
    source: Relation,
    keys: Sequence[str],
    aggregates: Sequence[Aggregate],
    order: Sequence[str] = (),
) -> Relation:
    """The key columns, and the text of each result, which is null if it has no value.

    Results and arguments are names of variables' columns. The source has the text of the argument
    of each aggregate that `reads_text`. GROUP_CONCAT goes by the columns in `order`, then by text.
    """
    plans = [_Plan(source, each, keys, order) for each in aggregates]
    if per_row := {name: value for plan in plans for name, value in plan.per_row.items()}:
        source = extended(source, per_row, "measured")
    groups: Relation = Group(source, keys, {n: v for p in plans for n, v in p.per_group.items()})
    for plan in plans:
        groups = plan.finished(groups)
    return Project(groups, trees.columns(*keys, *(plan.result for plan in plans)), name="results")


class _Plan:
    """What one aggregate computes of each row, of each group, and in the end."""

    def __init__(
        self, source: Relation, aggregate: Aggregate, keys: Sequence[str], order: Sequence[str]
    ) -> None:
        self.result = aggregate.result + TEXT
        self.per_row: dict[str, exp.Expr] = {}
        self.per_group: dict[str, exp.Expr] = {}
        self._aggregate = aggregate
        self._member = column(aggregate.argument + TEXT)
        if aggregate.function == "COUNT":
            self._count(source)
            return
        if aggregate.distinct:
            place = fill("ROW_NUMBER() OVER (ORDER BY t0)", self._member)
            place.set("partition_by", [*map(column, keys), self._member.copy()])
            self.per_row[self._name("place")] = place
        if aggregate.function in ("SUM", "AVG"):
            self._add_up()
        elif aggregate.function == "GROUP_CONCAT":
            listed = _listed(self._counted("t0"), f"ORDER BY {', '.join([*order, 't0'])}")
            self._gather("members", _ALL_BOUND.format(f"CHR(13) || COALESCE({listed}, '')"))
        else:
            self._choose()

    def finished(self, groups: Relation) -> Relation:
        members = Known(column(self._name("members")))
        match self._aggregate.function:
            case "COUNT":
                return groups
            case "SUM":
                return _applied(groups, THENCE.sum, self.result, members)
            case "AVG":
                return self._mean(_applied(groups, THENCE.sum, self._name("sum"), members))
            case "GROUP_CONCAT":
                separator = literal(self._aggregate.separator)
                between = Known(text_sql(separator), separator)
                return _applied(groups, THENCE.groupConcat, self.result, between, members)
            case "MAX":
                return _applied(groups, THENCE.max, self.result, members)
        return _applied(groups, THENCE.min, self.result, members)

    def _count(self, source: Relation) -> None:
        name, counted = self._aggregate.argument, "*"
        if name != "*":
            counted = "DISTINCT t0" if self._aggregate.distinct else "t0"
        term = written(source, name) if name in source.columns else self._member
        self.per_group[self.result] = fill(as_integer(f"COUNT({counted})"), term)

    def _add_up(self) -> None:
        value = self._name("value")
        self.per_row[value] = fill(_if_shaped(DECIMAL, "{}"), self._member)
        exact = f"COALESCE(SUM({self._counted(value)}), 0)"
        total = f"""CASE WHEN BOOL_OR({value} IS NOT NULL AND ENDS_WITH(t0, '#decimal>'))
            THEN {as_decimal(exact)} ELSE {as_integer(f"CAST({exact} AS DECIMAL(38, 0))")} END"""
        others = _listed(self._counted(f"CASE WHEN {value} IS NULL THEN t0 END"))
        self._gather("members", _ALL_BOUND.format(f"CONCAT_WS(CHR(13), {total}, {others})"))
        if self._aggregate.function == "AVG":
            self._gather("count", f"COUNT({self._counted('t0')})")

    def _choose(self) -> None:
        best = "MAX" if self._aggregate.function == "MAX" else "MIN"
        for kind, (shape, key) in _SORT_KEYS.items():
            self.per_row[self._name(kind)] = fill(_if_shaped(shape, f"{key} || t0"), self._member)
        kinds = list(map(self._name, _SORT_KEYS))
        candidates = [f"SUBSTRING({best}({kind}), {_KEY_WIDTH + 1})" for kind in kinds]
        others = _listed(f"DISTINCT CASE WHEN COALESCE({', '.join(kinds)}) IS NULL THEN t0 END")
        self._gather(
            "members", f"NULLIF(CONCAT_WS(CHR(13), {', '.join(candidates)}, {others}), '')"
        )

    def _mean(self, groups: Relation) -> Relation:
        total, count = (column(self._name(purpose)) for purpose in ("sum", "count"))
        divisor, quotient = self._name("divisor"), self._name("quotient")
        groups = extended(groups, {divisor: fill(as_integer("t0"), count)}, "counted")
        groups = _applied(groups, SWRLB.divide, quotient, Known(total), Known(column(divisor)))
        mean = "CASE WHEN t0 > 0 THEN t1 WHEN t2 IS NOT NULL THEN t3 END"
        result = fill(mean, count, column(quotient), total, text_sql(term_of(0)))
        return extended(groups, {self.result: result}, "averaged")

    def _gather(self, purpose: str, template: str) -> None:
        self.per_group[self._name(purpose)] = fill(template, self._member)

    def _counted(self, sql: str) -> str:
        """Under DISTINCT, only the first row of each member counts."""
        if not self._aggregate.distinct:
            return sql
        return f"CASE WHEN {self._name('place')} = 1 THEN {sql} END"

    def _name(self, purpose: str) -> str:
        return f"{self._aggregate.result}_{purpose}"


def _applied(groups: Relation, builtin: Term, result: str, *arguments: Known) -> Relation:
    is_unbound = fill("COALESCE(t0 || t1, '') = ''", arguments[0].text, arguments[-1].text)
    return Apply(extended(groups, {FAILED: is_unbound}), builtin, [Free(result), *arguments])


def _listed(sql: str, order: str = "") -> str:
    return f"STRING_AGG({sql}, CHR(13) {order})"


def _if_shaped(shape: Shape, sql: str) -> str:
    value = sql.format(shape.value.format("t0"))
    return f"CASE WHEN REGEXP_MATCHES(t0, '{shape.pattern}') THEN {value} END"
