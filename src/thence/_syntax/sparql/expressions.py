"""Expressions, and the aggregates in them."""

from collections.abc import Callable, Mapping

from thence._syntax.sparql.operators import OperatorParser
from thence._syntax.sparql.signatures import AGGREGATES, call_of, check_call
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.sparql.tree import Aggregate, Call, Exists, Expression, Pattern, fresh
from thence._terms.text import is_iri, literal
from thence._terms.vocabulary import THENCE

Aggregates = list[tuple[Aggregate, Expression | None]]
"""Each with the expression that its argument stands for."""

_SIGNS = {"unary +": "positive", "unary -": "negative"}


def parse_expression(text: str, prefixes: Mapping[str, str]) -> Expression:
    """One without EXISTS or aggregates."""
    tokens = QueryTokens(text, "expression", prefixes)
    expression = ExpressionParser(tokens).expression()
    if tokens.peek().kind != "end":
        tokens.unexpected("an operator")
    return expression


class ExpressionParser(OperatorParser[Expression]):
    """Each aggregate is replaced by a variable, and added to `aggregates` if they are allowed."""

    def __init__(
        self,
        tokens: QueryTokens,
        group: Callable[[], Pattern] | None = None,
        aggregates: Aggregates | None = None,
    ) -> None:
        super().__init__(tokens)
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
        return self.primary()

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

    def _operation(self, operator: str, *operands: Expression) -> Expression:
        if operator == "NOT IN":
            return Call("!", (Call("IN", operands),))
        return Call(_SIGNS.get(operator, operator), operands)

    def _aggregate(self) -> Expression:
        tokens = self._tokens
        name, separator = tokens.word, " "
        if self._aggregates is None:
            tokens.fail(f"{name} belongs in SELECT, HAVING or ORDER BY, outside other aggregates")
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
