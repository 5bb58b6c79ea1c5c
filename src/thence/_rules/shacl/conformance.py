"""What breaks a constraint, as a pattern; and that a node conforms to a shape, as a condition.

A shape that another names is written out in place, so a shape cannot be recursive.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, count
from typing import NamedTuple

from thence._rules.lowering.heads import ANYWHERE, implications
from thence._rules.lowering.names import renamed
from thence._rules.model import Atom, Implication, Pattern, UnusableRuleError
from thence._rules.printing import brief_text, internal_predicate
from thence._rules.shacl.components import PARAMETERS, Constraint, constraints
from thence._rules.shacl.logic import (
    all_of,
    any_of,
    as_one,
    exists,
    holds,
    negation,
    operands,
    size,
    where,
)
from thence._rules.shacl.node_expressions import NodeExpressions
from thence._rules.shacl.paths import read_path, sparql_text
from thence._rules.shacl.queries import query_of
from thence._rules.shacl.shapes import Shapes, as_count, as_iri, ill_formed, is_set
from thence._rules.shacl.term_tests import TERM_TESTS
from thence._syntax.sparql import tree
from thence._syntax.sparql.tree import THIS, Expression, Node, Triple, Variable, apply, joined
from thence._terms.datatypes.values import TRUE, term_of
from thence._terms.ids import is_reserved
from thence._terms.text import Term, is_blank, is_iri, is_literal, literal
from thence._terms.vocabulary import RDF, RDFS, SH, THENCE, XSD
from thence.errors import InputError

VALUE, PATH = "?value", "?path"

_MOST_SHAPES = 2000
_LARGEST_IN_PLACE = 4
_MOST_NESTED = 24
_MOST_STRINGS_COMPARED = 12
_COMPARISONS = {SH.lessThan: "<", SH.lessThanOrEquals: "<="}
_OF_PROPERTIES = (SH.minCount, SH.maxCount, SH.uniqueLang, *_COMPARISONS)


class Breach(NamedTuple):
    """One way to break a constraint. Its pattern is matched for a given focus node."""

    pattern: tree.Pattern
    reported: Mapping[Variable, Node] = {}
    """What tells one result from another: `VALUE`, `PATH`, and what a message may quote."""


class Conformance:
    def __init__(self, shapes: Shapes, *, in_steps: bool = False) -> None:
        """`in_steps` gives large shapes rules of their own, and so more strata."""
        self.shapes, self._in_steps = shapes, in_steps
        self.helpers: dict[Implication, None] = {}
        """The rules that the patterns given so far need."""
        self._numbers, self._visits = count(), count()
        self._open: list[Term] = []

    def variable(self, name: Variable) -> Variable:
        """A new one that prints like this."""
        return f"{name.partition('.')[0]}.s{next(self._numbers)}"

    def conforms(self, shape: Term, node: Variable) -> Expression:
        if is_literal(shape):
            raise InputError(f"it names {brief_text(shape)[:200]} as a shape")
        if self.shapes.is_deactivated(shape):
            return TRUE
        refuse_recursion(shape, self._open)
        if next(self._visits) > _MOST_SHAPES:
            raise UnusableRuleError(f"written out, it names over {_MOST_SHAPES:,} shapes")
        self._open.append(shape)
        found = [b.pattern for c in constraints(self.shapes, shape) for b in self.breaches(c, node)]
        for inner in property_shapes(self.shapes, shape):
            values, value = self.values(shape, node)
            found.append(where(values, negation(self.conforms(inner, value))))
        self._open.pop()
        failures = operands("||", map(exists, found))
        if self._in_steps and sum(map(size, failures)) > _LARGEST_IN_PLACE:
            failures = self._derived_apart(failures, node)
        return all_of(map(negation, failures))

    def _derived_apart(self, failures: list[Expression], node: Variable) -> list[Expression]:
        """Those that find their nodes by themselves become facts of one predicate."""
        apart = {f: p for f in failures if (p := _finding(f, node))}

        def rules(predicate: Term) -> list[Implication]:
            head = [Triple(predicate, predicate, node)]
            return [rule for each in apart.values() for rule in implications(head, each)]

        if not apart:
            return failures
        failing = internal_predicate("failing", repr(rules(SH.node)))
        self.helpers.update(dict.fromkeys(rules(failing)))
        return [exists(Triple(failing, failing, node)), *(f for f in failures if f not in apart)]

    def values(self, shape: Term, focus: Variable) -> tuple[tree.Pattern, Variable]:
        """A pattern for a shape's value nodes, and the variable that has them."""
        if not (path := self.shapes.value(shape, SH.path)):
            return ANYWHERE, focus
        value = self.variable(VALUE)
        return read_path(self.shapes.graph, path).between(focus, value), value

    def breaches(self, constraint: Constraint, focus: Variable) -> Iterator[Breach]:
        shape, parameter, argument, _ = constraint
        values, value = self.values(shape, focus)
        if parameter in _OF_PROPERTIES and value == focus:
            raise InputError(f"it has {brief_text(parameter)}, which needs an sh:path")
        if parameter not in PARAMETERS:
            yield self._validated(constraint, focus)
        elif parameter == SH.sparql:
            if not self.shapes.is_deactivated(argument):
                yield self._selected(constraint, argument, focus)
        elif (needed := self._of_all_values(constraint, focus)) is not None:
            yield Breach(where(ANYWHERE, negation(needed)))
        elif parameter == SH.uniqueLang:
            yield self._shared_languages(values, value, focus)
        elif parameter == SH.closed:
            yield self._unexpected(shape, values, value)
        elif operator := _COMPARISONS.get(parameter):
            other = self.variable("?other")
            pairs = joined(values, Triple(focus, as_iri(parameter, argument), other))
            is_out_of_order = negation(holds(apply(operator, value, other)))
            yield Breach(where(pairs, is_out_of_order), {VALUE: value, "?other": other})
        else:
            test = self._of_each_value(constraint, focus, value)
            yield Breach(where(values, negation(test)), {VALUE: value})
        if parameter == SH.equals:
            other = self.variable(VALUE)
            is_missing = negation(self._is_among(other, *self.values(shape, focus)))
            yield Breach(where(Triple(focus, argument, other), is_missing), {VALUE: other})

    def _of_all_values(self, constraint: Constraint, focus: Variable) -> Expression | None:
        """The condition that a focus node conforms, if no one value can be blamed."""
        shape, parameter, argument, _ = constraint
        values, value = self.values(shape, focus)
        if parameter == SH.hasValue:
            if value == focus:
                return self._is_in([argument], value)
            if is_literal(argument):
                return exists(where(values, apply("SAMETERM", value, argument)))
            return exists(renamed(values, {value: argument}))
        if parameter in (SH.qualifiedMinCount, SH.qualifiedMaxCount):
            qualifies = self._qualifies(shape, value)
        elif parameter in (SH.minCount, SH.maxCount):
            qualifies = TRUE
        else:
            return None
        is_most = parameter in (SH.maxCount, SH.qualifiedMaxCount)
        least = as_count(parameter, argument) + is_most
        if least < 2:
            has_enough = exists(where(values, qualifies)) if least else TRUE
        else:
            counted = where(values, as_one(qualifies))
            has_enough = exists(self._at_least(least, counted, value, focus))
        return negation(has_enough) if is_most else has_enough

    def _of_each_value(
        self, constraint: Constraint, focus: Variable, value: Variable
    ) -> Expression:
        shapes, (shape, parameter, argument, _) = self.shapes, constraint
        if test := TERM_TESTS.get(parameter):
            return test(shapes, shape, argument, value)
        if parameter == SH["class"]:
            return self._is_member(value, as_iri(parameter, argument))
        if parameter == SH["in"]:
            return self._is_in(shapes.members(parameter, argument), value)
        if parameter in (SH.equals, SH.disjoint):
            other = self.variable("?other")
            is_shared = self._is_among(
                value, Triple(focus, as_iri(parameter, argument), other), other
            )
            return is_shared if parameter == SH.equals else negation(is_shared)
        if parameter == SH.expression:
            results, result = NodeExpressions(self, value).nodes(argument, self.variable("?result"))
            has_other = exists(where(results, negation(apply("SAMETERM", result, TRUE))))
            return all_of([exists(results), negation(has_other)])
        if parameter in (SH.node, SH["not"]):
            conforms = self.conforms(argument, value)
            return conforms if parameter == SH.node else negation(conforms)
        parts = [self.conforms(each, value) for each in shapes.members(parameter, argument)]
        if parameter == SH["and"]:
            return all_of(parts)
        pairs = combinations(parts, 2) if parameter == SH.xone else ()
        return all_of([any_of(parts), *(negation(as_one(all_of(pair))) for pair in pairs)])

    def _qualifies(self, shape: Term, value: Variable) -> Expression:
        shapes = self.shapes
        own = shapes.value(shape, SH.qualifiedValueShape) or ""
        is_disjoint = is_set(shapes.graph, shape, SH.qualifiedValueShapesDisjoint)
        siblings = {
            sibling
            for parent in (shapes.graph.subjects(SH.property, shape) if is_disjoint else ())
            for each in shapes.values(parent, SH.property)
            for sibling in shapes.values(each, SH.qualifiedValueShape)
        }
        others = (negation(self.conforms(each, value)) for each in sorted(siblings - {own}))
        return all_of([self.conforms(own, value), *others])

    def _at_least(
        self, least: int, values: tree.Pattern, value: Variable, *keys: Variable
    ) -> tree.Pattern:
        number = self.variable("?count")
        group = tree.Group(values, keys, (tree.Aggregate(number, "COUNT", value, True, " "),))
        return where(group, apply(">=", number, term_of(least)))

    def _shared_languages(self, values: tree.Pattern, value: Variable, focus: Variable) -> Breach:
        language = self.variable("?language")
        tagged = tree.Extend(values, language, apply("COALESCE", apply("LANG", value), literal("")))
        tagged_values = where(tagged, apply("!=", language, literal("")))
        shared = self._at_least(2, tagged_values, value, focus, language)
        return Breach(shared, {"?language": language})

    def _unexpected(self, shape: Term, values: tree.Pattern, node: Variable) -> Breach:
        shapes = self.shapes
        paths = (shapes.graph.value(each, SH.path) for each in shapes.values(shape, SH.property))
        allowed = [path for path in paths if path and is_iri(path)]
        for head in shapes.values(shape, SH.ignoredProperties):
            allowed += shapes.members(SH.ignoredProperties, head)
        path, value = self.variable(PATH), self.variable(VALUE)
        facts = joined(values, Triple(node, path, value))
        is_unexpected = negation(self._is_in(allowed, path))
        return Breach(where(facts, is_unexpected), {VALUE: value, PATH: path})

    def _is_member(self, node: Node, kind: Term) -> Expression:
        """No literal is in a class for SHACL, though a rule's atom finds it in its datatype."""
        is_typed = exists(Triple(*self.shapes.membership.atom(node, kind)))
        if is_reserved(kind) or (kind, RDF.type, RDFS.Datatype) in self.shapes.graph:
            return all_of([negation(apply("ISLITERAL", node)), is_typed])
        return is_typed

    def _is_in(self, members: Sequence[Term], node: Variable) -> Expression:
        """A table of facts finds an individual by any of its names, but a literal by its value."""
        strings = [each for each in members if each.endswith('"')]
        listed = [each for each in members if not is_literal(each)]
        tests: list[Expression] = []
        if len(strings) > _MOST_STRINGS_COMPARED:
            is_string = apply(THENCE.hasDatatype, node, XSD.string)
            tests.append(all_of([self._is_listed(strings, node), is_string]))
            members = [each for each in members if not each.endswith('"')]
        tests += [self._is_listed(listed, node)] if listed else []
        tests += (apply("SAMETERM", node, each) for each in members if is_literal(each))
        return any_of(tests)

    def _is_listed(self, members: Sequence[Term], node: Variable) -> Expression:
        table = internal_predicate("listed", " ".join(sorted(set(members))))
        for member in members:
            self.helpers[Implication(Pattern(), (Atom(table, table, member),), None, True)] = None
        return exists(Triple(table, table, node))

    def _is_among(self, node: Variable, values: tree.Pattern, value: Variable) -> Expression:
        return exists(where(values, apply("SAMETERM", node, value)))

    def _validated(self, constraint: Constraint, focus: Variable) -> Breach:
        """https://www.w3.org/TR/shacl/#sparql-constraint-components"""
        validator = validator_of(self.shapes, constraint)
        if not (query := query_of(self.shapes, validator, SH.ask)):
            return self._selected(constraint, validator, focus)
        values, value = self.values(constraint.shape, focus)
        given = {**constraint.arguments, THIS: focus, VALUE: value}
        asked, _ = self.instantiated(query.select.pattern, constraint.shape, given)
        return Breach(where(values, negation(tree.Exists(asked))), {VALUE: value})

    def _selected(self, constraint: Constraint, node: Term, focus: Variable) -> Breach:
        """https://www.w3.org/TR/shacl/#sparql-constraints"""
        shapes, path = self.shapes, self.shapes.value(constraint.shape, SH.path)
        query = query_of(shapes, node, SH.select, sparql_text(shapes.graph, path) if path else "")
        if not query:
            raise UnusableRuleError("it has no SPARQL query, and Thence runs no other language")
        given = {**constraint.arguments, THIS: focus}
        selected = [each for each in query.select.variables if each not in given]
        select = replace(query.select, variables=(THIS, *selected))
        pattern, names = self.instantiated(select, constraint.shape, given)
        return Breach(pattern, {each: names.get(each, each) for each in selected})

    def instantiated(
        self, pattern: tree.Pattern, shape: Term, given: Mapping[Variable, Node]
    ) -> tuple[tree.Pattern, dict[Variable, Node]]:
        """A query with its pre-bound variables put in, and new names for the others."""
        own = sorted(each for each in tree.mentioned(pattern) if not tree.is_hidden(each))
        names = {each: self.variable(each) for each in own} | {"?currentShape": shape, **given}
        return renamed(pattern, names), names


