"""Writes a query in the SPIN RDF vocabulary as SPARQL text, for the one parser to read."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from thence._rules.model import UnusableRuleError
from thence._rules.printing import brief_text
from thence._syntax.sparql.signatures import AGGREGATES, ARITIES, PREFIX
from thence._syntax.sparql.tokens import QueryTokens
from thence._terms.graph import Graph
from thence._terms.text import Term, is_blank, is_iri, is_literal, split_literal
from thence._terms.vocabulary import RDF, SP, SPIN

# fmt: off
_OPERATORS = {
    "||": "or", "&&": "and", "=": "eq", "!=": "ne", "<": "lt", ">": "gt", "<=": "le", ">=": "ge",
    "+": "add", "-": "sub", "*": "mul", "/": "divide",
}
_OTHERS = {
    "!": "not", "negative": "unaryMinus", "positive": "unaryPlus", "IN": "in", "NOT IN": "notIn",
    "ISBLANK": "isBlank", "ISIRI": "isIRI", "ISLITERAL": "isLiteral", "ISNUMERIC": "isNumeric",
    "ISURI": "isURI", "LANGMATCHES": "langMatches", "SAMETERM": "sameTerm",
}
# fmt: on
SPIN_FUNCTIONS = {
    **{name: SP[name.lower()] for name in ARITIES if not is_iri(name)},
    **{name: SP[local] for name, local in (_OPERATORS | _OTHERS).items()},
}
"""The class of each operator and function, by its name in the syntax tree."""

_FUNCTIONS = {term.lower(): name for name, term in SPIN_FUNCTIONS.items()}
_AGGREGATES = {SP[name.title().replace("_", "")]: name for name in AGGREGATES}
_BLOCKS = {SP.Optional: "OPTIONAL", SP.Minus: "MINUS"}
_EXISTS = {SP.exists: "EXISTS", SP.notexists: "NOT EXISTS"}
_REPEATS = {("0", "-2"): "*", ("1", "-2"): "+", ("0", "-1"): "?", ("0", "1"): "?"}
_NAMED_VARIABLE = re.compile(f"<(?:{re.escape(SPIN.address)}|{re.escape(SP.address)})_(\\w+)>")
_ARGUMENT = re.compile(f"<{re.escape(SP.address)}arg([0-9]{{1,4}})>")
_MOST_PARTS = 10_000


def construct_text(graph: Graph, node: Term) -> str:
    writer = _Writer(graph)
    return f"CONSTRUCT {writer.group(node, SP.templates)} {writer.where(node)}"


class _Writer:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._depth = self._parts = 0
        self._blanks: dict[str, str] = {}

    def group(self, node: Term, predicate: Term = SP.elements) -> str:
        return f"{{ {self._listed(node, predicate, self._element)} }}"

    def where(self, query: Term) -> str:
        for modifier in (SP["from"], SP.fromNamed, SP.limit, SP.offset):
            if self._graph.objects(query, modifier):
                raise UnusableRuleError(f"it uses {brief_text(modifier)}")
        clauses = [f"WHERE {self.group(query, SP.where)}"]
        for keyword, predicate in (("GROUP BY", SP.groupBy), ("HAVING", SP.having)):
            if text := self._listed(query, predicate, lambda key: f"({self._expression(key)})"):
                clauses.append(f"{keyword} {text}")
        return " ".join([*clauses, *map(self._element, self._graph.objects(query, SP["values"]))])

    def _element(self, node: Term) -> str:
        with self._nested():
            kind = self._graph.value(node, RDF.type) or node
            if kind == SP.Filter:
                return f"FILTER({self._expression(self._part(node, SP.expression))})"
            if kind in (SP.Bind, SP.Let):
                return "BIND" + self._named(node, self._part(node, SP.variable))
            if keyword := _BLOCKS.get(kind):
                return f"{keyword} {self.group(node)}"
            if kind.lower() in _EXISTS:
                return f"FILTER {self._expression(node)}"
            if kind == SP.Union and self._graph.objects(node, SP.elements):
                return self._listed(node, SP.elements, self._element, " UNION ")
            if kind == SP.SubQuery:
                return f"{{ {self._select(self._part(node, SP.query))} }}"
            if kind == SP.Values:
                return self._values(node)
            if node == RDF.nil or self._graph.objects(node, RDF.first):
                return f"{{ {' '.join(map(self._element, self._graph.members(node)))} }}"
            return self._triple(node, kind)

    def _triple(self, node: Term, kind: Term) -> str:
        if path := self._graph.value(node, SP.path):
            verb = self._path(path)
        elif self._graph.objects(node, SP.predicate):
            verb = self._term(self._part(node, SP.predicate))
        else:
            what = "a part that has no type" if kind == node else brief_text(kind)
            raise UnusableRuleError(f"it uses {what}")
        subject, value = (self._term(self._part(node, end)) for end in (SP.subject, SP.object))
        return f"{subject} {verb} {value} ."

    def _path(self, node: Term) -> str:
        with self._nested():
            kind = self._graph.value(node, RDF.type) if is_blank(node) else None
            if kind in (SP.SeqPath, SP.AltPath):
                first, second = (self._path(self._part(node, p)) for p in (SP.path1, SP.path2))
                return f"({first}{'/' if kind == SP.SeqPath else '|'}{second})"
            if kind == SP.ReverseLinkPath:
                return f"(^{self._term(self._part(node, SP.node))})"
            if kind not in (SP.ReversePath, SP.ModPath):
                return self._term(node)
            inner = self._path(self._part(node, SP.subPath))
            if kind == SP.ReversePath:
                return f"(^{inner})"
            least, most = (self._graph.lexical(node, p) or "" for p in (SP.modMin, SP.modMax))
            if (least, most) not in _REPEATS:
                raise UnusableRuleError("it repeats a path by numbers, which SPARQL 1.1 cannot")
            return f"({inner}{_REPEATS[least, most]})"

    def _select(self, query: Term) -> str:
        def column(node: Term) -> str:
            if not self._graph.objects(node, SP.expression) and not self._kind(node):
                return self._term(node)
            return self._named(node, self._graph.value(node, SP["as"]) or node)

        columns = self._listed(query, SP.resultVariables, column) or "*"
        return f"SELECT {self._distinct(query)}{columns} {self.where(query)}"

    def _values(self, node: Term) -> str:
        def row(cells: Term) -> str:
            terms = self._graph.members(cells)
            return f"({' '.join('UNDEF' if t == SP.undef else self._term(t) for t in terms)})"

        names = self._listed(node, SP.varNames, self._variable)
        return f"VALUES ({names}) {{ {self._listed(node, SP.bindings, row)} }}"

    def _named(self, node: Term, variable: Term) -> str:
        is_aggregate = self._kind(node) in _AGGREGATES
        value = self._expression(node if is_aggregate else self._part(node, SP.expression))
        if (name := self._term(variable))[0] != "?":
            raise UnusableRuleError("a variable that it binds has no sp:varName")
        return f"({value} AS {name})"

    def _expression(self, node: Term) -> str:
        if not is_blank(node) or not (kind := self._kind(node)):
            return self._term(node)
        with self._nested():
            if keyword := _EXISTS.get(kind.lower()):
                return f"{keyword} {self.group(node)}"
            if aggregate := _AGGREGATES.get(kind):
                argument = self._graph.value(node, SP.expression)
                text = self._expression(argument) if argument else "*"
                return f"{aggregate}({self._distinct(node)}{text})"
            places = sorted(
                (int(place[1]), value)
                for _, predicate, value in self._graph.about(node)
                if (place := _ARGUMENT.fullmatch(predicate))
            )
            arguments = [self._expression(value) for _, value in places]
        function = _FUNCTIONS.get(kind.lower(), kind)
        if function in _OPERATORS:
            return f"({f' {function} '.join(arguments)})"
        if function in ("IN", "NOT IN"):
            return f"({''.join(arguments[:1])} {function} ({', '.join(arguments[1:])}))"
        return f"{PREFIX.get(function, function)}({', '.join(arguments)})"

    def _term(self, node: Term) -> str:
        if (name := self._graph.value(node, SP.varName)) and is_literal(name):
            return self._variable(name)
        if named := _NAMED_VARIABLE.fullmatch(node):
            return f"?{named[1]}"
        if is_blank(node) and self._graph.objects(node, RDF.first):
            with self._nested():
                return f"({' '.join(map(self._term, self._graph.members(node)))})"
        return self._blanks.setdefault(node, f"_:b{len(self._blanks)}") if is_blank(node) else node

    def _variable(self, name: Term) -> str:
        text = split_literal(name).lexical if is_literal(name) else name
        return "?" + re.sub(r"\W", lambda odd: f"_{ord(odd[0])}_", text)

    def _kind(self, node: Term) -> Term | None:
        kind = self._graph.value(node, RDF.type)
        return None if kind == SP.Variable else kind

    def _distinct(self, node: Term) -> str:
        return "DISTINCT " if self._graph.lexical(node, SP.distinct) == "true" else ""

    def _listed(
        self, node: Term, predicate: Term, write: Callable[[Term], str], separator: str = " "
    ) -> str:
        members = self._graph.members(self._graph.value(node, predicate) or RDF.nil)
        return separator.join(map(write, members))

    def _part(self, node: Term, predicate: Term) -> Term:
        values = self._graph.objects(node, predicate)
        if len(values) != 1:
            raise UnusableRuleError(
                f"a part of it needs one {brief_text(predicate)}, and has {len(values)}"
            )
        return values[0]

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        self._parts += 1
        if self._depth > QueryTokens.max_nesting or self._parts > _MOST_PARTS:
            raise UnusableRuleError("a part of it is cyclic or too large")
        yield
        self._depth -= 1
