"""The names of the versions last looked at, in memory. Reading them takes longer than any page."""

from concurrent.futures import Future, ThreadPoolExecutor
from threading import Lock

from thence._audit.names import Names
from thence._store.manifest import Manifest
from thence._store.snapshot import Snapshot
from thence._store.store import Store

_MOST_HELD = 2

_held: dict[tuple[str, str], Future[Names]] = {}
_lock = Lock()
_reader = ThreadPoolExecutor(1, "thence-names")


def held_names(store: Store, manifest: Manifest, memory: str) -> Future[Names]:
    """They are read in the background, if they are not held yet."""
    key = store.folder.location, manifest.run
    with _lock:
        names = _held.pop(key, None)
        if names is None or (names.done() and names.exception()):
            names = _reader.submit(_read, store, manifest, memory)
        _held[key] = names
        if len(_held) > _MOST_HELD:
            del _held[next(iter(_held))]  # Its engine closes when no page uses it any more.
        return names


def _read(store: Store, manifest: Manifest, memory: str) -> Names:
    names = Names(Snapshot(store, manifest, memory=memory).engine, manifest)
    names.hold()
    return names
