"""SHACL-AF's node expressions. https://w3c.github.io/shacl/shacl-af/#node-expressions"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Protocol

from thence._rules.lowering.heads import ANYWHERE
from thence._rules.model import UnusableRuleError
from thence._rules.printing import brief_text
from thence._rules.shacl.logic import exists, negation, where
from thence._rules.shacl.paths import read_path
from thence._rules.shacl.queries import query_of
from thence._rules.shacl.shapes import Shapes
from thence._syntax.sparql import tree
from thence._syntax.sparql.signatures import call_of, check_call
from thence._syntax.sparql.tree import (
    THIS,
    Expression,
    Extend,
    Node,
    Pattern,
    Variable,
    apply,
    joined,
)
from thence._terms.datatypes.values import TRUE
from thence._terms.text import Term, is_blank
from thence._terms.vocabulary import RDF, SH
from thence.errors import InputError

Nodes = tuple[Pattern, Node]
"""A pattern, and the term or variable that stands for each node in its matches."""

_MOST_PARTS = 200
_AGGREGATES = {
    SH["count"]: "COUNT",
    SH.sum: "SUM",
    SH.min: "MIN",
    SH.max: "MAX",
    SH.groupConcat: "GROUP_CONCAT",
}
_ORDERED = (SH.limit, SH.offset)


class Context(Protocol):
    """What expressions need of `Conformance`, which in turn needs them."""

    shapes: Shapes

    def variable(self, name: Variable) -> Variable: ...

    def conforms(self, shape: Term, node: Variable) -> Expression: ...

    def instantiated(
        self, pattern: Pattern, shape: Term, given: Mapping[Variable, Node]
    ) -> tuple[Pattern, dict[Variable, Node]]: ...


class NodeExpressions:
    def __init__(self, context: Context, focus: Variable) -> None:
        self._context, self._shapes, self._focus = context, context.shapes, focus
        self._parts = count()

    def nodes(self, expression: Term, name: Variable) -> Nodes:
        """`name` is free to be the variable."""
        if not is_blank(expression):
            return ANYWHERE, self._focus if expression == SH.this else expression
        if next(self._parts) > _MOST_PARTS:
            raise InputError(f"an expression in it is cyclic, or has over {_MOST_PARTS} parts")
        graph = self._shapes.graph
        if any(graph.objects(expression, each) for each in _ORDERED):
            raise UnusableRuleError("it uses sh:limit or sh:offset; use sh:min or sh:max")
        readers: dict[Term, Callable[[Term, Term, Variable], Pattern]] = {
            SH.path: self._path,
            SH.filterShape: self._filtered,
            SH.union: self._union,
            SH.intersection: self._intersection,
            SH.minus: self._minus,
            SH.distinct: self._distinct,
            SH.orderBy: lambda whole, _, name: self._input(whole, name),
            SH.exists: lambda _, inner, name: Extend(ANYWHERE, name, self._has(inner)),
            SH["if"]: self._choice,
            SH.select: self._selected,
            SH.ask: self._asked,
            **{p: partial(self._aggregate, function) for p, function in _AGGREGATES.items()},
        }
        for predicate, read in readers.items():
            if operand := self._shapes.value(expression, predicate):
                return read(expression, operand, name), name
        return self._call(expression, name), name

    def bound(self, expression: Term, name: Variable) -> Pattern:
        pattern, node = self.nodes(expression, name)
        return pattern if node == name else Extend(pattern, name, node)

    def _input(self, expression: Term, name: Variable) -> Pattern:
        return self.bound(self._shapes.value(expression, SH.nodes) or SH.this, name)

    def _has(self, expression: Term, wanted: Node | None = None) -> Expression:
        pattern, node = self.nodes(expression, self._context.variable("?node"))
        return exists(where(pattern, apply("SAMETERM", node, wanted) if wanted else TRUE))

    def _path(self, expression: Term, path: Term, name: Variable) -> Pattern:
        graph, source = self._shapes.graph, self._shapes.value(expression, SH.nodes)
        before, start = self.nodes(source or SH.this, self._context.variable("?node"))
        steps = graph.members(path) if graph.objects(path, RDF.first) else [path]
        stops = [start, *(f"{name}{'_' * ('.' in name)}{n}" for n in range(1, len(steps))), name]
        links = zip(steps, stops, stops[1:], strict=False)
        return joined(before, *(read_path(graph, step).between(s, o) for step, s, o in links))

    def _filtered(self, expression: Term, shape: Term, name: Variable) -> Pattern:
        return where(self._input(expression, name), self._context.conforms(shape, name))

    def _union(self, _: Term, head: Term, name: Variable) -> Pattern:
        return tree.Union(tuple(self.bound(e, name) for e in self._shapes.members(SH.union, head)))

    def _intersection(self, _: Term, head: Term, name: Variable) -> Pattern:
        operands = self._shapes.members(SH.intersection, head)
        own = [self._context.variable(name) for _ in operands]
        parts = map(self.bound, operands, own)
        return joined(*(Extend(part, name, each) for part, each in zip(parts, own, strict=True)))

    def _minus(self, expression: Term, removed: Term, name: Variable) -> Pattern:
        return where(self._input(expression, name), negation(self._has(removed, name)))

    def _distinct(self, _: Term, inner: Term, name: Variable) -> Pattern:
        return tree.Select(self.bound(inner, name), (self._focus, name), distinct=True)

    def _choice(self, expression: Term, condition: Term, name: Variable) -> Pattern:
        is_true = self._has(condition, TRUE)
        cases = {SH.then: is_true, SH["else"]: negation(is_true)}
        outcomes = ((self._shapes.value(expression, p), test) for p, test in cases.items())
        return tree.Union(tuple(where(self.bound(e, name), test) for e, test in outcomes if e))

    def _aggregate(self, function: str, expression: Term, inner: Term, name: Variable) -> Pattern:
        """Of each node once, as a path gives it, however many ways lead there."""
        member = self._context.variable("?member")
        separator = self._shapes.graph.lexical(expression, SH.separator) or ""
        aggregate = tree.Aggregate(name, function, member, self._is_set(inner), separator)
        return tree.Group(self.bound(inner, member), (), (aggregate,))

    def _is_set(self, expression: Term) -> bool:
        graph = self._shapes.graph
        return bool(graph.objects(expression, SH.path)) and not graph.objects(expression, SH.nodes)

    def _selected(self, expression: Term, _: Term, name: Variable) -> Pattern:
        query = query_of(self._shapes, expression, SH.select)
        if not query or len(query.select.variables) != 1:
            raise InputError("the sh:select of an expression must select one variable")
        select = replace(query.select, variables=(THIS, *query.select.variables))
        focus = self._context.variable("?node")
        source = self._shapes.value(expression, SH.nodes)
        given = {THIS: focus if source else self._focus}
        pattern, names = self._context.instantiated(select, expression, given)
        before = self.bound(source, focus) if source else ANYWHERE
        return Extend(joined(before, pattern), name, names[select.variables[1]])

    def _asked(self, expression: Term, _: Term, name: Variable) -> Pattern:
        if not (query := query_of(self._shapes, expression, SH.ask)):
            raise InputError("the sh:ask of an expression must be text")
        given = {THIS: self._focus}
        pattern = self._context.instantiated(query.select.pattern, expression, given)[0]
        return Extend(ANYWHERE, name, tree.Exists(pattern))

    def _call(self, expression: Term, name: Variable) -> Pattern:
        graph = self._shapes.graph
        calls = [(p, o) for _, p, o in graph.about(expression) if p not in SH and p != RDF.type]
        calls = [(p, o) for p, o in calls if o == RDF.nil or graph.objects(o, RDF.first)]
        if len(calls) != 1:
            raise UnusableRuleError("it has a blank node that is no node expression")
        [(function, head)] = calls
        operands = [self.nodes(e, self._context.variable("?node")) for e in graph.members(head)]
        call = call_of(function, tuple(node for _, node in operands))
        try:
            check_call(call)
        except ValueError as error:
            raise UnusableRuleError(f"it calls {brief_text(function)}, which {error}") from None
        return Extend(joined(*(pattern for pattern, _ in operands)), name, call)
