"""Turn an array of terms into ids and dictionary rows."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple, Self

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from thence._store.manifest import COLUMNS
from thence._terms.datatypes.batch import literal_values
from thence._terms.ids import BLANKS, IRIS, LITERALS, RESERVED, RESERVED_PATTERN


def arrow_schema(columns: Mapping[str, str]) -> pa.Schema:
    types = {"BIGINT": pa.int64(), "INT": pa.int32(), "VARCHAR": pa.string(), "BOOLEAN": pa.bool_()}
    return pa.schema({name: types[kind] for name, kind in columns.items()})


TERMS = arrow_schema(COLUMNS["terms"])
_DIGEST = "UNHEX(MD5(term))"


class Encoded(NamedTuple):
    ids: NDArray[np.int64]
    values: NDArray[np.int64]
    spellings: NDArray[np.int64]
    """0 where a term is its own value."""
    dictionary: pa.Table
    """The terms, and the values that they spell."""


class Encoder:
    """Hashes with a private DuckDB, which is several times faster than Python and frees the GIL."""

    def __init__(self) -> None:
        self._connection = _database().cursor()

    def encode(self, terms: pa.Array) -> Encoded:
        values, ill_typed = literal_values(terms)
        respelled = pc.is_valid(values).to_numpy(zero_copy_only=False)
        values = pc.drop_null(values)
        ids, value_ids = self._ids(terms), self._ids(values)
        dictionary = pa.concat_tables(
            pa.table(columns, schema=TERMS)
            for columns in (
                [ids, terms, ill_typed],
                [value_ids, values, np.zeros(len(values), bool)],
            )
        )
        by_value = ids.copy()
        by_value[respelled] = value_ids
        return Encoded(ids, by_value, np.where(respelled, ids, 0), dictionary)

    def _ids(self, terms: pa.Array) -> NDArray[np.int64]:
        """`term_id` of each."""
        if not len(terms):
            return np.empty(0, np.int64)
        hashes = self.text_hashes(terms)
        ids = IRIS.start + hashes % len(IRIS)
        for kind, flags in (
            (LITERALS, pc.starts_with(terms, '"')),
            (BLANKS, pc.starts_with(terms, "_")),
            (RESERVED, pc.match_substring_regex(terms, RESERVED_PATTERN)),
        ):
            places = pc.indices_nonzero(flags).to_numpy()
            ids[places] = kind.start + hashes[places] % len(kind)
        return ids

    def text_hashes(self, terms: pa.Array) -> NDArray[np.int64]:
        hashed = self._connection.from_arrow(pa.table([terms], ["term"])).project(_DIGEST)
        digests = hashed.to_arrow_table().column(0).combine_chunks().cast(pa.binary(16))
        halves: NDArray[np.uint64] = np.frombuffer(digests.buffers()[1], ">u8", 2 * len(terms))
        return (halves[::2] >> 1).astype(np.int64)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()


@cache
def _database() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config={"threads": 1})
