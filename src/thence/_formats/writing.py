"""Write triples to a file, in the syntax that its extension names. All of it appears, or none."""

import os
import secrets
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa

from thence._formats.locations import absolute, access_to, is_local, is_web, object_store
from thence._formats.serializers import SERIALIZERS, triple_table, write_delta
from thence._formats.syntaxes import COMPRESSIONS, EXTENSIONS, Syntax, compression_of, extension_of
from thence._terms.text import Term
from thence.errors import InputError

_GROUPED = {Syntax.TURTLE, Syntax.TRIG, Syntax.N3, Syntax.RDF_XML, Syntax.JSON_LD}


def triple_batch(triples: Sequence[Sequence[Term | None]]) -> pa.RecordBatch:
    columns = [pa.array([triple[n] for triple in triples], pa.string()) for n in range(3)]
    return pa.record_batch(columns, list("spo"))


def write_triples(batches: Iterable[pa.RecordBatch], path: str, prefixes: Mapping[str, str]) -> int:
    """Write batches with the text columns `s`, `p` and `o`, and return the number of triples.

    Tables also keep a boolean column `inferred`.
    """
    check_output(path)
    location, syntax = absolute(path), _syntax(path)
    count = 0

    def counted() -> Iterator[pa.RecordBatch]:
        nonlocal count
        for batch in batches:
            count += batch.num_rows
            yield batch

    with access_to(path):
        if syntax is Syntax.DELTA:
            write_delta(triple_table(counted()), location)
        else:
            with atomic_output(location) as stream:
                SERIALIZERS[syntax](counted(), stream, prefixes)
    return count


def check_output(path: str) -> None:
    """Raise now what would otherwise be raised when the work is done."""
    location, syntax = absolute(path), _syntax(path)
    if is_web(location):
        raise InputError(f"{path}: an output cannot be a web address")
    if compression_of(path) and syntax in (Syntax.PARQUET, Syntax.DELTA):
        raise InputError(f"{path}: {syntax} compresses itself; leave out the last suffix")
    if not is_local(location):
        return
    target = Path(location)
    with access_to(path):
        if not target.parent.is_dir():
            raise InputError(f"{path}: the folder {target.parent} does not exist")
        if not os.access(target.parent, os.W_OK):
            raise InputError(f"{path}: the folder {target.parent} cannot be written to")
        if target.exists() and target.is_dir() != (syntax is Syntax.DELTA):
            kind = "a folder" if target.is_dir() else "a file, and a Delta table is a folder"
            raise InputError(f"{path}: is {kind}")


def needs_grouping(path: str) -> bool:
    """Whether the file reads better, and is smaller, when its triples come sorted by subject."""
    return _syntax(path) in _GROUPED


@contextmanager
def atomic_output(location: str) -> Iterator[BinaryIO]:
    """A stream, compressed as the name says, that takes the file's place once it is whole."""
    if is_local(location):
        from pyarrow.fs import LocalFileSystem

        filesystem, path = LocalFileSystem(), os.path.realpath(location)
    else:
        filesystem, path = object_store(location)
    folder = Path(path).parent if is_local(location) else path.rpartition("/")[0]
    draft = f"{folder}/.thence-{secrets.token_hex(8)}.tmp"
    try:
        with filesystem.open_output_stream(draft, compression=compression_of(location)) as stream:
            if is_local(location) and Path(path).exists():
                Path(draft).chmod(Path(path).stat().st_mode | 0o200)
            yield stream
        if is_local(location):
            with Path(draft).open("ab") as written:  # Windows syncs only what is open to write.
                os.fsync(written.fileno())
        filesystem.move(draft, path)
    except BaseException:
        with suppress(OSError):
            filesystem.delete_file(draft)
        raise


def _syntax(path: str) -> Syntax:
    writable = {
        extension: syntax
        for extension, syntax in EXTENSIONS.items()
        if syntax in SERIALIZERS or syntax is Syntax.DELTA
    }
    if syntax := writable.get(extension_of(path)):
        return syntax
    raise InputError(
        f"{path}: the extension must name a syntax that Thence writes: {' '.join(writable)} "
        f"({' '.join(COMPRESSIONS)} may follow)"
    )