def _finding(condition: Expression, node: Variable) -> tree.Pattern | None:
    """The pattern of an EXISTS, if it needs no value for the node beforehand."""
    if not isinstance(condition, tree.Exists) or node not in tree.in_scope(condition.pattern):
        return None
    has_query = any(isinstance(part, tree.Select) for part in tree.walk(condition))
    return None if has_query else condition.pattern


def property_shapes(shapes: Shapes, shape: Term) -> Iterator[Term]:
    for each in shapes.values(shape, SH.property):
        if is_literal(each) or not shapes.graph.objects(each, SH.path):
            raise ill_formed(SH.property, each, "a shape with an sh:path")
        yield each


def validator_of(shapes: Shapes, constraint: Constraint) -> Term:
    """The one for this kind of shape, in SPARQL if there is a choice."""
    graph = shapes.graph
    own = SH.propertyValidator if graph.objects(constraint.shape, SH.path) else SH.nodeValidator
    for validator in (v for p in (own, SH.validator) for v in shapes.values(constraint.value, p)):
        if graph.objects(validator, SH.ask) or graph.objects(validator, SH.select):
            return validator
    raise UnusableRuleError("its component has no SPARQL validator for this kind of shape")


def refuse_recursion(shape: Term, around: Sequence[Term]) -> None:
    if shape in around:
        name = "a shape" if is_blank(shape) else brief_text(shape)
        raise UnusableRuleError(f"it is recursive: {name} refers to itself")
    if len(around) > _MOST_NESTED:
        raise UnusableRuleError(f"its shapes are nested over {_MOST_NESTED} deep")
