"""SHACL's property paths. https://www.w3.org/TR/shacl/#property-paths"""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import count
from typing import Generic, NamedTuple, TypeVar

from thence._syntax.sparql.paths import Path, alternative, inverse, link, repeated, sequence
from thence._terms.graph import Graph
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import RDF, SH
from thence.errors import InputError

Built = TypeVar("Built")

_REPEATS = {SH.zeroOrMorePath: "*", SH.oneOrMorePath: "+", SH.zeroOrOnePath: "?"}
_MOST_PARTS = 200


def read_path(graph: Graph, start: Term) -> Path:
    return _built(graph, start, _AS_PATTERN)


def sparql_text(graph: Graph, start: Term) -> str:
    return _built(graph, start, _AS_SPARQL)


def turtle_text(graph: Graph, start: Term) -> str:
    return _built(graph, start, _AS_TURTLE)


def _built(graph: Graph, start: Term, form: "_Form[Built]") -> Built:
    parts = count()

    def read(node: Term) -> Built:
        if next(parts) > _MOST_PARTS:
            raise InputError(f"a path in it is cyclic, or has over {_MOST_PARTS} parts")
        if is_iri(node):
            return form.link(node)
        if graph.objects(node, RDF.first):
            return form.sequence(list(map(read, graph.members(node))))
        if choices := graph.members(graph.value(node, SH.alternativePath) or RDF.nil):
            return form.alternative(list(map(read, choices)))
        for predicate, build in form.of_one.items():
            if inner := graph.value(node, predicate):
                return build(read(inner))
        raise InputError("a path in it is none of those that SHACL defines")

    return read(start)


class _Form(NamedTuple, Generic[Built]):
    link: Callable[[Term], Built]
    sequence: Callable[[list[Built]], Built]
    alternative: Callable[[list[Built]], Built]
    of_one: Mapping[Term, Callable[[Built], Built]]


def _operand(text: str) -> str:
    return text if text[0] + text[-1] in ("<>", "()") else f"({text})"


def _marked(before: str, after: str, text: str) -> str:
    return before + _operand(text) + after


_AS_PATTERN = _Form[Path](
    link,
    sequence,
    alternative,
    {SH.inversePath: inverse} | {p: partial(repeated, modifier=m) for p, m in _REPEATS.items()},
)
_AS_SPARQL = _Form[str](
    str,
    lambda steps: f"({'/'.join(steps)})",
    lambda choices: f"({'|'.join(choices)})",
    {SH.inversePath: partial(_marked, "^", "")}
    | {p: partial(_marked, "", modifier) for p, modifier in _REPEATS.items()},
)
_AS_TURTLE = _Form[str](
    str,
    lambda steps: f"( {' '.join(steps)} )",
    lambda choices: f"[ {SH.alternativePath} ( {' '.join(choices)} ) ]",
    {p: partial("[ {} {} ]".format, p) for p in (SH.inversePath, *_REPEATS)},
)
