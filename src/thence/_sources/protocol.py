from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from thence._engines import Engine
    from thence._formats.options import ReadOptions
    from thence._formats.reading import Batch, Report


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

    def has_moved_on(self) -> bool:
        """Whether its splits may have seen different contents."""
