"""Describe a great many terms, by printing one of each build and filling in the others' names."""

import re
from collections.abc import Iterator

import numpy as np

from thence._rules.printing import brief_text
from thence._rules.swrl_manchester import described_term
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Numbers, distinct
from thence._terms.text import Term, is_blank, is_iri
from thence._terms.vocabulary import RDF

_FEWEST_FILLED = 16
_MOST_PARTS = 200
_GAP = re.compile(r"thence_gap_(\d+)")


class _UnfitError(Exception):
    pass


class Descriptions:
    def __init__(self, graph: NumberedGraph) -> None:
        self._graph = graph
        self._names = np.full(len(graph.numbering), "", object)
        self._is_named = graph.numbering.mask()

    def of(self, alike: Numbers) -> Iterator[str]:
        """The `described_term` of each of some terms that have one model."""
        graph = self._graph
        if len(alike) >= _FEWEST_FILLED:
            form, gaps = Graph(), list[Numbers]()
            try:
                text = described_term(form, self._copy(alike, form, gaps, []))
            except _UnfitError:
                pass
            else:
                template = _GAP.sub(r"{\1}", text.replace("{", "{{").replace("}", "}}"))
                return map(template.format, *map(self._named, gaps), alike.data)
        return (described_term(graph, term) for term in graph.numbering.texts(alike))

    def _copy(self, alike: Numbers, form: Graph, gaps: list[Numbers], nodes: list[Term]) -> Term:
        """Add to `form` what they have in common, with a gap wherever their names differ."""
        graph = self._graph
        first: Term = graph.numbering.terms[alike[0]]
        if is_iri(first) and (alike != alike[0]).any():
            gaps.append(alike)
            return f"<urn:gap#thence_gap_{len(gaps) - 1}>"
        if _GAP.search(first) or len(nodes) > _MOST_PARTS:
            raise _UnfitError
        if not is_blank(first):
            if graph.objects(first, RDF.first):
                raise _UnfitError
            return first
        nodes.append(node := f"_:n{len(nodes)}")
        for _, predicate, _ in graph.about(first):
            if (values := graph.pairs(predicate).only(alike))[0] < 0:
                raise _UnfitError
            form.add((node, predicate, self._copy(values, form, gaps, nodes)))
        return node

    def _named(self, names: Numbers) -> list[str]:
        new = distinct(names[~self._is_named[names]])
        self._names[new] = list(map(brief_text, self._graph.numbering.texts(new)))
        self._is_named[new] = True
        texts: list[str] = self._names[names].tolist()
        return texts
