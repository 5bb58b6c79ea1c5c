"""Query forms, groups of patterns and solution modifiers.

https://www.w3.org/TR/sparql11-query/#sparqlQuery
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from thence._syntax.sparql.expressions import Aggregates, ExpressionParser, grouping
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.sparql.tree import (
    Call,
    Expression,
    Extend,
    Filter,
    Join,
    LeftJoin,
    Minus,
    Node,
    Pattern,
    Query,
    Select,
    Union,
    Values,
    Variable,
    fresh,
    in_scope,
    is_hidden,
    is_variable,
    joined,
    mentioned,
)
from thence._syntax.sparql.triples import BLANK, TriplesParser, template
from thence._syntax.tokens import Token
from thence._terms.text import Term

UPDATES = {"INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY"}
_ONE_GRAPH = "is not supported: a store merges all its inputs into one graph, so leave it out"
_NOT_TRIPLES = {"{", "}", "OPTIONAL", "MINUS", "FILTER", "BIND", "VALUES", "GRAPH", "SERVICE"}
_MAX_COUNT = 2**61


class _Column(NamedTuple):
    variable: Variable
    expression: Expression | None
    token: Token


def _needed(expression: Expression) -> list[Variable]:
    if isinstance(expression, Call):
        return [variable for argument in expression.arguments for variable in _needed(argument)]
    return [expression] if isinstance(expression, str) and is_variable(expression) else []


def _all_of(conditions: list[Expression]) -> Expression:
    return Call("&&", tuple(conditions)) if conditions[1:] else conditions[0]


class QueryParser:
    def __init__(self, tokens: QueryTokens) -> None:
        self._tokens = tokens
        self._plain = ExpressionParser(tokens, self._group)
        self._blank_nodes: set[Node] = set()

    def query(self, given: Pattern) -> Query:
        """The WHERE clause starts from the solutions of `given`."""
        tokens = self._tokens
        while tokens.word in ("PREFIX", "BASE"):
            tokens.directive()
        if tokens.word in UPDATES:
            tokens.fail(
                f"{tokens.word} starts an update, and a query only reads; "
                "to change a store, change its inputs and run `thence reason`"
            )
        if tokens.word == "SELECT":
            query = Query("SELECT", self._select(given), tokens.declared)
        elif tokens.keyword("ASK"):
            query = Query("ASK", self._modified(self._where(given)), tokens.declared)
        elif tokens.keyword("CONSTRUCT"):
            query = self._construct(given)
        elif tokens.keyword("DESCRIBE"):
            query = self._describe(given)
        else:
            tokens.unexpected("SELECT, ASK, CONSTRUCT or DESCRIBE")
        if tokens.peek().kind != "end":
            tokens.unexpected("the end of the query")
        return query

    def _construct(self, given: Pattern) -> Query:
        tokens = self._tokens
        is_short = tokens.word != "{"
        if is_short:
            self._refuse_from()
            tokens.require("WHERE")
        triples = template(tokens)
        select = self._modified(joined(given, *triples) if is_short else self._where(given))
        return Query("CONSTRUCT", select, tokens.declared, template=triples)

    def _describe(self, given: Pattern) -> Query:
        tokens = self._tokens
        nodes: list[Node] = []
        if not tokens.accept("*"):
            while not nodes or tokens.at_term():
                nodes.append(tokens.node("a variable, an IRI or *"))
        has_where = tokens.word in ("FROM", "WHERE", "{")
        select = self._modified(self._where(given) if has_where else given)
        return Query("DESCRIBE", select, tokens.declared, (), tuple(nodes) or select.variables)

    def _select(self, given: Pattern) -> Select:
        tokens = self._tokens
        tokens.require("SELECT")
        distinct = tokens.keyword("DISTINCT") or tokens.keyword("REDUCED")
        aggregates: Aggregates = []
        columns: list[_Column] = []
        star = tokens.peek()
        if not tokens.accept("*"):
            while (token := tokens.peek()).kind == "variable" or token.text == "(":
                if token.text == "(":
                    columns.append(self._named(ExpressionParser(tokens, self._group, aggregates)))
                else:
                    columns.append(_Column(tokens.variable(), None, token))
            if not columns:
                tokens.unexpected("a variable, (expression AS ?variable) or *")
        pattern = self._where(given)
        if tokens.word == "GROUP" and not columns:
            tokens.fail("SELECT * cannot go with GROUP BY; list the variables", star)
        return replace(self._modified(pattern, columns, aggregates), distinct=distinct)

    def _named(self, parser: ExpressionParser) -> _Column:
        with self._tokens.within("()"):
            expression = parser.expression()
            self._tokens.require("AS")
            token = self._tokens.peek()
            return _Column(self._tokens.variable(), expression, token)

    def _extended(self, pattern: Pattern, column: _Column) -> Pattern:
        if column.expression is None:
            return pattern
        if column.variable in in_scope(pattern):
            self._tokens.fail(f"{column.variable} is already bound; use a new name", column.token)
        return Extend(pattern, column.variable, column.expression)

    def _refuse_from(self) -> None:
        if self._tokens.word == "FROM":
            self._tokens.refuse(f"FROM {_ONE_GRAPH}")

    def _where(self, given: Pattern) -> Pattern:
        self._refuse_from()
        self._tokens.keyword("WHERE")
        return self._group(given)

    def _modified(
        self,
        pattern: Pattern,
        columns: Sequence[_Column] = (),
        aggregates: Aggregates | None = None,
    ) -> Select:
        """The pattern with all that may follow a WHERE clause."""
        tokens = self._tokens
        aggregates = aggregates or []
        parser = ExpressionParser(tokens, self._group, aggregates)
        pattern, keys = self._group_by(pattern)
        having: list[Expression] = []
        if tokens.keyword("HAVING"):
            while not having or parser.at_constraint():
                having.append(parser.constraint())
        sorting = self._order_by(parser)
        counts = self._counts()
        if is_grouped := bool(keys or aggregates):
            pattern = grouping(pattern, keys, aggregates)
        if having:
            pattern = Filter(pattern, _all_of(having))
        if tokens.keyword("VALUES"):
            pattern = joined(pattern, self._values())
        for column in columns:
            if is_grouped:
                self._check_grouped(column, in_scope(pattern))
            pattern = self._extended(pattern, column)
        selected = [column.variable for column in columns]
        selected = selected or [each for each in in_scope(pattern) if not is_hidden(each)]
        order = []
        for expression, descends in sorting:
            order.append((key := fresh(), descends))
            pattern = Extend(pattern, key, expression)
        variables = tuple(dict.fromkeys(selected))
        offset, limit = counts.get("OFFSET", 0), counts.get("LIMIT")
        return Select(pattern, variables, order=tuple(order), offset=offset, limit=limit)

    def _check_grouped(self, column: _Column, known: list[Variable]) -> None:
        for variable in _needed(column.expression or column.variable):
            if variable not in known:
                advice = f"add it to GROUP BY, or use an aggregate such as SAMPLE({variable})"
                self._tokens.fail(f"{variable} has no one value in a group; {advice}", column.token)

    def _group_by(self, pattern: Pattern) -> tuple[Pattern, tuple[Variable, ...]]:
        tokens = self._tokens
        if not tokens.keyword("GROUP"):
            return pattern, ()
        tokens.require("BY")
        keys: list[Variable] = []
        while not keys or tokens.peek().kind == "variable" or self._plain.at_constraint():
            name, token = None, tokens.peek()
            if token.text == "(":
                with tokens.within("()"):
                    key = self._plain.expression()
                    name = tokens.variable() if tokens.keyword("AS") else None
            else:
                key = tokens.variable() if token.kind == "variable" else self._plain.constraint()
            if name is None and isinstance(key, str) and is_variable(key):
                keys.append(key)
            else:
                keys.append(name or fresh())
                pattern = self._extended(pattern, _Column(keys[-1], key, token))
        return pattern, tuple(dict.fromkeys(keys))

    def _order_by(self, parser: ExpressionParser) -> list[tuple[Expression, bool]]:
        tokens = self._tokens
        keys: list[tuple[Expression, bool]] = []
        if tokens.keyword("ORDER"):
            tokens.require("BY")
            while not keys or tokens.peek().kind == "variable" or parser.at_constraint():
                descends = not tokens.keyword("ASC") and tokens.keyword("DESC")
                is_bare = tokens.peek().kind == "variable"
                keys.append((tokens.variable() if is_bare else parser.constraint(), descends))
        return keys

    def _counts(self) -> dict[str, int]:
        tokens = self._tokens
        counts: dict[str, int] = {}
        while (word := tokens.word) in ("LIMIT", "OFFSET") and word not in counts:
            tokens.take()
            if tokens.peek().kind != "number" or not tokens.word.isdigit():
                tokens.unexpected("a whole number")
            counts[word] = min(int(tokens.take().text.lstrip("0")[:20] or 0), _MAX_COUNT)
        return counts

    def _values(self) -> Values:
        tokens = self._tokens

        def cell() -> Term | None:
            return None if tokens.keyword("UNDEF") else tokens.term("an IRI, a literal or UNDEF")

        def row() -> tuple[Term | None, ...]:
            with tokens.within("()"):
                return tuple(cell() for _ in variables)

        variables: list[Variable] = []
        if is_table := tokens.word == "(":
            with tokens.within("()"):
                while tokens.word != ")":
                    token = tokens.peek()
                    if (variable := tokens.variable()) in variables:
                        tokens.fail(f"{variable} is listed twice", token)
                    variables.append(variable)
        else:
            variables.append(tokens.variable())
        rows = []
        with tokens.within("{}"):
            while tokens.word != "}":
                rows.append(row() if is_table else (cell(),))
        return Values(tuple(variables), tuple(rows))

    def _group(self, given: Pattern | None = None) -> Pattern:
        pattern, condition = self._group_and_condition(given or Join())
        return Filter(pattern, condition) if condition else pattern

    def _group_and_condition(self, pattern: Pattern) -> tuple[Pattern, Expression | None]:
        tokens = self._tokens
        conditions = []
        own_blank_nodes: set[Node] = set()
        with tokens.within("{}"):
            if tokens.word == "SELECT":
                return joined(pattern, self._select(Join())), None
            while tokens.word != "}":
                if tokens.keyword("FILTER") or (
                    tokens.is_lenient and tokens.word in ("NOT", "EXISTS")
                ):
                    conditions.append(self._plain.constraint())
                elif tokens.word in _NOT_TRIPLES:
                    own_blank_nodes.clear()
                    pattern = self._followed(pattern)
                else:
                    pattern = joined(pattern, self._triples(own_blank_nodes))
                tokens.accept(".")
        return pattern, _all_of(conditions) if conditions else None

    def _followed(self, pattern: Pattern) -> Pattern:
        """The pattern so far, with the group's next element, which is no triple pattern."""
        tokens = self._tokens
        if tokens.word == "SERVICE":
            tokens.refuse("SERVICE is not supported: a query never uses the network")
        if tokens.word == "GRAPH":
            tokens.refuse(f"GRAPH {_ONE_GRAPH}")
        if tokens.keyword("OPTIONAL"):
            return LeftJoin(pattern, *self._group_and_condition(Join()))
        if tokens.keyword("MINUS"):
            return Minus(pattern, self._group())
        if tokens.keyword("BIND"):
            return self._extended(pattern, self._named(self._plain))
        if tokens.keyword("VALUES"):
            return joined(pattern, self._values())
        groups = tokens.separated("UNION", self._group)
        return joined(pattern, Union(tuple(groups)) if groups[1:] else groups[0])

    def _triples(self, own_blank_nodes: set[Node]) -> Join:
        tokens = self._tokens
        parser = TriplesParser(tokens, paths=True, taken=self._blank_nodes - own_blank_nodes)
        triples = joined(*parser.same_subject())
        if tokens.word != "." and tokens.word not in _NOT_TRIPLES and not tokens.is_lenient:
            tokens.unexpected("'.' or '}'")
        own_blank_nodes.update(node for node in mentioned(triples) if node.startswith(BLANK))
        self._blank_nodes |= own_blank_nodes
        return triples
