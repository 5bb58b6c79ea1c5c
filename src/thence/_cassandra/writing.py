"""Send slices of a difference to Cassandra, from this process or from an executor.

A request costs the driver and the coordinator far more than a row does, so rows travel in unlogged
batches. A batch holds one partition, or a few small ones that have the same replicas.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from thence._cassandra.client import BatchStatement, BatchType, BoundStatement, Client, connected
from thence._cassandra.difference import RowGroup
from thence._cassandra.keyspace import Keyspace
from thence._cassandra.schema import TABLES, Table
from thence._cassandra.target import Target
from thence._formats.locations import access_to, open_location

_ONE_PARTITION_BYTES = 50_000
# Cassandra warns of a batch that spans partitions and has more than this.
_MIXED_BYTES = 5_000
_MIXED_PARTITIONS = 10
_ROW_OVERHEAD_BYTES = 56

Values = tuple[bytes, ...]
Action = Literal["Writing", "Deleting", "Rewriting"]


@dataclass(frozen=True)
class Task:
    target: Target
    stamp: int
    slices: dict[int, list[RowGroup]]
    action: Action


def perform(task: Task) -> int:
    """Returns how many rows it wrote or deleted. One that is only written again does not count."""
    rows = _read(task)
    with connected(task.target, task.stamp) as client:
        keyspace = Keyspace(client)
        for number in task.slices:
            keyspace.check_turn(task.stamp)
            in_slice = rows.filter(pc.field("slice") == number)
            for table in TABLES:
                if of_table := in_slice.filter(pc.field("tbl") == table.number):
                    batcher = _Batcher(client, table, deleting=task.action == "Deleting")
                    client.write(
                        batcher.replacing(of_table, task.stamp)
                        if task.action == "Rewriting"
                        else batcher.batches(of_table)
                    )
            keyspace.finish_slice(task.stamp, number)
    return int(rows["inferred"].null_count if task.action == "Rewriting" else rows.num_rows)


def insert_cql(client: Client, table: Table) -> str:
    marks = ", ".join("?" * len(table.columns))
    return f"INSERT INTO {client.table(table.name)} ({', '.join(table.columns)}) VALUES ({marks})"


def _delete_cql(client: Client, table: Table) -> str:
    key = " AND ".join(f"{column} = ?" for column in table.primary_key)
    return f"DELETE FROM {client.table(table.name)} WHERE {key}"


def _read(task: Task) -> pa.Table:
    wanted = pc.field("slice").isin(list(task.slices))
    batches: list[pa.RecordBatch] = []
    for location, group in sorted({each for groups in task.slices.values() for each in groups}):
        with access_to(location), open_location(location) as stream:
            found = pq.ParquetFile(stream).iter_batches(row_groups=[group], use_threads=False)
            batches += (batch.filter(wanted) for batch in found)
    return pa.Table.from_batches(batches)


def _ends(rows: pa.Table) -> Any:
    """About how many bytes of a request the rows up to each one take."""
    sizes = sum(pc.binary_length(rows[name]).to_numpy() for name in ("a_term", "b_term"))
    return np.cumsum(sizes + _ROW_OVERHEAD_BYTES, dtype=np.int64)


@dataclass
class _Mixed:
    batch: Any
    size: int = 0
    partitions: int = 0


class _Batcher:
    def __init__(self, client: Client, table: Table, *, deleting: bool) -> None:
        self._client, self._table = client, table
        self._keyspace = client.target.keyspace
        self._ring = client.session.cluster.metadata
        self._width = len(table.primary_key if deleting else table.columns)
        cql = _delete_cql(client, table) if deleting else insert_cql(client, table)
        self._statement = BoundStatement(client.prepared(cql))

    def batches(self, rows: pa.Table) -> Iterator[Any]:
        values = self._serialised(rows)
        ends = _ends(rows)
        offsets = [0, *ends.tolist()]
        breaks = np.diff(rows["k"].to_numpy()) != 0
        breaks |= np.diff(rows["bucket"].to_numpy()) != 0
        breaks |= np.diff(ends // _ONE_PARTITION_BYTES) != 0
        mixed: dict[tuple[int, ...], _Mixed] = {}
        for start, end in pairwise([0, *(np.flatnonzero(breaks) + 1).tolist(), len(values)]):
            route, size = self._route(values[start]), offsets[end] - offsets[start]
            if size > _MIXED_BYTES // 2:
                yield self._add(self._batch(route), values[start:end])
                continue
            replicas = tuple(sorted(map(id, self._ring.get_replicas(self._keyspace, route))))
            group = mixed.get(replicas)
            if group and (
                group.size + size > _MIXED_BYTES or group.partitions == _MIXED_PARTITIONS
            ):
                yield group.batch
                group = None
            if group is None:
                group = mixed[replicas] = _Mixed(self._batch(route))
            self._add(group.batch, values[start:end])
            group.size += size
            group.partitions += 1
        yield from (group.batch for group in mixed.values())

    def replacing(self, rows: pa.Table, stamp: int) -> Iterator[Any]:
        """Batches that make one partition hold just those rows that are not deletions.

        Each deletes a range of it as of just before this publish, and writes the range's rows. A
        batch for one partition is atomic, so a reader misses no row.
        """
        partition = self._serialised(rows.slice(0, 1))[0][: len(self._table.partition_key)]
        kept = rows.filter(pc.field("inferred").is_valid())
        kept = kept.sort_by(
            [("a_term", "ascending"), ("b_term", "ascending")]
        )  # As Cassandra does.
        values = self._serialised(kept)
        breaks = np.flatnonzero(np.diff(_ends(kept) // _ONE_PARTITION_BYTES)) + 1
        for start, end in pairwise([0, *breaks.tolist(), len(values)]):
            bounds = {">=": start} if start else {}
            bounds |= {"<": end} if end < len(values) else {}
            terms = (
                term
                for row in bounds.values()
                for term in values[row][len(partition) :][: len(self._table.terms)]
            )
            clearing = BoundStatement(self._client.prepared(self._clearing_cql(list(bounds))))
            clearing.values = [struct.pack(">q", stamp - 1), *partition, *terms]
            batch = self._batch(self._route(partition))
            batch.add(clearing)
            yield self._add(batch, values[start:end])

    def _clearing_cql(self, comparisons: list[str]) -> str:
        table = self._table
        terms, marks = ", ".join(table.terms), ", ".join("?" * len(table.terms))
        conditions = [f"{column} = ?" for column in table.partition_key]
        conditions += [f"({terms}) {comparison} ({marks})" for comparison in comparisons]
        return (
            f"DELETE FROM {self._client.table(table.name)} USING TIMESTAMP ? "
            f"WHERE {' AND '.join(conditions)}"
        )

    def _serialised(self, rows: pa.Table) -> list[Values]:
        """In the protocol's own bytes: binding them one by one would cost more than the rest."""
        key, *terms = (
            rows[name].cast(pa.binary()).to_numpy().tolist()
            for name in ("key_term", "a_term", "b_term")[: 1 + len(self._table.terms)]
        )
        buckets = rows["bucket"].to_numpy().astype(">i4").view("V4").tolist()
        flags = rows["inferred"].fill_null(False).to_numpy().view("V1").tolist()
        columns = [key, *([buckets] if self._table.bucketed else []), *terms, flags]
        return list(zip(*columns[: self._width], strict=True))

    def _route(self, row: Values) -> bytes:
        if not self._table.bucketed:
            return row[0]
        return b"%b%b\0\0\4%b\0" % (struct.pack(">H", len(row[0])), row[0], row[1])

    def _batch(self, route: bytes) -> Any:
        batch = BatchStatement(BatchType.UNLOGGED)
        batch.keyspace, batch.routing_key, batch.is_idempotent = self._keyspace, route, True
        return batch

    def _add(self, batch: Any, rows: list[Values]) -> Any:
        statement = self._statement
        for row in rows:
            statement.values = row
            batch.add(statement)
        return batch
