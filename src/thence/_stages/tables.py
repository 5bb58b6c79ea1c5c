"""Write a run's tables, and keep its manifest, its views and its delta in step with them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import pyarrow as pa
import pyarrow.parquet as pq

from thence._compiler.encoding import arrow_schema
from thence._compiler.parameters import Target
from thence._engines.base import Query
from thence._planning.plan import value_id
from thence._planning.schema import is_schema_key
from thence._stages.run import Run
from thence._stages.state import Batch
from thence._store import views
from thence._store.counts import Counts
from thence._store.manifest import ASSERTED, FACT, DataFile
from thence._store.views import SAME_AS, SHOWN, TYPE
from thence._terms.ids import term_id
from thence._terms.text import Triple

CLASS = f"CASE WHEN p = {TYPE} THEN o ELSE 0 END"
# One number, since Spark's radix sort takes no more than one key.
_PLACE = f"CASE WHEN p = {TYPE} THEN -o ELSE p END"
TRIPLE_COLUMNS = "s, p, o, spelling"


def refresh(run: Run) -> None:
    views.attach(run.engine, run.folder, run.manifest)


def attach(
    run: Run, view: str, files: Sequence[DataFile], columns: Mapping[str, str] = FACT
) -> None:
    run.engine.attach(view, [run.folder.url(file.path) for file in files], columns)


def provide(run: Run, target: Target) -> None:
    """Give the engine the parameter tables that some statements name."""
    for name, data in target.tables.items():
        run.engine.table(name, pa.table(dict(data)))


def write(
    run: Run, query: Query, purpose: str, *, keep: bool, bounds: tuple[int, int] = (0, 0)
) -> list[DataFile]:
    path = run.new_path(purpose, keep=keep)
    run.engine.write(query, run.folder.url(path))
    return [DataFile(name, size, *bounds) for name, size in run.folder.results(path).items()]


def write_rows(
    run: Run, rows: pa.Table, purpose: str, *, keep: bool, bounds: tuple[int, int] = (0, 0)
) -> list[DataFile]:
    folder = run.new_path(purpose, keep=keep)
    with run.folder.create(f"{folder}/0.parquet") as file:
        pq.write_table(rows, file)
    return [DataFile(name, size, *bounds) for name, size in run.folder.sizes(folder).items()]


def fact_rows(facts: Iterable[tuple[Triple, int, int]]) -> pa.Table:
    """Some triples, each given with its rule and step, as rows for a file of facts."""
    rows = [
        (value_id(s), term_id(p), value_id(o), 0, rule, step, 0) for (s, p, o), rule, step in facts
    ]
    columns = list(zip(*rows, strict=True)) or [()] * len(FACT)
    return pa.table(columns, schema=arrow_schema(FACT)).sort_by("p")


def as_facts(source: str, step: int | str, rule: int | str, mark: int | str = 0) -> str:
    """A query's triples with the store's columns and types, those of one key next to each other."""
    triple = ", ".join(f"CAST({name} AS BIGINT) AS {name}" for name in TRIPLE_COLUMNS.split(", "))
    return f"""
        SELECT {triple}, CAST({rule} AS BIGINT) AS rule, CAST({step} AS BIGINT) AS step,
            CAST({mark} AS INT) AS mark
        FROM {source} ORDER BY {_PLACE}"""


def next_step(run: Run) -> int:
    run.manifest.step += 1
    return run.manifest.step


def write_facts(run: Run, query: Query, purpose: str, *, keep: bool) -> Batch:
    step = run.manifest.step
    return tally(run, write(run, query, purpose, keep=keep, bounds=(step, step)))


def tally(run: Run, files: Sequence[DataFile]) -> Batch:
    attach(run, "batch", files)
    rows = run.engine.rows(
        f"""
            SELECT p, {CLASS}, rule, COUNT(*), COUNT_IF(rule <> {ASSERTED} AND {SHOWN}),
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
        sum(row[5] for row in rows) if run.options.profile == "owl-rl" else 0,
    )


def admit(run: Run, batch: Batch) -> None:
    """Store new facts, and add them to the delta."""
    state, manifest = run.state, run.manifest
    manifest.files["facts"] += batch.files
    manifest.counts = Counts(manifest.counts + batch.counts).rows
    manifest.asserted += asserted_in(batch)
    manifest.inferred += batch.shown
    state.delta += batch
    state.needs_plan |= has_schema(batch)
    state.needs_equality |= batch.equalities > 0
    refresh(run)


def expel(run: Run, batch: Batch) -> None:
    """Take out stored facts, by listing them as removed. Compaction deletes them later."""
    manifest = run.manifest
    manifest.files["removed"] += batch.files
    manifest.counts = (Counts(manifest.counts) - Counts(batch.counts)).rows
    manifest.asserted -= asserted_in(batch)
    manifest.inferred -= batch.shown
    manifest.removed += len(batch)
    run.state.removed += batch
    refresh(run)


def asserted_in(batch: Batch) -> int:
    return sum(count for rule, count in batch.by_rule if rule == ASSERTED)


def has_schema(batch: Batch) -> bool:
    return any(is_schema_key((predicate, kind)) for predicate, kind, _ in batch.counts)
