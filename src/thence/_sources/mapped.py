"""The tables that some mappings name: where each is, and what is wanted of it."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Mapping as Lookup
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256

from thence._formats.discovery import children, is_folder
from thence._formats.locations import absolute, folder_of, is_local, is_web
from thence._formats.options import ReadOptions
from thence._formats.references import refusal
from thence._mappings.model import Mapping, TermMap, TripleMap
from thence._mappings.reading import read_mapping
from thence._tables.databases import DatabaseUrl, database_for
from thence._tables.model import Column, DatabaseTable, Dialect, FileTable, Table, suggestion
from thence._tables.pieces import FilePiece, Piece, database_piece, located, pieces_in
from thence.errors import InputError

# Raise this when the same rows would give other triples.
_REVISION = 1


@dataclass(frozen=True, eq=False)
class Use:
    """A triple map, with what its mapping's file leaves to the run."""

    map: TripleMap
    mapping: Mapping
    parent: MappedTable | None

    @property
    def scope(self) -> str:
        return "m" + sha256(os.fsencode(self.mapping.location)).hexdigest()[:12]


@dataclass(eq=False)
class MappedTable:
    location: str
    pieces: Sequence[Piece]
    version: str
    uses: list[Use] = field(default_factory=list)
    terms: list[TermMap] = field(default_factory=list)
    """All that its rows give, in its own maps or as a parent."""
    joined_on: list[Column] = field(default_factory=list)
    key: tuple[Column, ...] = ()
    """What names a row, unless the table has a primary key."""

    @cached_property
    def columns(self) -> list[Column]:
        return sorted({*self.joined_on, *(each for term in self.terms for each in term.columns)})

    @cached_property
    def typed(self) -> set[Column]:
        return {term.column for term in self.terms if term.column and term.has_natural_datatype}

    @property
    def dialect(self) -> Dialect | None:
        first = self.pieces[0]
        return first.dialect if isinstance(first, FilePiece) and first.format == "csv" else None

    @cached_property
    def fingerprint(self) -> str:
        """All but its rows that its triples depend on."""
        uses = [
            (use.map, use.mapping.location, use.mapping.base, use.parent and use.parent.location)
            for use in self.uses
        ]
        dialects = [use.parent.dialect for use in self.uses if use.parent]
        described = (_REVISION, uses, dialects, self.terms, self.columns, self.key, self.dialect)
        return sha256(ascii(described).encode()).hexdigest()


class Catalog:
    def __init__(
        self,
        mappings: Sequence[str],
        databases: Lookup[str, DatabaseUrl],
        base: str | None,
        inputs: Sequence[str],
        exclude: Sequence[str],
        options: ReadOptions,
    ) -> None:
        self._databases, self._exclude, self._options = databases, exclude, options
        self._folders = list(filter(None, map(_folder_of_input, inputs)))
        self._named: dict[tuple[str, Table], MappedTable] = {}
        self._tables: dict[object, MappedTable] = {}
        self._places: Counter[str] = Counter()
        self.mappings = [read_mapping(each, options) for each in sorted({*map(absolute, mappings)})]
        for mapping in self.mappings:
            mapping.base = base or mapping.base
            for each in mapping.maps:
                self._add(each, mapping)
        self.tables = list(self._tables.values())

    @property
    def files(self) -> list[str]:
        """What is no RDF input, though it may lie among them."""
        tables = [
            [table.location, *(piece.name for piece in table.pieces)] for table in self.tables
        ]
        return [*(each.location for each in self.mappings), *(n for each in tables for n in each)]

    @property
    def notices(self) -> list[str]:
        merged = "triples in named graphs were merged into the one graph"
        notices = [f"{each.location}: {merged}" for each in self.mappings if each.has_graphs]
        return notices + [notice for each in self.mappings for notice in each.misspelt_datatypes()]

    def _add(self, each: TripleMap, mapping: Mapping) -> None:
        table, parent = self._table(each.table, each.name, mapping), None
        own = [each.subject, each.predicate, each.object]
        if each.join:
            parent = self._table(each.join.parent, f"the parent of {each.name}", mapping)
            parent.terms.append(own.pop(0 if each.join.is_inverse else 2))
            parent.key = parent.key or tuple(parent.terms[-1].columns)
            table.joined_on += (child for child, _ in each.join.on)
            parent.joined_on += (column for _, column in each.join.on)
        table.uses.append(Use(each, mapping, parent))
        table.terms += own
        table.key = table.key or tuple(each.subject.columns if each.subject in own else ())

    def _table(self, table: Table, name: str, mapping: Mapping) -> MappedTable:
        if (mapping.location, table) not in self._named:
            if isinstance(table, FileTable):
                found = self._in_files(table, mapping)
                identity: object = found.location, found.dialect
            else:
                owner = next((each.name for each in mapping.maps if each.table == table), name)
                found = self._in_database(table, owner, mapping)
                identity = self._url(table, mapping).place, table.name, table.query
            if identity not in self._tables:
                self._places[found.location] += 1
                if (count := self._places[found.location]) > 1:  # The same file, read another way.
                    found.location += f" ({count})"
                self._tables[identity] = found
            self._named[mapping.location, table] = self._tables[identity]
        return self._named[mapping.location, table]

    def _in_database(self, table: DatabaseTable, owner: str, mapping: Mapping) -> MappedTable:
        url = self._url(table, mapping)
        name = table.name.replace('"', "") if table.name else f"the query of {owner}"
        location = f"{url.place}/{name}"
        return MappedTable(location, [database_piece(table, url, location)], "")

    def _url(self, table: DatabaseTable, mapping: Mapping) -> DatabaseUrl:
        if url := database_for(table.database, self._databases):
            return url
        # What stands for a name may be a URL with its password.
        name = table.database if re.fullmatch(r"[\w.-]+", table.database) else ""
        wanted = f"the database {name}" if name else "a database"
        raise InputError(
            f"{mapping.location}: it reads {wanted}, and needs --database {name and f'{name}='}URL"
            + suggestion(name, self._databases)
        )

    def _in_files(self, table: FileTable, mapping: Mapping) -> MappedTable:
        """A path starts at the mapping's folder, or else at an input's."""
        folders = list(dict.fromkeys([folder_of(mapping.location), *self._folders]))
        self._permit(located(table.path, folders[0]), mapping, folders)
        for folder in folders:
            pieces, version = pieces_in(table, folder, self._exclude)
            for piece in pieces:
                self._permit(piece.name, mapping, folders)
            if pieces:
                return MappedTable(located(table.path, folder), pieces, version)
        raise InputError(
            f"{mapping.location}: there is no table {table.path}{_near(table, folders)}"
        )

    def _permit(self, location: str, mapping: Mapping, folders: Sequence[str]) -> None:
        if is_web(location):
            raise InputError(f"{mapping.location}: a table cannot be a web address; download it")
        given = self._options
        options = replace(given, allow_network=given.allow_network or given.allow_local_files)
        if refused := refusal(location, mapping.location, folders, options):
            raise InputError(f"{mapping.location}: {refused}")


def _folder_of_input(name: str) -> str | None:
    if not (is_local(name) or name.startswith(("s3://", "s3a://", "file:"))):
        return None
    location = absolute(name)
    if is_folder(location):
        return location
    return folder_of(location if is_folder(location) is False else re.split(r"[*?\[]", location)[0])


def _near(table: FileTable, folders: Sequence[str]) -> str:
    folder, _, name = located(table.path, folders[0]).rpartition("/")
    others = children(folder) if is_folder(folder) else ()
    return suggestion(name, sorted(each.rpartition("/")[2] for each in others))
