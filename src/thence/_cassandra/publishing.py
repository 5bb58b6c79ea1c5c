"""Make a keyspace hold one version of a store, by writing only what differs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from math import ceil

from thence._cassandra import writing
from thence._cassandra.churn import churn_of, note_churn
from thence._cassandra.client import connected
from thence._cassandra.difference import CHANGES, EMPTY, RowGroup, Side, compare, difference
from thence._cassandra.keyspace import Keyspace, Layout, Status, Written
from thence._cassandra.rows import VersionRows, attach_touched
from thence._cassandra.schema import FORMAT, TABLES, key_sql
from thence._cassandra.scratch import Scratch, scratch_for
from thence._cassandra.survey import survey
from thence._cassandra.target import Target
from thence._engines import Engine, open_engine
from thence._store.manifest import Manifest
from thence._store.store import LOST, At, Store
from thence.errors import DamageError, InputError, ServiceError

logger = logging.getLogger("thence")

_MOST_SLICES_IN_A_TASK = 10
_TASKS_WANTED = 64


@dataclass(frozen=True)
class Publication:
    """What `publish` did."""

    keyspace: str
    version: int
    previous: int | None
    """The version that the keyspace held before, if any."""
    written: int = 0
    deleted: int = 0
    """Rows, of which a fact has two or three. A resumed publish counts only those it sent."""


def publish(
    store: str, target: Target, engine: Engine | None = None, *, at: At = None, repair: bool = False
) -> Publication:
    """`repair` compares with the rows that are there, not with the version last published."""
    source = Store(store)
    if source.resolve(at) == 0:
        raise InputError(f"no run has committed to {source.folder.location} yet")
    with connected(target) as client, _file_errors(source):
        keyspace = Keyspace(client)
        status = keyspace.claim(source.id)
        # Asked after the status, so that a slow publish cannot replace a later version.
        manifest = source.manifest(source.resolve(at))
        accounted = status.accounted and status.format == FORMAT and not repair
        written = deleted = 0
        if accounted and status.publishing is None and _is_last(status, manifest):
            keyspace.list_version(status, manifest)  # The last publish may have died before this.
        else:
            with (
                nullcontext(engine) if engine else open_engine("duckdb") as working,
                scratch_for(working, source.folder, target) as scratch,
            ):
                publisher = _Publisher(source, keyspace, working, scratch, status)
                written, deleted = publisher.publish(manifest, accounted)
    return Publication(str(target), manifest.version, status.version, written, deleted)


def _is_last(status: Status, manifest: Manifest) -> bool:
    return status.written[-1][:2] == (manifest.version, manifest.run)


@dataclass
class _Publisher:
    _store: Store
    _keyspace: Keyspace
    _engine: Engine
    _scratch: Scratch
    _status: Status

    def publish(self, manifest: Manifest, accounted: bool) -> tuple[int, int]:
        logger.info("Comparing version %s with %s", manifest.version, self._keyspace.target)
        engine, scratch, client = self._engine, self._scratch, self._keyspace.client
        kept = {each.run: self._manifest(each) for each in self._status.written}
        accounted &= all(kept.values())
        versions = list(filter(None, kept.values()))
        is_narrow = accounted and attach_touched(engine, self._store, manifest, versions, scratch)
        rows = VersionRows(engine, self._store, manifest, "wanted_", scratch, is_narrow=is_narrow)
        if not (accounted and _is_last(self._status, manifest)):
            layout = rows.grown(self._status.written[-1].layout)
            wanted = Written(manifest.version, manifest.run, layout)
            self._status = self._keyspace.begin(self._status, wanted, accounted=accounted)
        *earlier, wanted = self._status.written
        self._list_buckets(rows, wanted.layout)
        is_narrow &= all(each.layout == wanted.layout for each in earlier)  # Else other rows move.
        held = [
            self._side(found, each.layout, f"held{number}_", is_narrow=is_narrow)
            for number, each in enumerate(earlier)
            if (found := kept[each.run])
        ]
        if not accounted:
            held.append(survey(engine, client, scratch))
        compared = Side(rows.select(wanted.layout, narrowly=is_narrow), rows.dictionary)
        compare(engine, compared, held, scratch)
        churn = churn_of(client, engine, CHANGES, self._status.stamp)
        whole = Side(rows.bucketed(wanted.layout, narrowly=False), rows.dictionary)
        changes = difference(engine, whole, held, churn.crowded, scratch)
        # Insertions go first, so that a reader never misses a row that only changes bucket.
        written = self._send(changes.insertions, "Writing")
        deleted = self._send(changes.deletions, "Deleting")
        deleted += self._send(changes.rewrites, "Rewriting")
        note_churn(client, churn, self._status.stamp)
        self._keyspace.list_version(self._keyspace.finish(self._status), manifest)
        return written, deleted

    def _manifest(self, written: Written) -> Manifest | None:
        """None if the version has expired or was damaged, or the store was restored without it."""
        with suppress(InputError, DamageError):
            manifest = self._store.manifest(written.version)
            if manifest.run == written.run and written.version not in self._store.marks(LOST):
                return manifest
        return None

    def _side(self, manifest: Manifest, layout: Layout, prefix: str, *, is_narrow: bool) -> Side:
        if manifest.version == 0:
            return EMPTY
        rows = VersionRows(
            self._engine, self._store, manifest, prefix, self._scratch, is_narrow=is_narrow
        )
        return Side(rows.select(layout, narrowly=is_narrow), rows.dictionary)

    def _list_buckets(self, rows: VersionRows, layout: Layout) -> None:
        if not layout:
            return
        listed = ", ".join({str(key) for _, key in layout})
        query = f"SELECT id, {key_sql('t')} FROM {rows.dictionary} AS t WHERE id IN ({listed})"
        keys = dict(self._engine.rows(query))
        self._keyspace.list_buckets(
            self._status.stamp,
            [
                (TABLES[n].name, keys[key], count)
                for (n, key), count in layout.items()
                if key in keys
            ],
        )

    def _send(self, slices: dict[int, list[RowGroup]], action: writing.Action) -> int:
        target, stamp = self._keyspace.target, self._status.stamp
        left = sorted(slices.keys() - self._keyspace.finished_slices(stamp))
        size = min(ceil((len(left) + 1) / _TASKS_WANTED), _MOST_SLICES_IN_A_TASK)
        tasks = [
            writing.Task(target, stamp, {n: slices[n] for n in left[at : at + size]}, action)
            for at in range(0, len(left), size)
        ]
        if self._engine.name == "spark":
            logger.info("%s rows in %s tasks", action, len(tasks))
            return sum(self._engine.map(writing.perform, tasks))
        sent = 0
        for number, task in enumerate(tasks):  # Threads would only queue for the interpreter.
            logger.info("%s rows: %s%%", action, 100 * number // len(tasks))
            sent += writing.perform(task)
        return sent


@contextmanager
def _file_errors(store: Store) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ServiceError(f"cannot publish {store.folder.location}: {error}") from error
