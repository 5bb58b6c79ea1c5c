"""A version's files as views that are never out of date, and new files from queries."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Protocol

import pyarrow as pa
import pyarrow.parquet as pq

from thence._compiler.encoding import arrow_schema
from thence._engines.base import Engine, Query
from thence._facts.change import Batch
from thence._store import views
from thence._store.counts import Counts
from thence._store.folder import Folder
from thence._store.manifest import ASSERTED, FACT, DataFile, Manifest
from thence._store.views import SAME_AS, SHOWN, TYPE
from thence._terms.ids import value_id
from thence._terms.text import Triple

TRIPLE_COLUMNS = "s, p, o, spelling"
_CLASS = f"CASE WHEN p = {TYPE} THEN o ELSE 0 END"
# One number, since Spark's radix sort takes no more than one key.
_PLACE = f"CASE WHEN p = {TYPE} THEN -o ELSE p END"


class Paths(Protocol):
    def __call__(self, purpose: str, *, keep: bool) -> str:
        """A new path, in the store's data if what goes there may be kept, or else in staging."""


class Tables:
    def __init__(
        self, engine: Callable[[], Engine], folder: Folder, manifest: Manifest, new_path: Paths
    ) -> None:
        self.folder, self.manifest = folder, manifest
        self._engine, self.new_path = engine, new_path
        self._attached: object = None

    @property
    def engine(self) -> Engine:
        """It has the views of `thence._store.views`, over the manifest's files of this moment."""
        engine, files = self._engine(), self._files
        if files != self._attached:
            views.attach(engine, self.folder, self.manifest)
            self._attached = files
        return engine

    @property
    def counts(self) -> Counts:
        return Counts(self.manifest.counts)

    @property
    def has_aliases(self) -> bool:
        return bool(self.manifest.files["aliases"])

    def attach(
        self, view: str, files: Sequence[DataFile], columns: Mapping[str, str] = FACT
    ) -> None:
        self._engine().attach(view, [self.folder.url(file.path) for file in files], columns)

    def rows(self, query: Query) -> list[tuple[Any, ...]]:
        return self.engine.rows(query)

    def count(self, source: str) -> int:
        return int(self.rows(f"SELECT COUNT(*) FROM {source}")[0][0])

    def write(
        self, query: Query, purpose: str, *, keep: bool = False, bounds: tuple[int, int] = (0, 0)
    ) -> list[DataFile]:
        path = self.new_path(purpose, keep=keep)
        self.engine.write(query, self.folder.url(path))
        return self.written(path, bounds)

    def write_rows(
        self, rows: pa.Table, purpose: str, *, keep: bool = False, bounds: tuple[int, int] = (0, 0)
    ) -> list[DataFile]:
        path = self.new_path(purpose, keep=keep)
        with self.folder.create(f"{path}/0.parquet") as file:
            pq.write_table(rows, file)
        return self.written(path, bounds)

    def next_step(self) -> int:
        self.manifest.step += 1
        return self.manifest.step

    def write_facts(self, query: Query, purpose: str, *, keep: bool = False) -> Batch:
        """The facts of the latest step."""
        step = self.manifest.step
        return self.tally(self.write(query, purpose, keep=keep, bounds=(step, step)))

    def tally(self, files: Sequence[DataFile]) -> Batch:
        self.attach("batch", files)
        rows = self._engine().rows(
            f"""
            SELECT p, {_CLASS}, rule, COUNT(*), COUNT_IF(rule <> {ASSERTED} AND {SHOWN}),
                COUNT_IF(p = {SAME_AS} AND s <> o)
            FROM batch GROUP BY 1, 2, 3"""
        )
        by_rule: Counter[int] = Counter()
        for _, _, rule, count, _, _ in rows:
            by_rule[rule] += count
        return Batch(
            list(files) if rows else [],
            Counts((p, kind, count) for p, kind, _, count, _, _ in rows).rows,
            [list(pair) for pair in by_rule.items()],
            sum(row[4] for row in rows),
            sum(row[5] for row in rows) if self.manifest.settings["profile"] == "owl-rl" else 0,
        )

    @property
    def _files(self) -> object:
        return [list(files) for files in self.manifest.files.values()]

    def written(self, path: str, bounds: tuple[int, int]) -> list[DataFile]:
        return [DataFile(name, size, *bounds) for name, size in self.folder.results(path).items()]


def fact_rows(triples: Iterable[Triple]) -> pa.Table:
    """Some triples as rows for a file of facts, with no rule and no step."""
    rows = [(*map(value_id, triple), 0, ASSERTED, 0, 0) for triple in triples]
    return pa.table(list(zip(*rows, strict=True)), schema=arrow_schema(FACT)).sort_by("p")


def as_facts(source: str, step: int | str, rule: int | str, mark: int | str = 0) -> str:
    """A query's triples with the store's columns and types, those of one key next to each other."""
    triple = ", ".join(f"CAST({name} AS BIGINT) AS {name}" for name in TRIPLE_COLUMNS.split(", "))
    return f"""
        SELECT {triple}, CAST({rule} AS BIGINT) AS rule, CAST({step} AS BIGINT) AS step,
            CAST({mark} AS INT) AS mark
        FROM {source} ORDER BY {_PLACE}"""
