"""Fetch the parts of shapes that are written in users' own vocabularies, and so are no schema."""

from collections.abc import Collection, Iterable

import pyarrow as pa

from thence._compiler.scans import facts_with_keys
from thence._compiler.schema import Row, text_rows
from thence._engines import Engine
from thence._store.counts import ANY, Key
from thence._terms.graph import Graph
from thence._terms.ids import term_id
from thence._terms.text import Term
from thence._terms.vocabulary import RDF, SH


def has_shacl(graph: Graph) -> bool:
    return any(predicate in SH for predicate in graph.predicates)


def keys_of_shapes(graph: Graph) -> set[Key]:
    """A shape's metaclass, and its parameters of a component that the inputs define."""
    if not has_shacl(graph):
        return set()
    from thence._rules.shacl.coverage import own_keys

    return {(term_id(p), term_id(kind) if kind else ANY) for p, kind in own_keys(graph)}


def shape_rows(engine: Engine, graph: Graph, stored: Collection[Key]) -> list[Row]:
    """`engine` has the view `assertions`. The graph gains the triples."""
    from thence._rules.shacl.coverage import shape_nodes, unread_expressions

    rows: list[Row] = []
    if keys := keys_of_shapes(graph).intersection(stored):
        engine.view(
            "keyed", facts_with_keys("assertions", keys, "s", "p", "o", "spelling", "source")
        )
        linking = (p for p in graph.predicates if p in SH or p == RDF.first)
        named = (node for p in linking for _, _, node in graph.with_predicate(p))
        rows += _about(engine, "keyed", {*shape_nodes(graph), *named})
        graph.update(row.triple for row in rows)
    asked: set[Term] = set()
    while unread := unread_expressions(graph) - asked:
        asked |= unread
        rows += _about(engine, "assertions", unread)
        graph.update(row.triple for row in rows)
    return rows


def _about(engine: Engine, view: str, subjects: Iterable[Term]) -> list[Row]:
    engine.table("shape_nodes", pa.table({"s": pa.array(map(term_id, subjects), pa.int64())}))
    engine.view("of_shapes", f"SELECT * FROM {view} SEMI JOIN shape_nodes USING (s)")
    return text_rows(engine, "of_shapes", "source")
