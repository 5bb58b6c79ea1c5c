"""The few file operations that a store needs, by paths relative to its root."""

import json
import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any
from uuid import uuid4

from thence.errors import InputError


def encoded(value: object) -> bytes:
    return json.dumps(value, default=vars, separators=(",", ":")).encode()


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
    def create(self, path: str) -> Any:
        """A context manager for a binary file that appears whole, or not at all."""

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
        with self.create(path) as file:
            file.write(content)

    def read_json(self, path: str) -> Any:
        content = self.read(path)
        return None if content is None else json.loads(content)

    def write_json(self, path: str, value: object) -> None:
        self.write(path, encoded(value))


class LocalFolder(Folder):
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

    @contextmanager
    def create(self, path: str) -> Iterator[IO[bytes]]:
        target = self._root / path
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{uuid4().hex}.partial")
        try:
            with partial.open("wb") as file:
                yield file
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def names(self, path: str) -> list[str]:
        try:
            return sorted(os.listdir(self._root / path))  # noqa: PTH208
        except FileNotFoundError:
            return []

    def sizes(self, path: str) -> dict[str, int]:
        return {
            file.relative_to(self._root).as_posix(): file.stat().st_size
            for file in (self._root / path).rglob("*")
            if file.is_file()
        }

    def remove(self, path: str) -> None:
        target = self._root / path
        if target.is_dir():
            shutil.rmtree(target, ignore_errors=True)
        else:
            target.unlink(missing_ok=True)


def open_folder(location: str) -> Folder:
    scheme, is_url, _ = location.partition("://")
    if is_url and scheme.lower() in ("s3", "s3a"):
        from thence._store.s3 import S3Folder

        return S3Folder(location)
    if is_url:  # The rest of a URL may hold a password.
        raise InputError(f"this needs a store in a folder or at s3://, not at {scheme}://")
    return LocalFolder(location)
