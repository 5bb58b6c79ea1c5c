"""How each syntax is written. All stream: none holds more than a batch."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain, islice
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyoxigraph as ox

from thence._formats.json_ld_writer import json_ld_text
from thence._formats.locations import delta_settings
from thence._formats.rdf_xml_writer import rdf_xml_text
from thence._formats.syntaxes import Syntax
from thence._terms.iris import is_valid
from thence._terms.text import Triple
from thence.errors import ServiceError

Batches = Iterable[pa.RecordBatch]
Prefixes = Mapping[str, str]

_TERM_COLUMNS = ("s", "p", "o")
_PREFIX_NAME = re.compile(r"([^\W\d_]([\w.-]*[\w-])?)?")
_PIECES_AT_ONCE = 10_000


def _lines(batch: pa.RecordBatch) -> pa.Buffer:
    if not batch.num_rows:
        return pa.py_buffer(b"")
    columns = [batch[name].cast(pa.large_string()) for name in _TERM_COLUMNS]
    end, space = (pa.scalar(text, pa.large_string()) for text in (".\n", " "))
    _, offsets, text = pc.binary_join_element_wise(*columns, end, space).buffers()
    return text[: int(np.frombuffer(offsets, np.int64)[batch.num_rows])]


def _write_lines(batches: Batches, stream: BinaryIO, _: Prefixes) -> None:
    for batch in batches:
        stream.write(_lines(batch))


def _write_turtle(batches: Batches, stream: BinaryIO, prefixes: Prefixes) -> None:
    triples = chain.from_iterable(
        ox.parse(_lines(batch).to_pybytes(), ox.RdfFormat.N_TRIPLES, lenient=True)
        for batch in batches
    )
    ox.serialize(triples, stream, ox.RdfFormat.TURTLE, prefixes=_usable(prefixes))


def _write_text(
    writer: Callable[[Iterable[Triple], Prefixes], Iterator[str]],
    batches: Batches,
    stream: BinaryIO,
    prefixes: Prefixes,
) -> None:
    triples = chain.from_iterable(
        zip(*(batch[name].to_pylist() for name in _TERM_COLUMNS), strict=True) for batch in batches
    )
    pieces = writer(triples, _usable(prefixes))
    while text := "".join(islice(pieces, _PIECES_AT_ONCE)):
        stream.write(text.encode())


def _usable(prefixes: Prefixes) -> dict[str, str]:
    """Without the prefixes that only the syntax they came from allows."""
    return {
        name: address
        for name, address in prefixes.items()
        if is_valid(address) and _PREFIX_NAME.fullmatch(name) and not name.lower().startswith("xml")
    }


def triple_table(batches: Batches) -> pa.RecordBatchReader:
    remaining = iter(batches)
    first = next(remaining, None)
    fields = [(name, pa.string()) for name in _TERM_COLUMNS]
    if first is not None and "inferred" in first.schema.names:
        fields.append(("inferred", pa.bool_()))
    schema = pa.schema(fields)
    every = chain(() if first is None else [first], remaining)
    return pa.RecordBatchReader.from_batches(
        schema, (batch.select(schema.names).cast(schema) for batch in every)
    )


def _write_parquet(batches: Batches, stream: BinaryIO, _: Prefixes) -> None:
    import pyarrow.parquet as pq

    table = triple_table(batches)
    with pq.ParquetWriter(stream, table.schema, compression="zstd") as writer:
        for batch in table:
            writer.write_batch(batch)


def _write_delimited(delimiter: str, batches: Batches, stream: BinaryIO, _: Prefixes) -> None:
    """Every term begins with `<`, `_` or a quote, so a spreadsheet takes none for a formula."""
    from pyarrow import csv

    table = triple_table(batches)
    options = csv.WriteOptions(delimiter=delimiter)
    with csv.CSVWriter(stream, table.schema, write_options=options) as writer:
        for batch in table:
            writer.write_batch(batch)


def write_delta(
    rows: pa.RecordBatchReader, location: str, notes: dict[str, str] | None = None
) -> None:
    """Replace the table's rows in one commit, which keeps the `notes`."""
    from deltalake import CommitProperties, write_deltalake
    from deltalake.exceptions import DeltaError

    # deltalake reports a failure of its input as text, and the caller needs the error itself.
    failures: list[BaseException] = []

    def watched() -> Iterator[pa.RecordBatch]:
        try:
            yield from rows
        except BaseException as error:
            failures.append(error)
            raise

    try:
        write_deltalake(
            location,
            pa.RecordBatchReader.from_batches(rows.schema, watched()),
            mode="overwrite",
            schema_mode="overwrite",
            storage_options=delta_settings(location),
            commit_properties=CommitProperties(custom_metadata=notes),
        )
    except Exception as error:
        if failures:
            raise failures[0] from None
        if isinstance(error, DeltaError):
            raise ServiceError(f"{location}: {error}") from error
        raise


SERIALIZERS: dict[Syntax, Callable[[Batches, BinaryIO, Prefixes], None]] = {
    Syntax.N_TRIPLES: _write_lines,
    Syntax.N_QUADS: _write_lines,
    Syntax.TURTLE: _write_turtle,
    Syntax.TRIG: _write_turtle,
    Syntax.N3: _write_turtle,
    Syntax.JSON_LD: partial(_write_text, json_ld_text),
    Syntax.RDF_XML: partial(_write_text, rdf_xml_text),
    Syntax.CSV: partial(_write_delimited, ","),
    Syntax.TSV: partial(_write_delimited, "\t"),
    Syntax.PARQUET: _write_parquet,
}
