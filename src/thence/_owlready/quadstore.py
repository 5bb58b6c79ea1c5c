"""The triples of an owlready2 world, read straight from its SQLite tables.

Its own `save` is slow, leaves carriage returns unescaped, and writes decimals with exponents.
"""

import logging
import math
import re
import sys
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from thence._terms.text import Term, iri, literal
from thence._terms.vocabulary import OWL, RDFS, XSD

logger = logging.getLogger("thence")

_PLAIN_IRI = re.compile(r"[a-z]+://[\w.-]+/[\w./-]*(#[\w./-]*)?", re.ASCII)
_TRIPLE_TERM = RDFS.Proposition


def is_owlready(source: object) -> bool:
    module = sys.modules.get("owlready2")
    return module is not None and isinstance(source, module.World | module.Ontology)


class Quadstore:
    """A world, or some of its ontologies. A resource is known there by a number, its storid."""

    def __init__(self, world: Any, ontologies: Sequence[Any] | None = None) -> None:
        self.world = world
        contexts = ", ".join(str(int(each.graph.c)) for each in ontologies or ())
        self._chosen = "" if ontologies is None else f"WHERE c IN ({contexts})"

    @classmethod
    def of(cls, source: Any) -> "Quadstore":
        """A world, or an ontology with all that it imports."""
        if isinstance(source, cls):
            return source
        if source is not source.world:
            return cls(source.world, list(source.indirectly_imported_ontologies()))
        return cls(source)

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        return list(self.world.graph.execute(query).fetchall())

    @cached_property
    def terms(self) -> dict[int, Term]:
        return {
            storid: _iri(name) for storid, name in self.rows("SELECT storid, iri FROM resources")
        }

    def n_triples(self) -> bytes:
        return "".join(self._lines()).encode(errors="surrogatepass")

    def _lines(self) -> Iterator[str]:
        term = _WithBlanks(self.terms)
        for s, p, o in self.rows(f"SELECT s, p, o FROM objs {self._chosen} ORDER BY rowid"):
            if term[p] != OWL.imports:  # What was imported is in the world already.
                yield f"{term[s]} {term[p]} {term[o]} .\n"
        triple_terms = 0
        for s, p, value, kind in self.rows(
            f"SELECT s, p, o, d FROM datas {self._chosen} ORDER BY rowid"
        ):
            if isinstance(kind, str):
                yield f"{term[s]} {term[p]} {literal(str(value), language=kind[1:])} .\n"
            elif (datatype := term[kind] if kind else XSD.string) == _TRIPLE_TERM:
                triple_terms += 1
            else:
                yield f"{term[s]} {term[p]} {_literal(value, datatype)} .\n"
        if triple_terms:
            logger.warning("%d statements about triples were left out of reasoning", triple_terms)


class _WithBlanks(dict[int, Term]):
    def __missing__(self, storid: int) -> Term:
        return f"_:b{-storid}"


def _iri(address: str) -> Term:
    """owlready2 takes any name for an entity, such as one with a space."""
    if _PLAIN_IRI.fullmatch(address):
        return iri(address)
    from thence._formats.slips import legal_iri

    return iri(legal_iri(address))


def _literal(value: object, datatype: Term) -> Term:
    if not isinstance(value, float):
        return literal(str(value), datatype)
    if math.isinf(value):  # owlready2 calls every float a decimal, and no decimal is infinite.
        return literal(
            "INF" if value > 0 else "-INF", XSD.double if datatype == XSD.decimal else datatype
        )
    return literal(
        f"{Decimal(repr(value)):f}" if datatype == XSD.decimal else repr(value), datatype
    )
