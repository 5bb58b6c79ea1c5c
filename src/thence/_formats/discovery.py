"""Which files the inputs name, and whether they have changed. Light: an idle run needs no more."""

import glob
import hashlib
import io
import os
import re
import sys
import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import BinaryIO

from thence._formats.faults import ContentError
from thence._formats.locations import (
    absolute,
    access_to,
    is_local,
    is_web,
    is_within,
    object_store,
    open_location,
)
from thence._formats.sniffing import holds_rdf
from thence._formats.syntaxes import RDF_EXTENSIONS, Syntax, extension_of
from thence.errors import InputError

CATALOG = "catalog-v001.xml"

_DELTA_LOG = "_delta_log"
_WILDCARD = re.compile(r"[*?\[]")
_UNSEEN = re.compile(
    r"\..*|~\$.*|#.*#|.*~|.*\.(bak|orig|swp|tmp|part|crdownload)"
    rf"|__MACOSX|__pycache__|_SUCCESS|_temporary|Thumbs\.db|{re.escape(CATALOG)}",
    re.IGNORECASE | re.DOTALL,
)
_NAMES_IN_A_NOTICE = 5
# A small block stays in the cache and needs no fresh pages, but over a network each is a request.
_LOCAL_BLOCK, _REMOTE_BLOCK = 1 << 17, 4 << 20
_SECOND = 1_000_000_000
# A file system that shows fractions of a second takes them from a clock that ticks this often.
_CLOCK_TICK = _SECOND // 50


@dataclass(frozen=True)
class InputFile:
    location: str
    size: int
    stamp: str
    """Changes whenever the content may have."""
    settled: bool
    """False when it was modified so recently that another edit could leave the same stamp."""


def discover(
    inputs: Sequence[str], *, exclude: Sequence[str] = (), mapped: Collection[str] = ()
) -> tuple[list[InputFile], list[str]]:
    """The files that these files, folders and globs name, and notices of what was passed over.

    `mapped` has the mappings and their tables, which may lie among the inputs and are none.
    """
    if not (inputs or mapped):
        raise InputError("no input was given: name a file, a folder or a glob")
    excluded = _fresh_identities(exclude)
    files: dict[str, InputFile] = {}
    notices: list[str] = []
    taken = set(map(_identity, mapped))
    for name in inputs:
        found, passed_over = _expand(name, excluded, taken)
        if found is None:
            others = f"; not RDF: {_some(passed_over)}" if passed_over else ""
            raise InputError(f"{name}: matches no RDF file{others}")
        if passed_over:
            notices.append(f"{name}: passed over what is not RDF: {_some(passed_over)}")
        for file in found:
            files.setdefault(_identity(file.location), file)
    return sorted(files.values(), key=lambda file: file.location), notices


def files_below(location: str, pattern: str, exclude: Sequence[str]) -> list[str]:
    """The files in a folder or, if there is none, those that a glob matches."""
    matches = {location: True} if is_folder(location) else _matches(pattern)
    excluded = _fresh_identities(exclude)
    return [name for name, is_file in _walk(matches, excluded, set()) if is_file]


def inspect(location: str) -> InputFile:
    if is_web(location):
        with open_location(location) as stream:
            content = stream.read()
        return InputFile(location, len(content), hashlib.sha256(content).hexdigest(), True)
    if _is_delta(location):
        return replace(inspect(_last_commit(location)), location=location)
    with access_to(location):
        if is_local(location):
            status = Path(location).stat()
            stamp = f"{status.st_mtime_ns}-{status.st_ctime_ns}-{status.st_ino}"
            return _input_file(location, status.st_size, stamp, status.st_ctime_ns)
        filesystem, path = object_store(location)
        info = filesystem.get_file_info(path)
        if not info.is_file:
            raise FileNotFoundError(location)
        return _input_file(location, info.size, str(info.mtime_ns), info.mtime_ns)


def digest(location: str) -> str:
    """The SHA-256 of the stored bytes."""
    if _is_delta(location):
        return digest(_last_commit(location))
    with access_to(location), open_location(location) as stream:
        return digest_of(stream)


def digest_of(stream: BinaryIO, most: int = sys.maxsize) -> str:
    """The SHA-256 of what follows in a stream."""
    checksum = hashlib.sha256()
    size = _LOCAL_BLOCK if isinstance(stream, io.BufferedReader) else _REMOTE_BLOCK
    while block := stream.read(min(most, size)):
        checksum.update(block)
        most -= len(block)
    return checksum.hexdigest()


def children(folder: str) -> dict[str, bool]:
    """The locations in a folder, each with whether it is a folder itself."""
    with access_to(folder):
        if is_local(folder):
            with os.scandir(folder or "/") as entries:
                return {entry.path: entry.is_dir() for entry in entries}
        from pyarrow.fs import FileSelector

        filesystem, path = object_store(folder)
        listing = filesystem.get_file_info(FileSelector(path))
        return {f"{folder}/{info.base_name}": not info.is_file for info in listing}


def is_folder(location: str) -> bool | None:
    """None when there is nothing at the location."""
    with access_to(location):
        if is_local(location):
            return Path(location).is_dir() if Path(location).exists() else None
        from pyarrow.fs import FileType

        filesystem, path = object_store(location)
        kind = filesystem.get_file_info(path).type
        return None if kind == FileType.NotFound else bool(kind == FileType.Directory)


