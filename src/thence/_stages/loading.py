"""Read inputs into Parquet, in tasks that threads or Spark's executors run side by side."""

import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import compress
from operator import methodcaller

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from thence._compiler.encoding import TERMS, Encoder, arrow_schema
from thence._formats.batches import Batch
from thence._formats.options import ReadOptions
from thence._formats.report import Report, total
from thence._sources.protocol import Input, Split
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
    assertions, terms = run.new_path("assertions", keep=True), run.new_path("terms", keep=False)
    try:
        shares = [
            (number, split)
            for number, each in zip(sources, inputs, strict=True)
            for split in each.splits(f"f{number}" if run.state.is_preview else _scope(each))
        ]
        options, folder = replace(run.options.reading, prefixes=lent), run.folder
        tasks = [
            _Task(group, options, folder, f"{assertions}/{n}.parquet", f"{terms}/{n}.parquet")
            for n, group in enumerate(_grouped(shares))
        ]
        outcomes = [each for found in run.engine.map(_perform, tasks) for each in found]
    except InputError:
        _check_unchanged(inputs)
        raise
    _check_unchanged(inputs)

    sizes = run.folder.sizes(assertions)
    manifest.files["assertions"] += [
        DataFile(task.assertions, sizes[task.assertions], task.shares[0][0], task.shares[-1][0])
        for task in tasks
    ]
    dictionaries += [task.terms for task in tasks]
    for number, report in outcomes:
        _note(sources[number], report)
    _set_aside(run, sources, outcomes)
    return list(sources.values())


def _scope(source: Input) -> str:
    return "b" + sha256(os.fsencode(source.location)).hexdigest()[:12]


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


def _set_aside(run: Run, sources: dict[int, Source], outcomes: Sequence[_Outcome]) -> None:
    lines = [
        {"file": sources[number].location, **line._asdict()}
        for number, report in outcomes
        for line in report.bad_lines
    ]
    if lines:
        path = f"{BAD_LINES}/{run.id}.json"
        run.folder.write_json(path, (run.folder.read_json(path) or []) + lines)
        first = "{file}, line {line}: {cause}".format(**lines[0])
        run.warn(
            f"set {len(lines):,} bad lines aside in {run.folder.url(path)}; the first: {first}"
        )


def _check_unchanged(inputs: Sequence[Input]) -> None:
    with ThreadPoolExecutor() as pool:
        for each in compress(inputs, pool.map(methodcaller("has_moved_on"), inputs)):
            raise ServiceError(f"{each.location} changed while it was being read: run again")
