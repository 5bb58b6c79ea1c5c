"""A relation as a SQL tree: a named step for each operator, as in the Spark SQL paper."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.calls import apply_call, functions
from thence._algebra.relations import (
    AntiJoin,
    Apply,
    Fixpoint,
    Group,
    Join,
    Latest,
    LeftJoin,
    LookUp,
    Project,
    Relation,
    Scan,
    SemiJoin,
    Sorted,
    Table,
    Union,
    is_key,
)
from thence._algebra.trees import Value, column, constant, equal

if TYPE_CHECKING:
    from thence._builtins import Lists
    from thence._engines import Engine

_LARGEST_BROADCAST = 250_000
_STEP_NAMES: dict[type[Relation], str] = {
    Scan: "match",
    Join: "joined",
    SemiJoin: "kept",
    AntiJoin: "unmatched",
    LeftJoin: "optional",
    LookUp: "looked_up",
    Apply: "called",
    Group: "grouped",
    Sorted: "sorted",
    Union: "united",
    Fixpoint: "reached",
}
_JOIN_KINDS = {SemiJoin: {"kind": "SEMI"}, AntiJoin: {"kind": "ANTI"}, LeftJoin: {"side": "LEFT"}}


@dataclass
class Target:
    """The engine that SQL is written for, and what it needs in order to run that SQL."""

    dialect: str
    longest_inline: int = 40
    tables: dict[str, Mapping[str, Sequence[Value]]] = field(default_factory=dict)
    calls_python: bool = False

    def sql(self, relation: Relation) -> exp.Query:
        writer = _Writer(self)
        result = writer.query(relation)
        query = trees.with_steps(writer.steps, result, recursive=bool(writer.fixpoints))
        for step in query.ctes if writer.invariants else ():
            step.set("materialized", step.alias in writer.invariants or None)
        return query

    def table_of(self, data: Mapping[str, Sequence[Value]], alias: str) -> exp.Expr:
        if 0 < len(next(iter(data.values()))) <= self.longest_inline:
            return trees.values(data, alias)
        name = f"parameters_{len(self.tables)}"
        self.tables[name] = data
        return trees.table(name, alias)

    def prepare(self, engine: Engine, lists: Lists | None = None) -> None:
        """Give the engine the tables and functions that the SQL so far names."""
        for name, data in self.tables.items():
            import pyarrow as pa

            engine.table(name, pa.table(dict(data)))
        for function in functions(lists or {}) if self.calls_python else ():
            engine.define(function)


def fetch(engine: Engine, relation: Relation) -> list[tuple[Any, ...]]:
    """Bring a small relation to the driver."""
    target = Target(engine.name)
    query = target.sql(relation)
    target.prepare(engine)
    return engine.rows(query)


class _Writer:
    def __init__(self, target: Target) -> None:
        self.steps: dict[str, exp.Query] = {}
        self.fixpoints: dict[Latest, str] = {}
        self.invariants: set[str] = set()
        """The steps that a fixpoint would otherwise compute in each turn."""
        self._target = target
        self._names: dict[Relation, str] = {}

    def query(self, relation: Relation) -> exp.Query:
        match relation:
            case Scan():
                return self._scan(relation)
            case Project(source, outputs, where, distinct):
                self._target.calls_python |= relation.calls_python
                return _select(
                    _copies(outputs),
                    self._source(source),
                    where=[test.copy() for test in where],
                    distinct=distinct,
                )
            case Join():
                return self._join(relation)
            case SemiJoin() | AntiJoin() | LeftJoin():
                return self._binary(relation)
            case LookUp():
                return self._look_up(relation)
            case Apply(source, builtin, arguments):
                self._target.calls_python = True
                rows = _select(trees.columns(*source.columns), self._source(source))
                return apply_call(rows, source.columns, builtin, arguments, self._target.dialect)
            case Group():
                return self._group(relation)
            case Sorted():
                return self._sorted(relation)
            case Union(parts):
                return trees.union([self._padded(part, relation.columns) for part in parts])
        return _select(trees.columns(*relation.columns), self._source(relation))

    def _step(self, relation: Relation) -> str:
        if isinstance(relation, Latest):
            return self.fixpoints[relation]
        if relation not in self._names:
            if isinstance(relation, Fixpoint):
                self._names[relation] = self._fixpoint(relation)
            else:
                query = self.query(relation)
                kind = relation.name if isinstance(relation, Project) else None
                name = f"{kind or _STEP_NAMES.get(type(relation), 'given')}_{len(self.steps) + 1}"
                self._names[relation], self.steps[name] = name, query
        return self._names[relation]

    def _source(self, relation: Relation, alias: str | None = None) -> exp.Expr | None:
        if not isinstance(relation, Table):
            return trees.table(self._step(relation), alias)
        if relation.data or alias:
            return self._target.table_of(relation.data or {"found": [1]}, alias or "parameters")
        return None

    def _scan(self, scan: Scan) -> exp.Query:
        where = [test for name, ids in scan.among.items() for test in trees.among(name, ids)]
        joins = []
        if scan.sieve:
            name, other = scan.sieve
            wanted = trees.nested(_select({"wanted": column(name)}, self._source(other)), "sieve")
            on = equal(column(scan.outputs[name]), column("wanted"))
            joins.append(trees.join(wanted, [on], kind="SEMI"))
        return _select(
            {name: column(own) for name, own in scan.outputs.items()},
            trees.table(scan.view if isinstance(scan.view, str) else self._step(scan.view)),
            joins=joins,
            where=[*where, *(test.copy() for test in scan.where)],
            distinct=scan.distinct,
        )

    def _join(self, join: Join) -> exp.Query:
        aliases: dict[Relation, str] = {}
        first_with: dict[str, str] = {}
        joins = []
        for part in join.parts:
            if isinstance(part, Table):
                alias = "parameters" + "_" * sum(isinstance(each, Table) for each in aliases)
                source = self._target.table_of(part.data, alias)
            else:
                source = trees.table(alias := self._step(part))
            shared = [name for name in part.columns if name in first_with and is_key(name)]
            on = [equal(column(name, first_with[name]), column(name, alias)) for name in shared]
            joins.append(trees.join(source, on))
            aliases[part] = alias
            first_with = dict.fromkeys(part.columns, alias) | first_with
        small = [
            alias
            for part, alias in aliases.items()
            if isinstance(part, Scan | Table) and part.size <= _LARGEST_BROADCAST
        ]
        return _select(
            {name: column(name, aliases[part]) for name, part in join.providers.items()},
            joins[0].this,
            joins=joins[1:],
            broadcast=small if self._target.dialect == "spark" else (),
        )

    def _binary(self, join: SemiJoin | AntiJoin | LeftJoin) -> exp.Query:
        left, right = self._source(join.left, "l"), self._source(join.right, "r")
        assert right
        on = [equal(column(name, "l"), column(name, "r")) for name in join.on] or [exp.true()]
        own = set(join.left.columns)
        columns = {name: column(name, "l" if name in own else "r") for name in join.columns}
        return _select(columns, left, joins=[trees.join(right, on, **_JOIN_KINDS[type(join)])])

    def _look_up(self, look_up: LookUp) -> exp.Query:
        outputs = {"entry_key": look_up.view_key, **look_up.outputs}
        entries = _select({n: column(c) for n, c in outputs.items()}, trees.table(look_up.view))
        on = equal(column("entry_key"), look_up.key.copy())
        side = "LEFT" if look_up.optional else None
        return _select(
            trees.columns(*look_up.columns),
            self._source(look_up.source, "l"),
            joins=[trees.join(trees.nested(entries, "entries"), [on], side=side)],
        )

    def _group(self, group: Group) -> exp.Query:
        columns = trees.columns(*group.keys) | _copies(group.outputs)
        query = _select(columns, self._source(group.source))
        if group.keys:
            query.set("group", exp.Group(expressions=list(map(column, group.keys))))
        if group.having:
            query.set("having", exp.Having(this=group.having.copy()))
        return query

    def _sorted(self, rows: Sorted) -> exp.Query:
        query = _select(trees.columns(*rows.columns), self._source(rows.source))
        if rows.keys:
            query.set("order", exp.Order(expressions=[key.copy() for key in rows.keys]))
        if rows.limit is not None:
            query.set("limit", exp.Limit(expression=constant(rows.limit)))
        if rows.offset:
            query.set("offset", exp.Offset(expression=constant(rows.offset)))
        return query

    def _fixpoint(self, fixpoint: Fixpoint) -> str:
        """The steps that read the latest rows stand inside it, where SQL lets them."""
        columns = fixpoint.columns
        start = _select(trees.columns(*columns), self._source(fixpoint.latest.start))
        self._name_invariants(fixpoint.step, fixpoint.latest)
        name = self.fixpoints[fixpoint.latest] = f"reached_{len(self.fixpoints) + 1}"
        outer, self.steps = self.steps, dict(self.steps)
        step = self._padded(fixpoint.step, columns)
        inner = {each: query for each, query in self.steps.items() if each not in outer}
        self.steps = outer
        turn = exp.Subquery(this=trees.with_steps(inner, step))
        self.steps[name] = exp.Union(this=start, expression=turn, distinct=True)
        return name

    def _name_invariants(self, relation: Relation, latest: Latest) -> bool:
        """Whether a relation reads `latest`. Its inputs that do not are computed beforehand."""
        reads = [self._name_invariants(each, latest) for each in relation.inputs]
        for each, is_read in zip(relation.inputs, reads, strict=True):
            if any(reads) and not is_read and not isinstance(each, Table):
                self.invariants.add(self._step(each))
        return relation is latest or any(reads)

    def _padded(self, part: Relation, names: Sequence[str]) -> exp.Query:
        if part not in self._names and tuple(part.columns) == tuple(names):
            return self.query(part)
        own = set(part.columns)
        columns = {name: column(name) if name in own else exp.null() for name in names}
        return _select(columns, self._source(part))


def _select(columns: Mapping[str, exp.Expr], source: exp.Expr | None, **clauses: Any) -> exp.Select:
    return trees.select(columns or {"found": constant(1)}, source, **clauses)


def _copies(scalars: Mapping[str, exp.Expr]) -> dict[str, exp.Expr]:
    """A node has one parent, and writing it out may change it."""
    return {
        name: column(value.name) if isinstance(value, exp.Column) else value.copy()
        for name, value in scalars.items()
    }
