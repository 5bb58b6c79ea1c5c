"""Merge small files, and delete removed facts, so that a store stays fast after many runs."""

from collections.abc import Sequence

from thence._facts.tables import Tables, as_facts
from thence._store.manifest import COLUMNS, DataFile, Part

_MOST_SMALL_FILES = 12
_LARGE_FILE_BYTES = 1 << 20
_LARGEST_SHARE_REMOVED = 0.1
_LARGEST_SHARE_WITHDRAWN = 0.2
_ROW = "s, p, o, spelling, step"


def merge_recent_facts(tables: Tables, since: int) -> None:
    """Keep a run of a thousand rounds from reading a thousand files."""
    own = [file for file in tables.manifest.files["facts"] if file.low > since]
    if len(small := _small(own)) > _MOST_SMALL_FILES:
        _merge_facts(tables, small, "merging")


def compact(tables: Tables) -> None:
    manifest = tables.manifest
    files = manifest.files
    if manifest.removed > _LARGEST_SHARE_REMOVED * tables.counts.total:
        _purge(tables, list(files["facts"]))
    elif len(small := _small(files["facts"])) > _MOST_SMALL_FILES:
        _purge(tables, small)
    if _bytes(files["withdrawn"]) > _LARGEST_SHARE_WITHDRAWN * _bytes(files["traced"]):
        standing = f"SELECT {', '.join(COLUMNS['traced'])} FROM traced"
        files["traced"], files["withdrawn"] = tables.write(standing, "traced", keep=True), []
    for part in ("removed", "assertions", "traced", "withdrawn", "terms"):
        if len(small := _small(files[part])) > _MOST_SMALL_FILES:
            tables.attach("merging", small, COLUMNS[part])
            merged = tables.write("SELECT * FROM merging", part, keep=True, bounds=_bounds(small))
            _replace(tables, part, small, merged)


def _purge(tables: Tables, files: Sequence[DataFile]) -> None:
    """Merge some files of facts without those that were removed."""
    manifest = tables.manifest
    _merge_facts(tables, files, f"merging ANTI JOIN removed USING ({_ROW})")
    if manifest.removed:
        pending = f"SELECT * FROM removed ANTI JOIN merging USING ({_ROW})"
        batch = tables.tally(tables.write(pending, "removed", keep=True))
        manifest.files["removed"], manifest.removed = batch.files, len(batch)


def _merge_facts(tables: Tables, files: Sequence[DataFile], source: str) -> None:
    tables.attach("merging", files)
    query = as_facts(source, "step", "rule", "mark")
    _replace(tables, "facts", files, tables.write(query, "facts", keep=True, bounds=_bounds(files)))


def _replace(tables: Tables, part: Part, old: Sequence[DataFile], new: Sequence[DataFile]) -> None:
    gone = set(old)
    tables.manifest.files[part] = [*(f for f in tables.manifest.files[part] if f not in gone), *new]


def _small(files: Sequence[DataFile]) -> list[DataFile]:
    return [file for file in files if file.size < _LARGE_FILE_BYTES]


def _bytes(files: Sequence[DataFile]) -> int:
    return sum(file.size for file in files)


def _bounds(files: Sequence[DataFile]) -> tuple[int, int]:
    return min((f.low for f in files), default=0), max((f.high for f in files), default=0)
