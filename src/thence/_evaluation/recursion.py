"""Recursion inside the engine, for when round after round adds only a few facts.

One recursive statement follows the new facts through the plain rules that they can fire. It joins
each with the facts that were stored before, and leaves it to the next round to join two new ones.
Spark runs a job for each turn of a recursive query, so there one task runs the statement on DuckDB.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.relations import AntiJoin, Fixpoint, Latest, Scan, extended, union
from thence._algebra.sql import Target
from thence._algebra.trees import Value
from thence._compiler.scans import View, scan_keys
from thence._compiler.statements import Statements
from thence._engines import s3
from thence._engines.duckdb import DuckDB
from thence._facts.change import Batch
from thence._facts.store import FactStore
from thence._facts.tables import TRIPLE_COLUMNS, as_facts
from thence._planning.plan import Family
from thence._planning.shapes import Kind
from thence._store import views
from thence._store.counts import ANY, Counts, Key
from thence._store.folder import Folder
from thence._store.manifest import FACT, TRIPLE, DataFile, Manifest
from thence._terms.digraphs import reachable

_SMALL_STEP = 10_000
_SMALL_STEPS_IN_A_ROW = 6
_MOST_GROWTH = 16
_MOST_REACHED = 5_000_000
_MOST_READ_BY_ONE_TASK = 20_000_000
_MOST_FAMILIES = 24
# Rows come out turn by turn, so their numbers can serve as steps, which proofs go by.
_NUMBERED = f"""
    SELECT {TRIPLE_COLUMNS}, ARG_MIN(rule, place) AS rule, ARG_MIN(mark, place) AS mark,
        MIN(place) AS place
    FROM (SELECT *, ROW_NUMBER() OVER () AS place FROM (FROM ({{}}) LIMIT {_MOST_REACHED}))
    WHERE rule <> 0 GROUP BY ALL"""


def is_creeping(steps: Sequence[int]) -> bool:
    """Whether it is time for a recursive statement, given the sizes of the steps so far."""
    latest = steps[-_SMALL_STEPS_IN_A_ROW:]
    is_due = len(steps) % _SMALL_STEPS_IN_A_ROW == 0
    is_small = bool(latest) and all(0 < size <= _SMALL_STEP for size in latest)
    return is_due and is_small and latest[-1] <= _MOST_GROWTH * latest[0]


def reach(facts: FactStore, families: Sequence[Family], start: Batch, *, is_new: bool) -> Batch:
    """What follows from some facts: that which is not stored yet, or else all of it."""
    fired, keys = _fired(families, start)
    stored = facts.counts.by_key
    read = {key for family in fired for keys in (*family.reads, *family.writes) for key in keys}
    if not 0 < len(fired) <= _MOST_FAMILIES or not _fits(facts, View("", stored).size(read)):
        return Batch()
    zeros = {name: exp.cast(trees.constant(0), "BIGINT") for name in ("rule", "mark")}
    latest = Latest(extended(Scan("start", {name: name for name in TRIPLE}), zeros))
    everything = View("facts", stored)
    world = facts.world()._replace(dialect="duckdb", facts=everything)
    # As the largest part of each join, the latest facts sieve no scan, which is then made once.
    delta = View(latest, dict.fromkeys(keys, 10**12))
    statements = Statements(world, delta, everything, retracting=not is_new)
    if not (derived := [each for family in fired for each in statements.onwards(family)]):
        return Batch()
    step = union(derived)
    if is_new:
        written = (key for family in fired for keys in family.writes for key in keys)
        step = AntiJoin(step, scan_keys("facts", written, *TRIPLE), list(TRIPLE))
    target, last_step = Target("duckdb"), facts.manifest.step
    numbered = _NUMBERED.format(target.sql(Fixpoint(latest, step)).sql("duckdb"))
    query = as_facts(f"({numbered})", f"{last_step} + place", "rule", "mark")
    path = facts.new_path("reached", keep=is_new)
    task = _Task(
        facts.folder, facts.manifest, start.files, target.tables, query, path, facts.engine.memory
    )
    [step_reached] = facts.engine.map(_perform, [task])
    if is_new:
        facts.manifest.step = max(step_reached, last_step)
    return facts.tally(facts.written(path, (last_step + 1, step_reached)))


def _fired(families: Sequence[Family], start: Batch) -> tuple[list[Family], set[Key]]:
    """The plain rule instances that some facts may set off, in turn, and the keys on the way."""
    plain = [each for each in families if _is_plain(each)]
    writes: dict[Key, set[Key]] = defaultdict(set)
    for family in plain:
        for reads, written in zip(family.reads, family.writes, strict=True):
            for key in reads:
                writes[key].update(written, [(ANY, ANY)], ((p, ANY) for p, _ in written))
    keys = reachable(writes, Counts(start.counts).by_key)
    fired = (family.where(not keys.isdisjoint(reads) for reads in family.reads) for family in plain)
    return list(filter(None, fired)), keys


def _is_plain(family: Family) -> bool:
    shape = family.shape
    is_grouping = shape.kind in (Kind.MERGE, Kind.INTERSECTION)
    return shape.is_monotonic and not (shape.computes or is_grouping or family.fires_once)


def _fits(facts: FactStore, size: int) -> bool:
    if facts.engine.name == "duckdb":
        return True
    can_read = not facts.folder.location.startswith(s3.SCHEME) or find_spec("fsspec")
    return size <= _MOST_READ_BY_ONE_TASK and bool(can_read)


@dataclass(frozen=True)
class _Task:
    folder: Folder
    manifest: Manifest
    start: Sequence[DataFile]
    tables: dict[str, Mapping[str, Sequence[Value]]]
    query: str
    path: str
    memory: str | None


def _perform(task: _Task) -> int:
    """Returns the last step."""
    folder = task.folder
    with DuckDB(memory=task.memory) as engine:
        views.attach(engine, folder, task.manifest)
        engine.attach("start_rows", [folder.url(file.path) for file in task.start], FACT)
        engine.view("start", views.without_aliases("start_rows", task.manifest))
        Target("duckdb", tables=task.tables).prepare(engine)
        engine.write(task.query, folder.url(task.path))
        engine.attach("reached", list(map(folder.url, folder.results(task.path))), FACT)
        return int(engine.rows("SELECT COALESCE(MAX(step), 0) FROM reached")[0][0])
