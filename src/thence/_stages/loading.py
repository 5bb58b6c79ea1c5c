"""Read inputs into Parquet, in tasks that threads or Spark's executors run side by side."""

import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import compress
from operator import methodcaller

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from thence._compiler.encoding import TERMS, Encoder, arrow_schema
from thence._formats.batches import Batch
from thence._formats.options import ReadOptions
from thence._formats.report import Report, total
from thence._plurals import plural
from thence._sources.protocol import Input, Split, Update, scope_of
from thence._stages.run import Run, logger
from thence._store.folder import Folder
from thence._store.manifest import COLUMNS, DataFile, Part, Source
from thence._store.store import BAD_LINES
from thence.errors import InputError, ServiceError

_TASK_BYTES = 64 << 20
_SMALLEST_TASK_BYTES = 2 << 20
_ROW_GROUP = 120_000
_REPETITIVE = ["p", "spelling", "source", "since", "partner", "mapping"]

_Share = tuple[int, Split]
_Outcome = tuple[int, Report]
"""Each comes with the id of its source."""


@dataclass(frozen=True)
class _Task:
    shares: Sequence[_Share]
    options: ReadOptions
    folder: Folder
    assertions: str
    terms: str
    part: Part
    version: int


def load(
    run: Run, inputs: Sequence[Input], dictionaries: list[str], lent: Mapping[str, str]
) -> list[Source]:
    """Add the inputs' triples to the assertions, and the paths of their terms to `dictionaries`."""
    logger.info("Reading %s", f"{len(inputs):,} files" if inputs[1:] else inputs[0].location)
    manifest = run.manifest
    sources = {
        number: Source(number, each.location, each.size, each.stamp, "", run.id)
        for number, each in enumerate(inputs, manifest.last_source + 1)
    }
    manifest.last_source += len(inputs)
    with _unchanged_throughout(inputs):
        shares = [
            (number, split)
            for number, each in zip(sources, inputs, strict=True)
            for split in each.splits(f"f{number}" if run.state.is_preview else scope_of(each))
        ]
        outcomes = _read(
            run, shares, "assertions", replace(run.options.reading, prefixes=lent), dictionaries
        )
    for number, report in outcomes:
        _note(sources[number], report)
    _set_aside(run, [(sources[number].location, report) for number, report in outcomes])
    return list(sources.values())


def load_updates(
    run: Run, updates: Sequence[Update], dictionaries: list[str], inputs: Sequence[Input] = ()
) -> None:
    """Add what is new in the sources that change in place."""
    for update in updates:
        if not update.source.id:
            update.source.id = run.manifest.last_source = run.manifest.last_source + 1
    sources = {each.source.id: each.source for each in updates}
    shares = [(each.source.id, split) for each in updates for split in each.splits]
    reports = [(each.source, *entry) for each in updates for entry in each.reports.items()]
    if shares:
        with _unchanged_throughout(inputs):
            outcomes = _read(run, shares, "traced", run.options.reading, dictionaries)
        reports += [(sources[n], sources[n].location, report) for n, report in outcomes]
    for source, _, report in reports:
        _note(source, report)
    _set_aside(run, [(location, report) for _, location, report in reports])


def _read(
    run: Run, shares: Sequence[_Share], part: Part, options: ReadOptions, dictionaries: list[str]
) -> list[_Outcome]:
    triples, terms = run.new_path(part, keep=True), run.new_path("terms", keep=False)
    version = run.manifest.version
    tasks = [
        _Task(
            group,
            options,
            run.folder,
            f"{triples}/{n}.parquet",
            f"{terms}/{n}.parquet",
            part,
            version,
        )
        for n, group in enumerate(_grouped(shares))
    ]
    outcomes = [each for found in run.engine.map(_perform, tasks) for each in found]
    sizes = run.folder.sizes(triples)
    for task in tasks:
        numbers = [number for number, _ in task.shares]
        file = DataFile(task.assertions, sizes[task.assertions], min(numbers), max(numbers))
        run.manifest.files[part].append(file)
        dictionaries.append(task.terms)
    return outcomes


def _grouped(shares: Sequence[_Share]) -> Iterator[list[_Share]]:
    even = sum(split.size for _, split in shares) // (2 * (os.cpu_count() or 1))
    limit = min(max(even, _SMALLEST_TASK_BYTES), _TASK_BYTES)
    group: list[_Share] = []
    size = 0
    for source, split in shares:
        if group and size + split.size // 2 > limit:
            yield group
            group, size = [], 0
        group.append((source, split))
        size += split.size
    yield group


def _perform(task: _Task) -> list[_Outcome]:
    outcomes: list[_Outcome] = []
    schema = arrow_schema(COLUMNS[task.part])
    with (
        task.folder.create(task.assertions) as assertions_file,
        task.folder.create(task.terms) as terms_file,
        pq.ParquetWriter(
            assertions_file, schema, use_dictionary=_REPETITIVE, write_statistics=_REPETITIVE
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
            if task.part == "traced":
                traces = zip(*(batch.trace for _, batch in batches), strict=True)
                columns += [np.full(len(source), task.version), *map(np.concatenate, traces)]
            assertions.write_table(pa.table(columns, schema=schema), _ROW_GROUP)
    return outcomes


def _buffered(task: _Task, outcomes: list[_Outcome]) -> Iterator[list[tuple[int, Batch]]]:
    """Small files' batches travel together, since each encoding and row group has a fixed cost."""
    waiting: list[tuple[int, Batch]] = []
    rows = 0
    for source, split in task.shares:
        outcomes.append((source, report := Report()))
        for batch in split.batches(task.options, report):
            waiting.append((source, batch))
            report.triples += len(batch.s)
            rows += len(batch.s)
            if rows >= _ROW_GROUP // 2:
                yield waiting
                waiting, rows = [], 0
    if waiting:
        yield waiting


def _note(source: Source, report: Report) -> None:
    source.sha256 = total([source.sha256, *report.checksums])
    source.triples += report.triples
    source.bad_lines += len(report.bad_lines)
    source.prefixes |= report.prefixes
    source.borrowed |= report.borrowed
    source.lines |= report.lines
    source.imports = list(dict.fromkeys(source.imports + report.imports))
    source.ontologies = list(dict.fromkeys(source.ontologies + report.ontologies))
    source.warnings += report.warnings
    if report.unkept:
        source.pieces = [
            replace(each, stamp=None) if each.digest in report.unkept else each
            for each in source.pieces
        ]


def _set_aside(run: Run, reports: Sequence[tuple[str, Report]]) -> None:
    lines = [{"file": name, **line._asdict()} for name, each in reports for line in each.bad_lines]
    if lines:
        path = f"{BAD_LINES}/{run.id}.json"
        run.folder.write_json(path, (run.folder.read_json(path) or []) + lines)
        first = "{file}, line {line}: {cause}".format(**lines[0])
        count = plural(len(lines), "bad line")
        run.warn(f"set {count} aside in {run.folder.url(path)}; the first: {first}")


@contextmanager
def _unchanged_throughout(inputs: Sequence[Input]) -> Iterator[None]:
    try:
        yield
    except InputError:  # A file that is being written looks broken.
        _check_unchanged(inputs)
        raise
    _check_unchanged(inputs)


def _check_unchanged(inputs: Sequence[Input]) -> None:
    with ThreadPoolExecutor() as pool:
        for each in compress(inputs, pool.map(methodcaller("has_moved_on"), inputs)):
            raise ServiceError(f"{each.location} changed while it was being read: run again")
