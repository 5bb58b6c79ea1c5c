"""From ids to the text of terms, many at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

if TYPE_CHECKING:
    from thence._engines.duckdb import DuckDB

Integers = NDArray[np.int64]

MAX_BYTES_HELD = 2**28
_SCHEMA = pa.schema({"id": pa.int64(), "term": pa.large_string()})


class Dictionary:
    """Ids are hashes, so every look-up reads all terms. The second keeps them, if they fit."""

    def __init__(self, engine: DuckDB, view: str = "terms") -> None:
        self._engine, self._view = engine, view
        self._look_ups = 0
        self._held: _Index | None = None

    def terms(self, ids: Integers) -> pa.Array:
        """Null where an id is unknown."""
        if not len(ids):
            return pa.nulls(0, pa.large_string())
        self._look_ups += 1
        if self._look_ups == 2:
            self._held = self._read_all()
        return (self._held or self._read(ids)).find(ids)

    def _read_all(self) -> _Index | None:
        batches, size = [], 0
        for batch in self._engine.batches(f"SELECT id, term FROM {self._view}"):
            batches.append(batch)
            size += batch.nbytes
            if size > MAX_BYTES_HELD:
                return None
        return _Index(batches)

    def _read(self, ids: Integers) -> _Index:
        self._engine.table("wanted_terms", pa.table({"id": ids}))
        query = f"SELECT id, term FROM {self._view} SEMI JOIN wanted_terms USING (id)"
        return _Index(list(self._engine.batches(query)))


class _Index:
    def __init__(self, batches: list[pa.RecordBatch]) -> None:
        table = pa.Table.from_batches([batch.cast(_SCHEMA) for batch in batches], _SCHEMA)
        ids = table["id"].to_numpy()
        self._order = np.argsort(ids)
        self._ids = ids[self._order]
        self._terms = table["term"].combine_chunks()

    def find(self, ids: Integers) -> pa.Array:
        if not len(self._ids):
            return pa.nulls(len(ids), pa.large_string())
        places = np.searchsorted(self._ids, ids).clip(max=len(self._ids) - 1)
        return self._terms.take(pa.array(self._order[places], mask=self._ids[places] != ids))