def _input_file(location: str, size: int, stamp: str, changed_ns: int) -> InputFile:
    resolution = _CLOCK_TICK if changed_ns % _SECOND else 2 * _SECOND
    return InputFile(location, size, f"{size}-{stamp}", time.time_ns() - changed_ns > resolution)


def _expand(
    name: str, excluded: Sequence[str], taken: set[str]
) -> tuple[list[InputFile] | None, list[str]]:
    """None if the name matches nothing of any use."""
    if not name.strip():
        raise InputError("an input's name is empty: name a file, a folder or a glob")
    location = absolute(name)
    if is_web(location):
        raise InputError(f"{name}: an input cannot be a web address; download it first")
    if _identity(location) in taken:
        return [], []
    folder = is_folder(location)
    if folder is False or (folder and _is_delta(location)):
        if _identity(location) in excluded:
            raise InputError(f"{name}: is both an input and the output")
        if not (folder or _is_regular(location)):
            raise InputError(f"{name}: is a pipe or a device; save its content in a file")
        return [inspect(location)], []
    if folder:
        matches = {location: True}
    elif _WILDCARD.search(name):
        matches = _matches(name)
    else:
        raise InputError(f"{name}: no such file or folder")
    found, passed_over, has_mapped = [], [], False
    for candidate, is_file in _walk(matches, excluded, set()):
        if _identity(candidate) in taken:
            has_mapped = True
        elif is_file and _is_input(candidate):
            found.append(inspect(candidate))
        else:
            passed_over.append(candidate.rpartition("/")[2])
    return found if found or has_mapped else None, passed_over


def _matches(pattern: str) -> dict[str, bool]:
    if is_local(pattern):
        # Matched before it is made absolute, as the working folder's name is no pattern.
        names = glob.iglob(os.path.expanduser(pattern), recursive=True)  # noqa: PTH111, PTH207
        return _visible({absolute(name): Path(name).is_dir() for name in names})
    parts = absolute(pattern).split("/")
    fixed = next((n for n, part in enumerate(parts) if _WILDCARD.search(part)), len(parts))
    root = "/".join(parts[:fixed])
    return dict(_descend(root, parts[fixed:])) if is_folder(root) else {}


def _descend(folder: str, patterns: Sequence[str]) -> Iterator[tuple[str, bool]]:
    pattern, *rest = patterns
    if pattern == "**" and rest:
        yield from _descend(folder, rest)
    for location, is_subfolder in _visible(children(folder)).items():
        if not fnmatchcase(location.rpartition("/")[2], pattern):
            continue
        if not rest:
            yield location, is_subfolder
        elif is_subfolder:
            yield from _descend(location, patterns if pattern == "**" else rest)


def _walk(
    entries: dict[str, bool], excluded: Sequence[str], visited: set[str]
) -> Iterator[tuple[str, bool]]:
    """Each file below the entries with True, and each folder that is not entered with False."""
    for location, folder in sorted(entries.items()):
        identity = _identity(location)
        if identity in visited or any(is_within(identity, other) for other in excluded):
            continue
        visited.add(identity)
        inside = children(location) if folder else {}
        if f"{location}/{_DELTA_LOG}" in inside:
            yield location, _is_delta(location)
        elif folder:
            yield from _walk(_visible(inside), excluded, visited)
        else:
            yield location, True


def _visible(entries: dict[str, bool]) -> dict[str, bool]:
    return {
        location: folder
        for location, folder in entries.items()
        if not _UNSEEN.fullmatch(location.rpartition("/")[2])
    }


def _is_input(location: str) -> bool:
    if _is_delta(location):
        return bool(is_folder(location))
    if not _is_regular(location):
        # A link to nothing is a missing input, and inspecting it will say so.
        return is_folder(location) is None and extension_of(location) in RDF_EXTENSIONS
    try:
        with access_to(location):
            return holds_rdf(location)
    except ContentError as error:
        raise error.in_file(location) from error


def _is_regular(location: str) -> bool:
    return not is_local(location) or Path(location).is_file()


def _fresh_identities(names: Sequence[str]) -> list[str]:
    _identity.cache_clear()  # A link may have been pointed elsewhere since the last search.
    return [_identity(absolute(name)) for name in names]


@cache
def _identity(location: str) -> str:
    """The real path. That of a folder is found once, however many files it has."""
    if not is_local(location):
        return location
    folder, _, name = location.rpartition("/")
    if folder.strip("/") and name.strip(".") and not os.path.islink(location):  # noqa: PTH114
        return f"{_identity(folder).rstrip('/')}/{name}"
    return os.path.realpath(location)


def _is_delta(location: str) -> bool:
    return RDF_EXTENSIONS.get(extension_of(location)) is Syntax.DELTA


def _last_commit(table: str) -> str:
    commits = [
        name for name in children(f"{table}/{_DELTA_LOG}") if re.search(r"/\d+\.json$", name)
    ]
    if not commits:
        raise InputError(f"{table}: is not a Delta table, as it has no commit")
    return max(commits)


def _some(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_IN_A_NOTICE
    return ", ".join(names[:_NAMES_IN_A_NOTICE]) + (f" and {more:,} more" if more > 0 else "")
