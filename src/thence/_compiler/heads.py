"""The third stage of the Spark SQL paper: turn a body's matches into facts.

Each function gives a relation of (s, p, o, spelling, rule, mark).
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum

from sqlglot import exp

from thence._algebra.calls import Known
from thence._algebra.calls_templates import fill, text_sql
from thence._algebra.joining import join
from thence._algebra.relations import (
    FAILED,
    SPELLING,
    TEXT,
    Group,
    Project,
    Relation,
    Scan,
    SemiJoin,
    Table,
    extended,
    union,
)
from thence._algebra.terms import VALUE_TEXT, written
from thence._algebra.trees import Value, column, constant, equal
from thence._compiler.body import Body
from thence._compiler.parameters import INSTANCE, column_of
from thence._compiler.scans import View, World
from thence._planning.plan import Family
from thence._planning.shapes import Shape
from thence._rules.model import Call, variables
from thence._store.views import SAME_AS, TYPE
from thence._terms.ids import value_id


class Mark(IntEnum):
    """How a fact was derived, where that spares later rounds work. The highest mark wins."""

    NONE = 0
    LIFTED = 1
    """All that its hierarchy makes of it was derived together with it."""
    PATH = 2
    """It is a path of other facts of its transitive property."""
    LONGEST_PATH = 3
    """It is a path that doubled in length last round, so worth doubling again."""


def conclusions(body: Body, shape: Shape, mark: Mark = Mark.NONE) -> Relation:
    """A shape that computes terms also gives their `texts`, and a row of nulls per failed match.

    The texts of a failure are its calls, each as the built-in and its arguments, a line each.
    """
    id_of, rule = body.id_of, body.get("rule")
    facts = [
        _fact(id_of(s), id_of(p), id_of(o), rule, body.get(column_of(o) + SPELLING), mark)
        for s, p, o in shape.head
    ]
    if not shape.computes:
        return union([Project(body.matches, fact) for fact in facts])
    names = map(column_of, variables(shape.head))
    made = [name for name in names if name + VALUE_TEXT in body.matches.columns]
    texts = _array(
        [column(name + suffix) for name in made for suffix in (TEXT, VALUE_TEXT)], "TEXT"
    )
    nothing = _fact(exp.null(), exp.null(), exp.null(), rule)
    return union(
        [
            *(Project(body.matches, fact | {"texts": texts}) for fact in facts),
            *(
                Project(rows, nothing | {"rule": body.get("rule", rows), "texts": calls}, where)
                for rows, calls, where in _failures(body)
            ),
        ]
    )


def merges(family: Family, world: World, changes: Sequence[Sequence[View]] = ()) -> Relation:
    """Link each member of a group to its least, which takes n facts where all pairs take n².

    Given `changes`, only the groups in which one of those ways to read the body has a match.
    """
    own = variables(family.shape.body)
    keys = [INSTANCE, *(column_of(variable) for variable in own if variable != "?x")]

    def members(views: Sequence[View]) -> Relation:
        body = Body(family, [views], world, keep=own)
        outputs = {name: body.get(name) for name in ("x", "rule", *keys)}
        return Project(body.matches, outputs, name="members")

    groups = members([world.facts] * len(family.shape.body))
    if changes:
        groups = SemiJoin(groups, union(list(map(members, changes))), keys)
    least = exp.Window(this=exp.Min(this=column("x")), partition_by=list(map(column, keys)))
    return Project(
        extended(groups, {"least_x": least}, "grouped"),
        _fact(column("x"), constant(SAME_AS), column("least_x"), column("rule")),
        [exp.NEQ(this=column("x"), expression=column("least_x"))],
    )


def identities(body: Body) -> Relation:
    """`x sameAs x` for each member of a merge, which is all that a representative shows of it."""
    fact = _fact(column("x"), constant(SAME_AS), column("x"), body.get("rule"))
    return Project(body.matches, fact)


def intersections(family: Family, facts: View, changed: View | None = None) -> Relation:
    """Start from each intersection's rarest class, and count the others that a member is in."""
    names = (INSTANCE, "rule", "whole", "rarest", "other", "others")
    rows: list[tuple[Value, ...]] = []
    for instance, (row, keys) in enumerate(zip(family.rows, family.reads, strict=True)):
        rarest, *others = (kind for _, kind in sorted(keys, key=lambda k: facts.counts.get(k, 0)))
        whole = value_id(row.constants[0])
        rows += [(instance, row.rule, whole, rarest, other, len(others)) for other in others]
    data = dict(zip(names, zip(*rows, strict=True), strict=True))

    def members(view: View, classes: set[int], **outputs: str) -> Relation:
        size = view.size((TYPE, kind) for kind in classes)
        among = {"p": [TYPE], "o": classes}
        return Scan(view.name, {"x": "s", **outputs}, among, rows=size, distinct=not outputs)

    parts = [members(facts, set(map(int, data[n])), **{n: "o"}) for n in ("rarest", "other")]
    if changed:
        classes = {kind for keys in (*family.reads, *family.writes) for _, kind in keys}
        parts.append(members(changed, classes))
    matches = join(parts, Table(data))
    if max(map(int, data["others"])) > 1:
        in_all = equal(exp.Count(this=exp.Star()), column("others"))
        matches = Group(matches, ["x", INSTANCE, "rule", "whole", "others"], {}, in_all)
    return Project(matches, _fact(column("x"), constant(TYPE), column("whole"), column("rule")))


def clashes(body: Body, shape: Shape) -> Relation:
    """(instance, rule, terms, texts) per match of a constraint, or per failure with no `terms`."""

    def row(
        rows: Relation, terms: Sequence[exp.Expr] | None, texts: exp.Expr
    ) -> dict[str, exp.Expr]:
        numbers = {name: exp.cast(body.get(name, rows), "BIGINT") for name in (INSTANCE, "rule")}
        return {**numbers, "terms": _array(terms, "BIGINT"), "texts": texts}

    found = [written(body.matches, column_of(variable)) for variable in variables(shape.body)]
    failures = [
        Project(rows, row(rows, None, calls), where) for rows, calls, where in _failures(body)
    ]
    return union([Project(body.matches, row(body.matches, found, _array(None, "TEXT"))), *failures])


def _failures(body: Body) -> Iterator[tuple[Relation, exp.Expr, list[exp.Expr]]]:
    def written_out(rows: Relation, call: Call) -> exp.Expr:
        arguments = (body.caller.argument(rows, each) for each in call.arguments)
        texts = [each.text for each in arguments if isinstance(each, Known)]
        lines = ", ".join(f"COALESCE(t{n}, '')" for n in range(1, len(texts) + 1))
        return fill(f"CONCAT_WS(CHR(10), t0, {lines})", text_sql(call.builtin), *texts)

    for rows, calls in body.caller.attempts:
        yield rows, _array([written_out(rows, call) for call in calls], "TEXT"), [column(FAILED)]


def _array(items: Sequence[exp.Expr] | None, kind: str) -> exp.Expr:
    """Null for no items, unless they are ids."""
    is_null = items is None or (not items and kind == "TEXT")
    array = exp.null() if is_null else exp.Array(expressions=list(items or ()))
    return exp.cast(array, exp.DataType.build(f"{kind}[]", dialect="duckdb"), copy=False)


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
