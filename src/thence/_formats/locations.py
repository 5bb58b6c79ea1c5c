"""A location is an absolute local path, an object store's URI, or an allowed import's URL."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, cast
from urllib.parse import quote, unquote, urlsplit

from thence._engines import s3
from thence.errors import InputError, ServiceError

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")


def is_local(location: str) -> bool:
    return not _URI.match(location)


def is_web(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


def absolute(name: str) -> str:
    """The location of a path or URI as a user gives it."""
    if name.lower().startswith("file:/"):
        name = unquote(urlsplit(name).path)
    if not is_local(name):
        return re.sub(r"^s3a://", "s3://", name).rstrip("/")
    # Links are not resolved: one that is pointed at each new release stays the same source.
    return os.path.abspath(os.path.expanduser(name))  # noqa: PTH100, PTH111


def base_iri(location: str) -> str:
    """What the relative IRIs in a file are relative to, unless it says otherwise."""
    if is_local(location):
        return Path(location).as_uri()
    return location if is_web(location) else quote(location, safe=":/")


def folder_of(location: str) -> str:
    return location.rpartition("/")[0]


def is_within(location: str, folder: str) -> bool:
    return location == folder or location.startswith(folder + "/")


def object_store(location: str) -> tuple[Any, str]:
    """The `pyarrow.fs` file system of a URI, and the path within it."""
    from pyarrow import ArrowInvalid, fs

    scheme, _, path = location.partition("://")
    if scheme == "s3":
        return s3.filesystem(), path
    try:
        return cast(tuple[Any, str], fs.FileSystem.from_uri(base_iri(location)))
    except ArrowInvalid as error:
        # The rest of a URL may hold a password.
        raise InputError(f"Thence cannot use {scheme}:// locations for this") from error


@contextmanager
def access_to(location: str) -> Iterator[None]:
    """Turn the file system's errors into Thence's."""
    try:
        yield
    except FileNotFoundError as error:
        raise InputError(f"{location}: no such file or folder") from error
    except (PermissionError, IsADirectoryError, NotADirectoryError) as error:
        raise InputError(f"{location}: {error.strerror or error}") from error
    except OSError as error:
        raise ServiceError(f"{location}: {error.strerror or error}") from error


def open_location(location: str) -> BinaryIO:
    """The bytes as they are stored, open for seeking."""
    if is_local(location):
        return Path(location).open("rb")
    if is_web(location):
        from thence._formats.web import fetch

        return io.BytesIO(fetch(location))
    filesystem, path = object_store(location)
    return cast(BinaryIO, filesystem.open_input_file(path))


def open_delta(location: str, version: int | None = None) -> Any:
    from deltalake import DeltaTable

    return DeltaTable(location, version, delta_settings(location))


def delta_settings(location: str) -> dict[str, str] | None:
    return s3.delta_settings() if location.startswith(s3.SCHEME) else None
