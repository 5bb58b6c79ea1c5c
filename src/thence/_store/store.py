"""A store: where its parts lie, and its versions and records."""

from __future__ import annotations

from bisect import bisect_right
from datetime import UTC, datetime
from hashlib import sha256
from typing import Any

from thence._store import log
from thence._store.folder import open_folder
from thence._store.manifest import Manifest
from thence._store.record import Record
from thence.errors import InputError

DATA = "data"
RUNS = "_thence/runs"
MANIFESTS = "_thence/manifests"
PLANS = "_thence/plans"
SCHEMAS = "_thence/schemas"
BAD_LINES = "_thence/bad-lines"
STAGING = "_thence/staging"

At = int | str | datetime | None
"""A version, a time (the version that was current then), or None for the latest."""


class Store:
    def __init__(self, location: str, *, create: bool = False) -> None:
        self.folder = open_folder(location)
        if log.latest_version(self.folder) is None:
            if not create:
                raise InputError(f"there is no store in {location}: `thence reason` makes one")
            contents = self.folder.names("")
            if log.LOG not in contents and any(not name.startswith(".") for name in contents):
                raise InputError(f"{location} holds other files: a new store needs an empty folder")
            log.create(self.folder)

    @property
    def id(self) -> str:
        return str(log.commit_info(self.folder, 0)["thence.store"])

    @property
    def version(self) -> int:
        return log.latest_version(self.folder) or 0

    def run_of(self, version: int) -> str:
        return str(log.commit_info(self.folder, version).get("thence.run", ""))

    def time_of(self, version: int) -> datetime:
        milliseconds = log.commit_info(self.folder, version)["timestamp"]
        return datetime.fromtimestamp(milliseconds / 1000, UTC)

    def resolve(self, at: At) -> int:
        latest = self.version
        if at is None:
            return latest
        if isinstance(at, int) or (isinstance(at, str) and at.isdecimal()):
            if not 0 <= int(at) <= latest:
                raise InputError(f"the store has no version {at}: its latest is {latest}")
            return int(at)
        moment = _moment(at)
        version = bisect_right(range(1, latest + 1), moment, key=self.time_of)
        if version == 0:
            raise InputError(f"the store had no version yet at {moment.isoformat()}")
        return version

    def manifest(self, version: int) -> Manifest:
        run = self.run_of(version)
        if version == 0:
            return Manifest()
        fields = self.folder.read_json(f"{MANIFESTS}/{run}.json")
        if fields is None:
            raise InputError(f"version {version} is no longer kept: it was past the retention")
        return Manifest.from_json(fields)

    def kept_versions(self) -> list[int]:
        kept = set(self.folder.names(MANIFESTS))
        return [v for v in range(1, self.version + 1) if f"{self.run_of(v)}.json" in kept]

    def commit(self, base: Manifest, manifest: Manifest) -> None:
        self.folder.write_json(f"{MANIFESTS}/{manifest.run}.json", manifest)
        log.commit(self.folder, base, manifest)

    def put_document(self, kind: str, content: bytes) -> str:
        """Keep some JSON under a name made from its content, so that versions can share it."""
        name = sha256(content).hexdigest()[:16]
        self.folder.write(f"{kind}/{name}.json", content)
        return name

    def document(self, kind: str, name: str) -> Any:
        return self.folder.read_json(f"{kind}/{name}.json")

    def has_committed(self, record: Record) -> bool:
        version = record["base_version"] + 1
        return version <= self.version and self.run_of(version) == record["run"]

    def save_record(self, record: Record) -> None:
        self.folder.write_json(f"{RUNS}/{record['run']}.json", record)

    def record(self, run: str) -> Record | None:
        record: Record | None = self.folder.read_json(f"{RUNS}/{run}.json")
        # The process may have died without a word, so the log decides.
        if record and record["status"] in ("running", "committing"):
            if self.has_committed(record):
                record["status"] = "committed"
            else:
                record["version"] = record["base_version"]
                record["status"] = "interrupted" if record["version"] < self.version else "running"
        return record

    def records(self) -> list[Record]:
        """Every run, oldest first."""
        runs = (name[:-5] for name in self.folder.names(RUNS) if name.endswith(".json"))
        records = [record for run in runs if (record := self.record(run))]
        return sorted(records, key=lambda record: record["started"])


def _moment(at: str | datetime) -> datetime:
    try:
        moment = datetime.fromisoformat(at) if isinstance(at, str) else at
    except ValueError:
        raise InputError(
            f"{at!r} is neither a version nor a time such as 2026-03-01T09:30:00Z"
        ) from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
