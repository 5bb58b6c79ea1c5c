"""Parquet, JSON Lines and Delta, in folders, partitions and buckets."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from uuid import UUID

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from deltalake import DeltaTable, write_deltalake

from thence import InputError


def test_columns_keep_their_types(project):
    values = {
        '"-7"^^xsd:integer': -7,
        '"8.025E1"^^xsd:double': 80.25,
        '"-1.0E-7"^^xsd:double': -1e-7,
        '"0.0E0"^^xsd:double': 0.0,
        '"INF"^^xsd:double': float("inf"),
        '"0.00000001"^^xsd:decimal': Decimal("0.00000001"),
        '"true"^^xsd:boolean': True,
        '"2026-04-03"^^xsd:date': date(2026, 4, 3),
        '"2026-04-03T09:30:00"^^xsd:dateTime': datetime(2026, 4, 3, 9, 30),
        '"2026-04-03T09:30:00.5Z"^^xsd:dateTime': datetime(2026, 4, 3, 9, 30, 0, 500000, UTC),
        '"09:30:00"^^xsd:time': time(9, 30),
        '"PT90S"^^xsd:dayTimeDuration': timedelta(seconds=90),
        '"00FF"^^xsd:hexBinary': b"\0\xff",
        '"00000000-0000-0000-0000-0000000000ab"': UUID(int=171),
        '""': "",
    }
    columns = {f"c{n}": [value, None] for n, value in enumerate(values.values())}
    pq.write_table(pa.table({"id": [1, 2], **columns}), project.folder / "t.parquet")
    project.map_one("t.parquet", *(f"ex:{name}, $({name})" for name in columns))
    assert project.objects() == sorted(values)


def test_a_double_can_be_declared_a_decimal(project):
    pq.write_table(pa.table({"id": [1, 2], "v": [1.5e-7, 1.25e20]}), project.folder / "t.parquet")
    project.map_one("t.parquet", "ex:v, $(v), xsd:decimal")
    assert project.objects() == ['"0.00000015"^^xsd:decimal', f'"125{"0" * 18}"^^xsd:decimal']


def test_json_lines(project):
    project.put(
        "t.jsonl", '{"id": 1, "at": {"v": "007"}}\n\n{"id": "b", "at": {"v": 2}}\n{"id": 3}'
    )
    project.map_one("t.jsonl", "ex:v, $(at.v)")
    assert project.triples() == {':1 :v "007"', ':b :v "2"^^xsd:integer'}
    for column, message in (("idd", "did you mean 'id'"), ("at", "row 1: 'at' holds a list")):
        project.map_one("t.jsonl", f"ex:v, $({column})")
        with pytest.raises(InputError, match=message):
            project.reason()
    project.put("t.jsonl", '{"id": 1, "at": 1}\n{"id": \n')
    with pytest.raises(InputError, match="row 2: it is not a JSON object"):
        project.reason()


@pytest.mark.parametrize("source", ["sales", "sales/*/*.csv", "sales/**/*.csv~csv"])
def test_partitions(project, source):
    project.put("sales/land=D%2FE/0.csv", "id\n1\n")
    project.put("sales/land=__HIVE_DEFAULT_PARTITION__/0.csv", "id\n2\n")
    project.put("sales/land=FR/_SUCCESS", "")
    project.map_one(source, "ex:in, $(land)", "a, ex:Sale")
    assert project.triples() == {':1 :in "D/E"', ":1 rdf:type :Sale", ":2 rdf:type :Sale"}


@pytest.mark.parametrize("configuration", [{}, {"delta.enableDeletionVectors": "true"}])
def test_delta_with_partitions_and_a_column_added_later(project, configuration):
    path = project.folder / "sales"
    rows = pa.table({"id": [1, 2], "day": [date(2026, 4, 3), None], "land": ["D E%", "x"]})
    write_deltalake(path, rows, partition_by=["day", "land"], configuration=configuration)
    more = rows.slice(1).append_column("v", [[5]])
    write_deltalake(path, more, mode="append", schema_mode="merge")
    project.map_one("sales", "ex:on, $(day)", "ex:in, $(land)", "ex:v, $(v)")
    assert project.objects() == ['"2026-04-03"^^xsd:date', '"5"^^xsd:integer', '"D E%"', '"x"']
    DeltaTable(path).delete()
    assert project.objects() == []


@pytest.mark.slow
def test_tables_on_s3(project, s3_bucket):
    from thence._engines.s3 import delta_settings

    s3_bucket.put("csv/land=DE/0.csv", b"id\n1\n")
    rows = pa.table({"id": [2], "land": ["FR"]})
    write_deltalake(f"{s3_bucket.url}/delta", rows, storage_options=delta_settings())
    project.map_one(f"'{s3_bucket.url}/csv/*/*.csv', '{s3_bucket.url}/delta'", "ex:in, $(land)")
    with pytest.raises(InputError, match="--allow-network"):
        project.reason()
    assert project.triples(allow_network=True) == {':1 :in "DE"', ':2 :in "FR"'}
