"""Triples in columns: a dictionary of terms, and three arrays of indexes into it."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from thence._terms.text import Triple

Indexes = NDArray[np.int32]
Mask = NDArray[np.bool_]


class Batch(NamedTuple):
    terms: pa.Array
    s: pa.Array
    p: pa.Array
    o: pa.Array
    trace: Sequence[NDArray[np.int64]] = ()
    """From a source that changes in place: each triple's origin, partner and map."""

    def triples(self) -> list[Triple]:
        terms = self.terms.to_pylist()
        columns = (column.to_pylist() for column in (self.s, self.p, self.o))
        return [(terms[s], terms[p], terms[o]) for s, p, o in zip(*columns, strict=True)]


class Rows(NamedTuple):
    """A batch in the making. Each term is used, and none occurs twice."""

    terms: pa.Array
    indexes: Indexes
    """Three rows: subjects, predicates and objects."""

    def renamed(self, terms: pa.Array) -> "Rows":
        """With other terms in the same places; some may have become equal."""
        encoded = terms.dictionary_encode()
        return Rows(encoded.dictionary, encoded.indices.to_numpy()[self.indexes])

    def batch(self) -> Batch:
        return Batch(self.terms, *map(pa.array, np.ascontiguousarray(self.indexes)))


def rows_of(triples: Sequence[Triple]) -> Rows:
    encoded = pa.array(chain.from_iterable(triples), pa.string()).dictionary_encode()
    return Rows(encoded.dictionary, encoded.indices.to_numpy().reshape(-1, 3).T)


def rows_using(terms: pa.Array, indexes: Indexes) -> Rows:
    """Without the terms that no index points at."""
    used = np.zeros(len(terms), np.bool_)
    places = indexes.astype(np.intp, order="C")
    used[places] = True
    positions = np.cumsum(used, dtype=np.int32) - 1
    return Rows(terms.filter(used), positions.take(places))


def joined(first: Rows, second: Rows) -> Rows:
    if not second.indexes.size:
        return first
    terms = pa.concat_arrays([first.terms, second.terms])
    indexes = np.hstack([first.indexes, second.indexes + len(first.terms)])
    return Rows(terms, indexes).renamed(terms)


def as_mask(flags: pa.Array) -> Mask:
    return np.asarray(flags.to_numpy(zero_copy_only=False), np.bool_)


def matching(terms: pa.Array, pattern: str) -> Mask:
    return as_mask(pc.match_substring_regex(terms, f"^(?:{pattern})$"))


def starting(terms: pa.Array, prefix: str) -> Mask:
    return as_mask(pc.starts_with(terms, prefix))
