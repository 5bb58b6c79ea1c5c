"""From built-ins' SQL templates to trees. Users' text enters only as literal nodes."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from sqlglot import exp, parse_one

from thence._builtins.native import Native, Shape
from thence._terms.text import Term

_FOLDS: dict[type[exp.Expr], tuple[tuple[str, ...], Callable[..., str | int]]] = {
    exp.Length: (("this",), len),
    exp.StrPosition: (("this", "substr"), lambda text, part: text.find(part) + 1),
    exp.Sub: (("this", "expression"), operator.sub),
    exp.Substring: (("this", "start", "length"), lambda text, at, size: text[at - 1 :][:size]),
}


def text_sql(text: str) -> exp.Expr:
    """A string constant. DuckDB would take a NUL for the end of the statement."""
    if "\0" not in text:
        return exp.Literal.string(text)
    pieces: list[exp.Expr] = [
        exp.Chr(expressions=[exp.Literal.number(0)]) if piece == "\0" else exp.Literal.string(piece)
        for piece in re.split("(\0)", text)
    ]
    return exp.Anonymous(this="CONCAT", expressions=pieces)


def native_template(
    natives: Sequence[Native], constants: Sequence[Term | None], dialect: str
) -> str | None:
    """SQL that gives the first answer among the natives, or NULL. None if none can apply."""
    branches: list[str] = []
    for native in natives:
        if len(native.shapes) != len(constants) or native.dialect not in (None, dialect):
            continue
        pairs = list(zip(native.shapes, constants, strict=True))
        if not all(_fits(shape, term) for shape, term in pairs if term):
            continue
        varying = [
            (n, shape) for n, (shape, term) in enumerate(pairs) if shape.pattern and not term
        ]
        guards = [_guard(shape, f"t{n}") for n, shape in varying]
        values = [shape.value.format(f"t{n}") for n, shape in enumerate(native.shapes)]
        answer = native.sql.format(*values)
        if native.when and "{" in native.when:
            # It reads values, and AND does not promise to test their shapes first.
            answer = f"CASE WHEN {native.when.format(*values)} THEN {answer} END"
        elif native.when:
            guards.append(native.when)
        if not guards and not branches:
            return answer
        branches.append(f"WHEN {' AND '.join(guards) or 'TRUE'} THEN {answer}")
        if not guards:
            break
    return f"CASE {' '.join(branches)} END" if branches else None


def _fits(shape: Shape, term: Term) -> bool:
    return len(term) <= (shape.longest or len(term)) and bool(re.search(shape.pattern, term))


def _guard(shape: Shape, term: str) -> str:
    if shape.guard:
        return shape.guard.format(term)
    if shape.longest:
        term = f"CASE WHEN LENGTH({term}) <= {shape.longest} THEN {term} END"
    return f"REGEXP_MATCHES({term}, '{shape.pattern}')"


def extended(relation: exp.Select, columns: Mapping[str, exp.Expr]) -> exp.Select:
    added = [exp.alias_(value, name, copy=False) for name, value in columns.items()]
    source = relation.subquery("matches", copy=False)
    return exp.Select(expressions=[exp.Star(), *added]).from_(source, copy=False)


def _folded(operation: type[exp.Expr], parts: Mapping[str, Any]) -> exp.Expr | None:
    """The result of an operation that takes a constant term apart, so that the SQL is short."""
    if operation not in _FOLDS:
        return None
    names, fold = _FOLDS[operation]
    operands = [parts.get(name) for name in names]
    if not all(isinstance(o, exp.Literal) and (o.is_string or o.is_int) for o in operands):
        return None
    result = fold(*(operand.to_py() for operand in operands if operand))
    return exp.Literal(this=str(result), is_string=isinstance(result, str))


@lru_cache(maxsize=512)
def _parsed(template: str) -> exp.Expr:
    return parse_one(template, read="duckdb")


def fill(template: str, *terms: exp.Expr) -> exp.Expr:
    """The template's tree, with these for `t0`, `t1` and so on."""
    named = {f"t{n}": term for n, term in enumerate(terms)}

    # One pass is faster than `copy` and then `transform`.
    def rebuilt(node: Any, names: Mapping[str, exp.Expr]) -> Any:
        if isinstance(node, list):
            return [rebuilt(item, names) for item in node]
        if not isinstance(node, exp.Expr):
            return node
        if type(node) is exp.Column and node.name in names:
            return rebuilt(names[node.name], {})
        parts = {key: rebuilt(value, names) for key, value in node.args.items()}
        return _folded(type(node), parts) or type(node)(**parts)

    tree: exp.Expr = rebuilt(_parsed(template), named)
    return tree
