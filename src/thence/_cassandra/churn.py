"""Find the partitions that have lost so many rows that their tombstones could fail a read.

Cassandra keeps a tombstone for each deleted row, ten days by default, and refuses a read that meets
too many. Such a partition is rewritten under range deletions, which hide all earlier tombstones.
"""

from dataclasses import dataclass
from hashlib import sha256

from thence._cassandra.client import Client
from thence._cassandra.schema import TABLES
from thence._engines import Engine

Partition = tuple[int, int, int]
"""A table's number, a key's id, and a bucket."""

_USUAL_THRESHOLD = 100_000
_SHARE_TOLERATED = 5
_STEPS = 200


@dataclass(frozen=True)
class Churn:
    tombstones: dict[Partition, int]
    """How many each partition will have after this publish, if it is not rewritten."""
    limit: int

    @property
    def crowded(self) -> list[Partition]:
        return sorted(each for each, count in self.tombstones.items() if count >= self.limit)


def churn_of(client: Client, engine: Engine, changes: str, stamp: int) -> Churn:
    """Add the deletions in a view of changes to the counts in the keyspace.

    Counting every partition would double a publish's requests. So a loss of less than a step is
    counted as a whole step, with the chance that makes the sum come out right.
    """
    threshold = client.setting("tombstone_failure_threshold") or _USUAL_THRESHOLD
    limit = max(threshold // _SHARE_TOLERATED, 1)
    step = max(limit // _STEPS, 1)
    draw = int.from_bytes(sha256(str(stamp).encode()).digest()) % step
    clustered = ", ".join(str(table.number) for table in TABLES if table.clustered)
    losses = engine.rows(f"""
        SELECT tbl, k, bucket, GREATEST(COUNT(*), {step}) FROM {changes}
        WHERE inferred IS NULL AND tbl IN ({clustered}) GROUP BY tbl, k, bucket
        HAVING (k % {step} + bucket + {step + draw}) % {step} < COUNT(*)""")
    tombstones = {(table, key, bucket): count for table, key, bucket, count in losses}
    select = f"""
        SELECT tbl, k, bucket, tombstones FROM {client.table("churn")}
        WHERE tbl = ? AND k = ? AND bucket = ?"""
    for table, key, bucket, count in client.all_rows(
        client.statement(select, *partition) for partition in tombstones
    ):
        tombstones[table, key, bucket] += count
    return Churn(tombstones, limit)


def note_churn(client: Client, churn: Churn, stamp: int) -> None:
    """Only once the crowded partitions are rewritten."""
    insert = f"""
        INSERT INTO {client.table("churn")} (tbl, k, bucket, tombstones)
        VALUES (?, ?, ?, ?) USING TIMESTAMP ?"""
    client.write(
        client.statement(insert, *partition, count if count < churn.limit else 0, stamp)
        for partition, count in churn.tombstones.items()
    )
