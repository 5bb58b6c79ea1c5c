"""JSON Lines. Each value keeps its own type, and `address.city` reaches into an object."""

import json
from collections.abc import Iterator, Sequence
from contextlib import closing

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thence._formats.content import decoded, text_blocks, whole_lines
from thence._formats.faults import ContentError
from thence._formats.options import ReadOptions
from thence._formats.report import Report
from thence._tables.cells import Cells, RowBatch, numbered
from thence._tables.model import Column, suggestion

_TYPES = {
    "VARCHAR": "string",
    "BIGINT": "integer",
    "UBIGINT": "integer",
    "DOUBLE": "double",
    "BOOLEAN": "boolean",
    "NULL": None,
}
_QUERY = """
    SELECT TRY(json_type(line)) = 'OBJECT' AS is_object,
        TRY(json_extract_string(line, $1)) AS texts, TRY(json_type(line, $1)) AS types
    FROM lines"""


class AbsentKeyError(ContentError):
    """No line of a file has a key. Another file of the table may."""


def read_json_lines(
    location: str, columns: Sequence[Column], options: ReadOptions, report: Report
) -> Iterator[RowBatch]:
    paths = [path for column in columns for path in _pointers(column.name)] or [""]
    absent, keys, first = set(columns), None, 1
    with closing(duckdb.connect(config={"threads": 1})) as connection:
        for block in whole_lines(text_blocks(location)):
            lines = pc.split_pattern(pa.array([decoded(block[:-1], first)]), "\n").flatten()
            numbers, first = numbered(len(lines), first), first + len(lines)
            connection.register("lines", pa.table([lines], ["line"]))
            found = connection.sql(_QUERY, params=[paths]).to_arrow_table()
            good = found["is_object"].fill_null(False).to_numpy()
            bad = ~good & (pc.binary_length(pc.utf8_trim_whitespace(lines)).to_numpy() > 0)
            for place in np.flatnonzero(bad).tolist():
                cause = "it is not a JSON object on one line, as JSON Lines has them"
                if not options.skip_bad_lines:
                    raise ContentError(cause, int(numbers[place]))
                report.set_aside(int(numbers[place]), cause, lines[place].as_py())
            if good.any():
                keys = keys or list(json.loads(lines[int(good.argmax())].as_py()))
                rows = RowBatch([], numbers[good])
                cells = [
                    _cells(found.filter(good), n, rows, c, absent) for n, c in enumerate(columns)
                ]
                yield rows._replace(columns=cells)
    if absent and keys is not None:
        name = min(absent).name
        raise AbsentKeyError(f"no line has the key {name!r}{suggestion(name, keys)}")


def _pointers(name: str) -> tuple[str, str]:
    """To a key of that very name, and along its dots."""
    escaped = name.removeprefix("$.").replace("~", "~0").replace("/", "~1")
    return f"/{escaped}", f"/{escaped.replace('.', '/')}"


def _cells(found: pa.Table, n: int, rows: RowBatch, column: Column, absent: set[Column]) -> Cells:
    texts, kinds = (
        pc.coalesce(*(pc.list_element(found[name], 2 * n + m) for m in (0, 1))).combine_chunks()
        for name in ("texts", "types")
    )
    if kinds.null_count < len(kinds):
        absent.discard(column)
    places = pc.index_in(kinds.fill_null("NULL"), pa.array(_TYPES))
    if places.null_count:
        row = int(rows.numbers[pc.index(places.is_null(), True).as_py()])
        raise ContentError(f"{column.name!r} holds a list or an object, not a single value", row)
    return Cells(texts, pa.array(_TYPES.values()).take(places))
