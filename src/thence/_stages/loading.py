"""Read files into Parquet, in tasks that threads or Spark's executors run side by side."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from hashlib import sha256

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from thence._cassandra import is_cassandra
from thence._cassandra.source import TableSplit, table_splits, total
from thence._compiler.encoding import TERMS, Encoder, arrow_schema
from thence._formats.discovery import InputFile, digest, inspect
from thence._formats.options import ReadOptions
from thence._formats.reading import Batch, Report, Split, read, splits
from thence._stages.run import Run, logger
from thence._store.folder import Folder
from thence._store.manifest import COLUMNS, DataFile, Source
from thence._store.store import BAD_LINES
from thence.errors import InputError, ServiceError

_TASK_BYTES = 64 << 20
_SMALLEST_TASK_BYTES = 2 << 20
_ROW_GROUP = 120_000
_ASSERTIONS = arrow_schema(COLUMNS["assertions"])
_REPETITIVE = ["p", "spelling", "source"]

_Piece = tuple[int, Split | TableSplit]
"""A split, with the id of its source."""


@dataclass(frozen=True)
class _Task:
    pieces: Sequence[_Piece]
    options: ReadOptions
    folder: Folder
    assertions: str
    terms: str


@dataclass
class _Outcome:
    source: int
    report: Report
    checksums: list[str] = field(default_factory=list)
    """A source's add up to its digest. A file has only one."""
    triples: int = 0


def load(run: Run, files: Sequence[InputFile], dictionaries: list[str]) -> list[Source]:
    """Add the files' triples to the assertions, and the paths of their terms to `dictionaries`."""
    logger.info("Reading %s", files[0].location if len(files) == 1 else f"{len(files):,} files")
    manifest = run.manifest
    sources = {
        number: Source(number, f.location, f.size, f.stamp if f.settled else None, "", run.id)
        for number, f in enumerate(files, manifest.last_source + 1)
    }
    manifest.last_source += len(files)
    assertions, terms = run.new_path("assertions", keep=True), run.new_path("terms", keep=False)
    try:
        pieces = [
            (number, split)
            for number, file in zip(sources, files, strict=True)
            for split in _splits(file, f"f{number}" if run.state.is_preview else _scope(file))
        ]
        tasks = [
            _Task(
                group,
                run.options.reading,
                run.folder,
                f"{assertions}/{n}.parquet",
                f"{terms}/{n}.parquet",
            )
            for n, group in enumerate(_grouped(pieces))
        ]
        outcomes = [each for found in run.engine.map(_perform, tasks) for each in found]
    except InputError:
        _check_unchanged(files)
        raise
    _check_unchanged(files)

    sizes = run.folder.sizes(assertions)
    manifest.files["assertions"] += [
        DataFile(task.assertions, sizes[task.assertions], task.pieces[0][0], task.pieces[-1][0])
        for task in tasks
    ]
    dictionaries += [task.terms for task in tasks]
    for outcome in outcomes:
        _note(sources[outcome.source], outcome)
    _set_aside(run, sources, outcomes)
    return list(sources.values())


def _scope(file: InputFile) -> str:
    """What the labels of a file's blank nodes start with."""
    return "b" + sha256(os.fsencode(file.location)).hexdigest()[:12]


def _splits(file: InputFile, scope: str) -> Sequence[Split | TableSplit]:
    return (
        table_splits(file.location, scope) if is_cassandra(file.location) else splits(file, scope)
    )


def _grouped(pieces: Sequence[_Piece]) -> Iterator[list[_Piece]]:
    share = sum(split.size for _, split in pieces) // (2 * (os.cpu_count() or 1))
    limit = min(max(share, _SMALLEST_TASK_BYTES), _TASK_BYTES)
    group: list[_Piece] = []
    size = 0
    for piece in pieces:
        if group and size + piece[1].size // 2 > limit:
            yield group
            group, size = [], 0
        group.append(piece)
        size += piece[1].size
    yield group


def _perform(task: _Task) -> list[_Outcome]:
    outcomes: list[_Outcome] = []
    with (
        task.folder.create(task.assertions) as assertions_file,
        task.folder.create(task.terms) as terms_file,
        pq.ParquetWriter(
            assertions_file, _ASSERTIONS, use_dictionary=_REPETITIVE, write_statistics=_REPETITIVE
        ) as assertions,
        pq.ParquetWriter(terms_file, TERMS, use_dictionary=False, write_statistics=False) as terms,
        Encoder() as encoder,
    ):
        for batches in _buffered(task, outcomes):
            encoded = encoder.encode(pa.concat_arrays([batch.terms for _, batch in batches]))
            terms.write_table(encoded.dictionary)
            offsets = np.cumsum([0, *(len(batch.terms) for _, batch in batches)])
            s, p, o = (
                np.concatenate(
                    [
                        getattr(batch, c).to_numpy() + offsets[n]
                        for n, (_, batch) in enumerate(batches)
                    ]
                )
                for c in "spo"
            )
            source = np.repeat([n for n, _ in batches], [len(batch.s) for _, batch in batches])
            columns = [
                encoded.ids[s],
                encoded.ids[p],
                encoded.values[o],
                encoded.spellings[o],
                source,
            ]
            assertions.write_table(pa.table(columns, schema=_ASSERTIONS), _ROW_GROUP)
    return outcomes


def _buffered(task: _Task, outcomes: list[_Outcome]) -> Iterator[list[tuple[int, Batch]]]:
    """Small files' batches travel together, since each encoding and row group has a fixed cost."""
    waiting: list[tuple[int, Batch]] = []
    rows = 0
    for source, split in task.pieces:
        outcome = _Outcome(source, Report())
        outcomes.append(outcome)
        if isinstance(split, TableSplit):
            batches = split.read(task.options, outcome.report, outcome.checksums)
        else:
            outcome.checksums += [] if split.start else [digest(split.location)]
            batches = read(split, task.options, outcome.report)
        for batch in batches:
            waiting.append((source, batch))
            outcome.triples += len(batch.s)
            rows += len(batch.s)
            if rows >= _ROW_GROUP // 2:
                yield waiting
                waiting, rows = [], 0
    if waiting:
        yield waiting


def _note(source: Source, outcome: _Outcome) -> None:
    report = outcome.report
    source.sha256 = total([source.sha256, *outcome.checksums])
    source.triples += outcome.triples
    source.bad_lines += len(report.bad_lines)
    source.prefixes |= report.prefixes
    source.lines |= report.lines
    source.imports = list(dict.fromkeys(source.imports + report.imports))
    source.ontologies = list(dict.fromkeys(source.ontologies + report.ontologies))
    source.warnings += report.warnings


def _set_aside(run: Run, sources: dict[int, Source], outcomes: Sequence[_Outcome]) -> None:
    lines = [
        {"file": sources[outcome.source].location, **line._asdict()}
        for outcome in outcomes
        for line in outcome.report.bad_lines
    ]
    if lines:
        path = f"{BAD_LINES}/{run.id}.json"
        run.folder.write_json(path, (run.folder.read_json(path) or []) + lines)
        first = "{file}, line {line}: {cause}".format(**lines[0])
        run.warn(
            f"set {len(lines):,} bad lines aside in {run.folder.url(path)}; the first: {first}"
        )


def _check_unchanged(files: Sequence[InputFile]) -> None:
    files = [file for file in files if not is_cassandra(file.location)]
    with ThreadPoolExecutor() as pool:
        for file, again in zip(files, pool.map(inspect, [f.location for f in files]), strict=True):
            if (file.size, file.stamp) != (again.size, again.stamp):
                raise ServiceError(f"{file.location} changed while it was being read: run again")
