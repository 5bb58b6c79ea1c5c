"""Constructors for SQL trees. sqlglot's own builders parse and copy, which slows every round."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import reduce

from sqlglot import exp

Value = int | str
LONGEST_IN_LIST = 1000


def column(name: str, table: str | None = None) -> exp.Expr:
    return exp.Column(this=_name(name), table=_name(table) if table else None)


def constant(value: Value) -> exp.Expr:
    return exp.Literal(this=str(value), is_string=isinstance(value, str))


def equal(left: exp.Expr, right: exp.Expr) -> exp.Expr:
    return exp.EQ(this=left, expression=right)


def among(name: str, values: Collection[int]) -> list[exp.Expr]:
    """A filter that lets the engine skip row groups. A list too long to help gives none."""
    if len(values) == 1:
        return [equal(column(name), constant(*values))]
    if len(values) > LONGEST_IN_LIST:
        return []
    return [exp.In(this=column(name), expressions=list(map(constant, sorted(values))))]


def when(condition: exp.Expr, then: exp.Expr, otherwise: exp.Expr) -> exp.Expr:
    return exp.Case(ifs=[exp.If(this=condition, true=then)], default=otherwise)


def all_of(conditions: Iterable[exp.Expr]) -> exp.Expr:
    return reduce(lambda left, right: exp.And(this=left, expression=right), conditions)


def table(name: str, alias: str | None = None) -> exp.Expr:
    return exp.Table(this=_name(name), alias=exp.TableAlias(this=_name(alias)) if alias else None)


def nested(query: exp.Query, alias: str) -> exp.Expr:
    return exp.Subquery(this=query, alias=exp.TableAlias(this=_name(alias)))


def join(
    source: exp.Expr, on: Sequence[exp.Expr], kind: str | None = None, side: str | None = None
) -> exp.Join:
    if on:
        return exp.Join(this=source, on=all_of(on), kind=kind, side=side)
    return exp.Join(this=source, kind="CROSS")


def select(
    columns: Mapping[str, exp.Expr],
    source: exp.Expr | None,
    *,
    joins: Sequence[exp.Join] = (),
    where: Sequence[exp.Expr] = (),
    distinct: bool = False,
    broadcast: Sequence[str] = (),
) -> exp.Select:
    hint = exp.JoinHint(this="BROADCAST", expressions=list(map(table, broadcast)))
    return exp.Select(
        expressions=[
            value
            if isinstance(value, exp.Column) and value.name == name
            else exp.Alias(this=value, alias=_name(name))
            for name, value in columns.items()
        ],
        from_=exp.From(this=source) if source else None,
        joins=list(joins),
        where=exp.Where(this=all_of(where)) if where else None,
        distinct=exp.Distinct() if distinct else None,
        hint=exp.Hint(expressions=[hint]) if broadcast else None,
    )


def columns(*names: str) -> dict[str, exp.Expr]:
    return {name: column(name) for name in names}


def values(data: Mapping[str, Sequence[Value]], alias: str) -> exp.Expr:
    rows = zip(*data.values(), strict=True)
    return exp.Values(
        expressions=[exp.Tuple(expressions=list(map(constant, row))) for row in rows],
        alias=exp.TableAlias(this=_name(alias), columns=list(map(_name, data))),
    )


def union(queries: Sequence[exp.Query]) -> exp.Query:
    """UNION ALL, as a balanced tree so that no engine's depth limit is met."""
    if len(queries) == 1:
        return queries[0]
    middle = len(queries) // 2
    left, right = (exp.Subquery(this=union(half)) for half in (queries[:middle], queries[middle:]))
    return exp.Union(this=left, expression=right, distinct=False)


def with_steps(
    steps: Mapping[str, exp.Query], result: exp.Query, *, recursive: bool = False
) -> exp.Query:
    named = [exp.CTE(this=query, alias=exp.TableAlias(this=_name(n))) for n, query in steps.items()]
    if named:
        result.set("with_", exp.With(expressions=named, recursive=recursive))
    return result


def _name(name: str) -> exp.Identifier:
    return exp.Identifier(this=name, quoted=False)
