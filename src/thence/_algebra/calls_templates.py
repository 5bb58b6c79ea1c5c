"""From built-ins' SQL templates to trees. Users' text enters only as literal nodes."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from sqlglot import exp, parse_one

from thence._builtins.native import Native, Shape
from thence._terms.text import Term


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
    branches = []
    for native in natives:
        if len(native.shapes) != len(constants) or native.dialect not in (None, dialect):
            continue
        pairs = list(zip(native.shapes, constants, strict=True))
        if not all(_fits(shape, term) for shape, term in pairs if term):
            continue
        guards = [_guard(shape, f"t{n}") for n, (shape, term) in enumerate(pairs) if not term]
        values = [shape.value.format(f"t{n}") for n, shape in enumerate(native.shapes)]
        answer = native.sql.format(*values)
        if native.when and "{" in native.when:
            # It reads values, and AND does not promise to test their shapes first.
            answer = f"CASE WHEN {native.when.format(*values)} THEN {answer} END"
        elif native.when:
            guards.append(native.when)
        branches.append(f"WHEN {' AND '.join(guards) or 'TRUE'} THEN {answer}")
    return f"CASE {' '.join(branches)} END" if branches else None


def _fits(shape: Shape, term: Term) -> bool:
    return len(term) <= (shape.longest or len(term)) and bool(re.search(shape.pattern, term))


def _guard(shape: Shape, term: str) -> str:
    if shape.guard:
        return shape.guard.format(term)
    if shape.longest:
        term = f"CASE WHEN LENGTH({term}) <= {shape.longest} THEN {term} END"
    return f"REGEXP_MATCHES({term}, '{shape.pattern}')"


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
        return type(node)(**{key: rebuilt(value, names) for key, value in node.args.items()})

    tree: exp.Expr = rebuilt(_parsed(template), named)
    return tree
