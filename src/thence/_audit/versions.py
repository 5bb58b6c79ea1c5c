"""A store's kept versions and its runs, by the names that users give them."""

from collections.abc import Iterable
from functools import cached_property

from thence._engines import Engine
from thence._store.manifest import COLUMNS, Manifest
from thence._store.record import Record
from thence._store.store import Store
from thence._terms.vocabulary import STANDARD_PREFIXES
from thence.errors import InputError


class Versions:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._manifests: dict[int, Manifest] = {}

    @cached_property
    def kept(self) -> list[int]:
        return self.store.kept_versions()

    def manifest(self, version: int) -> Manifest:
        if version not in self._manifests:
            self._manifests[version] = self.store.manifest(version)
        return self._manifests[version]

    def attach_terms(self, engine: Engine, versions: Iterable[int]) -> None:
        """Make the view `terms` hold the terms of all these versions."""
        paths = {
            file.path for version in versions for file in self.manifest(version).files["terms"]
        }
        engine.attach("terms", list(map(self.store.folder.url, sorted(paths))), COLUMNS["terms"])

    def prefixes(self, record: Record) -> dict[str, str]:
        """Those of the version that a run left, for as long as it is kept."""
        own = self.manifest(record["version"]).prefixes if record["version"] in self.kept else {}
        return {**STANDARD_PREFIXES, **own}


def find_run(store: Store, name: str) -> Record:
    """`name` is a run's id, the version that it made, or `last`."""
    records = store.records()
    if name == "last" and records:
        return records[-1]
    for record in records:
        if name == record["run"] or (name, "committed") == (
            str(record["version"]),
            record["status"],
        ):
            return record
    raise InputError(f"the store has no run {name}: `thence history` lists its runs")
