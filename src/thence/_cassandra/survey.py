"""Read back every row of a keyspace, for when the store cannot say what it holds."""

from dataclasses import dataclass

import pyarrow as pa
import pyarrow.parquet as pq

from thence._cassandra.client import Client, Row, TokenRange, connected
from thence._cassandra.difference import Side
from thence._cassandra.rows import ROW
from thence._cassandra.schema import TABLES, Table, id_of
from thence._cassandra.scratch import Scratch
from thence._cassandra.target import Target
from thence._compiler.encoding import arrow_schema
from thence._engines import Engine

_TERMS = {"id": "BIGINT", "term": "VARCHAR"}


@dataclass(frozen=True)
class _Task:
    target: Target
    span: TokenRange
    scratch: Scratch


def survey(engine: Engine, client: Client, scratch: Scratch) -> Side:
    spans = max((client.token_ranges(table.name, 2) for table in TABLES), key=len)
    engine.map(_perform, [_Task(client.target, span, scratch) for span in spans])
    engine.attach("found_rows", scratch.files("rows"), ROW)
    engine.attach("found_terms", scratch.files("terms"), _TERMS)
    return Side("SELECT * FROM found_rows", "found_terms")


def _perform(task: _Task) -> None:
    folder, name = task.scratch.folder, f"{task.span[0] + 2**63}.parquet"
    with (
        connected(task.target) as client,
        folder.create(f"{task.scratch.path}/rows/{name}") as rows_file,
        folder.create(f"{task.scratch.path}/terms/{name}") as terms_file,
        pq.ParquetWriter(rows_file, arrow_schema(ROW)) as rows,
        pq.ParquetWriter(terms_file, arrow_schema(_TERMS)) as terms,
    ):
        for table in TABLES:
            columns = table.columns if table.clustered else table.primary_key
            for page in client.scanned(table.name, columns, table.partition_key, [task.span]):
                found, ids = _encoded(
                    table, dict(zip(columns, zip(*page, strict=True), strict=True))
                )
                rows.write_table(pa.table(found, schema=rows.schema))
                terms.write_table(pa.table([list(ids.values()), list(ids)], schema=terms.schema))


def _encoded(table: Table, page: dict[str, Row]) -> tuple[dict[str, list[int]], dict[str, int]]:
    keys = page[table.key]
    texts = [keys, *(page.get(name, keys) for name in table.terms)]
    ids = {text: id_of(text) for text in {text for column in texts for text in column}}
    zeros = [0] * len(keys)
    k, a, b, *_ = (*([ids[text] for text in column] for column in texts), zeros)
    rows = {"tbl": [table.number] * len(keys), "k": k, "a": a, "b": b}
    rows["bucket"] = list(page.get("bucket", zeros))
    rows["inferred"] = list(map(bool, page.get("inferred", zeros)))
    return rows, ids
