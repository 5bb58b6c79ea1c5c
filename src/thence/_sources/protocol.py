"""What a stage may ask of a source."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from thence._engines import Engine
    from thence._formats.options import ReadOptions
    from thence._formats.reading import Batch, Report
    from thence._store.folder import Folder
    from thence._store.manifest import Source


class Split(Protocol):
    """A share of an input that one task reads. It is pickled."""

    @property
    def size(self) -> int: ...

    def batches(self, options: ReadOptions, report: Report) -> Iterator[Batch]: ...


class Input(Protocol):
    location: str
    size: int
    stamp: str | None
    """Changes whenever the content may have. None where nothing vouches for the content."""

    def digest(self, engine: Callable[[], Engine]) -> str:
        """What the checksums in its splits' reports add up to."""

    def splits(self, scope: str) -> Sequence[Split]:
        """`scope` is what the labels of its blank nodes start with."""

    def update(self, scope: str, before: Source | None, work: Workspace) -> Update | None:
        """How it has changed in place. None if it can only be compared and read as a whole."""

    def has_moved_on(self) -> bool:
        """Whether its splits may have seen different contents."""


def scope_of(source: Input) -> str:
    return "b" + sha256(os.fsencode(source.location)).hexdigest()[:12]


@dataclass
class Update:
    """What happened to a source that changes in place. Its splits trace each triple's origin."""

    source: Source
    """As it is to be stored. Its id is 0 if it keeps nothing of what the store has."""
    splits: list[Split] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    """The paths of Parquet files that list the origins which it no longer has."""
    reports: dict[str, Report] = field(default_factory=dict)
    """Of the pieces that were read in order to find that out."""


class Workspace(Protocol):
    """What a source may use of a run."""

    id: str
    folder: Folder

    @property
    def engine(self) -> Engine: ...

    def new_path(self, purpose: str, *, keep: bool) -> str: ...
