"""Parses the CONSTRUCT queries that can be rules.

rdflib's parser is not used: it fails on negative decimals and rewrites the spelling of numbers.
"""

from collections.abc import Mapping
from functools import partial, reduce
from typing import NoReturn

from thence._rules.model import Argument, Atom
from thence._rules.sparql_model import (
    MAX_NESTING,
    SPIN_FUNCTIONS,
    Bind,
    Construct,
    Expression,
    Filter,
    UnusableRuleError,
    apply,
)
from thence._syntax.sparql.operators import OperatorParser
from thence._syntax.sparql.tokens import QueryTokens
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import RDF

_OTHER_PATTERNS = {"OPTIONAL", "MINUS", "GRAPH", "SERVICE", "VALUES", "SELECT", "UNION"}
_MODIFIERS = {"FROM", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"}
_OTHER_QUERIES = {"SELECT", "ASK", "DESCRIBE", "INSERT", "DELETE", "WITH"}
_TERM = "a variable, an IRI or a literal"


def parse_construct(text: str, location: str, prefixes: Mapping[str, str]) -> Construct:
    return _Parser(_RuleTokens(text, location, prefixes)).query()


def parse_patterns(text: str, prefixes: Mapping[str, str]) -> list[Atom | Filter | Bind]:
    """What may stand between the braces of a WHERE clause."""
    return parse_construct(f"CONSTRUCT {{}} {{ {text} }}", "SPARQL", prefixes).where


def parse_expression(text: str, prefixes: Mapping[str, str]) -> Expression:
    return next(
        e.expression for e in parse_patterns(f"FILTER({text})", prefixes) if isinstance(e, Filter)
    )


class _RuleTokens(QueryTokens):
    def refuse(self, cause: str, token: object = None) -> NoReturn:
        raise UnusableRuleError(f"it is nested over {MAX_NESTING} deep")


class _Parser(OperatorParser[Expression]):
    def __init__(self, tokens: QueryTokens) -> None:
        super().__init__(tokens)
        self._elements: list[Atom | Filter | Bind] = []
        self._blank_nodes = 0

    def query(self) -> Construct:
        tokens = self._tokens
        while tokens.word in ("PREFIX", "BASE"):
            tokens.directive()
        if tokens.word in _OTHER_QUERIES:
            raise UnusableRuleError(f"it uses {tokens.word}, and is no CONSTRUCT query")
        tokens.require("CONSTRUCT")
        if tokens.word == "WHERE":
            raise UnusableRuleError("it constructs only what it matches")
        templates = self._group()
        self._refuse(_MODIFIERS)
        tokens.keyword("WHERE")
        where = self._group()
        self._refuse(_MODIFIERS)
        if tokens.peek().kind != "end":
            tokens.unexpected("the end of the query")
        triples = [template for template in templates if isinstance(template, Atom)]
        if len(triples) < len(templates):
            tokens.fail("FILTER and BIND belong after WHERE")
        return Construct(triples, where)

    def _refuse(self, keywords: set[str]) -> None:
        if self._tokens.word in keywords:
            raise UnusableRuleError(f"it uses {self._tokens.word}")

    def _group(self) -> list[Atom | Filter | Bind]:
        tokens = self._tokens
        tokens.expect("{")
        self._elements = []
        while not tokens.accept("}"):
            self._refuse(_OTHER_PATTERNS)
            if tokens.peek().text == "{":
                raise UnusableRuleError("it uses UNION, a subquery or a nested group")
            if tokens.keyword("FILTER"):
                self._elements.append(Filter(self.primary()))
            elif tokens.keyword("BIND"):
                self._elements.append(self._bind())
            else:
                described = tokens.peek().text == "["
                subject = self._node()
                if not described or tokens.peek().text not in (".", "}"):
                    self._properties(subject)
            tokens.accept(".")
        return self._elements

    def _bind(self) -> Bind:
        tokens = self._tokens
        with tokens.within("()"):
            expression = self.expression()
            if not tokens.keyword("AS") or tokens.peek().kind != "variable":
                tokens.unexpected("AS and a variable")
            return Bind(expression, tokens.variable())

    def _properties(self, subject: Argument) -> None:
        tokens = self._tokens
        while True:
            steps = tokens.separated("/", self._step)
            for value in tokens.separated(",", self._node):
                stops = [subject, *(self._blank_node() for _ in steps[1:]), value]
                for (predicate, inverse), start, end in zip(steps, stops, stops[1:], strict=False):
                    atom = Atom(end, predicate, start) if inverse else Atom(start, predicate, end)
                    self._elements.append(atom)
            if not tokens.accept(";"):
                return
            if tokens.word in {".", "]", "}", "FILTER", "BIND", *_OTHER_PATTERNS}:
                return

    def _step(self) -> tuple[Argument, bool]:
        tokens = self._tokens
        inverse = tokens.accept("^")
        if tokens.peek().text not in ("(", "!"):
            predicate = RDF.type if tokens.accept("a") else tokens.node(_TERM)
            if tokens.at_signed_number() or tokens.word not in ("*", "+", "?", "|"):
                return predicate, inverse
        raise UnusableRuleError("it uses a property path other than p/q and ^p")

    def _node(self) -> Argument:
        tokens = self._tokens
        if tokens.word == "[":
            node = self._blank_node()
            with tokens.within("[]"):
                if tokens.word != "]":
                    self._properties(node)
            return node
        if tokens.accept("("):
            if not tokens.accept(")"):
                raise UnusableRuleError("it uses a collection or a magic property")
            return RDF.nil
        if tokens.peek().text.startswith("_:"):
            return tokens.take().text
        return tokens.node(_TERM)

    def _blank_node(self) -> Term:
        self._blank_nodes += 1
        return f"_:.{self._blank_nodes}"

    def _operand(self) -> Expression:
        tokens = self._tokens
        name = tokens.word
        if name in ("EXISTS", "NOT"):
            raise UnusableRuleError("it uses EXISTS or NOT EXISTS")
        if tokens.peek().kind == "word" and tokens.peek(1).text == "(":
            if name not in SPIN_FUNCTIONS:
                raise UnusableRuleError(f"it uses {name}(), which is no fixed function of values")
            tokens.take()
            return apply(name, *self._arguments())
        term = tokens.node(_TERM)
        return apply(term, *self._arguments()) if is_iri(term) and tokens.word == "(" else term

    def _operation(self, operator: str, *operands: Expression) -> Expression:
        if operator in ("||", "&&"):
            return reduce(partial(apply, operator), operands)
        return apply(operator, *operands)
