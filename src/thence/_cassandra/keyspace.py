"""A keyspace's own records: whose it is, what it holds, and how far a publish has come.

One row, `status`, changes only by conditional writes. Each publish takes a new `stamp` there and
gives it to all its writes, so Cassandra ranks them above any straggler of an earlier publish.
"""

from __future__ import annotations

import json
import time
from dataclasses import astuple, dataclass, fields, replace
from typing import NamedTuple

from thence._cassandra.client import Client, quoted
from thence._cassandra.schema import FORMAT, TABLES
from thence._store.manifest import Manifest
from thence.errors import ConflictError, InputError

Layout = dict[tuple[int, int], int]
"""How many buckets a key has, by its table's number and its id. Most have one, and are left out."""

_MARK = "Thence: "
_MOST_REPLICAS = 3
_DEFINITIONS = {
    "status": (
        "the store and version that this keyspace holds",
        "id int PRIMARY KEY, store text, format int, version int, publishing int, stamp bigint, "
        "accounted boolean, written text",
    ),
    "versions": (
        "the published versions",
        "store text, version int, run text, published timestamp, asserted bigint, "
        "inferred bigint, prefixes frozen<map<text, text>>, PRIMARY KEY (store, version)",
    ),
    "profiles": (
        "the profile that each published version was reasoned under",
        "store text, version int, profile text, PRIMARY KEY (store, version)",
    ),
    "buckets": (
        "the keys that have more than one bucket",
        "table_name text, term text, buckets int, PRIMARY KEY ((table_name, term))",
    ),
    "progress": (
        "the finished parts of a publish",
        "stamp bigint, slice int, PRIMARY KEY (stamp, slice)",
    ),
    "churn": (
        "about how many rows a partition has lost since it was last rewritten",
        "tbl int, k bigint, bucket int, tombstones bigint, PRIMARY KEY ((tbl, k, bucket))",
    ),
    **{table.name: (table.purpose, table.definition) for table in TABLES},
}


class Written(NamedTuple):
    """A version of which the tables may hold rows."""

    version: int
    run: str
    layout: Layout


@dataclass(frozen=True)
class Status:
    store: str
    format: int = FORMAT
    version: int | None = None
    """The last one that was published in full."""
    publishing: int | None = None
    stamp: int = 0
    accounted: bool = True
    """False when the tables may hold rows that `written` does not explain."""
    written: tuple[Written, ...] = (Written(0, "", {}),)
    """The last complete version, then each that was begun since."""


_COLUMNS = [column.name for column in fields(Status)]


