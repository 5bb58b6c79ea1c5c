"""What must be written and deleted so that a keyspace holds one version, as sorted Parquet."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import ceil

import pyarrow as pa
import pyarrow.parquet as pq

from thence._cassandra.churn import Partition
from thence._cassandra.rows import ROW
from thence._cassandra.schema import LONG_TERMS, key_sql
from thence._cassandra.scratch import Scratch
from thence._compiler.encoding import arrow_schema
from thence._engines import Engine
from thence._formats.locations import open_location

ROWS_IN_A_SLICE = 100_000
CHANGES = "changes"
"""A view of the rows to write, and of those to delete, whose `inferred` is null."""
_CROWDED = arrow_schema({"tbl": "INT", "k": "BIGINT", "bucket": "INT", "place": "INT"})
_AS_TEXT = f"""
    SELECT CAST(slice AS INT) AS slice, tbl, k, bucket, {key_sql("of_k")} AS key_term,
        CASE WHEN tbl = {LONG_TERMS.number} THEN of_a.term ELSE {key_sql("of_a")} END AS a_term,
        COALESCE({key_sql("of_b")}, '') AS b_term, inferred
    FROM sliced
    JOIN changed_terms AS of_k ON k = of_k.id
    JOIN changed_terms AS of_a ON a = of_a.id
    LEFT JOIN changed_terms AS of_b ON b = of_b.id
    ORDER BY slice, tbl, k, bucket"""

RowGroup = tuple[str, int]
"""A file's location, and a row group in it."""


@dataclass(frozen=True)
class Side:
    """Rows that a keyspace may hold, or should."""

    rows: str
    """A query."""
    dictionary: str
    """A view (id, term)."""


EMPTY = Side("", "")


@dataclass
class Difference:
    """Its slices are the same whenever its sides are, on any engine. That lets a publish resume."""

    insertions: dict[int, list[RowGroup]] = field(default_factory=dict)
    deletions: dict[int, list[RowGroup]] = field(default_factory=dict)
    rewrites: dict[int, list[RowGroup]] = field(default_factory=dict)
    """A slice for each crowded partition, with all its rows and its deletions."""


def compare(engine: Engine, wanted: Side, held: Sequence[Side], scratch: Scratch) -> None:
    """Define `CHANGES`.

    Any row may be as any of the `held` sides has it. Only those on which all agree are safe.
    """
    sides = " UNION ALL ".join(
        f"SELECT *, {side is wanted} AS wanted FROM ({side.rows}) AS side"
        for side in (wanted, *held)
        if side is not EMPTY
    )
    changes = f"""
        SELECT CAST(tbl AS INT) AS tbl, k, CAST(bucket AS INT) AS bucket, a, b,
            MAX(CASE WHEN wanted THEN inferred END) AS inferred
        FROM ({sides}) AS sides GROUP BY tbl, k, bucket, a, b
        HAVING COUNT(*) <= {len(held)} OR MIN(sides.inferred) <> MAX(sides.inferred)"""
    scratch.keep(engine, CHANGES, changes, ROW)


def difference(
    engine: Engine,
    wanted: Side,
    held: Sequence[Side],
    crowded: Sequence[Partition],
    scratch: Scratch,
) -> Difference:
    """`CHANGES` as text. `wanted` has all the rows of the crowded partitions."""
    ((count, deleted),) = engine.rows(f"SELECT COUNT(*), COUNT(*) - COUNT(inferred) FROM {CHANGES}")
    if not count:
        return Difference()
    slices = ceil(count / ROWS_IN_A_SLICE)
    engine.view("sliced", _sliced(engine, slices, wanted, crowded))
    _attach_terms(engine, [wanted, *(held if deleted else ())], scratch)
    found = Difference()
    for number, groups in _row_groups(scratch.write(engine, "text", _AS_TEXT)).items():
        (found.insertions, found.deletions, found.rewrites)[min(number // slices, 2)][number] = (
            groups
        )
    return found


def _sliced(engine: Engine, slices: int, wanted: Side, crowded: Sequence[Partition]) -> str:
    """A partition's insertions share a slice, and so do its deletions, which come later."""
    columns = ", ".join(ROW)
    own = f"""(k % {slices} + {slices} + bucket) % {slices}
        + CASE WHEN inferred IS NULL THEN {slices} ELSE 0 END"""
    if not crowded:
        return f"SELECT {own} AS slice, {columns} FROM {CHANGES}"
    places = [(*partition, place) for place, partition in enumerate(crowded, 2 * slices)]
    engine.table("crowded", pa.table(list(zip(*places, strict=True)), schema=_CROWDED))
    return f"""
        SELECT COALESCE(CASE WHEN inferred IS NULL THEN place END, {own}) AS slice, {columns}
        FROM {CHANGES} LEFT JOIN crowded USING (tbl, k, bucket)
        UNION ALL
        SELECT place, {columns} FROM ({wanted.rows}) AS side JOIN crowded USING (tbl, k, bucket)"""


def _attach_terms(engine: Engine, sides: Sequence[Side], scratch: Scratch) -> None:
    known = (f"SELECT id, term FROM {side.dictionary}" for side in sides if side is not EMPTY)
    needed = " UNION ALL ".join(f"SELECT {column} AS id FROM sliced" for column in "kab")
    terms = f"""
        SELECT id, MIN(term) AS term FROM ({" UNION ALL ".join(known)}) AS known
        SEMI JOIN ({needed}) AS needed USING (id) GROUP BY id"""
    scratch.keep(engine, "changed_terms", terms, {"id": "BIGINT", "term": "VARCHAR"})


def _row_groups(files: Sequence[str]) -> dict[int, list[RowGroup]]:
    groups: dict[int, list[RowGroup]] = defaultdict(list)
    for location in files:
        with open_location(location) as stream:
            metadata = pq.read_metadata(stream)
        for group in range(metadata.num_row_groups):
            if metadata.row_group(group).num_rows:
                slices = metadata.row_group(group).column(0).statistics
                for number in range(slices.min, slices.max + 1):
                    groups[number].append((location, group))
    return groups
