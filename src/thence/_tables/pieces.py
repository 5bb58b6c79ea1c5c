"""A table is read in pieces, which come and go on their own: its files, or all of a query."""

from __future__ import annotations

import glob
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from thence._formats.discovery import files_below, inspect, is_folder
from thence._formats.locations import absolute, is_local, open_delta
from thence._formats.syntaxes import SPREADSHEET_EXTENSIONS, extension_of
from thence._tables.databases import DatabaseUrl, file_stamp
from thence._tables.model import DatabaseTable, Dialect, FileTable, Format
from thence.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

_FORMATS: dict[str, Format] = {
    ".csv": "csv",
    ".tsv": "csv",
    ".parquet": "parquet",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".json": "jsonl",
}
_PARTITION = re.compile(r"/([^/=]+)=([^/]*)(?=/)")
_BY_WRITER = re.compile(r"/_[^/]*$")
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
# With these, a Delta table's files are not its rows as they stand.
_REWRITING_FEATURES = {"deletionvectors", "columnmapping"}


@dataclass(frozen=True)
class FilePiece:
    name: str
    """Its location."""
    stamp: str | None
    format: Format
    dialect: Dialect = field(default_factory=Dialect)
    partition: Mapping[str, Any] = field(default_factory=dict)
    """The columns whose one value its folders give."""


@dataclass(frozen=True)
class DeltaPiece:
    """One data file, which never changes, or else the whole of a version."""

    name: str
    stamp: str
    schema: pa.Schema
    partition: Mapping[str, Any] = field(default_factory=dict)
    version: int | None = None


@dataclass(frozen=True)
class DatabasePiece:
    name: str
    stamp: str | None
    url: DatabaseUrl
    table: DatabaseTable


Piece = FilePiece | DeltaPiece | DatabasePiece


def pieces_in(table: FileTable, folder: str, exclude: Sequence[str]) -> tuple[list[Piece], str]:
    """The pieces of a table that is named from a folder, and its version if it has one."""
    location = located(table.path, folder)
    if table.format == "delta" or is_folder(f"{location}/_delta_log"):
        return _delta_pieces(location) if is_folder(location) else ([], "")
    pattern = located(table.path, glob.escape(folder) if is_local(folder) else folder)
    if (is_a_folder := is_folder(location)) is False:
        names = [location]
    else:
        names = [n for n in files_below(location, pattern, exclude) if not _BY_WRITER.search(n)]
    pieces: list[Piece] = []
    for name in names:
        known = _FORMATS.get(extension_of(name))
        if is_a_folder and not (known and table.format in (None, known)):
            continue
        kind = "parquet" if known == "parquet" else table.format or known
        if kind is None and extension_of(name) in SPREADSHEET_EXTENSIONS:
            raise InputError(f"{name}: it is a spreadsheet; save each sheet as CSV")
        if kind is None:
            raise InputError(f"{name}: its name tells no format; name one, as in [{name}~csv]")
        values = {unquote(k): unquote(v) for k, v in _PARTITION.findall(name)}
        partition = {key: None if v in ("", _NO_VALUE) else v for key, v in values.items()}
        file = inspect(name)
        stamp = file.stamp if file.settled else None
        pieces.append(FilePiece(name, stamp, kind, table.dialect, partition))
    return pieces, ""


def database_piece(table: DatabaseTable, url: DatabaseUrl, location: str) -> DatabasePiece:
    """Only a table's own rows are vouched for: a query may read the clock."""
    return DatabasePiece(location, file_stamp(url) if table.name else None, url, table)


def located(path: str, folder: str) -> str:
    is_relative = is_local(path) and not path.lower().startswith(("/", "~", "file:/"))
    return absolute(f"{folder}/{path.removeprefix('./')}" if is_relative else path)


def _delta_pieces(location: str) -> tuple[list[Piece], str]:
    import pyarrow as pa
    from deltalake.exceptions import DeltaError

    try:
        table = open_delta(location)
        version, schema, protocol = table.version(), pa.schema(table.schema()), table.protocol()
        features = {each.lower() for each in protocol.reader_features or ()}
        if features & _REWRITING_FEATURES or protocol.min_reader_version == 2:
            stamp = f"{table.metadata().id}-{version}"
            return [DeltaPiece(location, stamp, schema, version=version)], str(version)
        actions = pa.table(table.get_add_actions(flatten=False))
    except (DeltaError, OSError) as error:
        raise InputError(f"{location}: the Delta table cannot be read: {error}") from error
    whole: list[Piece] = [DeltaPiece(location, "empty", schema, version=version)]
    return list(_data_files(location, schema, actions)) or whole, str(version)


def _data_files(location: str, schema: pa.Schema, actions: pa.Table) -> Iterator[Piece]:
    shape = sha256(str([(each.name, each.type) for each in schema]).encode()).hexdigest()[:16]
    kept = [name for name in ("path", "size_bytes", "partition") if name in actions.column_names]
    for action in actions.select(kept).sort_by("path").to_pylist() if len(actions) else ():
        name = located(unquote(action["path"]), location)
        stamp = f"{action['size_bytes']}-{shape}"
        yield DeltaPiece(name, stamp, schema, action.get("partition") or {})
