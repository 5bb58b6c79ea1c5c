"""Which nodes are shapes, what else they need of the inputs, and what of SHACL is not run."""

from collections.abc import Callable, Iterator
from difflib import get_close_matches

from thence._rules.model import Unused
from thence._rules.printing import brief_text
from thence._rules.shacl.components import PARAMETERS, constraints
from thence._rules.shacl.shapes import Shapes, metaclasses, own_components
from thence._rules.shacl.targets import TARGETS, has_target
from thence._rules.shacl.wording import node_text
from thence._terms.graph import Graph
from thence._terms.ids import is_reserved
from thence._terms.text import Term, is_blank, is_iri
from thence._terms.vocabulary import RDF, SH

_IN_REPORTS = """conforms result focusNode resultPath value sourceShape sourceConstraint
    sourceConstraintComponent resultSeverity resultMessage detail shapesGraphWellFormed"""
_READ = """property path alternativePath inversePath zeroOrMorePath oneOrMorePath zeroOrOnePath
    flags ignoredProperties qualifiedValueShape qualifiedValueShapesDisjoint deactivated message
    severity select ask construct prefixes declare prefix namespace parameter optional validator
    nodeValidator propertyValidator rule condition order subject predicate object values nodes
    filterShape union intersection minus distinct orderBy desc limit offset exists if then else
    count sum min max groupConcat separator"""
_ANNOTATIONS = """name description group defaultValue labelTemplate returnType shapesGraph
    suggestedShapesGraph"""
_REPORTING = {SH[name] for name in _IN_REPORTS.split()}
_KNOWN = {*PARAMETERS, *TARGETS, *(SH[name] for name in f"{_READ} {_ANNOTATIONS}".split())}
_EXPRESSIONS = (SH.subject, SH.predicate, SH.object, SH.values, SH.expression)
_NOT_RUN = {
    SH.SPARQLFunction: "Thence runs no function that a file defines",
    SH.SPARQLTargetType: "Thence runs only targets that have an sh:select of their own",
}


def shape_nodes(graph: Graph) -> set[Term]:
    """All that SHACL's vocabulary describes, reports apart: shapes, and their parts."""
    return {
        node
        for predicate in graph.predicates
        if predicate in SH and predicate not in _REPORTING
        for node, _, _ in graph.with_predicate(predicate)
    }


def own_keys(graph: Graph) -> list[tuple[Term, Term | None]]:
    """The users' predicates, with a class for `rdf:type`, that shapes may be written with."""
    parameters = (p for c in own_components(graph) for p in graph.objects(c, SH.parameter))
    paths = {path for each in parameters for path in graph.objects(each, SH.path) if is_iri(path)}
    keys: list[tuple[Term, Term | None]] = [(path, None) for path in sorted(paths)]
    keys += [(RDF.type, kind) for kind in sorted(metaclasses(graph)) if not is_reserved(kind)]
    return keys


def unread_expressions(graph: Graph) -> set[Term]:
    """The blank nodes in node expressions of which nothing is known: calls of functions."""
    pending = [node for p in _EXPRESSIONS for _, _, node in graph.with_predicate(p)]
    seen: set[Term] = set()
    while pending:
        if is_blank(node := pending.pop()) and node not in seen:
            seen.add(node)
            pending += (part for _, _, part in graph.about(node))
    return {node for node in seen if not graph.about(node)}


def unrun(shapes: Shapes, file_of: Callable[[Term], str]) -> Iterator[Unused]:
    graph = shapes.graph

    def place(node: Term) -> str:
        return f"{node_text(graph, node)} in {file_of(node) or 'the inputs'}"

    for predicate in graph.predicates:
        if predicate in SH and predicate not in _KNOWN and predicate not in _REPORTING:
            reason = _why_not(predicate)
            for node, _, _ in graph.with_predicate(predicate):
                yield Unused(f"{brief_text(predicate)} of {place(node)}", reason)
    for kind, reason in _NOT_RUN.items():
        for node in graph.subjects(RDF.type, kind):
            yield Unused(f"{brief_text(kind)} {place(node)}", reason)
    linking = (p for p in graph.predicates if p in SH or p == RDF.first)
    named = {node for p in linking for _, _, node in graph.with_predicate(p)}
    for node in shape_nodes(graph) - named:
        has_constraints = graph.objects(node, SH.property) or any(constraints(shapes, node))
        if has_constraints and not has_target(shapes, node):
            yield Unused(f"shape {place(node)}", "it has no target, and nothing refers to it")


def _why_not(predicate: Term) -> str:
    name = brief_text(predicate)
    if name.startswith("sh:js"):
        return "Thence runs no JavaScript"
    if predicate == SH.entailment:
        return "shapes see what the profile and the rules infer"
    nearest = get_close_matches(name, sorted(map(brief_text, _KNOWN)), 1, 0.85)
    return "Thence does not know this property" + "".join(f"; is it {n}?" for n in nearest)
