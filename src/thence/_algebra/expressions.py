"""A SPARQL expression as SQL: a column for each operation, which is NULL where SQL cannot tell.

NULL also stands for an error, and the two compose alike: `false && NULL` is false, whatever the
NULL stood for. The caller sends the rows whose last column is NULL to the Python evaluator.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from sqlglot import exp

from thence._algebra.calls_templates import extended, fill, native_template, text_sql
from thence._builtins.expressions.natives import TRUTH, natives_of
from thence._builtins.expressions.rows import attempt, compile_expression
from thence._builtins.native import Native, as_literal
from thence._syntax.sparql.signatures import TESTS
from thence._syntax.sparql.tree import Call, Expression, Variable, mentioned, substituted
from thence._terms.datatypes.values import FALSE, TRUE
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import XSD

# Beyond these, an engine takes longer to plan the SQL than Python to evaluate the expression.
_DEEPEST = 24
_MOST_OPERATIONS = 200


class _Operand(NamedTuple):
    sql: exp.Expr
    level: int = 0
    """How many projections must come before it can be read."""
    is_boolean: bool = False
    """Whether it is SQL's boolean rather than the text of a term."""
    constant: Term | None = None
    is_exact: bool = False
    """Whether NULL can only mean that it has no value."""


def expression_sql(
    relation: exp.Select,
    expression: Expression,
    columns: Mapping[Variable, exp.Expr],
    constants: Mapping[Variable, Term],
    dialect: str,
    *,
    as_test: bool,
) -> tuple[exp.Select, exp.Expr | None]:
    """The relation with more columns, and SQL over those for the term or its truth, if any."""
    compiler = _Compiler(columns, dialect)
    result = compiler.operand(substituted(expression, constants))
    if not (result := compiler.truth(result) if as_test else compiler.term(result)):
        return relation, None
    for level in compiler.levels:
        relation = extended(relation, level)
    return relation, result.sql


def _is_iri(expression: Expression) -> bool:
    return isinstance(expression, str) and is_iri(expression)


def _places(start: int, stop: int) -> str:
    return ", ".join(f"t{place}" for place in range(start, stop))


class _Compiler:
    """Its methods give None for an operand that SQL can tell in no row."""

    def __init__(self, columns: Mapping[Variable, exp.Expr], dialect: str) -> None:
        self._dialect = dialect
        self._known: dict[Expression, _Operand | None] = {
            variable: _Operand(column, is_exact=True) for variable, column in columns.items()
        }
        self.levels: list[dict[str, exp.Expr]] = []

    def operand(self, expression: Expression) -> _Operand | None:
        if expression not in self._known:
            self._known[expression] = self._compiled(expression)
        return self._known[expression]

    def truth(self, operand: _Operand | None) -> _Operand | None:
        if operand and operand.constant in (TRUE, FALSE):
            return _Operand(exp.Boolean(this=operand.constant == TRUE), is_boolean=True)
        return operand if operand and operand.is_boolean else self._native(TRUTH, [operand], True)

    def term(self, operand: _Operand | None) -> _Operand | None:
        if operand and operand.is_boolean:
            return self._filled(as_literal("CAST(t0 AS TEXT)", XSD.boolean), [operand], False)
        return operand

    def _compiled(self, expression: Expression) -> _Operand | None:
        if not mentioned(expression):
            term = attempt(compile_expression(expression), {})
            return _Operand(text_sql(term), constant=term, is_exact=True) if term else None
        if not isinstance(expression, Call) or len(self._known) > _MOST_OPERATIONS:
            return None
        match expression.name, expression.arguments:
            case ("&&" | "||") as name, parts:
                return self._connected(name, [self.truth(self.operand(part)) for part in parts])
            case "!", [part]:
                return self._filled("NOT t0", [self.truth(self.operand(part))], True)
            case "IN", [sought, *names] if names and all(map(_is_iri, names)):
                operands = [self.term(self.operand(part)) for part in (sought, *names)]
                return self._filled(f"t0 IN ({_places(1, len(operands))})", operands, True)
            case "IN", [sought, *members] if 0 < len(members) <= _MOST_OPERATIONS:
                return self.operand(Call("||", tuple(Call("=", (sought, m)) for m in members)))
            case "BOUND", [variable]:
                return self._filled("t0 IS NOT NULL", [self.operand(variable)], True)
            case "IF", [condition, then, otherwise]:
                return self._choice(self.truth(self.operand(condition)), then, otherwise)
            case "COALESCE", parts:
                return self._first(parts)
        if not (natives := natives_of(expression.name, len(expression.arguments))):
            return None
        operands = [self.term(self.operand(part)) for part in expression.arguments]
        return self._native(natives, operands, expression.name in TESTS)

    def _connected(self, name: str, operands: Sequence[_Operand | None]) -> _Operand | None:
        if not (known := [self._named(operand) for operand in operands if operand]):
            return None
        tests = [operand.sql.copy() for operand in known] + [exp.null()] * (None in operands)
        connective = exp.And if name == "&&" else exp.Or
        sql = reduce(lambda left, right: connective(this=left, expression=right), tests)
        return _Operand(sql, max(operand.level for operand in known), is_boolean=True)

    def _choice(self, condition: _Operand | None, *branches: Expression) -> _Operand | None:
        if branches == (TRUE, FALSE):
            return condition
        unknown = _Operand(fill("CAST(NULL AS TEXT)"))
        terms = [self.term(self.operand(branch)) or unknown for branch in branches]
        return self._filled("CASE WHEN t0 THEN t1 WHEN NOT t0 THEN t2 END", [condition, *terms])

    def _first(self, parts: Sequence[Expression]) -> _Operand | None:
        """It can pass over an operand only if that surely has no value."""
        if parts and (test := self.operand(parts[0])) and test.is_boolean and not test.is_exact:
            return test
        terms: list[_Operand] = []
        for part in parts:
            if term := self.term(self.operand(part)):
                terms.append(term)
            if not (term and term.is_exact):
                break
        if not terms[1:]:
            return terms[0]._replace(is_exact=False) if terms else None
        return self._filled(f"COALESCE({_places(0, len(terms))})", terms)

    def _native(
        self, natives: Sequence[Native], operands: Sequence[_Operand | None], is_boolean: bool
    ) -> _Operand | None:
        constants = [operand and operand.constant for operand in operands]
        template = native_template(natives, constants, self._dialect)
        return self._filled(template, operands, is_boolean) if template else None

    def _filled(
        self, template: str, operands: Sequence[_Operand | None], is_boolean: bool = False
    ) -> _Operand | None:
        known = [operand for operand in operands if operand and operand.level < _DEEPEST]
        if len(known) < len(operands):
            return None
        named = list(map(self._named, known))
        sql = fill(template, *(operand.sql for operand in named))
        return _Operand(sql, max(operand.level for operand in named), is_boolean)

    def _named(self, operand: _Operand) -> _Operand:
        """As a column, so that a template can read it many times and compute it once."""
        if operand.is_exact or isinstance(operand.sql, exp.Boolean):
            return operand
        if operand.level == len(self.levels):
            self.levels.append({})
        level = self.levels[operand.level]
        unused = f"value_{operand.level + 1}_{len(level) + 1}"
        name = next((name for name, sql in level.items() if sql is operand.sql), unused)
        level[name] = operand.sql
        return operand._replace(sql=exp.column(name), level=operand.level + 1)
