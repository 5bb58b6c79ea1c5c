"""The few file operations that a store needs, by paths relative to its root."""

import errno
import json
import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any
from uuid import uuid4

from thence.errors import InputError

# A journalling file system serves the syncs that wait together with one write.
_SYNCS_AT_ONCE = 16
# Some network file systems cannot sync a folder, and a read-only one has no need to.
_NOTHING_TO_SYNC = (errno.EINVAL, errno.ENOTSUP, errno.EROFS)


def encoded(value: object) -> bytes:
    return json.dumps(value, default=vars, check_circular=False, separators=(",", ":")).encode()


class Folder(ABC):
    """Picklable, so that executors can write into it."""

    location: str

    def url(self, path: str) -> str:
        """How an engine names a path."""
        return f"{self.location}/{path}"

    @property
    def delta_settings(self) -> dict[str, str]:
        """How delta-rs reaches it."""
        return {}

    @abstractmethod
    def read(self, path: str) -> bytes | None:
        """A file's content, or None if there is no such file."""

    @abstractmethod
    def open(self, path: str) -> Any:
        """A context manager for a file that can be read in pieces. Raises FileNotFoundError."""

    @abstractmethod
    def create(self, path: str) -> Any:
        """A context manager for a binary file that appears whole, or not at all.

        Until it is synced, a power cut may lose it or cut it short.
        """

    @abstractmethod
    def sync(self, paths: Iterable[str]) -> None:
        """Make those of some files that exist survive a power cut."""

    @abstractmethod
    def names(self, path: str) -> list[str]:
        """What a folder holds, sorted. A missing folder holds nothing."""

    @abstractmethod
    def sizes(self, path: str) -> dict[str, int]:
        """The size of every file below a folder, by its path from the root."""

    @abstractmethod
    def remove(self, path: str) -> None:
        """Delete a file or a whole folder, if it is there."""

    def results(self, path: str) -> dict[str, int]:
        """The Parquet files that an engine wrote into a folder, in order, with their sizes.

        A Spark task that lost a race may have left its copy in a subfolder, `_temporary/`.
        """
        return {
            name: size
            for name, size in sorted(self.sizes(path).items())
            if name.endswith(".parquet") and name.rpartition("/")[0] == path
        }

    def write(self, path: str, content: bytes) -> None:
        """After a power cut the file is as it was, or whole. Once this returns, it is whole."""
        with self.create(path) as file:
            file.write(content)

    def read_json(self, path: str) -> Any:
        content = self.read(path)
        return None if content is None else json.loads(content)

    def write_json(self, path: str, value: object) -> None:
        self.write(path, encoded(value))


class ExclusiveFolder(Folder):
    """One that can decide a race between writers by itself."""

    @abstractmethod
    def write_new(self, path: str, content: bytes) -> None:
        """Like `write`, but raises FileExistsError in place of replacing a file."""


class LocalFolder(ExclusiveFolder):
    def __init__(self, location: str) -> None:
        self._root = Path(location).expanduser().resolve()
        self.location = str(self._root)
        if self._root.is_file():
            raise InputError(f"{location} is a file; a store is a folder")

    def read(self, path: str) -> bytes | None:
        try:
            return (self._root / path).read_bytes()
        except FileNotFoundError:
            return None

    def open(self, path: str) -> IO[bytes]:
        return (self._root / path).open("rb")

    @contextmanager
    def create(self, path: str) -> Iterator[IO[bytes]]:
        with self._partial(path) as partial:
            with partial.open("wb") as file:
                yield file
            partial.replace(self._root / path)

    def write(self, path: str, content: bytes) -> None:
        with self.create(path) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        for folder in self._folders_of(path):
            _force(folder)

    def write_new(self, path: str, content: bytes) -> None:
        with self._partial(path) as partial:
            partial.write_bytes(content)
            _force(partial)
            os.link(partial, self._root / path)
        for folder in self._folders_of(path):
            _force(folder)

    def sync(self, paths: Iterable[str]) -> None:
        targets = {each for path in paths for each in (self._root / path, *self._folders_of(path))}
        with ThreadPoolExecutor(_SYNCS_AT_ONCE) as pool:
            list(pool.map(_force, targets))

    def names(self, path: str) -> list[str]:
        try:
            return sorted(os.listdir(self._root / path))  # noqa: PTH208
        except FileNotFoundError:
            return []

    def sizes(self, path: str) -> dict[str, int]:
        found = {}
        for folder, _, names in os.walk(self._root / path):
            for file in (Path(folder, name) for name in names):
                with suppress(FileNotFoundError):  # Another process is sweeping.
                    found[file.relative_to(self._root).as_posix()] = file.stat().st_size
        return found

    def remove(self, path: str) -> None:
        target = self._root / path
        if target.is_dir():
            shutil.rmtree(target, ignore_errors=True)
        else:
            target.unlink(missing_ok=True)

    @contextmanager
    def _partial(self, path: str) -> Iterator[Path]:
        folder = (self._root / path).parent
        if not self._root.exists():
            made = [each for each in (self._root, *self._root.parents) if not each.exists()]
            self._root.mkdir(parents=True, exist_ok=True)
            for each in made:
                _force(each.parent)
        folder.mkdir(parents=True, exist_ok=True)
        partial = folder / f".{uuid4().hex}.partial"
        try:
            yield partial
        finally:
            partial.unlink(missing_ok=True)

    def _folders_of(self, path: str) -> list[Path]:
        """A file's name is kept in its folder, and that one's in the next."""
        return [self._root / parent for parent in Path(path).parents]


def _force(path: Path) -> None:
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except (FileNotFoundError, PermissionError):
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _NOTHING_TO_SYNC:
            raise
    finally:
        os.close(descriptor)


def open_folder(location: str) -> Folder:
    scheme, is_url, _ = location.partition("://")
    if is_url and scheme.lower() in ("s3", "s3a"):
        from thence._store.s3 import S3Folder

        return S3Folder(location)
    if is_url:  # The rest of a URL may hold a password.
        raise InputError(f"this needs a store in a folder or at s3://, not at {scheme}://")
    return LocalFolder(location)
