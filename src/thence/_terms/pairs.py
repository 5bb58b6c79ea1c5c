"""Sets of pairs of numbers, joined and merged a whole array at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]

NO_NUMBERS: Numbers = np.empty(0, np.int64)
_LOW_HALF = 2**32 - 1
_STRETCH = 1024
_MOST_JOINED_AT_ONCE = 4_000_000
# One search costs about as much as this many entries of an index.
_ENTRIES_PER_SEARCH = 32


def packed(firsts: Numbers | int, seconds: Numbers | int) -> Numbers:
    """Each pair as one number, which sorts as the pair does."""
    return np.asarray(np.asarray(firsts, np.int64) << 32 | seconds)


def distinct(numbers: Numbers) -> Numbers:
    """In order. `np.unique` hashes, which takes several times as long."""
    return _without_repeats(np.sort(numbers))


def spans(starts: Numbers, counts: Numbers) -> tuple[Numbers, Numbers]:
    """Every number in some ranges, after the place of its range."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) + (starts - counts.cumsum() + counts)[rows]


def _without_repeats(ordered: Numbers) -> Numbers:
    is_first = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_first[1:])
    return ordered if is_first.all() else ordered[is_first]


class Pairs:
    """Immutable, and in order. A number is from 0 to 2³¹."""

    def __init__(self, keys: Numbers = NO_NUMBERS) -> None:
        self.keys = keys

    @classmethod
    def of(cls, firsts: Numbers | int, seconds: Numbers | int) -> Pairs:
        return cls(distinct(packed(firsts, seconds).ravel()))

    @classmethod
    def listing(cls, seconds: Iterable[tuple[int, Iterable[int]]]) -> Pairs:
        keys = (first << 32 | second for first, some in seconds for second in some)
        return cls(distinct(np.fromiter(keys, np.int64)))

    @classmethod
    def union(cls, sets: Iterable[Pairs]) -> Pairs:
        some = list(filter(None, sets))
        if len(some) < 2:
            return some[0] if some else cls()
        keys = np.concatenate([each.keys for each in some])
        keys.sort(kind="stable")  # It merges the runs that are in order.
        return cls(_without_repeats(keys))

    def __len__(self) -> int:
        return len(self.keys)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self.firsts.tolist(), self.seconds.tolist(), strict=True)

    def __or__(self, other: Pairs) -> Pairs:
        return Pairs.union((self, other))

    def __and__(self, other: Pairs) -> Pairs:
        return self.where(self._in(other)) if self and other else Pairs()

    def __sub__(self, other: Pairs) -> Pairs:
        return self.where(~self._in(other)) if self and other else self

    @property
    def firsts(self) -> Numbers:
        return self.keys >> 32

    @property
    def seconds(self) -> Numbers:
        return self.keys & _LOW_HALF

    @cached_property
    def flipped(self) -> Pairs:
        return Pairs(np.sort(packed(self.seconds, self.firsts)))

    @cached_property
    def starts(self) -> Numbers:
        """Where the pairs of each first begin, up to two past the greatest."""
        return np.concatenate([[0], np.bincount(self.firsts).cumsum(), [len(self)]])

    def where(self, keep: Mask) -> Pairs:
        return self if keep.all() else Pairs(self.keys[keep])

    def irreflexive(self) -> Pairs:
        return self.where(self.firsts != self.seconds)

    def split(self, size: int) -> Iterator[Pairs]:
        return (Pairs(self.keys[start : start + size]) for start in range(0, len(self), size))

    def least(self) -> Pairs:
        """The least pair of each first."""
        return self.where(np.diff(self.firsts, prepend=-1) > 0)

    def has(self, keys: Numbers) -> Mask:
        return self.find(keys)[0]

    def find(self, keys: Numbers) -> tuple[Mask, Numbers]:
        """Which of some keys it has, and the places of those."""
        if not self:
            return np.zeros(len(keys), bool), NO_NUMBERS
        places = self.keys.searchsorted(keys)
        is_found = self.keys.take(places, mode="clip") == keys
        return is_found, places[is_found]

    def counts(self, firsts: Numbers) -> Numbers:
        return self._ranges(firsts)[1]

    def join(self, firsts: Numbers) -> tuple[Numbers, Numbers]:
        """The seconds of some firsts, each after the place of its first."""
        rows, places = spans(*self._ranges(firsts))
        return rows, self.keys[places] & _LOW_HALF

    def only(self, firsts: Numbers) -> Numbers:
        """The second of each, or -1 unless there is exactly one."""
        starts, counts = self._ranges(firsts)
        found = np.full(len(firsts), -1)
        found[counts == 1] = self.keys[starts[counts == 1]] & _LOW_HALF
        return found

    def followed(self, starts: Numbers, middles: Numbers, *, flip: bool = False) -> Iterator[Pairs]:
        """From each start to the seconds of its middle, in parts that bound the memory."""
        places, counts = self._ranges(middles)
        limits = np.arange(_MOST_JOINED_AT_ONCE, counts.sum(), _MOST_JOINED_AT_ONCE)
        cuts = counts.cumsum().searchsorted(limits).tolist()
        for low, high in pairwise([0, *cuts, len(counts)]):
            rows, found = spans(places[low:high], counts[low:high])
            ends = starts[low:high][rows], self.keys[found] & _LOW_HALF
            yield Pairs.of(*reversed(ends)) if flip else Pairs.of(*ends)

    def then(self, other: Pairs) -> Pairs:
        return Pairs.union(other.followed(self.firsts, self.seconds))

    def _in(self, other: Pairs) -> Mask:
        """Both are in order, so a few keys at a time need search only the stretch between them."""
        places = np.empty(len(self), np.int64)
        bounds = pairwise([*other.keys.searchsorted(self.keys[::_STRETCH]).tolist(), len(other)])
        for start, (low, high) in zip(range(0, len(self), _STRETCH), bounds, strict=True):
            some = slice(start, start + _STRETCH)
            places[some] = other.keys[low:high].searchsorted(self.keys[some]) + low
        found: Mask = other.keys.take(places, mode="clip") == self.keys
        return found

    def _ranges(self, firsts: Numbers) -> tuple[Numbers, Numbers]:
        entries = len(self) + (int(self.keys[-1]) >> 32 if self else 0)
        if "starts" in vars(self) or len(firsts) * _ENTRIES_PER_SEARCH > entries:
            low, high = (self.starts.take(each, mode="clip") for each in (firsts, firsts + 1))
        else:
            low, high = (self.keys.searchsorted(packed(each, 0)) for each in (firsts, firsts + 1))
        return low, high - low


class GrowingPairs:
    """Kept as runs of falling size, so that a small addition does not copy all the others."""

    def __init__(self, *pairs: Pairs) -> None:
        self._runs = [Pairs.union(pairs)]

    def add(self, pairs: Pairs) -> Pairs:
        """Returns those that are new."""
        runs = self._runs
        for run in runs:
            pairs -= run
        if pairs:
            runs.append(pairs)
        while runs[1:] and len(runs[-2]) < 4 * len(runs[-1]):
            runs.append(runs.pop() | runs.pop())
        return pairs

    def of_firsts(self, firsts: Numbers) -> Pairs:
        """`firsts` are distinct and in order."""
        found = (run.join(firsts) for run in self._runs)
        return Pairs.union(Pairs(packed(firsts[rows], seconds)) for rows, seconds in found)

    def join(self, firsts: Numbers) -> tuple[Numbers, Numbers]:
        rows, seconds = zip(*(run.join(firsts) for run in self._runs), strict=True)
        return np.concatenate(rows), np.concatenate(seconds)

    def whole(self) -> Pairs:
        self._runs = [Pairs.union(self._runs)]
        return self._runs[0]
