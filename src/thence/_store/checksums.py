"""Give data files their checksums, and hold them to those."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from hashlib import sha256
from math import ceil
from typing import Any

from thence._engines import Engine
from thence._store import chain, log
from thence._store.folder import Folder
from thence._store.manifest import DataFile, Manifest
from thence._store.store import Store, documents_of
from thence.errors import DamageError, InputError

_BLOCK = 4 << 20
# Beyond this, files are read where the engine works, which on Spark is not the driver.
# It is also what one task reads.
_MOST_BYTES_HERE = 256 << 20
_WORTH_A_THREAD = 1 << 20


def add_checksums(folder: Folder, manifest: Manifest, engine: Callable[[], Engine]) -> None:
    """Make the files that have no checksum durable, and note it with their number of rows."""
    new = [file for file in manifest.data_files if not file.sha256]
    folder.sync(file.path for file in new)
    measure = partial(_each, partial(_measured, folder))
    tasks = min(ceil(sum(file.size for file in new) / _MOST_BYTES_HERE), len(new))
    shares = [new[n::tasks] for n in range(tasks)]
    measured = engine().map(measure, shares) if tasks > 1 else map(measure, shares)
    found = dict(zip(itertools.chain(*shares), itertools.chain(*measured), strict=True))
    for part, files in manifest.files.items():
        manifest.files[part] = [found.get(file, file) for file in files]


def check_files(folder: Folder, files: Sequence[DataFile], *, read: bool = True) -> None:
    for path, fault in faults(folder, files, read=read):
        raise DamageError.of(folder.location, path, fault)


def check_latest(store: Store) -> Manifest:
    """The latest version, if none of its files is missing or cut short. It reads no data."""
    folder = store.folder
    recorded = [chain.read(folder, head)["version"] for head in chain.heads(folder)]
    while True:
        version = store.durable_version()
        if max(recorded, default=0) > version:
            raise DamageError.of(folder.location, log.path_of(version + 1), "is missing")
        try:
            manifest = store.manifest(version)
            for path in documents_of(manifest):
                store.read_document(path)
            check_files(folder, manifest.data_files, read=False)
        except (DamageError, InputError):
            if store.version == version:  # Else it has just been followed, and has expired.
                raise
        else:
            return manifest


def faults(folder: Folder, files: Sequence[DataFile], *, read: bool) -> Iterator[tuple[str, str]]:
    """The path of each file that is not as its manifest says, and what is wrong with it."""
    sizes: dict[str, int] = {}
    for run in sorted({"/".join(file.path.split("/")[:2]) for file in files}):
        sizes |= folder.sizes(run)
    for file in files:
        if (size := sizes.get(file.path)) is None:
            yield file.path, "is missing"
        elif size != file.size:
            yield file.path, "is cut short" if size < file.size else "was altered"
    if read:
        sized = [file for file in files if sizes.get(file.path) == file.size]
        for file, is_intact in zip(sized, _each(partial(_is_intact, folder), sized), strict=True):
            if not is_intact:
                yield file.path, "was altered"


def _each(function: Callable[[DataFile], Any], files: Sequence[DataFile]) -> list[Any]:
    if sum(file.size for file in files) < _WORTH_A_THREAD:
        return list(map(function, files))
    with ThreadPoolExecutor() as pool:
        return list(pool.map(function, files))


def _is_intact(folder: Folder, file: DataFile) -> bool:
    """Of a file of format 1 it is only known that it was Parquet."""
    with suppress(DamageError):
        return file.sha256 in (_measured(folder, file).sha256, "")
    return False


def _measured(folder: Folder, file: DataFile) -> DataFile:
    import pyarrow as pa
    import pyarrow.parquet as pq

    checksum, rows = sha256(), None
    try:
        with folder.open(file.path) as content:
            while block := content.read(_BLOCK):
                checksum.update(block)
            if content.tell() == file.size:
                content.seek(max(file.size - 8, 0))
                content.seek(max(file.size - 8 - int.from_bytes(content.read(4), "little"), 0))
                footer = content.read()
                with suppress(pa.ArrowException, OSError):
                    rows = pq.read_metadata(pa.BufferReader(footer)).num_rows
    except FileNotFoundError:
        raise DamageError.of(folder.location, file.path, "is missing") from None
    if rows is None:
        raise DamageError.of(folder.location, file.path, "is not as it was written")
    return replace(file, rows=rows, sha256=checksum.hexdigest())
