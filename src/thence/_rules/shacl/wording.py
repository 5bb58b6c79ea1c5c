"""Shapes and their parameters in few words."""

from itertools import islice

from thence._rules.printing import brief_text
from thence._rules.shacl.components import PARAMETERS, Constraint
from thence._terms.graph import Graph, MalformedListError
from thence._terms.text import Term, is_blank
from thence._terms.vocabulary import RDF, SH

_LONGEST = 160
_DEEPEST = 4
_UNSAID = (RDF.type, SH.message, SH.name, SH.description, SH.severity, SH.order, SH.rule)


def node_text(graph: Graph, node: Term) -> str:
    """A name, or else what is said of a blank node, as in Turtle."""
    text = _text(graph, node, _DEEPEST)
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}..."


def _text(graph: Graph, node: Term, depth: int) -> str:
    if not is_blank(node):
        return brief_text(node)
    if not depth:
        return "..."
    try:
        members = islice(graph.members(node), 20)
        return f"({' '.join(_text(graph, each, depth - 1) for each in members)})"
    except MalformedListError:
        said = ((p, o) for _, p, o in graph.about(node) if p not in _UNSAID)
        parts = ((p != SH.path, f"{brief_text(p)} {_text(graph, o, depth - 1)}") for p, o in said)
        return f"[{'; '.join(text for _, text in sorted(parts))}]"


def default_message(graph: Graph, constraint: Constraint) -> str:
    if constraint.parameter not in PARAMETERS:
        return f"It violates {brief_text(constraint.component)}"
    qualified = graph.value(constraint.shape, SH.qualifiedValueShape)
    return PARAMETERS[constraint.parameter].format(
        node_text(graph, constraint.value), shape=qualified and node_text(graph, qualified)
    )
