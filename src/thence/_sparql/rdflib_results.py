"""Answers as rdflib results."""

from collections.abc import Iterator, Mapping, MutableSequence
from functools import cached_property, partial
from typing import Any

import pyarrow.compute as pc
from rdflib import Graph, Variable
from rdflib.query import Result, ResultRow
from rdflib.term import Identifier

from thence._sparql.answer import Answer
from thence._terms.rdflib_nodes import to_node, uri_ref


def nodes_of(answer: Answer) -> list[Any]:
    """What stands for each of the answer's terms in rdflib."""
    terms = answer.terms
    if pc.all(pc.starts_with(terms, "<"), skip_nulls=False).as_py():
        return list(map(uri_ref, pc.utf8_slice_codeunits(terms, 1, -1).to_pylist()))
    return [term and to_node(term) for term in terms.to_pylist()]


class _Solutions(Result):
    """It makes rows straight from the answer, and a dictionary for each only on demand."""

    def __init__(self, answer: Answer) -> None:
        super().__init__("SELECT")
        self.vars = [Variable(name) for name in answer.variables]
        self._answer = answer

    @cached_property
    def _nodes(self) -> list[Any]:
        return nodes_of(self._answer)

    @cached_property
    def bindings(self) -> MutableSequence[Mapping[Variable, Identifier]]:
        return [
            {
                name: node
                for name, node in zip(self.vars or (), row, strict=True)
                if node is not None
            }
            for row in self._answer.rows_of(self._nodes)
        ]

    def __len__(self) -> int:
        return len(self._answer)

    def __iter__(self) -> Iterator[ResultRow]:
        labels = {name: place for place, name in enumerate(self._answer.variables)}
        row_type = type("ResultRow", (ResultRow,), {"labels": labels})
        return map(partial(tuple.__new__, row_type), self._answer.rows_of(self._nodes))


def result_of(answer: Answer) -> Result:
    if answer.form == "SELECT":
        return _Solutions(answer)
    result = Result(answer.form)
    if answer.form == "ASK":
        result.askAnswer = bool(answer)
        return result
    result.graph = Graph()
    for prefix, address in answer.prefixes.items():
        result.graph.bind(prefix, address, replace=True)
    for s, p, o in answer.rows_of(nodes_of(answer)):
        result.graph.add((s, p, o))
    return result
