"""The operators of SPARQL's expressions, by precedence. Queries and rules build their own trees."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

from thence._syntax.sparql.tokens import QueryTokens

Tree = TypeVar("Tree")

_COMPARISONS = ("=", "!=", "<", ">", "<=", ">=")


class OperatorParser(ABC, Generic[Tree]):
    def __init__(self, tokens: QueryTokens) -> None:
        self._tokens = tokens

    def expression(self) -> Tree:
        return self._connected("||", lambda: self._connected("&&", self._comparison))

    def primary(self) -> Tree:
        if self._tokens.word != "(":
            return self._operand()
        with self._tokens.within("()"):
            return self.expression()

    @abstractmethod
    def _operand(self) -> Tree:
        """Reads a variable, a term or a call."""

    @abstractmethod
    def _operation(self, operator: str, *operands: Tree) -> Tree:
        """`operator` is a key of `SPIN_FUNCTIONS`. A run of `||` or `&&` comes all at once."""

    def _arguments(self) -> tuple[Tree, ...]:
        tokens = self._tokens
        with tokens.within("()"):
            arguments = () if tokens.word == ")" else tuple(tokens.separated(",", self.expression))
            if tokens.word != ")":
                tokens.unexpected("',' or ')'")
            return arguments

    def _connected(self, operator: str, read: Callable[[], Tree]) -> Tree:
        operands = self._tokens.separated(operator, read)
        return self._operation(operator, *operands) if operands[1:] else operands[0]

    def _comparison(self) -> Tree:
        tokens = self._tokens
        left = self._sum()
        if tokens.word in _COMPARISONS:
            return self._operation(tokens.take().text, left, self._sum())
        if tokens.word not in ("NOT", "IN"):
            return left
        operator = "NOT IN" if tokens.keyword("NOT") else "IN"
        tokens.require("IN")
        return self._operation(operator, left, *self._arguments())

    def _sum(self) -> Tree:
        return self._folded(("+", "-"), lambda: self._folded(("*", "/"), self._unary))

    def _folded(self, operators: tuple[str, str], read: Callable[[], Tree]) -> Tree:
        result = read()
        while self._tokens.word in operators:
            result = self._operation(self._tokens.take().text, result, read())
        return result

    def _unary(self) -> Tree:
        tokens = self._tokens
        if tokens.word not in ("!", "+", "-") or tokens.at_signed_number():
            return self.primary()
        sign = tokens.take().text
        return self._operation(sign if sign == "!" else f"unary {sign}", self.primary())
