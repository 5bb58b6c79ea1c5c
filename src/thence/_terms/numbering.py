"""Small numbers for the terms of a schema, so that arrays can stand for sets and maps of them."""

from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import compress, count, repeat
from operator import itemgetter

import numpy as np

from thence._terms.ids import RESERVED, is_reserved, value_id
from thence._terms.pairs import NO_NUMBERS, Mask, Numbers, distinct
from thence._terms.text import Term


class Numbering:
    """It only grows. A mask has a place for each term that there was when it was made."""

    def __init__(self, terms: list[Term], ids: Numbers = NO_NUMBERS) -> None:
        """The terms are in order, so the least number is the least text. `ids` saves hashing."""
        self.terms = terms
        self.numbers = dict(zip(terms, count()))
        self._ids = ids
        self._initials = b""

    def __len__(self) -> int:
        return len(self.terms)

    def add(self, term: Term) -> int:
        if term not in self.numbers:
            self.numbers[term] = len(self.terms)
            self.terms.append(term)
        return self.numbers[term]

    def add_all(self, terms: Collection[Term]) -> Numbers:
        found = self._looked_up(terms)
        return found if (found >= 0).all() else np.fromiter(map(self.add, terms), np.int64)

    def find(self, terms: Iterable[Term]) -> Numbers:
        """The numbers of those that have one."""
        found = self._looked_up(terms)
        return found[found >= 0]

    def texts(self, numbers: Numbers) -> list[Term]:
        return list(map(self.terms.__getitem__, numbers.data))

    def chosen(self, mask: Mask) -> list[Term]:
        return self.texts(np.flatnonzero(mask))

    def mask(self, *groups: Numbers) -> Mask:
        mask = np.zeros(len(self), bool)
        for numbers in groups:
            mask[numbers] = True
        return mask

    def passing(self, test: Callable[[Term], bool], numbers: Numbers) -> Mask:
        """Which of some numbers' terms pass a test. Each is tested once."""
        some = distinct(numbers)
        return self.mask(some[np.fromiter(map(test, self.texts(some)), bool)])[numbers]

    def ids(self, numbers: Numbers) -> Numbers:
        """The `value_id` of each."""
        ids = self._all_ids()
        unknown = distinct(numbers[ids[numbers] == 0])
        ids[unknown] = np.fromiter(map(value_id, self.texts(unknown)), np.int64)
        return ids[numbers]

    def value_ids(self, terms: Sequence[Term]) -> list[int]:
        """Of any terms, with no hashing for those whose ids are known."""
        numbers = self._looked_up(terms)
        ids = np.zeros(len(terms), np.int64)
        ids[numbers >= 0] = self.ids(numbers[numbers >= 0])
        ids[numbers < 0] = list(map(value_id, compress(terms, (numbers < 0).data)))
        found: list[int] = ids.tolist()
        return found

    @property
    def iris(self) -> Mask:
        return self._starting("<")

    @property
    def blanks(self) -> Mask:
        return self._starting("_")

    @property
    def literals(self) -> Mask:
        return self._starting('"')

    @property
    def reserved(self) -> Mask:
        ids = self._all_ids()
        mask = (ids >= RESERVED.start) & (ids < RESERVED.stop)
        unknown = np.flatnonzero((ids == 0) & self.iris)
        mask[unknown] = self.passing(is_reserved, unknown)
        return mask

    def _looked_up(self, terms: Iterable[Term]) -> Numbers:
        return np.fromiter(map(self.numbers.get, terms, repeat(-1)), np.int64)

    def _all_ids(self) -> Numbers:
        """With 0 for those that are not known yet."""
        if missing := len(self) - len(self._ids):
            self._ids = np.concatenate([self._ids, np.zeros(missing, np.int64)])
        return self._ids

    def _starting(self, initial: str) -> Mask:
        known = self._initials
        known = self._initials = (
            known + "".join(map(itemgetter(0), self.terms[len(known) :])).encode()
        )
        found: Mask = np.frombuffer(known, np.uint8) == ord(initial)
        return found
