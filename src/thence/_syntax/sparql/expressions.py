"""Expressions, and the aggregates in them."""

from collections.abc import Callable, Mapping
from functools import partial

from thence._syntax.sparql.signatures import AGGREGATES, COMPARISONS, call_of, check_call
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.sparql.tree import (
    Aggregate,
    Call,
    Exists,
    Expression,
    Extend,
    Group,
    Pattern,
    Variable,
    apply,
    fresh,
)
from thence._terms.text import is_iri, literal
from thence._terms.vocabulary import THENCE

Aggregates = list[tuple[Aggregate, Expression | None]]
"""Each with the expression that its argument stands for."""

_SIGNS = {"!": "!", "+": "positive", "-": "negative"}
_LEVELS = (("||",), ("&&",), (*COMPARISONS, "IN", "NOT"), ("+", "-"), ("*", "/"))
_PRECEDENCE = {operator: level for level, each in enumerate(_LEVELS) for operator in each}


def parse_expression(text: str, prefixes: Mapping[str, str]) -> Expression:
    """One without EXISTS or aggregates."""
    tokens = QueryTokens(text, "expression", prefixes)
    tokens.max_nesting *= 3  # It was written with more brackets, and with its BINDs spelled out.
    expression = ExpressionParser(tokens).expression()
    if tokens.peek().kind != "end":
        tokens.unexpected("an operator")
    return expression


def grouping(pattern: Pattern, keys: tuple[Variable, ...], aggregates: Aggregates) -> Group:
    for aggregate, argument in aggregates:
        if aggregate.argument and argument:
            pattern = Extend(pattern, aggregate.argument, argument)
    return Group(pattern, keys, tuple(aggregate for aggregate, _ in aggregates))


class ExpressionParser:
    """Each aggregate is replaced by a variable, and added to `aggregates` if they are allowed."""

    def __init__(
        self,
        tokens: QueryTokens,
        group: Callable[[], Pattern] | None = None,
        aggregates: Aggregates | None = None,
    ) -> None:
        self._tokens = tokens
        self._group = group
        self._aggregates = aggregates

    def at_constraint(self) -> bool:
        tokens = self._tokens
        if tokens.word in ("HAVING", "VALUES"):
            return False
        is_call = tokens.peek().kind in ("word", "name", "iri") and tokens.peek(1).text == "("
        return is_call or tokens.word in ("(", "EXISTS", "NOT")

    def constraint(self) -> Expression:
        if not self.at_constraint():
            self._tokens.unexpected("an expression in brackets, or a function call")
        return self._primary()

    def expression(self, lowest: int = 0) -> Expression:
        """Up to the first operator whose precedence is below `lowest`."""
        tokens = self._tokens
        left, highest = self._unary(), len(_LEVELS)
        while lowest <= (level := _PRECEDENCE.get(tokens.word, -1)) <= highest:
            operator, highest = tokens.take().text.upper(), level
            if operator in ("||", "&&"):
                others = tokens.separated(operator, partial(self.expression, level + 1))
                left = apply(operator, left, *others)
            elif operator == "IN":
                left = apply("IN", left, *self._arguments())
            elif operator == "NOT":
                tokens.require("IN")
                left = apply("!", apply("IN", left, *self._arguments()))
            else:
                left = apply(operator, left, self.expression(level + 1))
            highest -= level == _PRECEDENCE["="]  # Comparisons do not chain.
        return left

    def _unary(self) -> Expression:
        tokens = self._tokens
        if tokens.word not in _SIGNS or tokens.at_signed_number():
            return self._primary()
        return apply(_SIGNS[tokens.take().text], self._primary())

    def _primary(self) -> Expression:
        if self._tokens.word != "(":
            return self._operand()
        with self._tokens.within("()"):
            return self.expression()

    def _arguments(self) -> tuple[Expression, ...]:
        tokens = self._tokens
        with tokens.within("()"):
            arguments = () if tokens.word == ")" else tuple(tokens.separated(",", self.expression))
            if tokens.word != ")":
                tokens.unexpected("',' or ')'")
            return arguments

    def _operand(self) -> Expression:
        tokens = self._tokens
        first = tokens.peek()
        if self._group and tokens.keyword("NOT"):
            tokens.require("EXISTS")
            return Call("!", (Exists(self._group()),))
        if self._group and tokens.keyword("EXISTS"):
            return Exists(self._group())
        if tokens.word in AGGREGATES:
            return self._aggregate()
        if first.kind == "word" and tokens.peek(1).text == "(":
            name = tokens.take().text.upper()
        else:
            name = tokens.node("an expression")
            if not is_iri(name) or tokens.word != "(":
                return name
        call = call_of(name, self._arguments())
        try:
            check_call(call)
        except ValueError as error:
            tokens.refuse(f"{first.text}() {error}", first)
        if name in ("IRI", "URI") and tokens.base:
            return Call(THENCE.resolve, (*call.arguments, literal(tokens.base)))
        return call

    def _aggregate(self) -> Expression:
        tokens = self._tokens
        name, separator = tokens.word, " "
        if self._aggregates is None:
            tokens.fail(f"{name} belongs in {tokens.place_of_aggregates}, outside other aggregates")
        tokens.take()
        with tokens.within("()"):
            distinct = tokens.keyword("DISTINCT")
            counts_rows = name == "COUNT" and tokens.accept("*")
            argument = None if counts_rows else ExpressionParser(tokens, self._group).expression()
            if name == "GROUP_CONCAT" and tokens.accept(";"):
                tokens.require("SEPARATOR")
                tokens.expect("=")
                if tokens.peek().kind != "string":
                    tokens.unexpected("a string")
                separator = tokens.string()
        aggregate = Aggregate(fresh(), name, None if counts_rows else fresh(), distinct, separator)
        self._aggregates.append((aggregate, argument))
        return aggregate.result
