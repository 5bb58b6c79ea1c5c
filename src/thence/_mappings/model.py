"""What a mapping says, whichever language it was written in. The names are R2RML's."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from thence._formats.faults import ContentError
from thence._tables.model import Column, Dialect, Table, suggestion
from thence._terms.datatypes import DATATYPES
from thence._terms.text import Term, is_iri, is_literal
from thence._terms.vocabulary import XSD, shorten

Kind: TypeAlias = Literal["iri", "blank", "literal"]

LANGUAGE_TAG = "(?:[A-Za-z]{2,3}|[ixIX])(?:-[A-Za-z0-9]{1,8})*"
_DATE_FORMAT = re.compile(r"(?:(?:dd?|MM?|yyyy)[-./ ]*){3}")


@dataclass(frozen=True)
class TermMap:
    """How a row gives a term. With no constant, column or template, each row has a blank node."""

    kind: Kind
    constant: Term | None = None
    column: Column | None = None
    template: tuple[str | Column, ...] = ()
    datatype: TermMap | None = None
    language: TermMap | None = None
    owner: str = ""
    """Tells the blank nodes that one row has in several triples maps apart."""

    def __post_init__(self) -> None:
        if self.datatype and self.language:
            raise ContentError("a literal cannot have both a language and a datatype")
        if (self.datatype or self.language) and self.kind != "literal":
            raise ContentError("only a literal can have a language or a datatype")
        if self.datatype and self.datatype.kind != "iri":
            raise ContentError("a datatype must be an IRI")
        tag = self.language and self.language.constant
        if tag and not re.fullmatch(f'"{LANGUAGE_TAG}"', tag):
            raise ContentError(f"{tag} is no language tag; write one like en or pt-BR")

    @classmethod
    def of(cls, term: Term) -> TermMap:
        return cls("iri" if is_iri(term) else "literal" if is_literal(term) else "blank", term)

    @property
    def is_row_node(self) -> bool:
        return not (self.constant or self.column or self.template)

    @property
    def has_natural_datatype(self) -> bool:
        """Whether the column's own type decides the literal's."""
        return self.kind == "literal" and bool(self.column) and not (self.datatype or self.language)

    @property
    def columns(self) -> Iterator[Column]:
        yield from (part for part in (self.column, *self.template) if isinstance(part, Column))
        for inner in filter(None, (self.datatype, self.language)):
            yield from inner.columns


@dataclass(frozen=True)
class Join:
    """The object comes from the rows of another table that agree with the subject's row."""

    parent: Table
    on: tuple[tuple[Column, Column], ...]
    """Pairs of a child's column and a parent's."""
    is_inverse: bool = False
    """Then the parent's row gives the subject, and the child's the object."""


@dataclass(frozen=True)
class TripleMap:
    """One triple for each row. A triples map in a file has one for each predicate and object."""

    name: str
    table: Table
    subject: TermMap
    predicate: TermMap
    object: TermMap
    join: Join | None = None

    def __post_init__(self) -> None:
        if self.subject.kind == "literal":
            raise ContentError("a subject cannot be a literal")
        if self.predicate.kind != "iri":
            raise ContentError("a predicate must be an IRI")


@dataclass
class Mapping:
    location: str
    maps: list[TripleMap] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    base: str | None = None
    has_graphs: bool = False

    def misspelt_datatypes(self) -> Iterator[str]:
        """Literals of such a datatype would have no value, and no rule could compare them."""
        named = {each.object.datatype.constant for each in self.maps if each.object.datatype}
        known = sorted(shorten(each) for each in DATATYPES)
        for name in sorted(shorten(each) for each in named - DATATYPES if each and each in XSD):
            yield f"{self.location}: {name} is no known datatype{suggestion(name, known)}"


def join_of(child: Table, parent: Table, on: list[tuple[Column, Column]]) -> Join | None:
    """None where the parent's subject is made from the child's own row."""
    if not on and child != parent:
        raise ContentError("it refers to a mapping of another table, and needs a join condition")
    return Join(parent, tuple(on)) if on else None


def checked(dialect: Dialect) -> Dialect:
    try:
        b"text".decode(dialect.encoding or "utf-8", "ignore")
    except LookupError:
        raise ContentError(f"{dialect.encoding!r} is no encoding; name one like cp1252") from None
    if dialect.delimiter is not None and not re.fullmatch(r"[\t -!#-~]", dialect.delimiter):
        raise ContentError(f"the delimiter {dialect.delimiter!r} is not one ASCII character")
    if dialect.decimal_mark not in (".", ","):
        raise ContentError(f"the decimal mark {dialect.decimal_mark!r} is neither . nor ,")
    dates = dialect.date_format
    if dates is not None and not (_DATE_FORMAT.fullmatch(dates) and set("dMy") <= set(dates)):
        raise ContentError(f"{dates!r} is no date format; write one like dd/MM/yyyy")
    return dialect
