"""A dataset as a read-only rdflib graph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NoReturn

from rdflib import BNode, Graph, Literal, URIRef
from rdflib.plugins.stores.memory import SimpleMemory
from rdflib.query import Result
from rdflib.term import Node

from thence._sparql.dataset import Dataset
from thence._sparql.evaluate import evaluate, parse
from thence._sparql.lookups import Lookups
from thence._sparql.rdflib_results import result_of
from thence._terms.rdflib_nodes import from_node, to_node
from thence.errors import InputError

_NODES_REMEMBERED = 2**16


def graph_view(dataset: Dataset, keep_alive: object = None) -> Graph:
    """`keep_alive` lives as long as the view does: a temporary store, for example."""
    graph = Graph(_ReadOnlyStore(dataset, keep_alive))
    for prefix, address in dataset.prefixes.items():
        graph.bind(prefix, address, replace=True)
    return graph


class _ReadOnlyStore(SimpleMemory):
    """It inherits only the bookkeeping of prefixes."""

    def __init__(self, dataset: Dataset, keep_alive: object) -> None:
        super().__init__()
        self._dataset = dataset
        self._keep_alive = keep_alive
        self._lookups = Lookups(dataset)
        self._node = lru_cache(_NODES_REMEMBERED)(to_node)

    def __len__(self, context: object = None) -> int:
        return self._lookups.size

    def triples(self, triple_pattern: Any, context: object = None) -> Iterator[Any]:
        if not all(
            node is None or isinstance(node, URIRef | BNode | Literal) for node in triple_pattern
        ):
            return
        s, p, o = (None if node is None else from_node(node) for node in triple_pattern)
        for triple in self._lookups.matching((s, p, o)):
            yield tuple(map(self._node, triple)), iter(())

    def query(  # type: ignore[override]
        self,
        query: object,
        namespaces: Mapping[str, URIRef | str],
        bindings: Mapping[str, Node],
        graph: object,
        base: str | None = None,
        **_: object,
    ) -> Result:
        # A prepared query remembers the arguments that it was made from.
        text, prepared_namespaces, prepared_base = getattr(query, "_original_args", (query, {}, ""))
        if isinstance(text, bytes):
            text = text.decode(errors="surrogateescape")
        if not isinstance(text, str):
            raise InputError("give the query as text, or as the result of rdflib's prepareQuery")
        prefixes = {**namespaces, **(prepared_namespaces or {})}
        parsed = parse(
            text,
            {**self._dataset.prefixes, **{name: str(iri) for name, iri in prefixes.items()}},
            base=base or prepared_base or "",
            bindings={str(name).lstrip("?"): from_node(node) for name, node in bindings.items()},
        )
        return result_of(evaluate(self._dataset, parsed))

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise InputError(
            "this graph is a read-only view of a store; change the inputs and reason again, "
            "or take a copy that can change: rdflib.Graph() + view"
        )

    add = addN = remove = update = _refuse
