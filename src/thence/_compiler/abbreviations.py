"""Functions that stand for long, recurring expressions, in SQL that is meant to be read."""

import re
from collections.abc import Iterator

from sqlglot import exp

from thence._algebra.calls_templates import fill
from thence._algebra.ids import term_id_sql
from thence._algebra.trees import column
from thence._builtins.native import LEXICAL

_LONGEST_PATTERN = 40
_DEFINITIONS = {
    "duckdb": "CREATE OR REPLACE MACRO {}(term) AS ",
    "spark": "CREATE OR REPLACE TEMPORARY FUNCTION {}(term STRING) RETURN ",
}


class Abbreviations:
    def __init__(self, dialect: str) -> None:
        self._dialect = dialect
        term = column("term")
        self._known = {
            term_id_sql(term, dialect): "term_id",
            fill(LEXICAL.format("t0"), term): "lexical_form",
        }
        self._used: dict[str, exp.Expr] = {}

    def shortened(self, query: exp.Query) -> exp.Expr:
        return query.transform(self._call, copy=False)

    def definitions(self) -> Iterator[tuple[str, exp.Expr]]:
        """The start of the statement that defines each function in use, and its body."""
        for name, body in sorted(self._used.items()):
            yield _DEFINITIONS[self._dialect].format(name), body.copy()

    def _call(self, node: exp.Expr) -> exp.Expr:
        if not isinstance(node, exp.Case | exp.Substring | exp.RegexpLike):
            return node
        if len(arguments := set(node.find_all(exp.Column))) != 1:
            return node
        body = node.transform(lambda each: column("term") if each in arguments else each)
        if isinstance(node, exp.RegexpLike) and len(node.expression.name) > _LONGEST_PATTERN:
            self._known.setdefault(body, self._name_of(node.expression.name))
        if not (name := self._known.get(body)):
            return node
        self._used[name] = body
        return exp.Anonymous(this=name, expressions=[arguments.pop().copy()])

    def _name_of(self, pattern: str) -> str:
        """A pattern lists the narrowest datatype first, and the widest last."""
        datatypes = re.findall(r"#\(\?:(\w+)", pattern) or ["text"]
        widest = "integer" if datatypes[-1].endswith("Integer") else datatypes[-1]
        stem = "is_own_value" if {"integer", "boolean"} <= set(datatypes) else f"is_plain_{widest}"
        taken = sum(re.fullmatch(rf"{stem}(_\d+)?", n) is not None for n in self._known.values())
        return f"{stem}_{taken + 1}" if taken else stem
