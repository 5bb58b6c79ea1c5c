"""What the API takes as inputs: paths, folders, globs, rdflib's graphs and owlready2's worlds."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeAlias

from thence._owlready.quadstore import Quadstore, is_owlready
from thence._store.folder import Folder, open_folder

if TYPE_CHECKING:
    from owlready2 import Ontology, World
    from rdflib import Graph

Location: TypeAlias = str | os.PathLike[str]
Input: TypeAlias = "Location | Graph | World | Ontology | Quadstore"
Inputs: TypeAlias = "Input | Iterable[Input]"


def listed(inputs: Inputs) -> list[Input]:
    is_one = (
        isinstance(inputs, str | os.PathLike) or _is_world(inputs) or hasattr(inputs, "triples")
    )
    return [inputs] if is_one else list(inputs)  # type: ignore[arg-type]


def is_graph(source: Input) -> bool:
    return not isinstance(source, str | os.PathLike)


@contextmanager
def as_files(inputs: Iterable[Input], folder: Folder | None = None) -> Iterator[list[str]]:
    """A graph becomes a file named by its content, so an unchanged graph is an unchanged input."""
    with TemporaryDirectory(prefix="thence-graphs-") as temporary:
        folder = folder or open_folder(temporary)
        locations: list[str] = []
        written: list[str] = []
        try:
            for source in inputs:
                if isinstance(source, str | os.PathLike):
                    locations.append(os.fspath(source))
                    continue
                content, suffix = _serialized(source)
                written.append(f"_thence/graphs/{sha256(content).hexdigest()[:16]}.{suffix}")
                folder.write(written[-1], content)
                locations.append(folder.url(written[-1]))
            yield locations
        finally:
            for path in written:
                folder.remove(path)


def _is_world(source: object) -> bool:
    return isinstance(source, Quadstore) or is_owlready(source)


def _serialized(source: Any) -> tuple[bytes, str]:
    return (
        (Quadstore.of(source).n_triples(), "nt") if _is_world(source) else (_turtle(source), "ttl")
    )


def _turtle(graph: Graph) -> bytes:
    from rdflib import BNode, Graph
    from rdflib.term import Node

    from thence._terms.rdflib_nodes import from_node

    def text(node: Node) -> str:  # rdflib allows labels that Turtle does not.
        return f"_:n{node.encode().hex()}" if isinstance(node, BNode) else from_node(node)

    own = set(graph.namespaces()) - set(Graph().namespaces())
    lines = sorted(f"@prefix {prefix}: <{address}> ." for prefix, address in own)
    quads = getattr(graph, "quads", None)
    statements = quads((None, None, None, None)) if quads else graph
    lines += sorted(" ".join(map(text, statement[:3])) + " ." for statement in statements)
    return "\n".join(lines).encode(errors="surrogatepass")
