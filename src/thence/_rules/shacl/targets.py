"""A shape's focus nodes, as patterns that bind `?this`. https://www.w3.org/TR/shacl/#targets"""

from collections.abc import Iterator
from dataclasses import replace

from thence._rules.model import UnusableRuleError
from thence._rules.shacl.queries import query_of
from thence._rules.shacl.shapes import Shapes, as_iri
from thence._syntax.sparql.tree import THIS, Pattern, Triple, Values, fresh
from thence._terms.text import Term, is_blank
from thence._terms.vocabulary import SH
from thence.errors import InputError

TARGETS = (SH.targetClass, SH.targetSubjectsOf, SH.targetObjectsOf, SH.targetNode, SH.target)


def has_target(shapes: Shapes, shape: Term) -> bool:
    return shapes.is_class(shape) or any(shapes.graph.objects(shape, p) for p in TARGETS)


def targets(shapes: Shapes, shape: Term) -> Iterator[Pattern]:
    classes = {*shapes.values(shape, SH.targetClass), *[shape] * shapes.is_class(shape)}
    yield from (instances(shapes, kind) for kind in sorted(classes))
    for predicate in shapes.values(shape, SH.targetSubjectsOf):
        yield Triple(THIS, as_iri(SH.targetSubjectsOf, predicate), fresh())
    for predicate in shapes.values(shape, SH.targetObjectsOf):
        yield Triple(fresh(), as_iri(SH.targetObjectsOf, predicate), THIS)
    for focus in shapes.values(shape, SH.targetNode):
        yield Values((THIS,), ((focus,),))
    for target in shapes.values(shape, SH.target):
        if not (query := query_of(shapes, target, SH.select)):
            raise UnusableRuleError("its shape has a custom sh:target without an sh:select")
        if THIS not in query.select.variables:
            raise InputError("the sh:select of its shape's target must select ?this")
        yield replace(query.select, variables=(THIS,))


def instances(shapes: Shapes, kind: Term) -> Triple:
    if is_blank(kind):
        raise UnusableRuleError("it is attached to a class that has no name")
    return Triple(*shapes.membership.atom(THIS, as_iri(SH.targetClass, kind)))
