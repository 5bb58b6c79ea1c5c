"""A large file of lines, cut into chunks by its content, so that an edit changes few of them."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from thence._formats import reading
from thence._formats.batches import Batch
from thence._formats.discovery import InputFile, digest, digest_of, inspect
from thence._formats.locations import access_to, open_location
from thence._formats.options import ReadOptions
from thence._formats.report import Report
from thence._sources.protocol import Update, Workspace
from thence._store.manifest import Piece, Source
from thence.errors import ServiceError


@dataclass(frozen=True)
class Chunk:
    lines: reading.Split
    digest: str

    @property
    def size(self) -> int:
        return self.lines.size

    def batches(self, options: ReadOptions, report: Report) -> Iterator[Batch]:
        for batch in reading.read(self.lines, options, report):
            nothing = np.zeros(len(batch.s), np.int64)
            yield batch._replace(trace=(nothing + _origin(self.digest), nothing, nothing))
        # The manifest keeps what a file reported, but not by chunk.
        if report.imports or report.ontologies or report.bad_lines:
            report.unkept.append(self.digest)


def update_file(file: InputFile, scope: str, before: Source | None, work: Workspace) -> Update:
    ((checksum, chunks),) = work.engine.map(_survey, [(file, scope)])
    if inspect(file.location).stamp != file.stamp:
        raise ServiceError(f"{file.location} changed while it was being read: run again")
    stamp = file.stamp if file.settled else None
    if before and before.sha256 == checksum:
        return Update(replace(before, stamp=stamp))
    source = Source(0, file.location, file.size, stamp, checksum, work.id)
    earlier = before.pieces if before else []
    if before and earlier:
        source.id, source.triples = before.id, before.triples
    kept = {piece.digest for piece in earlier if piece.stamp and piece.digest in chunks}
    source.pieces = [Piece(str(chunk.lines.start), name, name) for name, chunk in chunks.items()]
    update = Update(source, [chunk for name, chunk in chunks.items() if name not in kept])
    if gone := [_origin(piece.digest) for piece in earlier if piece.digest not in kept]:
        update.gone = [f"{work.new_path('gone', keep=False)}/0.parquet"]
        with work.folder.create(update.gone[0]) as stream:
            pq.write_table(pa.table({"origin": gone}), stream)
    return update


def _survey(job: tuple[InputFile, str]) -> tuple[str, dict[str, Chunk]]:
    """The file's digest, and its chunks by theirs."""
    file, scope = job
    with ThreadPoolExecutor() as pool:
        whole = pool.submit(digest, file.location)
        chunks = pool.map(_chunk, reading.splits(file, scope))
        return whole.result(), {chunk.digest: chunk for chunk in chunks}


def _chunk(lines: reading.Split) -> Chunk:
    with access_to(lines.location), open_location(lines.location) as stream:
        stream.seek(lines.start or 0)
        return Chunk(lines, digest_of(stream, lines.size))


def _origin(checksum: str) -> int:
    return int(checksum[:16], 16) >> 1
