"""Turns built-in atoms into FILTERs, BINDs and list patterns, each after its inputs."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from thence._builtins import BuiltinError, solve
from thence._builtins.expressions.builtin import expression_of
from thence._convert.model import (
    PREFIXES,
    Bind,
    Element,
    Filter,
    Length,
    Member,
    Split,
    UnconvertibleError,
)
from thence._convert.recipes import RECIPES
from thence._convert.strings import Strings
from thence._convert.time_recipes import CALENDAR_RECIPES
from thence._rules.expressions import filter_call
from thence._rules.model import NOW, Argument, Atom, Call, is_variable, variables
from thence._rules.printing import atom_text, brief_text
from thence._rules.safety import is_ready
from thence._syntax.sparql import tree
from thence._syntax.sparql.expressions import ExpressionParser
from thence._syntax.sparql.signatures import MATH
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.sparql.tree import Expression, apply, mentioned, substituted, walk
from thence._terms.datatypes.values import TRUE
from thence._terms.graph import Graph
from thence._terms.text import is_blank
from thence._terms.vocabulary import RDF, SWRLB, THENCE, shorten
from thence.errors import InputError

_CALENDAR = {SWRLB[name] for name in CALENDAR_RECIPES}
_LINKS = {SWRLB.first: RDF.first, SWRLB.rest: RDF.rest}
PATTERN_BUILTINS = {*_LINKS, SWRLB.member, SWRLB.length, SWRLB.tokenize}


class Steps:
    def __init__(
        self,
        graph: Graph,
        patterns: Sequence[Atom],
        fresh: Callable[[str], Argument],
        strings: Strings,
    ) -> None:
        self._graph = graph
        self._patterns = patterns
        self._fresh = fresh
        self._strings = strings
        self.bound = set(variables(patterns))
        self.elements: list[Element] = []
        self.needs: list[str] = []

    def add_calls(self, calls: Sequence[Call]) -> None:
        waiting = list(calls)
        while waiting:
            call = next((call for call in waiting if is_ready(call, self.bound)), waiting[0])
            waiting.remove(call)
            try:
                self._add(call)
            except UnconvertibleError as error:
                raise UnconvertibleError(f"{atom_text(call)}: {error}") from None

    def _is_known(self, argument: Argument) -> bool:
        return not is_variable(argument) or argument in self.bound

    def _add(self, call: Call) -> None:
        builtin, (first, *rest) = call
        if builtin == SWRLB.member and is_blank(rest[0]) and self._is_known(first):
            members = self._graph.members(rest[0])
            if not any(map(is_blank, members)):
                self.elements.append(Filter(apply("IN", first, *members)))
                return
        if any(map(is_blank, call.arguments)):
            raise UnconvertibleError("a query cannot name a blank node; give the list an IRI")
        if builtin in PATTERN_BUILTINS:
            self._add_pattern(call)
        elif builtin == THENCE.sparql:
            self._add_expression(call)
        elif builtin in RECIPES:
            self._add_recipe(call, self._recipe(call))
        else:
            raise UnconvertibleError("SPARQL cannot express this built-in")

    def _add_expression(self, call: Call) -> None:
        result, text, *inputs = call.arguments
        values = {f"?a{n}": apply("NOW") if a == NOW else a for n, a in enumerate(inputs, 1)}
        expression = substituted(expression_of(text), values)
        if any(isinstance(part, tree.Call) and part.name in THENCE for part in walk(expression)):
            raise UnconvertibleError("SPARQL cannot make the same new term in every run")
        if result == TRUE:
            self.elements.append(Filter(expression))
        else:
            self._assign(result, expression)

    def _assign(self, result: Argument, expression: Expression) -> None:
        if not self._is_known(result):
            self.elements.append(Bind(expression, result))
            self.bound.add(result)
        else:
            self.elements.append(Filter(apply("=", result, expression)))

    def _add_pattern(self, call: Call) -> None:
        """A result that is already known is compared by value, as a pattern would not do."""
        builtin, (result, source, *rest) = call
        found = self._fresh("found") if self._is_known(result) else result
        if builtin == SWRLB.tokenize:
            if rest[1:]:
                raise UnconvertibleError("spif:split takes no flags")
            self.needs.append("needs spif:split, a magic property that is not in SPARQL 1.1")
            self.elements += [Split(found, source, rest[0]), Filter(apply("!=", source, '""'))]
        elif builtin == SWRLB.length:
            self.elements.append(Length(source, found, self._leading_to(source)))
        elif builtin == SWRLB.member:
            self.elements.append(Member(source, found))
        else:
            self.elements.append(Atom(source, _LINKS[builtin], found))
        self.bound.add(found)
        if found != result:
            self.elements.append(Filter(apply("=", result, found)))

    def _leading_to(self, items: Argument) -> tuple[Element, ...]:
        if not is_variable(items):
            return ()
        direct = [pattern for pattern in self._patterns if items in pattern]
        return (direct[0],) if direct else (*self._patterns, *self.elements)

    def _recipe(self, call: Call) -> list[Filter | Bind]:
        """The first of the built-in's recipes whose inputs are known."""
        recipes = RECIPES[call.builtin]
        texts = recipes(call.arguments) if callable(recipes) else recipes
        known = {
            f"?{n}" for n, argument in enumerate(call.arguments, 1) if self._is_known(argument)
        }
        for text in (texts,) if isinstance(texts, str) else texts:
            try:
                steps = list(_steps_of(text))
            except InputError:
                break  # Only the user's own formula can fail to parse.
            read = {name for step in steps for name in mentioned(step.expression)}
            if all(name in known for name in read if name[1].isdigit()):
                return steps
        raise UnconvertibleError("SPARQL cannot express this use of the built-in")

    def _add_recipe(self, call: Call, steps: Sequence[Filter | Bind]) -> None:
        arguments = {f"?{place}": argument for place, argument in enumerate(call.arguments, 1)}
        own = {s.variable for s in steps if isinstance(s, Bind)}.difference(arguments)
        names = arguments | {name: self._fresh(name[1:]) for name in sorted(own)}
        inputs: dict[Argument, Expression] = {**names}
        if call.builtin == SWRLB.stringConcat:
            inputs |= {place: self._as_string(names[place]) for place in list(arguments)[1:]}
        if call.builtin in _CALENDAR:
            self.needs.append("needs + and - on dates and times, an extension of SPARQL 1.1")
        for step in steps:
            expression = substituted(step.expression, inputs)
            self.needs += [
                f"needs {shorten(part.name, PREFIXES)}, an XPath function not in SPARQL 1.1"
                for part in walk(expression)
                if isinstance(part, tree.Call) and part.name in MATH
            ]
            if isinstance(step, Filter):
                if not _always_holds(expression):
                    self.elements.append(Filter(expression))
            else:
                self._assign(names[step.variable], expression)

    def _as_string(self, argument: Argument) -> Expression:
        sources = [p for _, p, o in self._patterns if o == argument and self._strings.is_likely(p)]
        if not sources and not argument.endswith('"'):
            return apply("STR", argument)
        if is_variable(argument) and not any(map(self._strings.is_declared, sources)):
            self.needs.append(
                f"takes the values of {brief_text(sources[0])} to be strings; if they are not, "
                "declare its rdfs:range"
            )
        return argument


def _steps_of(recipe: str) -> Iterator[Filter | Bind]:
    """In the order in which they are written."""
    tokens = QueryTokens(recipe, "recipe", PREFIXES)
    parser = ExpressionParser(tokens)
    while tokens.peek().kind != "end":
        if tokens.keyword("FILTER"):
            yield Filter(parser.constraint())
        else:
            tokens.require("BIND")
            with tokens.within("()"):
                expression = parser.expression()
                tokens.require("AS")
                yield Bind(expression, tokens.variable())


def _always_holds(test: Expression) -> bool:
    if not mentioned(test):
        with suppress(BuiltinError):
            return bool(solve(*filter_call(test), {}))
    return False
