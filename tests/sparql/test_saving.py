import gzip
from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from deltalake import DeltaTable

import thence
from tests import command
from tests.sparql import datasets
from thence._engines import s3
from thence._sparql import saving
from thence._sparql.evaluate import parse, streamed
from thence.errors import InputError

ACCOUNTS = """
@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:a :n "+07"^^xsd:int ; :sum 10.50 ; :open true ; :day "2026-03-04"^^xsd:date ; :note "=1,\\"x\\"" ;
    :at "2026-03-04T09:30:00+01:00"^^xsd:dateTime .
:b :n 8 ; :sum 3 ; :note "007" .
"""
REPORT = """SELECT * {
    ?id :n ?n ; :sum ?sum ; :note ?note OPTIONAL { ?id :open ?open ; :day ?day ; :at ?at }
} ORDER BY ?id"""
ROWS = [
    ("http://example.org/a", 7, Decimal("10.5"), '=1,"x"', True, date(2026, 3, 4)),
    ("http://example.org/b", 8, Decimal(3), "007", None, None),
]
TEXT = pa.string()


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("accounts")
    (folder / "accounts.ttl").write_text(ACCOUNTS)
    thence.reason(folder / "accounts.ttl", store=folder / "kb.delta", profile="rdfs")
    return folder / "kb.delta"


def read(path):
    return pa.table(DeltaTable(path).scan()) if path.suffix == ".delta" else pq.read_table(path)


def save(query, path):
    data = datasets.dataset("")
    with streamed(data, parse(query, data.prefixes)) as (names, batches):
        return saving.save(names, batches, str(path))


@pytest.mark.parametrize("name", ["out.parquet", "out.delta"])
def test_columns_have_real_types(store, tmp_path, name):
    assert thence.query(REPORT, store, output=tmp_path / name)[1:3] == (2, True)
    table = read(tmp_path / name)
    assert [tuple(row.values())[:6] for row in table.to_pylist()] == ROWS
    assert table["at"].to_pylist() == [datetime(2026, 3, 4, 8, 30, tzinfo=UTC), None]
    assert table.schema.types[1:3] == [pa.int64(), pa.decimal128(38, 1)]


def test_csv_quotes_only_text_and_guards_formulas(store, tmp_path):
    output = tmp_path / "out.csv"
    assert "Wrote 2 rows" in command.thence("query", REPORT, "--store", store, "-o", output).stdout
    assert output.read_text().splitlines() == [
        "id,n,sum,note,open,day,at",
        '"http://example.org/a",7,10.5,"\'=1,""x""",true,2026-03-04,2026-03-04T08:30:00.000000Z',
        '"http://example.org/b",8,3,"007",,,',
    ]
    thence.query(REPORT, store, output=tmp_path / "out.csv.gz", raw=True)
    assert b',"=1,' in gzip.decompress((tmp_path / "out.csv.gz").read_bytes())


@pytest.mark.parametrize(
    ("terms", "kind", "values", "warning"),
    [
        ("9223372036854775807", pa.int64(), [2**63 - 1], None),
        ("9223372036854775808", pa.decimal128(38), [2**63], None),
        ("2.0", pa.decimal128(38), [2], None),
        ("-0.00000001", pa.decimal128(38, 8), [Decimal("-1e-8")], None),
        ('1e0 "-INF"^^xsd:float', pa.float64(), [float("-inf"), 1.0], None),
        ('"1"^^xsd:boolean', pa.bool_(), [True], None),
        ('"2026-03-04-05:00"^^xsd:date', pa.date32(), [date(2026, 3, 4)], None),
        (
            '"2026-03-04T24:00:00"^^xsd:dateTime',
            pa.timestamp("us", "UTC"),
            [datetime(2026, 3, 5, tzinfo=UTC)],
            None,
        ),
        (r'<urn:a> "a\\n\n"@en "1\"^^<x>"', TEXT, ['1"^^<x>', "a\\n\n", "urn:a"], None),
        ('01 "a"', TEXT, ["01", "a"], "mixes integers and text"),
        ("1 1e0", TEXT, ["1", "1e0"], "mixes doubles and integers"),
        ('"1,5"^^xsd:decimal', TEXT, ["1,5"], "not a valid value"),
        ("1" * 39, TEXT, ["1" * 39], "38 digits"),
        ('"12026-03-04"^^xsd:date', TEXT, ["12026-03-04"], "year"),
    ],
)
def test_a_column_has_the_type_that_holds_all_its_values(
    terms, kind, values, warning, tmp_path, caplog
):
    save(f"SELECT ?x {{ VALUES ?x {{ {terms} UNDEF }} }}", tmp_path / "out.parquet")
    column = read(tmp_path / "out.parquet")["x"]
    assert (column.type, column.null_count) == (kind, 1)
    assert sorted(column.drop_null().to_pylist()) == values
    assert warning in caplog.text if warning else not caplog.text


