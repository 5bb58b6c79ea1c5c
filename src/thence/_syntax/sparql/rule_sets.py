"""SPARQL-RL, the W3C's draft rule language, as the trees of the CONSTRUCT queries that it means.

The grammar is `sparql12-rl/sparql-rl-grammar.bnf` in https://github.com/w3c/data-shapes.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile
from typing import NamedTuple, NoReturn

from thence._syntax.habits import IN_SPARQL_RL
from thence._syntax.sparql.expressions import Aggregates, ExpressionParser, grouping
from thence._syntax.sparql.signatures import AGGREGATES
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.sparql.tree import (
    Exists,
    Expression,
    Extend,
    Filter,
    Join,
    Pattern,
    Select,
    Triple,
    Variable,
    apply,
    in_scope,
    is_hidden,
    joined,
    mentioned,
)
from thence._syntax.sparql.triples import TriplesParser, template
from thence._syntax.tokens import Token
from thence._terms.text import Term

_RDF_12 = re.compile(r"<<|\{\||~|--(ltr|rtl)")
_ELEMENTS = ("FILTER", "NOT", "SET", "GROUP")

_Step = Join | Callable[[Pattern], Pattern]
"""Triple patterns, or an element that works on the solutions before it."""


class Statement(NamedTuple):
    """A RULE, or a block of DATA, which has no `where`."""

    templates: tuple[Triple, ...]
    where: Pattern | None = None
    name: Term | None = None
    line: int = 0
    text: str = ""
    """The rule with the declarations that it needs, so that it can be read again alone."""


class RuleSetParser(QueryTokens):
    habits = IN_SPARQL_RL
    place_of_aggregates = "the square brackets of GROUP BY ?key { pattern } [ ?n := COUNT(*) ]"

    def statements(self) -> Iterator[Statement]:
        while (first := self.peek()).kind != "end":
            if self.word in ("PREFIX", "BASE"):
                self.directive()
            elif self.keyword("VERSION"):
                if self.peek().kind != "string":
                    self.unexpected("a string")
                self.take()
            elif self.word == "IMPORTS":
                self.fail("IMPORTS is not followed; name that file among the inputs")
            elif self.keyword("DATA"):
                yield self._data(first)
            elif self.word == "RULE":
                yield self._rule()
            else:
                self.unexpected("RULE, DATA, PREFIX or BASE")

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.peek()
        if _RDF_12.match(self._lines[token.line - 1], token.column - 1):
            self.fail("RDF 1.2's triple terms, annotations and text directions are not supported")
        super().unexpected(wanted)

    def _data(self, first: Token) -> Statement:
        triples = template(self)
        if named := [name for name in in_scope(Join(triples)) if not is_hidden(name)]:
            self.fail(f"DATA cannot hold a variable, such as {named[0]}", first)
        if any(triple.s.startswith('"') for triple in triples):
            self.fail("a literal cannot be a subject in DATA", first)
        return Statement(triples)

    def _rule(self) -> Statement:
        start, first = self.position, self.take()
        name = None if self.word == "{" else self.named("'{', or an IRI that names the rule")
        templates = template(self)
        self.require("WHERE")
        where = _applied(self._steps(set()))
        return Statement(templates, where, name, first.line, self._text_since(start))

    def _text_since(self, start: int) -> str:
        tokens = self._tokens[start : self.position]
        lines = self._lines[tokens[0].line - 1 : tokens[-1].line]
        lines[-1] = lines[-1][: tokens[-1].column]
        lines[0] = lines[0][tokens[0].column - 1 :]
        used = {token.text.partition(":")[0] for token in tokens if token.kind == "name"}
        prefixes = [f"PREFIX {p}: <{self.declared[p]}>" for p in sorted(used & set(self.declared))]
        return "\n".join([f"BASE <{self.base}>"] * bool(self.base) + prefixes + lines)

    def _steps(self, known: set[Variable]) -> list[_Step]:
        """A pattern in braces. `known` has the variables that are bound, and gains its own."""
        if self.word in ("GROUND", "DATA"):
            self.fail(f"{self.word} is not supported here: a rule matches inferred facts too")
        steps: list[_Step] = []
        with self.within("{}"):
            while self.word != "}":
                if self.word in _ELEMENTS:
                    steps.append(self._element(known))
                else:
                    steps.append(triples := joined(*TriplesParser(self, paths=True).same_subject()))
                    known.update(in_scope(triples))
                    if self.word not in (".", "}", *_ELEMENTS):
                        self.unexpected("'.', '}', FILTER, NOT, SET or GROUP")
                self.accept(".")
        return steps

    def _element(self, known: set[Variable]) -> _Step:
        if self.keyword("FILTER"):
            return partial(Filter, condition=self._read(ExpressionParser(self).constraint, known))
        if self.keyword("NOT"):
            return partial(Filter, condition=apply("!", Exists(_applied(self._steps({*known})))))
        if self.keyword("GROUP"):
            return self._group(known)
        self.require("SET")
        with self.within("()"):
            variable = self._assigned(known)
            expression = self._read(ExpressionParser(self).expression, known)
        known.add(variable)
        return partial(_set, variable=variable, expression=expression)

    def _group(self, known: set[Variable]) -> _Step:
        keys: dict[Variable, Token] = {}
        if self.keyword("BY"):
            while not keys or self.peek().kind == "variable":
                token = self.peek()
                keys[self.variable()] = token
        given = tuple(key for key in keys if key in known)
        inside = set(given)
        steps = self._steps(inside)
        for key in keys.keys() - inside:
            self.fail(f"nothing binds {key}, in the group or before it", keys[key])
        aggregates: Aggregates = []
        results: dict[Variable, Expression] = {}

        def assignment() -> None:
            variable = self._assigned({*known, *inside, *results})
            if self.word not in AGGREGATES:
                self.unexpected("COUNT, SUM, MIN, MAX or AVG")
            parser, token = ExpressionParser(self, None, aggregates), self.peek()
            results[variable] = parser.constraint()
            self._check_bound(aggregates[-1][1] or Join(), inside, token)

        with self.within("[]"):
            if self.word != "]":
                self.separated(",", assignment)
        known.update(keys, results)

        def step(before: Pattern) -> Pattern:
            # The group sees the keys that are bound before it, unless it binds them itself.
            leading = _applied(list(takewhile(lambda each: isinstance(each, Join), steps)))
            borrows = not set(given) <= set(in_scope(leading))
            context = Select(before, given, distinct=True) if borrows else Join()
            groups: Pattern = grouping(_applied([joined(context), *steps]), tuple(keys), aggregates)
            for variable, result in results.items():
                groups = _set(groups, variable, result)
            return joined(before, Select(groups, (*keys, *results)))

        return step

    def _assigned(self, known: set[Variable]) -> Variable:
        token = self.peek()
        if (variable := self.variable()) in known:
            self.fail(f"{variable} is already bound; use a new name", token)
        if not (self.accept(":") and self.accept("=")):
            self.unexpected("':='")
        return variable

    def _read(self, parse: Callable[[], Expression], known: set[Variable]) -> Expression:
        token = self.peek()
        self._check_bound(expression := parse(), known, token)
        return expression

    def _check_bound(self, tree: Expression | Pattern, known: set[Variable], token: Token) -> None:
        for variable in sorted(mentioned(tree) - known):
            self.fail(f"nothing before this binds {variable}; put its pattern first", token)


def _set(pattern: Pattern, variable: Variable, expression: Expression) -> Pattern:
    """Unlike BIND, it drops a solution for which the expression has no value."""
    return Filter(Extend(pattern, variable, expression), apply("BOUND", variable))


def _applied(steps: list[_Step]) -> Pattern:
    pattern: Pattern = Join()
    for step in steps:
        pattern = joined(pattern, step) if isinstance(step, Join) else step(pattern)
    return pattern
