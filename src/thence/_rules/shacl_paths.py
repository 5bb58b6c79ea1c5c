"""SHACL's property paths. https://www.w3.org/TR/shacl/#property-paths"""

from itertools import count

from thence._syntax.sparql.paths import Path, alternative, inverse, link, repeated, sequence
from thence._terms.graph import Graph
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import RDF, SH
from thence.errors import InputError

_REPEATS = {SH.zeroOrMorePath: "*", SH.oneOrMorePath: "+", SH.zeroOrOnePath: "?"}
_MOST_PARTS = 200


def read_path(graph: Graph, start: Term) -> Path:
    parts = count()

    def read(node: Term) -> Path:
        if next(parts) > _MOST_PARTS:
            raise InputError(f"a path in it is cyclic, or has over {_MOST_PARTS} parts")
        if is_iri(node):
            return link(node)
        if graph.objects(node, RDF.first):
            return sequence(list(map(read, graph.members(node))))
        if choices := graph.members(graph.value(node, SH.alternativePath) or RDF.nil):
            return alternative(list(map(read, choices)))
        if inner := graph.value(node, SH.inversePath):
            return inverse(read(inner))
        for predicate, modifier in _REPEATS.items():
            if inner := graph.value(node, predicate):
                return repeated(read(inner), modifier)
        raise InputError("a path in it is none of those that SHACL defines")

    return read(start)