def test_a_late_batch_can_change_the_type(tmp_path):
    one, half = (
        f'"{n}"^^<http://www.w3.org/2001/XMLSchema#{t}>' for n, t in [(1, "int"), (0.5, "decimal")]
    )
    saving.save(["x"], [[pa.array([one])], [pa.array([half])]], str(tmp_path / "out.parquet"))
    assert read(tmp_path / "out.parquet")["x"].to_pylist() == [1, Decimal("0.5")]


@pytest.mark.parametrize("name", ["out.parquet", "out.delta", "out.csv", "out.csv.gz"])
def test_an_output_changes_only_when_its_rows_do(tmp_path, name):
    def state():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}

    first, before = save("SELECT (1 AS ?x) {}", tmp_path / name), state()
    assert save("SELECT (01 AS ?x) {}", tmp_path / name) == first._replace(changed=False)
    assert state() == before
    assert save("SELECT (2 AS ?x) {}", tmp_path / name).changed
    assert save("SELECT ?x { ?x :none [] }", tmp_path / name)[1:3] == (0, True)
    if "csv" not in name:
        assert read(tmp_path / name).schema.types == [pa.int64()]


@pytest.mark.parametrize("name", ["out.parquet", "out.delta"])
def test_a_failure_while_writing_leaves_the_old_table(tmp_path, name, monkeypatch):
    save("ASK {}", tmp_path / name)

    def failing(terms, kind):
        raise OSError("the disk is full")

    monkeypatch.setattr(saving, "converted", failing)
    with pytest.raises(thence.ServiceError, match="disk is full"):
        save("SELECT (2 AS ?x) {}", tmp_path / name)
    assert read(tmp_path / name).to_pylist() == [{"answer": True}]
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("query", "name", "message"),
    [
        (REPORT, "out.xlsx", "extension is"),
        (REPORT, "missing/out.csv", "does not exist"),
        ("SELECT * {}", "out.csv", "no variable"),
        ("SELECT ?a ?A {}", "out.delta", "by more than case"),
    ],
)
def test_an_output_that_cannot_be_is_refused(store, tmp_path, query, name, message):
    with pytest.raises(InputError, match=message):
        thence.query(query, store, output=tmp_path / name)


def test_no_store_is_overwritten(store):
    with pytest.raises(InputError, match="into the store"):
        thence.query(REPORT, store, output=store)
    with pytest.raises(InputError, match="is a store"):
        save("ASK {}", store)


@pytest.mark.slow
def test_tables_on_s3(store, s3_bucket):
    for name in ("out.parquet", "out.delta", "out.csv"):
        output = f"{s3_bucket.url}/{name}"
        assert [thence.query(REPORT, store, output=output).changed for _ in "12"] == [True, False]
    table = DeltaTable(f"{s3_bucket.url}/out.delta", storage_options=s3.delta_settings())
    assert sorted(pa.table(table.scan())["n"].to_pylist()) == [7, 8]
