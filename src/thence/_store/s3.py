"""A store's folder on S3, or on a server that speaks its protocol."""

import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from pyarrow.fs import FileSelector, FileType

from thence._engines import s3
from thence._store.folder import Folder
from thence.errors import InputError, ServiceError

_BYTES_IN_MEMORY = 32 << 20
_REFUSED = re.compile("ACCESS_DENIED|INVALID_ACCESS_KEY_ID|SIGNATURE_DOES_NOT_MATCH|NO_SUCH_BUCKET")


class S3Folder(Folder):
    def __init__(self, location: str) -> None:
        self._root = location.partition("://")[2].rstrip("/")
        if not re.fullmatch(r"[\w.-]+(/[^/]+)*", self._root):
            raise InputError(
                "write a store on S3 as s3://BUCKET/FOLDER; its credentials come from "
                "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or from the machine's role"
            )
        self.location = s3.SCHEME + self._root

    def __reduce__(self) -> tuple[Any, ...]:
        """An executor connects with its own credentials."""
        return S3Folder, (self.location,)

    @property
    def delta_settings(self) -> dict[str, str]:
        return s3.delta_settings()

    def read(self, path: str) -> bytes | None:
        with self._reaching(path) as key, suppress(FileNotFoundError):
            return bytes(self._files.open_input_file(key).read())
        return None

    @contextmanager
    def open(self, path: str) -> Iterator[Any]:
        with self._reaching(path) as key, suppress(FileNotFoundError):
            with self._files.open_input_file(key) as file:
                yield file
            return
        raise FileNotFoundError(path)

    def sync(self, paths: Iterable[str]) -> None:
        """An object is durable once it can be seen."""

    @contextmanager
    def create(self, path: str) -> Iterator[IO[bytes]]:
        # Arrow completes an upload however its stream ends, so the content is gathered first.
        with SpooledTemporaryFile(_BYTES_IN_MEMORY) as gathered:
            yield gathered
            gathered.seek(0)
            with self._reaching(path) as key, self._files.open_output_stream(key, None) as upload:
                shutil.copyfileobj(gathered, upload, 1 << 20)

    def names(self, path: str) -> list[str]:
        names = sorted(entry.base_name for entry in self._entries(path, recursive=False))
        if not (names or path):
            self._check_bucket()
        return names

    def sizes(self, path: str) -> dict[str, int]:
        return {
            entry.path.removeprefix(f"{self._root}/"): entry.size
            for entry in self._entries(path, recursive=True)
            if entry.is_file
        }

    def remove(self, path: str) -> None:
        with self._reaching(path) as key, suppress(FileNotFoundError):
            kind = self._files.get_file_info(key).type
            if kind == FileType.Directory:
                self._files.delete_dir(key)
            elif kind == FileType.File:
                self._files.delete_file(key)

    @cached_property
    def _files(self) -> Any:
        return s3.filesystem()

    def _check_bucket(self) -> None:
        bucket = self._root.partition("/")[0]
        with suppress(OSError):  # A role may be allowed its folder, and not to ask this.
            if self._files.get_file_info(bucket).type == FileType.NotFound:
                raise InputError(f"there is no bucket {bucket}: create it first")

    def _entries(self, path: str, *, recursive: bool) -> list[Any]:
        with self._reaching(path) as key:
            selector = FileSelector(key, allow_not_found=True, recursive=recursive)
            return list(self._files.get_file_info(selector))

    @contextmanager
    def _reaching(self, path: str) -> Iterator[str]:
        try:
            yield f"{self._root}/{path}".rstrip("/")
        except OSError as error:
            kind = InputError if _REFUSED.search(str(error)) else _S3Error
            raise kind(f"cannot use the store in {self.location}: {error}") from error


class _S3Error(ServiceError, OSError):
    """An OSError too, since a store's upkeep passes over those."""
