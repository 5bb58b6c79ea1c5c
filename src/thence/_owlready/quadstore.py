"""The triples of an owlready2 world, read straight from its SQLite tables.

Its own `save` is slow, leaves carriage returns unescaped, and writes decimals with exponents.
"""

from __future__ import annotations

import logging
import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from thence._terms.text import Term, address_of, iri, literal
from thence._terms.vocabulary import OWL, RDFS, XSD

if TYPE_CHECKING:
    import pyarrow as pa

logger = logging.getLogger("thence")

_PLAIN_IRI = r"^[a-z]+://[\w.-]+/[\w./-]*(#[\w./-]*)?$"
_TRIPLE_TERM = address_of(RDFS.Proposition)


def is_owlready(source: object) -> bool:
    module = sys.modules.get("owlready2")
    return module is not None and isinstance(source, module.World | module.Ontology)


class Quadstore:
    """A world, or some of its ontologies. A resource is known there by a number, its storid."""

    def __init__(self, world: Any, ontologies: Sequence[Any] | None = None) -> None:
        self.world = world
        self._contexts = None if ontologies is None else [int(o.graph.c) for o in ontologies]

    @classmethod
    def of(cls, source: Any) -> Quadstore:
        """A world, or an ontology with all that it imports."""
        if isinstance(source, cls):
            return source
        if source is not source.world:
            return cls(source.world, list(source.indirectly_imported_ontologies()))
        return cls(source)

    @cached_property
    def resources(self) -> pa.Table:
        """The `id` and `term` of every IRI."""
        import pyarrow as pa
        import pyarrow.compute as pc

        from thence._formats.slips import legal_iri

        rows = self._rows("SELECT storid, iri FROM resources")
        ids, names = pa.array(rows, pa.struct([("id", "int64"), ("iri", "string")])).flatten()
        # owlready2 takes any name for an entity, such as one with a space.
        is_odd = pc.invert(pc.match_substring_regex(names, _PLAIN_IRI))
        mended = pa.array(map(legal_iri, names.filter(is_odd).to_pylist()), "string")
        names = pc.replace_with_mask(names, is_odd, mended)
        return pa.table({"id": ids, "term": pc.binary_join_element_wise("<", names, ">", "")})

    @cached_property
    def links(self) -> pa.Table:
        """The whole world's triples between resources: `s`, `p`, `o`, and the ontology `c`."""
        return numbers(self._rows("SELECT s, p, o, c FROM objs ORDER BY rowid"), "s", "p", "o", "c")

    def n_triples(self) -> bytes:
        import pyarrow as pa
        import pyarrow.compute as pc

        imports = self.world._abbreviate(address_of(OWL.imports))  # They are loaded already.
        links = self.links.filter(pc.not_equal(self.links["p"], imports))
        if self._contexts is not None:
            links = links.filter(pc.is_in(links["c"], pa.array(self._contexts, "int64")))
        owners, literals = self._values()
        parts = (
            (*(self._terms(links[name]) for name in "spo"), ".\n"),
            (
                self._terms(owners["s"]),
                self._terms(owners["p"]),
                pa.array(literals, "string"),
                ".\n",
            ),
        )
        lines = (pc.binary_join_element_wise(*part, " ").cast("binary") for part in parts)
        return b"".join(b"".join(each.to_numpy(zero_copy_only=False)) for each in lines)

    def _terms(self, ids: pa.ChunkedArray) -> pa.ChunkedArray:
        """A negative number is a blank node."""
        import pyarrow.compute as pc

        named = self.resources["term"].take(pc.index_in(ids, self.resources["id"]))
        if not named.null_count:
            return named
        return pc.coalesce(named, pc.binary_join_element_wise("_:b", ids.cast("string"), ""))

    def _values(self) -> tuple[pa.Table, list[Term]]:
        """The subjects and properties of the triples with a literal, and those literals."""
        contexts = ", ".join(map(str, self._contexts or ()))
        rows = self._rows(f"""
            SELECT s, p, o, coalesce(iri, d) FROM datas LEFT JOIN resources ON storid = d
            {"" if self._contexts is None else f"WHERE c IN ({contexts})"} ORDER BY datas.rowid""")
        kept = [row for row in rows if row[3] != _TRIPLE_TERM]
        if left_out := len(rows) - len(kept):
            logger.warning("%d statements about triples were left out of reasoning", left_out)
        literals = [_literal(value, kind) for _, _, value, kind in kept]
        return numbers([row[:2] for row in kept], "s", "p"), literals

    def _rows(self, query: str) -> list[tuple[Any, ...]]:
        rows: list[tuple[Any, ...]] = self.world.graph.execute(query).fetchall()
        return rows


def numbers(rows: list[Any], *names: str) -> pa.Table:
    import pyarrow as pa

    kind = pa.struct([(name, pa.int64()) for name in names])
    return pa.Table.from_struct_array(pa.array(rows, kind))


def _literal(value: object, kind: str | int) -> Term:
    """`kind` is a datatype's address, `@` and a language, or 0 for plain text."""
    if isinstance(kind, str) and kind.startswith("@"):
        return literal(str(value), language=kind[1:])
    datatype = iri(kind) if isinstance(kind, str) else XSD.string
    if not isinstance(value, float):
        return literal(str(value), datatype)
    if math.isinf(value):  # owlready2 calls every float a decimal, and no decimal is infinite.
        return literal(
            "INF" if value > 0 else "-INF", XSD.double if datatype == XSD.decimal else datatype
        )
    return literal(
        f"{Decimal(repr(value)):f}" if datatype == XSD.decimal else repr(value), datatype
    )
