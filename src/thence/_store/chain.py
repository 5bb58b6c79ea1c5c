"""The hash chain of finished runs.

A link is a run's record, kept under its SHA-256, and it names the links before it. Runs that end
at the same moment fork the chain, and the next one names both, so no writer ever waits.
"""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from hashlib import sha256
from typing import Any

from thence._store.folder import Folder, encoded
from thence.errors import DamageError

RUNS = "_thence/runs"
MANIFESTS = "_thence/manifests"
LINKS = "_thence/chain"
HEADS = "_thence/heads"

Link = dict[str, Any]
"""A record, or the checksums of what format 1 stored. Its own hash is its `head`."""


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def path_of(head: str) -> str:
    return f"{LINKS}/{head}.json"


def record_path(run: str) -> str:
    return f"{RUNS}/{run}.json"


def content_of(link: Mapping[str, Any]) -> bytes:
    return encoded({name: value for name, value in link.items() if name != "head"})


def heads(folder: Folder) -> list[str]:
    """The links that no other names yet."""
    return visible(folder.names(HEADS))


def visible(names: Iterable[str]) -> list[str]:
    """Without the files that are still being written."""
    return [name for name in names if not name.startswith(".")]


def read(folder: Folder, head: str) -> Link:
    return {**json.loads(read_checked(folder, path_of(head), head)), "head": head}


def read_checked(folder: Folder, path: str, checksum: str) -> bytes:
    """`checksum` is the file's SHA-256, or its start."""
    content = folder.read(path)
    if not content or not digest(content).startswith(checksum):
        fault = "is missing" if content is None else "was altered" if content else "is cut short"
        raise DamageError.of(folder.location, path, fault)
    return content


def read_record(folder: Folder, path: str) -> Link | None:
    """A record, which is not held to its checksum here."""
    if (content := folder.read(path)) is None:
        return None
    with suppress(ValueError, KeyError, TypeError):
        fields: Link = json.loads(content)
        texts = (fields["run"], fields["status"], fields["started"], fields.get("head") or "")
        if all(isinstance(text, str) for text in texts) and fields["base_version"] >= 0:
            return fields
    raise DamageError.of(folder.location, path, "is unreadable" if content else "is cut short")


def following(folder: Folder, record: Mapping[str, Any], also: str | None) -> Link:
    """The record as a link after every head, and after `also`. It is not yet kept."""
    previous = {*(heads(folder) or _adopt(folder)), *filter(None, [also])}
    content = content_of({**record, "previous": sorted(previous)})
    return {**json.loads(content), "head": digest(content)}


def keep(folder: Folder, link: Mapping[str, Any]) -> None:
    """A link is no part of the chain until it is made a head, or a commit names it."""
    folder.write(path_of(link["head"]), content_of(link))


def make_head(folder: Folder, link: Mapping[str, Any]) -> None:
    """In this order, the chain covers a record by the time that anyone can read it."""
    folder.write(f"{HEADS}/{link['head']}", b"")
    folder.write_json(record_path(link["run"]), link)
    for head in link["previous"]:
        folder.remove(f"{HEADS}/{head}")


def _adopt(folder: Folder) -> list[str]:
    """Begin the chain of a store of format 1 with the checksums of its records and manifests."""
    checksums = {}
    for name in visible(folder.names(RUNS)):
        with suppress(DamageError):
            if (record := read_record(folder, f"{RUNS}/{name}")) and "head" not in record:
                for path in (f"{RUNS}/{name}", f"{MANIFESTS}/{name}"):
                    if content := folder.read(path):
                        checksums[path] = digest(content)
    if not checksums:
        return []
    content = encoded({"previous": [], "checksums": checksums})
    folder.write(path_of(digest(content)), content)
    return [digest(content)]
