"""Which constraints a shape has. https://www.w3.org/TR/shacl/#core-components"""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from thence._rules.printing import local_name
from thence._rules.shacl.shapes import Shapes, is_set
from thence._terms.datatypes.values import TRUE
from thence._terms.text import Term
from thence._terms.vocabulary import SH

PARAMETERS = {
    SH["class"]: "The value is not a {}",
    SH.datatype: "The value is not a well-formed {}",
    SH.nodeKind: "The value is not of the kind {}",
    SH.minCount: "The number of values is below {}",
    SH.maxCount: "The number of values is above {}",
    SH.minExclusive: "The value is not above {}",
    SH.minInclusive: "The value is not at least {}",
    SH.maxExclusive: "The value is not below {}",
    SH.maxInclusive: "The value is not at most {}",
    SH.minLength: "The value's length is not at least {}",
    SH.maxLength: "The value's length is not at most {}",
    SH.pattern: "The value does not match {}",
    SH.languageIn: "The value's language is none of {}",
    SH.uniqueLang: "Several values have the language {{?language}}",
    SH.equals: "The value is not shared with {}",
    SH.disjoint: "The value is shared with {}",
    SH.lessThan: "The value is not below {{?other}}, a value of {}",
    SH.lessThanOrEquals: "The value is not at most {{?other}}, a value of {}",
    SH["not"]: "The value conforms to {}",
    SH["and"]: "The value does not conform to all of {}",
    SH["or"]: "The value conforms to none of {}",
    SH.xone: "The value does not conform to exactly one of {}",
    SH.node: "The value does not conform to {}",
    SH.qualifiedMinCount: "The number of values that conform to {shape} is below {}",
    SH.qualifiedMaxCount: "The number of values that conform to {shape} is above {}",
    SH.closed: "The shape is closed, and does not allow this property",
    SH.hasValue: "The value {} is missing",
    SH["in"]: "The value is none of {}",
    SH.sparql: "The shape's query finds it",
    SH.expression: "The shape's expression is not true",
}
"""Each with what a result says if its shape has no message."""

_SWITCHES = (SH.closed, SH.uniqueLang)
_QUALIFIED = (SH.qualifiedMinCount, SH.qualifiedMaxCount)


class Constraint(NamedTuple):
    shape: Term
    parameter: Term
    """One of `PARAMETERS`, or else a component that the inputs define."""
    value: Term
    arguments: Mapping[str, Term] = {}
    """The values of such a component's parameters, by their variables."""

    @property
    def component(self) -> Term:
        if self.parameter not in PARAMETERS:
            return self.parameter
        name = "SPARQL" if self.parameter == SH.sparql else local_name(self.parameter)
        return SH[f"{name[0].upper()}{name[1:]}ConstraintComponent"]


def constraints(shapes: Shapes, shape: Term) -> Iterator[Constraint]:
    """All but its `sh:property` shapes."""
    graph = shapes.graph
    for _, parameter, value in sorted(t for t in graph.about(shape) if t[1] in PARAMETERS):
        is_off = parameter in _SWITCHES and value != TRUE
        is_idle = parameter in _QUALIFIED and not graph.objects(shape, SH.qualifiedValueShape)
        if not (is_off or is_idle):
            yield Constraint(shape, parameter, value)
    for component in shapes.components:
        for arguments in _arguments(shapes, component, shape):
            yield Constraint(shape, component, component, arguments)


def _arguments(shapes: Shapes, component: Term, shape: Term) -> Iterator[dict[str, Term]]:
    graph = shapes.graph
    choices: dict[str, list[Term]] = {}
    for parameter in shapes.values(component, SH.parameter):
        path = graph.value(parameter, SH.path)
        if path and (values := shapes.values(shape, path)):
            choices[f"?{local_name(path)}"] = values
        elif not is_set(graph, parameter, SH.optional):
            return
    for chosen in product(*choices.values()) if choices else ():
        yield dict(zip(choices, chosen, strict=True))
