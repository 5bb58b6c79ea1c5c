"""Check all that a store keeps against its checksums and its chain, and name what is wrong."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from thence._store import chain, log
from thence._store.chain import Link
from thence._store.checksums import faults
from thence._store.manifest import DataFile, Manifest
from thence._store.record import Problem
from thence._store.store import (
    DATA,
    MANIFESTS,
    PENDING,
    RUNS,
    Store,
    commit_info_of,
    documents_of,
    manifest_path,
)
from thence.errors import DamageError

UNCHAINED = "is not in the chain"


class Survey:
    """Runs may go on meanwhile, so each thing is read before what is written ahead of it."""

    def __init__(self, store: Store, *, reads_all: bool = True, only_chain: bool = False) -> None:
        """Without `reads_all`, the data before the last whole version is only checked for size.

        `only_chain` checks the records, the commits and what the chain has checksums of.
        """
        self._store, self._folder = store, store.folder
        self.faults: dict[str, str] = {}
        """What is wrong, by path."""
        self.records: dict[str, Link] = {}
        """The sealed ones as they were found, by path."""
        self.links: dict[str, Link] = {}
        """The chain, by hash. A lost link's record stands in for it."""
        self.commits: dict[int, dict[str, Any]] = {}
        """What each commit should say, as far as that is known."""
        self.manifests: dict[int, Manifest] = {}
        self.files: dict[str, DataFile] = {}

        self._read_records()
        self.heads = chain.heads(self._folder)
        self._follow(self.heads)
        self._read_log()
        self._check_records()
        self.first_kept = store.first_kept()
        if only_chain:
            self._check_checksums()
            return
        self._read_manifests()
        self._check_actions()
        self._check_checksums()
        self._check_data(reads_all=reads_all)
        self._check_checkpoints()
        self._overlook_expired()

    @property
    def problems(self) -> list[Problem]:
        return [Problem(path=path, problem=fault) for path, fault in sorted(self.faults.items())]

    @property
    def unanswered(self) -> list[Problem]:
        """The problems that no repair has recorded as losses. The latest version can have none."""
        repairs = filter(None, (link.get("repair") for link in self.links.values()))
        known = [problem for repair in repairs for problem in repair["lost"]]
        needed = self.paths_of(self.latest)
        return [each for each in self.problems if each not in known or each["path"] in needed]

    @property
    def last_whole(self) -> int:
        kept = range(self.latest, self.first_kept - 1, -1)
        return next((version for version in kept if self.is_whole(version)), 0)

    def paths_of(self, version: int) -> set[str]:
        """All that a version needs."""
        paths = {log.path_of(version)}
        if version and version in self.commits:
            paths.add(manifest_path(self.commits[version]))
        if manifest := self.manifests.get(version):
            paths |= {*manifest.paths, *documents_of(manifest)}
        return paths

    def is_whole(self, version: int) -> bool:
        return self.paths_of(version).isdisjoint(self.faults)

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except DamageError as error:
            self.faults.setdefault(error.path, error.fault)

    def _read_records(self) -> None:
        for name in chain.visible(self._folder.names(RUNS)):
            with self._noting():
                if record := chain.read_record(self._folder, f"{RUNS}/{name}"):
                    self.records[f"{RUNS}/{name}"] = record
        for run in self._folder.names(PENDING):
            with self._noting():
                chain.read_record(self._folder, f"{PENDING}/{run}/record.json")
        self._intact = {
            record["head"]: record
            for record in self.records.values()
            if record.get("head") == chain.digest(chain.content_of(record))
        }

    def _follow(self, heads: Iterable[str]) -> None:
        waiting = list(heads)
        while waiting:
            if (head := waiting.pop()) not in self.links:
                with self._noting():
                    self.links[head] = chain.read(self._folder, head)
                if head in self._intact:
                    self.links.setdefault(head, self._intact[head])
                waiting += self.links[head]["previous"] if head in self.links else []

    def _read_log(self) -> None:
        found = {}
        self.latest = self._store.version
        for version in range(self.latest + 1):
            with self._noting():
                found[version] = log.commit_info(self._folder, version)
        self._follow(info["thence.head"] for info in found.values() if "thence.head" in info)
        self.commits = dict(found)
        for record in self.records.values():
            if "head" not in record and record.get("status") in ("committed", "committing"):
                self._recall_from_format_1(record)
        for link in (*self._intact.values(), *self.links.values()):
            self.latest = max(self.latest, link.get("version", 0))
            if link.get("status") == "committed":
                self.commits[link["version"]] = commit_info_of(link)
        for version in range(self.latest + 1):
            if version not in found:
                self.faults.setdefault(log.path_of(version), "is missing")
            elif not self.commits[version].items() <= found[version].items():
                self.faults[log.path_of(version)] = "was altered"

    def _recall_from_format_1(self, record: Link) -> None:
        """Its records say which run made a version, should the commit be gone."""
        version, is_certain = record.get("version"), record["status"] == "committed"
        if not isinstance(version, int) or version > self.latest + is_certain:
            return
        self.latest = max(self.latest, version)
        if version not in self.commits:
            moment = datetime.fromisoformat(record["finished"]).timestamp()
            info = {"thence.format": "1", "thence.run": record["run"]}
            self.commits[version] = {**info, "timestamp": int(moment * 1000)}

    def _check_records(self) -> None:
        has_gap = any(path.startswith(chain.LINKS) for path in self.faults)
        adopted = {path for link in self.links.values() for path in link["checksums"]}
        chained = {chain.record_path(link["run"]) for link in self.links.values() if "run" in link}
        for path, record in self.records.items():
            head = record.get("head")
            if head is None and path not in chained:
                if self.links and path not in adopted and not has_gap:
                    self.faults[path] = UNCHAINED
            elif self._intact.get(head) != record or path != chain.record_path(record["run"]):
                self.faults[path] = "was altered"
            elif head not in self.links and not has_gap:
                self.faults[path] = UNCHAINED
        if has_gap:
            self._follow(self._intact)
        named = (info.get("thence.run") for info in self.commits.values())
        runs: dict[str, Any] = {run: {} for run in named if run}
        runs |= {link["run"]: link for link in self.links.values() if "run" in link}
        for run, link in sorted(runs.items()):
            path = chain.record_path(run)
            if not (path in self.records or self._is_ending(link) or self._store.is_sealed(run)):
                self.faults[path] = "is missing"

    def _is_ending(self, link: Link) -> bool:
        """Between joining the chain and being sealed, a run still has its unfinished record."""
        with self._noting():
            pending = link and chain.read_record(
                self._folder, f"{PENDING}/{link['run']}/record.json"
            )
            if pending and pending["status"] in ("running", "failed"):
                return all(pending.get(name) == link[name] for name in ("by", "started"))
        return False

    def _read_manifests(self) -> None:
        for version in range(self.first_kept, self.latest + 1):
            if info := self.commits.get(version):
                with self._noting():
                    self.manifests[version] = self._store.manifest_named_by(info)
        for manifest in self.manifests.values():  # Later ones know the checksums of format 1.
            self.files |= {file.path: file for file in manifest.data_files}

    def _check_actions(self) -> None:
        """Delta's readers must see the files that Thence does."""
        files: log.Files = {}
        is_known = True
        for version in range(1, self.latest + 1):
            with self._noting():
                files = log.apply(self._folder, version, files)
            is_known &= log.path_of(version) not in self.faults
            if manifest := self.manifests.get(version):
                if is_known and log.changes(files, log.files_of(manifest)):
                    self.faults[log.path_of(version)] = "does not list its version's files"
                files, is_known = log.files_of(manifest), True

    def _check_checksums(self) -> None:
        kept = {manifest_path(self.commits[version]) for version in self.manifests}
        checksums = {
            path: checksum
            for link in self.links.values()
            for path, checksum in link["checksums"].items()
            if path in kept or not path.startswith(MANIFESTS)
        }
        for path, checksum in checksums.items():
            with self._noting():
                chain.read_checked(self._folder, path, checksum)
        documents = {path for each in self.manifests.values() for path in documents_of(each)}
        for path in documents.difference(checksums):
            with self._noting():
                self._store.read_document(path)

    def _check_data(self, *, reads_all: bool) -> None:
        self.faults.update(faults(self._folder, list(self.files.values()), read=reads_all))
        read: set[str] = set(self.files if reads_all else ())
        while unread := self.paths_of(self.last_whole).intersection(self.files) - read:
            files = [self.files[path] for path in sorted(unread)]
            self.faults.update(faults(self._folder, files, read=True))
            read |= unread

    def _check_checkpoints(self) -> None:
        checkpoints = log.checkpoints(self._folder)
        if not checkpoints or any(path.startswith(log.LOG) for path in self.faults):
            return
        from deltalake import DeltaTable
        from deltalake.exceptions import DeltaError

        try:
            table = DeltaTable(self._folder.location, self.latest, self._folder.delta_settings)
            seen = {f"{DATA}/{uri.rpartition(f'/{DATA}/')[2]}" for uri in table.file_uris()}
        except (DeltaError, OSError):
            seen = None
        if (manifest := self.manifests.get(self.latest)) and seen != manifest.paths:
            self.faults[max(checkpoints, key=lambda p: p.endswith(".parquet"))] = "is not the log's"

    def _overlook_expired(self) -> None:
        first = self._store.first_kept()
        if first > self.first_kept:
            expired = set().union(*map(self.paths_of, range(self.first_kept, first)))
            for path in expired.difference(*map(self.paths_of, range(first, self.latest + 1))):
                self.faults.pop(path, None)
            self.first_kept = first
