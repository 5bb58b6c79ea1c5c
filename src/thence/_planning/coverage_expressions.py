"""Which class expressions the rules can use on which side of an implication.

On the left the rules must recognise an expression's members; on the right they must draw all that
follows from being one. This is the grammar of OWL 2 Profiles, section 4.2.3, with our additions.
"""

from collections.abc import Iterable

from thence._classifier.expressions import Definitions, Expression, data_ranges
from thence._planning.counting import MOST_COUNTED
from thence._rules.swrl_manchester import described_term
from thence._terms.datatypes import read_range
from thence._terms.graph import Graph
from thence._terms.text import Term, is_blank, is_literal
from thence._terms.vocabulary import OWL

LEFT, RIGHT = "left", "right"

_MAX_DEPTH = 100
_UNNAMED = "on the right asks for values that have no name, and the rules invent no individuals"
_OPEN_WORLD = "on the left cannot be checked, because more values may exist than are stated"
_UNSUPPORTED = {
    (OWL.unionOf, RIGHT): "a union on the right needs reasoning by cases; the rules choose a "
    "member only when all the others are excluded",
    (OWL.oneOf, RIGHT): "an enumeration on the right needs reasoning by cases",
    (OWL.someValuesFrom, RIGHT): f"'some' {_UNNAMED}",
    (OWL.minCardinality, RIGHT): f"'min' {_UNNAMED}",
    (OWL.cardinality, RIGHT): f"'exactly' {_UNNAMED}",
    (OWL.allValuesFrom, LEFT): f"'only' {_OPEN_WORLD}",
    (OWL.maxCardinality, LEFT): f"'max' {_OPEN_WORLD}",
    (OWL.cardinality, LEFT): f"'exactly' {_OPEN_WORLD}",
    (OWL.complementOf, LEFT): "a complement on the left matches only individuals whose classes "
    "are known to exclude its operand",
}


class Judge:
    """Each method gives the first reason why the rules fall short, or an empty string."""

    def __init__(self, graph: Graph, refusal: str) -> None:
        self._graph = graph
        self.refusal = refusal
        """The reason to give for every expression, in a profile that has none."""
        self.definitions = Definitions(graph)
        self.ranges = data_ranges(graph)
        self._faults: dict[tuple[Term, str], str] = {}
        self._depth = 0

    def faults(self, nodes: Iterable[Term], sides: Iterable[str]) -> str:
        return next(filter(None, (self.fault(n, side) for side in sides for n in nodes)), "")

    def fault(self, node: Term, side: str) -> str:
        if (node, side) not in self._faults:
            self._faults[node, side] = ""  # A cycle is as good as the rest of it.
            self._depth += 1
            self._faults[node, side] = self._fault(node, side)
            self._depth -= 1
        return self._faults[node, side]

    def judge(self, expression: Expression, side: str) -> str:
        kind, operands, number = expression.kind, expression.operands, expression.number
        if reason := self.refusal or expression.fault:
            return reason
        if not operands and not expression.on:
            return "its list is empty"
        if kind == OWL.minCardinality and number == 0:
            return "" if side == RIGHT else "'min 0' holds of everything, and no rule says so"
        if kind == OWL.cardinality and number == 0:
            kind = OWL.maxCardinality
        if reason := _UNSUPPORTED.get((kind, side), ""):
            return reason
        if number > (most := MOST_COUNTED if kind == OWL.minCardinality else 1):
            return f"the rules count no further than {most}"
        if kind in (OWL.oneOf, OWL.hasValue, OWL.hasSelf):
            return ""
        is_negative = kind in (OWL.complementOf, OWL.maxCardinality)
        return self.faults(operands, [LEFT if is_negative else side])

    def _fault(self, node: Term, side: str) -> str:
        if is_literal(node):
            return "a literal stands where a class should"
        if node in self.ranges:
            return self._range_fault(node, side)
        if not is_blank(node):
            return ""
        if self._depth > _MAX_DEPTH:
            return f"it is nested over {_MAX_DEPTH} deep, which is too deep to check"
        reasons = (self.judge(each, side) for each in self.definitions.get(node, ()))
        return min(filter(None, reasons), default="")

    def _range_fault(self, node: Term, side: str) -> str:
        if is_blank(node) and self.refusal:
            return self.refusal
        if read_range(self._graph, node, with_own=side == LEFT):
            return ""
        if is_blank(node):
            return "its data range is malformed, or has an unknown datatype or facet"
        name = described_term(self._graph, node)
        return f"the datatype {name} is neither recognised nor defined, so values go unchecked"
