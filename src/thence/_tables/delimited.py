"""CSV as people save it. The columns that a mapping wants tell the header and the delimiter."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from thence._formats.content import as_stream, check_encoding, text_blocks
from thence._formats.faults import ContentError
from thence._formats.options import ReadOptions
from thence._formats.report import Report
from thence._plurals import plural
from thence._tables.cells import Cells, RowBatch, numbered
from thence._tables.model import Column, Dialect

_BLOCK_BYTES = 4 << 20
_HEAD_BYTES = 1 << 18
_ROWS_ABOVE_HEADER = 50
# Arrow lets an open quote swallow the rest of a file. It then swallows this last row too.
_END = "\x04end of the file"


class _Header(NamedTuple):
    names: list[str]
    delimiter: str
    row: int
    line: int


def read_delimited(
    location: str, dialect: Dialect, columns: Sequence[Column], options: ReadOptions, report: Report
) -> Iterator[RowBatch]:
    blocks = text_blocks(location, _BLOCK_BYTES, dialect.encoding)
    first = next(blocks)
    header = _find_header(first[:_HEAD_BYTES].decode(errors="replace"), dialect, columns)
    if "\ufffd" in "".join(header.names):
        _check_encoding(location, dialect)
    places = [str(column.place_in(header.names)) for column in columns]
    body = b"".join(first.split(b"\n", header.line)[header.line :])
    is_spaced = _has_spaced_delimiters(first.split(b"\n", header.line)[header.line - 1], header)
    end = f"\n{_END}{header.delimiter * len(header.names)}\n".encode()
    wanted = sorted(set(places)) or ["0"]
    misfits = _Misfits(header, options, report)
    try:
        for batch in pyarrow.csv.open_csv(
            as_stream(chain([body], blocks, [end])),
            pyarrow.csv.ReadOptions(
                use_threads=False,
                block_size=_BLOCK_BYTES,
                column_names=[str(n) for n in range(len(header.names))],
            ),
            pyarrow.csv.ParseOptions(
                delimiter=header.delimiter,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=misfits.note,
            ),
            pyarrow.csv.ConvertOptions(
                include_columns=wanted,
                column_types=dict.fromkeys(wanted, pa.string()),
                null_values=["", *dialect.nulls],
                strings_can_be_null=True,
            ),
        ):
            if is_spaced:
                batch = pa.record_batch([_unspaced(c, dialect) for c in batch.columns], wanted)
            numbers = misfits.next_numbers(batch.num_rows)
            filled = np.logical_or.reduce([_is_filled(each) for each in batch.columns])
            rows = batch if filled.all() else batch.filter(filled)
            yield RowBatch([Cells(rows[place]) for place in places], numbers[filled])
    except pa.ArrowInvalid as error:
        if misfits.error:
            raise misfits.error from None
        _check_encoding(location, dialect)
        if "straddl" not in str(error):
            raise ContentError(f"it is not valid CSV: {error}") from error
    if not misfits.has_ended:
        raise ContentError("a quote is opened, and never closed", misfits.last_number)


class _Misfits:
    """The rows with too few cells or too many, which Arrow leaves out without counting them."""

    def __init__(self, header: _Header, options: ReadOptions, report: Report) -> None:
        self._header, self._options, self._report = header, options, report
        self._left_out: list[int] = []
        self.last_number = header.row
        self.has_ended = False
        self.error: ContentError | None = None

    def note(self, row: Any) -> str:
        number = self._header.row + row.number
        self._left_out.append(number)
        cells = plural(row.actual_columns, "cell")
        cause = f"it has {cells}, and the header has {row.expected_columns}"
        try:
            if row.text.startswith(_END):
                self.has_ended = True
            elif _END in row.text:
                raise ContentError("a quote is opened, and never closed", number)
            elif row.text.strip(f' \t\n\x1a"{self._header.delimiter}'):
                if not self._options.skip_bad_lines:
                    raise ContentError(cause, number)
                self._report.set_aside(number, cause, row.text)
        except ContentError as error:
            self.error = error
        return "error" if self.error else "skip"

    def next_numbers(self, count: int) -> NDArray[np.int64]:
        """As a spreadsheet numbers them."""
        ahead = [number for number in self._left_out if number > self.last_number]
        numbers = numbered(count + len(ahead), self.last_number + 1)
        numbers = numbers[~np.isin(numbers, ahead)][:count]
        self.last_number = int(numbers.max(initial=self.last_number))
        return numbers


def _find_header(head: str, dialect: Dialect, columns: Sequence[Column]) -> _Header:
    """The first row that has the most of the columns."""
    usual = ";\t|," if dialect.decimal_mark == "," else ",;\t|"
    candidates = []
    for delimiter in dialect.delimiter or usual:
        reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):
            for row, names in enumerate(islice(reader, _ROWS_ABOVE_HEADER), 1):
                if "".join(names).strip():
                    candidates.append(_Header(names, delimiter, row, reader.line_num))
    if not candidates:
        raise ContentError("it is empty, and has no header")

    def fit(header: _Header) -> tuple[int, bool, int, int]:
        found = sum(bool(column.places_in(header.names)) for column in columns)
        return found, len(header.names) > 1, -header.row, len(header.names)

    return max(candidates, key=fit)


def _has_spaced_delimiters(line: bytes, header: _Header) -> bool:
    """As in `id, name`. The space then belongs to the delimiter, in every row."""
    delimiter = header.delimiter.encode()
    return 0 < line.count(delimiter + b" ") == line.count(delimiter)


def _unspaced(cells: pa.Array, dialect: Dialect) -> pa.Array:
    """After a space, Arrow takes a quote for text."""
    is_quoted = pc.match_substring_regex(cells, '^ +".*"$')
    cells = pc.utf8_ltrim(cells, " ")
    inside = pc.replace_substring(pc.utf8_slice_codeunits(cells, 1, -1), '""', '"')
    cells = pc.if_else(is_quoted, inside, cells)
    return pc.if_else(pc.is_in(cells, pa.array(["", *dialect.nulls])), None, cells)


def _is_filled(cells: pa.Array) -> NDArray[np.bool_]:
    filled = pc.invert(pc.utf8_is_space(cells)).fill_null(False)
    return np.asarray(filled.to_numpy(zero_copy_only=False))


def _check_encoding(location: str, dialect: Dialect) -> None:
    try:
        if dialect.encoding is None:
            check_encoding(location)
    except ContentError as error:
        error.cause += ", or name its encoding in the mapping, such as cp1252"
        raise
