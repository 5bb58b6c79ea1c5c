"""A store: where its parts lie, and its versions and records."""

from __future__ import annotations

import json
from bisect import bisect_right
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, cast
from uuid import uuid4

from thence._store import chain, log
from thence._store.chain import MANIFESTS as MANIFESTS
from thence._store.chain import RUNS as RUNS
from thence._store.folder import encoded, open_folder
from thence._store.manifest import Manifest
from thence._store.record import Record
from thence.errors import DamageError, InputError, ServiceError

DATA = "data"
PLANS = "_thence/plans"
SCHEMAS = "_thence/schemas"
BAD_LINES = "_thence/bad-lines"
STAGING = "_thence/staging"
PENDING = "_thence/pending"
KEPT_FROM = "_thence/kept-from"
LOST = "_thence/lost"

At = int | str | datetime | None
"""A version, a time (the version that was current then), or None for the latest."""


class Store:
    def __init__(self, location: str, *, create: bool = False) -> None:
        self.folder = open_folder(location)
        latest = log.latest_version(self.folder)
        self._seen = latest or 0
        if latest is None and not self.folder.names(RUNS):  # With records, it has lost its log.
            if not create:
                raise InputError(f"there is no store in {location}: `thence reason` makes one")
            contents = chain.visible(self.folder.names(""))
            if contents and log.LOG not in contents:
                raise InputError(f"{location} holds other files: a new store needs an empty folder")
            log.create(self.folder)

    @property
    def id(self) -> str:
        return str(log.commit_info(self.folder, 0)["thence.store"])

    @property
    def version(self) -> int:
        """The log is listed once. After that, only its next entry is looked for."""
        version = self._seen
        while self.folder.read(log.path_of(version + 1)) is not None:
            version += 1
        self._seen = version
        return version

    def durable_version(self) -> int:
        """The latest version, once no power cut can take it back: its writer may not be done."""
        version = self.version
        self.folder.sync([log.path_of(version)])
        return version

    def run_of(self, version: int) -> str:
        return str(log.commit_info(self.folder, version).get("thence.run", ""))

    def time_of(self, version: int) -> datetime:
        info = log.commit_info(self.folder, version)
        if "thence.time" in info:
            return datetime.fromisoformat(info["thence.time"])
        return datetime.fromtimestamp(info["timestamp"] / 1000, UTC)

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

    def at(self, at: At) -> Manifest:
        """The version that a reader asks for. The empty one must be asked for by number."""
        if at is None and self.version == 0:
            raise InputError(f"no run has committed to {self.folder.location} yet")
        return self.manifest(self.resolve(at))

    def manifest(self, version: int) -> Manifest:
        info = log.commit_info(self.folder, version)
        if version == 0:
            return Manifest()
        try:
            return self.manifest_named_by(info)
        except DamageError:
            if version >= self.first_kept():
                raise
        raise InputError(f"version {version} is no longer kept: it was past the retention")

    def manifest_named_by(self, info: Mapping[str, Any]) -> Manifest:
        path = manifest_path(info)
        content = chain.read_checked(self.folder, path, info.get("thence.sha256", ""))
        try:
            return Manifest.from_json(json.loads(content))
        except (ValueError, KeyError, TypeError):
            raise DamageError.of(self.folder.location, path, "is unreadable") from None

    def marks(self, kind: str) -> list[int]:
        """The versions that have an empty file in a folder, in order."""
        return sorted(int(name) for name in self.folder.names(kind) if name.isdecimal())

    def first_kept(self) -> int:
        if marks := self.marks(KEPT_FROM):
            return marks[-1]
        latest = self.version
        return next((v for v in range(1, latest) if not self._expired_unmarked(v)), latest or 1)

    def kept_versions(self) -> list[int]:
        """Those that have neither expired, nor been given up by a repair."""
        first = self.first_kept()  # Before the latest, which other runs may take past it.
        lost, latest = set(self.marks(LOST)), self.version
        return [v for v in range(first, latest + 1) if v not in lost or v == latest]

    def commit(self, before: Manifest, manifest: Manifest, record: Record) -> None:
        """Make the next version, whose data is durable, or raise. `before` has the log's files."""
        version, content = manifest.version, encoded(manifest)
        name = f"{manifest.run}.{uuid4().hex[:8]}"
        checksums = {f"{MANIFESTS}/{name}.json": chain.digest(content)}
        for path in documents_of(manifest):
            checksums[path] = chain.digest(self.read_document(path))
        link = self._link({**record, "status": "committed", "version": version}, checksums)
        own = [f"{MANIFESTS}/{name}.json", chain.path_of(link["head"])]
        intent = f"{PENDING}/{manifest.run}/{name}.intent"
        try:
            # `upkeep` seals a run and then looks for intents, so one side always sees the other.
            self.folder.write_json(intent, {"version": version, "files": own})
            if self.is_sealed(manifest.run):
                raise InputError(f"run {manifest.run} is over: start a new one")
            self.folder.write(own[0], content)
            chain.keep(self.folder, link)
        except BaseException:
            with suppress(OSError):
                for path in (*own, intent):
                    self.folder.remove(path)
            raise
        actions = log.changes(log.files_of(before), log.files_of(manifest))
        try:
            log.append(self.folder, version, commit_info_of(link), actions)
        except OSError as error:
            if self.version < version:
                raise ServiceError(
                    f"the commit to {self.folder.location} failed, though it may still arrive: "
                    f"{error}"
                ) from error
            if self.run_of(version) != manifest.run:
                raise log.conflict(self.folder, version) from error

    def put_document(self, kind: str, content: bytes) -> str:
        """Keep some JSON under a name made from its content, so that versions can share it."""
        name = chain.digest(content)[:16]
        self.folder.write(f"{kind}/{name}.json", content)
        return name

    def document(self, kind: str, name: str) -> Any:
        return json.loads(self.read_document(f"{kind}/{name}.json")) if name else None

    def read_document(self, path: str) -> bytes:
        return chain.read_checked(self.folder, path, path.rpartition("/")[2].removesuffix(".json"))

    def has_committed(self, record: Record) -> bool:
        version = record["base_version"] + 1
        return version <= self.version and self.run_of(version) == record["run"]

    def save_record(self, record: Record) -> None:
        """Note how far a run has come. Once the run is sealed, nothing reads this."""
        if not record.get("head"):
            self.folder.write_json(f"{PENDING}/{record['run']}/record.json", record)

    def seal(self, record: Record) -> Record:
        """Add a run that makes no version to the chain. It can then no longer begin a commit."""
        link = self._link(record, {})
        chain.keep(self.folder, link)
        chain.make_head(self.folder, link)
        return cast(Record, link)

    def is_sealed(self, run: str) -> bool:
        return self.folder.read(chain.record_path(run)) is not None

    def record_of(self, version: int) -> Record:
        """That of the run which made a version of format 2 or later."""
        self.folder.sync([log.path_of(version)])
        head = log.commit_info(self.folder, version)["thence.head"]
        return cast(Record, chain.read(self.folder, head))

    def record(self, run: str) -> Record | None:
        sealed = chain.record_path(run)
        # It may move from one place to the other between two reads.
        places = (sealed, f"{PENDING}/{run}/record.json", sealed)
        found = next(filter(None, (chain.read_record(self.folder, p) for p in places)), None)
        record = cast(Record | None, found)
        if record is None or record["status"] in ("committed", "unchanged"):
            return record
        # The process may have died without a word, or its commit come late, so the log decides.
        version = record["base_version"] + 1
        is_overtaken = version <= self.version
        if is_overtaken and (info := log.commit_info(self.folder, version))["thence.run"] == run:
            if "thence.head" in info:
                return self.record_of(version)
            record["status"], record["version"] = "committed", version
        elif record["status"] in ("running", "committing"):
            record["version"] = record["base_version"]
            record["status"] = "interrupted" if is_overtaken else "running"
        return record

    def runs(self) -> list[str]:
        """The id of every run, finished or not."""
        pending = self.folder.names(PENDING)
        sealed = (name[:-5] for name in self.folder.names(RUNS) if name.endswith(".json"))
        return sorted({*pending, *sealed})

    def records(self) -> list[Record]:
        """Every run, oldest first."""
        records = [record for run in self.runs() if (record := self.record(run))]
        return sorted(records, key=lambda record: record["started"])

    def _link(self, record: Record, checksums: Mapping[str, str]) -> chain.Link:
        bad_lines = f"{BAD_LINES}/{record['run']}.json"
        if record["bad_lines"] and (content := self.folder.read(bad_lines)):
            checksums = {**checksums, bad_lines: chain.digest(content)}
        # The last commit's writer may not have made its link a head yet.
        base = log.commit_info(self.folder, record["base_version"]).get("thence.head")
        return chain.following(self.folder, {**record, "checksums": checksums}, base)

    def _expired_unmarked(self, version: int) -> bool:
        """Format 1 left no sign of an expired version but its missing manifest."""
        with suppress(DamageError):
            info = log.commit_info(self.folder, version)
            return info["thence.format"] == "1" and self.folder.read(manifest_path(info)) is None
        return False


def commit_info_of(link: Mapping[str, Any]) -> dict[str, str]:
    """What a commit says of the run that made it."""
    (path,) = (path for path in link["checksums"] if path.startswith(MANIFESTS))
    return {
        "thence.run": link["run"],
        "thence.time": link["finished"],
        "thence.head": link["head"],
        "thence.manifest": path,
        "thence.sha256": link["checksums"][path],
    }


def manifest_path(info: Mapping[str, Any]) -> str:
    return str(info.get("thence.manifest") or f"{MANIFESTS}/{info.get('thence.run')}.json")


def documents_of(manifest: Manifest) -> list[str]:
    named = ((PLANS, manifest.plan), (SCHEMAS, manifest.schema))
    return [f"{kind}/{name}.json" for kind, name in named if name]


def _moment(at: str | datetime) -> datetime:
    try:
        moment = datetime.fromisoformat(at) if isinstance(at, str) else at
    except ValueError:
        raise InputError(
            f"{at!r} is neither a version nor a time such as 2026-03-01T09:30:00Z"
        ) from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