class Keyspace:
    def __init__(self, client: Client) -> None:
        self.client, self.target = client, client.target
        self._status = client.table("status")

    def claim(self, store: str) -> Status:
        """Make the keyspace this store's, and create whatever it lacks."""
        existing = self._tables()
        if foreign := [
            name for name in _DEFINITIONS if not existing.get(name, _MARK).startswith(_MARK)
        ]:
            raise InputError(
                f"{self.target} has a table {foreign[0]} that is not Thence's: use another keyspace"
            )
        if not existing:
            self._create_keyspace()
        if "status" not in existing:
            self._create("status")
        # Tables that have lost their status may hold anything, and so may those of another store.
        if not existing.keys() & _DEFINITIONS.keys() - {"status"}:
            self.client.rows(
                f"INSERT INTO {self._status} (id, {', '.join(_COLUMNS)}) "
                f"VALUES (0{', ?' * len(_COLUMNS)}) IF NOT EXISTS",
                *_values(Status(store)),
            )
        status = self.status(agreed=True)
        if status is None or status.store != store:
            raise InputError(
                f"{self.target} belongs to another store, and Thence drops no data: publish to "
                "another keyspace, or drop this one yourself"
            )
        missing = [name for name in _DEFINITIONS if name not in {*existing, "status"}]
        # Someone dropped a table, and its rows with it. Earlier releases made neither of these.
        if {*missing} - {"churn", "profiles"} and status.stamp:
            status = self._change(status, accounted=False)
        for name in missing:
            self._create(name)
        return status

    def exists(self) -> bool:
        return self._tables().get("status", "").startswith(_MARK)

    def status(self, *, agreed: bool = False) -> Status | None:
        read = self.client.agreed_rows if agreed else self.client.rows
        for *values, written in read(
            f"SELECT {', '.join(_COLUMNS)} FROM {self._status} WHERE id = 0"
        ):
            status = Status(*values)
            if status.format > FORMAT:
                raise InputError(f"a newer Thence published to {self.target}: upgrade Thence")
            return replace(status, written=tuple(map(_decoded, json.loads(written))))
        return None

    def begin(self, status: Status, wanted: Written, *, accounted: bool) -> Status:
        """Take over from any publish that is under way."""
        begun = self._change(
            status,
            format=FORMAT,
            publishing=wanted.version,
            stamp=max(time.time_ns() // 1000, status.stamp + 1),
            accounted=accounted,
            written=(*(each for each in status.written if each != wanted), wanted),
        )
        self._forget_progress(status)
        return begun

    def finish(self, status: Status) -> Status:
        finished = self._change(
            status,
            version=status.publishing,
            publishing=None,
            accounted=True,
            written=status.written[-1:],
        )
        self._forget_progress(status)
        return finished

    def list_version(self, status: Status, manifest: Manifest) -> None:
        self.client.rows(
            f"INSERT INTO {self.client.table('profiles')} (store, version, profile) "
            "VALUES (?, ?, ?)",
            *(status.store, manifest.version, manifest.settings["profile"]),
        )
        self.client.rows(
            f"INSERT INTO {self.client.table('versions')} "
            "(store, version, run, published, asserted, inferred, prefixes) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            *(status.store, manifest.version, manifest.run, status.stamp // 1000),
            *(manifest.asserted, manifest.inferred, manifest.prefixes),
        )

    def prefixes(self, status: Status) -> dict[str, str]:
        rows = self.client.rows(
            f"SELECT prefixes FROM {self.client.table('versions')} "
            "WHERE store = ? AND version <= ? ORDER BY version DESC LIMIT 1",
            status.store,
            status.version,
        )
        return dict(rows[0][0] or {}) if rows else {}

    def profile(self, status: Status) -> str:
        """Where an earlier release published, it is taken to be the default."""
        select = (
            f"SELECT profile FROM {self.client.table('profiles')} "
            "WHERE store = ? AND version <= ? ORDER BY version DESC LIMIT 1"
        )
        is_listed = "profiles" in self._tables()
        rows = self.client.rows(select, status.store, status.version) if is_listed else []
        return str(rows[0][0]) if rows else "owl-rl"

    def list_buckets(self, stamp: int, rows: list[tuple[str, str, int]]) -> None:
        insert = (
            f"INSERT INTO {self.client.table('buckets')} (table_name, term, buckets) "
            "VALUES (?, ?, ?) USING TIMESTAMP ?"
        )
        self.client.write(self.client.statement(insert, *row, stamp) for row in rows)

    def finished_slices(self, stamp: int) -> set[int]:
        select = f"SELECT slice FROM {self.client.table('progress')} WHERE stamp = ?"
        return {number for (number,) in self.client.rows(select, stamp)}

    def finish_slice(self, stamp: int, number: int) -> None:
        insert = f"INSERT INTO {self.client.table('progress')} (stamp, slice) VALUES (?, ?)"
        self.client.write([self.client.statement(insert, stamp, number)])

    def check_turn(self, stamp: int) -> None:
        status = self.status()
        if status and status.stamp > stamp:
            raise self._conflict()

    def _conflict(self) -> ConflictError:
        return ConflictError(f"another publish to {self.target} took over from this one")

    def _change(self, status: Status, **changes: object) -> Status:
        changed = replace(status, **changes)  # type: ignore[arg-type]
        ((applied, *_),) = self.client.rows(
            f"UPDATE {self._status} SET {', '.join(f'{name} = ?' for name in _COLUMNS)} "
            "WHERE id = 0 IF stamp = ?",
            *_values(changed),
            status.stamp,
        )
        if not applied:
            raise self._conflict()
        return changed

    def _forget_progress(self, status: Status) -> None:
        self.client.rows(
            f"DELETE FROM {self.client.table('progress')} USING TIMESTAMP ? WHERE stamp = ?",
            *(status.stamp, status.stamp),
        )

    def _tables(self) -> dict[str, str]:
        select = "SELECT table_name, comment FROM system_schema.tables WHERE keyspace_name = ?"
        return dict(self.client.rows(select, self.target.keyspace))

    def _create_keyspace(self) -> None:
        metadata = self.client.session.cluster.metadata
        if self.target.keyspace in metadata.keyspaces:  # A role may have no right to ask for one.
            return
        replication = self.target.replication or str(min(_MOST_REPLICAS, len(metadata.all_hosts())))
        factors = (part.rpartition(":") for part in replication.split(","))
        listed = ", ".join(f"'{place or 'replication_factor'}': {n}" for place, _, n in factors)
        self.client.session.execute(
            f"CREATE KEYSPACE IF NOT EXISTS {quoted(self.target.keyspace)} "
            f"WITH replication = {{'class': 'NetworkTopologyStrategy', {listed}}}"
        )

    def _create(self, name: str) -> None:
        purpose, columns = _DEFINITIONS[name]
        order = "AND CLUSTERING ORDER BY (version DESC)" if name == "versions" else ""
        self.client.session.execute(
            f"CREATE TABLE IF NOT EXISTS {self.client.table(name)} ({columns}) "
            f"WITH comment = '{_MARK}{purpose}' {order}"
        )


def _values(status: Status) -> list[object]:
    written = [
        [version, run, [[*key, count] for key, count in layout.items()]]
        for version, run, layout in status.written
    ]
    return [*astuple(replace(status, written=()))[:-1], json.dumps(written)]


def _decoded(entry: tuple[int, str, list[list[int]]]) -> Written:
    version, run, layout = entry
    return Written(version, run, {(table, key): count for table, key, count in layout})
