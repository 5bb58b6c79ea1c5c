"""The third stage of the Spark SQL paper: turn a body's matches into facts.

Each function gives a query of (s, p, o, spelling, rule, mark).
"""

from collections.abc import Sequence
from enum import IntEnum

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.trees import Value, column, constant, equal
from thence._compiler.body import Body
from thence._compiler.parameters import Target, column_of
from thence._compiler.scans import Scan, facts_with_keys
from thence._planning.plan import Family, value_id
from thence._planning.shapes import Shape
from thence._rules.model import variables
from thence._rules.standard import GUARDS
from thence._store.views import SAME_AS, TYPE


class Mark(IntEnum):
    """How a fact was derived, where that spares later rounds work. The highest mark wins."""

    NONE = 0
    LIFTED = 1
    """All that its hierarchy makes of it was derived together with it."""
    PATH = 2
    """It is a path of other facts of its transitive property."""
    LONGEST_PATH = 3
    """It is a path that doubled in length last round, so worth doubling again."""


def has_builtins(shape: Shape) -> bool:
    return any(call.builtin not in GUARDS for call in shape.calls)


def conclusions(body: Body, shape: Shape, mark: Mark = Mark.NONE) -> exp.Query:
    """With built-ins there is a column of minted terms too, and a row of nulls per failure."""
    id_of = body.id_of
    facts = [
        _fact(id_of(s), id_of(p), id_of(o), body.get("rule"), body.spelling_of(o), mark)
        for s, p, o in shape.head
    ]
    if not has_builtins(shape):
        return trees.with_steps(body.steps, trees.union(list(map(body.select, facts))))

    def nothing() -> exp.Expr:
        return exp.cast(exp.null(), exp.DataType.build("VARCHAR[]", dialect="duckdb"))

    def minted() -> exp.Expr:
        return exp.Array(expressions=list(map(column, body.minted))) if body.minted else nothing()

    queries = [body.select(fact | {"minted": minted()}) for fact in facts]
    for step in body.failures:
        failure = _fact(exp.null(), exp.null(), exp.null(), body.get("rule"))
        failure["minted"] = nothing()
        queries.append(trees.select(failure, trees.table(step), where=[column("failed")]))
    return trees.with_steps(body.steps, trees.union(queries))


def merges(
    family: Family, facts: Scan, target: Target, changes: Sequence[Sequence[Scan]] = ()
) -> exp.Query:
    """Link each member of a group to its least, which takes n facts where all pairs take n².

    Given `changes`, only the groups in which one of those ways to read the body has a match.
    """
    shape = family.shape
    own = variables(shape.body)
    keys = ["instance", *(column_of(variable) for variable in own if variable != "?x")]

    def members(scans: Sequence[Scan]) -> exp.Query:
        body = Body(family, scans, target, keep=own)
        found = body.select({name: body.get(name) for name in ("x", "rule", *keys)})
        return trees.with_steps(body.steps, found)

    joins = []
    if changes:
        on = [equal(column(key, "members"), column(key, "changed")) for key in keys]
        changed = trees.nested(trees.union(list(map(members, changes))), "changed")
        joins.append(trees.join(changed, on, "SEMI"))
    least = exp.Window(
        this=exp.Min(this=column("x", "members")),
        partition_by=[column(key, "members") for key in keys],
    )
    groups = trees.select(
        {"x": column("x", "members"), "rule": column("rule", "members"), "least_x": least},
        trees.nested(members([facts] * len(shape.body)), "members"),
        joins=joins,
    )
    return trees.select(
        _fact(column("x"), constant(SAME_AS), column("least_x"), column("rule")),
        trees.nested(groups, "grouped"),
        where=[exp.NEQ(this=column("x"), expression=column("least_x"))],
    )


def identities(body: Body) -> exp.Query:
    """`x sameAs x` for each member of a merge, which is all that a representative shows of it."""
    fact = _fact(column("x"), constant(SAME_AS), column("x"), body.get("rule"))
    return trees.with_steps(body.steps, body.select(fact))


def intersections(family: Family, facts: Scan, target: Target, changed: Scan | None) -> exp.Query:
    """Start from each intersection's rarest class, and count the others that a member is in."""
    names = ("instance", "rule", "whole", "rarest", "other", "others")
    rows: list[tuple[Value, ...]] = []
    for instance, (row, keys) in enumerate(zip(family.rows, family.reads, strict=True)):
        rarest, *others = (kind for _, kind in sorted(keys, key=lambda k: facts.counts.get(k, 0)))
        whole = value_id(row.constants[0])
        rows += [(instance, row.rule, whole, rarest, other, len(others)) for other in others]
    data = dict(zip(names, zip(*rows, strict=True), strict=True))

    def members_of(role: str) -> exp.Expr:
        members = facts_with_keys(facts.view, [(TYPE, int(c)) for c in data[role]], "s", "o")
        return trees.nested(members, f"in_{role}")

    def same_subject(alias: str) -> exp.Expr:
        return equal(column("s", "in_rarest"), column("s", alias))

    def same_class(role: str) -> exp.Expr:
        return equal(column("o", f"in_{role}"), column(role, "parameters"))

    joins = [
        trees.join(target.table_of(data, "parameters"), [same_class("rarest")]),
        trees.join(members_of("other"), [same_subject("in_other"), same_class("other")]),
    ]
    if changed:
        classes = [key for keys in (*family.reads, *family.writes) for key in keys]
        subjects = trees.nested(facts_with_keys(changed.view, classes, "s"), "changed")
        joins.insert(0, trees.join(subjects, [same_subject("changed")], "SEMI"))
    fact = _fact(column("s", "in_rarest"), constant(TYPE), column("whole"), column("rule"))
    query = trees.select(fact, members_of("rarest"), joins=joins)
    if max(map(int, data["others"])) > 1:
        grouping = [column("s", "in_rarest"), *map(column, ("instance", "rule", "whole", "others"))]
        query.set("group", exp.Group(expressions=grouping))
        query.set("having", exp.Having(this=equal(exp.Count(this=exp.Star()), column("others"))))
    return query


def clashes(body: Body, shape: Shape) -> exp.Query:
    """(instance, rule, terms) per match of a constraint; null `terms` where a built-in failed."""
    kind = exp.DataType.build("BIGINT[]", dialect="duckdb")

    def row(terms: exp.Expr) -> dict[str, exp.Expr]:
        numbers = {name: exp.cast(body.get(name), "BIGINT") for name in ("instance", "rule")}
        return {**numbers, "terms": exp.cast(terms, kind.copy())}

    found = exp.Array(expressions=list(map(body.written, variables(shape.body))))
    failures = [
        trees.select(row(exp.null()), trees.table(step), where=[column("failed")])
        for step in body.failures
    ]
    return trees.with_steps(body.steps, trees.union([body.select(row(found)), *failures]))


def _fact(
    s: exp.Expr,
    p: exp.Expr,
    o: exp.Expr,
    rule: exp.Expr,
    spelling: exp.Expr | None = None,
    mark: Mark = Mark.NONE,
) -> dict[str, exp.Expr]:
    triple = {"s": s, "p": p, "o": o, "spelling": spelling or constant(0)}
    return {**triple, "rule": rule, "mark": constant(mark.value)}
