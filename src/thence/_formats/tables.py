"""Tables of triples: CSV, TSV, Parquet and Delta. A cell holds a term as in N-Triples."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyoxigraph as ox

from thence._formats.batches import Rows, rows_using
from thence._formats.content import decoded, text_blocks, whole_lines
from thence._formats.faults import ContentError, excerpt
from thence._formats.limits import MAX_LINE_BYTES
from thence._formats.lines import parse_line
from thence._formats.locations import open_delta, open_location
from thence._formats.slips import Mender
from thence._formats.sniffing import head_of, table_header
from thence._formats.syntaxes import triple_columns
from thence._formats.tokens import term_kinds, well_placed
from thence._terms.text import Term, literal

_ROWS_AT_ONCE = 50_000
_OTHER_TABLES = "; any other table needs --mapping"
_NO_COLUMNS = "a table of triples needs the columns s, p and o, or subject, predicate and object"
_BARE_IRI = re.compile(r"[A-Za-z][-A-Za-z0-9+.]*:(?://.*|\S+)")
_SPELLED_OUT = re.compile(r'<[^<>]*>|_:\S+|".*"(?:@[\w-]+|\^\^\S+)?', re.DOTALL)
_POSITIONS = ("subject", "predicate", "object")


class TableReader:
    def __init__(self, mender: Mender, *, skip_bad_rows: bool) -> None:
        self._mender = mender
        self._location = mender.location
        self._skip_bad_rows = skip_bad_rows

    def delimited(self) -> Iterator[Rows]:
        records = self._records()
        while chunk := list(islice(records, _ROWS_AT_ONCE)):
            lines, *columns = zip(*chunk, strict=True)
            yield self._rows([pa.array(column, pa.string()) for column in columns], lines)

    def parquet(self) -> Iterator[Rows]:
        import pyarrow.parquet as pq

        with open_location(self._location) as stream:
            try:
                file = pq.ParquetFile(stream)
                names = _column_names(file.schema_arrow)
                yield from self.columnar(file.iter_batches(_ROWS_AT_ONCE, columns=names), names)
            except (pa.ArrowException, OSError) as error:
                raise ContentError(f"the Parquet file is damaged: {error}") from error

    def delta(self) -> Iterator[Rows]:
        from deltalake.exceptions import DeltaError

        try:
            table = open_delta(self._location)
            names = _column_names(pa.schema(table.schema().to_arrow()))
            # Only `scan` applies deletion vectors and column mapping.
            yield from self.columnar(pa.RecordBatchReader.from_stream(table.scan(names)), names)
        except (DeltaError, pa.ArrowException) as error:
            raise ContentError(f"the Delta table cannot be read: {error}") from error

    def columnar(self, batches: Iterable[pa.RecordBatch], names: list[str]) -> Iterator[Rows]:
        first = 1
        for batch in batches:
            columns = [batch[name].cast(pa.string()).fill_null("") for name in names]
            yield self._rows(columns, range(first, first + batch.num_rows))
            first += batch.num_rows

    def _records(self) -> Iterator[tuple[int, str, str, str]]:
        header = table_header(head_of(self._location))
        if header is None:
            raise ContentError(f"{_NO_COLUMNS}, named in a header row{_OTHER_TABLES}", 1)
        csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
        s, p, o = header.columns
        quote = '"' if header.is_quoted else None
        body = islice(self._lines(), header.line, None)
        records = csv.reader(body, delimiter=header.delimiter, quotechar=quote, strict=True)
        while True:
            line = header.line + records.line_num + 1
            try:
                cells = next(records)
            except StopIteration:
                return
            except csv.Error as error:
                raise ContentError(f"the quotes in this row are broken: {error}", line) from error
            if not "".join(cells).strip():
                continue
            if len(cells) > max(s, p, o) and not "".join(cells[header.width :]).strip():
                yield line, cells[s], cells[p], cells[o]
            else:
                cause = f"the header has {header.width} cells, and this row has {len(cells)}"
                self._reject(line, cause, header.delimiter.join(cells))

    def _lines(self) -> Iterator[str]:
        line = 1
        for block in whole_lines(text_blocks(self._location)):
            lines = decoded(block, line).split("\n")[:-1]
            line += len(lines)
            yield from (f"{text}\n" for text in lines)

    def _rows(self, columns: Sequence[pa.Array], lines: Sequence[int]) -> Rows:
        encoded = pa.concat_arrays(columns).dictionary_encode()
        cells, indexes = encoded.dictionary, encoded.indices.to_numpy().reshape(3, -1)
        kinds = term_kinds(cells)
        unusual = kinds == 0
        causes: dict[int, str] = {}
        mended = []
        for index, cell in zip(
            np.flatnonzero(unusual).tolist(), cells.filter(unusual).to_pylist(), strict=True
        ):
            try:
                term = self._term(cell.strip())
                kinds[index] = ord(term[0])
            except ContentError as error:
                term, causes[index] = "", error.cause
            mended.append(term)
        good = well_placed(kinds, indexes)
        for row in np.flatnonzero(~good).tolist():
            places = indexes[:, row].tolist()
            texts = cells.take(places).to_pylist()
            self._reject(lines[row], _fault(texts, places, kinds, causes), " ".join(texts))
        terms = pc.replace_with_mask(cells, unusual, pa.array(mended, pa.string()))
        rows = rows_using(terms, indexes[:, good])
        return rows.renamed(rows.terms)

    def _term(self, cell: str) -> Term:
        if not cell:
            raise ContentError("the cell is empty")
        if cell.startswith('"""'):  # A spreadsheet's quotes, first met far below the header.
            cell = cell[1:-1].replace('""', '"')
        if _SPELLED_OUT.fullmatch(cell):
            triples = parse_line(f"_:s <p:> {cell} .", ox.RdfFormat.N_TRIPLES, self._mender)
            if len(triples) != 1:
                raise ContentError("the cell holds more than one term")
            return triples[0][2]
        if _BARE_IRI.fullmatch(cell):
            return self._mender.iri(cell)
        self._mender.warn("a cell with no quotes and no IRI was read as a string", cell)
        return literal(cell)

    def _reject(self, line: int, cause: str, text: str) -> None:
        if not self._skip_bad_rows:
            raise ContentError(cause, line)
        self._mender.report.set_aside(line, cause, text)


def _fault(texts: list[str], places: list[int], kinds: np.ndarray, causes: dict[int, str]) -> str:
    for position, place in zip(_POSITIONS, places, strict=True):
        if place in causes:
            return f"the {position} cannot be read: {causes[place]}"
    wrong = 0 if kinds[places[0]] == ord('"') else 1
    return f"the {_POSITIONS[wrong]} {excerpt(texts[wrong])} is not an IRI"


def _column_names(schema: pa.Schema) -> list[str]:
    columns = triple_columns(schema.names)
    if columns is None:
        raise ContentError(f"{_NO_COLUMNS}; this one has {', '.join(schema.names)}{_OTHER_TABLES}")
    for field in map(schema.field, columns):
        kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
        if not re.search("string|binary|null", str(kind)) or pa.types.is_nested(kind):
            raise ContentError(f"the column {field.name} holds {kind}, and terms must be text")
    return [schema.names[column] for column in columns]
