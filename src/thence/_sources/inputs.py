"""The inputs that a user names: files, and tables of triples in Cassandra."""

from collections.abc import Sequence

from thence._cassandra import is_cassandra
from thence._formats.discovery import InputFile, digest, discover, inspect
from thence._sources.protocol import Input, Split, Update, Workspace
from thence._store.manifest import Source

SMALLEST_CHUNKED = 16 << 20


class File:
    def __init__(self, file: InputFile) -> None:
        self._file, self.location, self.size = file, file.location, file.size
        self.stamp = file.stamp if file.settled else None

    def digest(self, engine: object) -> str:
        return digest(self.location)

    def splits(self, scope: str) -> Sequence[Split]:
        from thence._formats.reading import splits

        return splits(self._file, scope)

    def update(self, scope: str, before: Source | None, work: Workspace) -> Update | None:
        if self.size < SMALLEST_CHUNKED:  # Most runs can then do without the readers.
            return None
        from thence._formats.reading import is_divisible
        from thence._sources.chunks import update_file

        return update_file(self._file, scope, before, work) if is_divisible(self._file) else None

    def has_moved_on(self) -> bool:
        return inspect(self.location).stamp != self._file.stamp


def cassandra_tables(names: Sequence[str]) -> list[Input]:
    """It refuses a URL with a password, and connects to nothing."""
    if urls := sorted(filter(is_cassandra, names)):
        from thence._cassandra.source import Table

        return list({table.location: table for table in map(Table, urls)}.values())
    return []


def find(
    names: Sequence[str], exclude: Sequence[str], mapped: Sequence[str]
) -> tuple[list[Input], list[str]]:
    """The inputs, and notices of what was passed over."""
    paths = [name for name in names if not is_cassandra(name)]
    files, notices = (
        discover(paths, exclude=exclude, mapped=mapped) if paths or not names else ([], [])
    )
    return [*map(File, files), *cassandra_tables(names)], notices
