"""Delete what no version needs: the files of runs that cannot commit, and expired versions.

"Not in the log" does not mean "never will be": a try of the commit may be alive, or its request
on the way. A run cannot commit only if it is sealed, and each version that it has declared an
intent to make is taken.
"""

from bisect import bisect_right
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from thence._store import chain, log
from thence._store.record import Record
from thence._store.store import DATA, KEPT_FROM, MANIFESTS, PENDING, STAGING, Store, manifest_path
from thence.errors import DamageError, InputError


def end_run(store: Store, record: Record) -> None:
    """Seal a run, and delete those of its files that no version has or can come to have."""
    folder, run = store.folder, record["run"]
    if not (store.is_sealed(run) or store.has_committed(record)):
        store.seal(record)
    folder.remove(f"{STAGING}/{run}")
    intents = _intents(store, run)  # Before the log: one is deleted once its version is taken.
    latest = store.durable_version()
    if any(intent["version"] > latest for intent in intents):
        return
    later = range(record["base_version"] + 1, latest + 1)
    version = next((version for version in later if store.run_of(version) == run), None)
    unused = {path for intent in intents for path in intent["files"]}
    if version is None:
        unused |= {f"{DATA}/{run}", f"{MANIFESTS}/{run}.json"}
    else:
        info = log.commit_info(folder, version)
        if head := info.get("thence.head"):
            link = chain.read(folder, head)
            if chain.read_record(folder, chain.record_path(run)) != link:
                chain.make_head(folder, link)
            unused -= {manifest_path(info), chain.path_of(head)}
        unused |= _unused_data(store, run, version)
    folder.sync([chain.record_path(run)])  # Whoever sealed the run may not be done.
    for path in (*sorted(unused), f"{PENDING}/{run}"):
        folder.remove(path)


def sweep_overtaken_runs(store: Store) -> None:
    """A run that began on an older version can never commit, whether or not it is still alive."""
    version = store.version
    for run in sorted({*store.folder.names(PENDING), *store.folder.names(STAGING)}):
        with suppress(DamageError):  # Then nothing is known, so nothing is deleted.
            record = store.record(run)
            if record and record["base_version"] < version:
                end_run(store, record)


def expire(store: Store, keep_versions: int | None, keep_days: float | None) -> None:
    """Forget the versions that neither limit keeps. Run records stay."""
    if keep_versions is None and keep_days is None:
        return
    versions = store.kept_versions()
    place = max(len(versions) - (keep_versions or 1), 0)
    if keep_days is not None:
        # A version is needed for as long as it was current, that is until the next one came.
        horizon = datetime.now(UTC) - timedelta(days=keep_days)
        place = max(bisect_right(versions, horizon, hi=place + 1, key=store.time_of) - 1, 0)
    # The mark tells an expired version from a damaged one. An older mark means unfinished work.
    marks = store.marks(KEPT_FROM)
    oldest, first = marks[0] if marks else store.first_kept(), max(versions[place], *marks, 0)
    if marks == [first]:
        return
    store.durable_version()
    for mark in sorted({oldest, first}.difference(marks)):
        store.folder.write(f"{KEPT_FROM}/{mark}", b"")
    needed = store.manifest(first).paths
    for version in range(oldest, first):
        _forget(store, version, needed)
    for mark in sorted({oldest, *marks} - {first}):
        store.folder.remove(f"{KEPT_FROM}/{mark}")


def _intents(store: Store, run: str) -> list[dict[str, Any]]:
    names = [name for name in store.folder.names(f"{PENDING}/{run}") if name.endswith(".intent")]
    return list(filter(None, (store.folder.read_json(f"{PENDING}/{run}/{n}") for n in names)))


def _unused_data(store: Store, run: str, version: int) -> set[str]:
    """Failed tries, empty results and merged files leave data that the version does not name."""
    try:
        used = store.manifest(version).paths
    except InputError:  # It has expired, and later versions may still have its files.
        return set()
    folders = {"/".join(path.split("/")[:3]) for path in used}
    written = {f"{DATA}/{run}/{name}" for name in store.folder.names(f"{DATA}/{run}")}
    return written - folders


def _forget(store: Store, version: int, needed: set[str]) -> None:
    with suppress(DamageError, InputError):
        for path in sorted(store.manifest(version).paths - needed):
            store.folder.remove(path)
    store.folder.remove(manifest_path(log.commit_info(store.folder, version)))
