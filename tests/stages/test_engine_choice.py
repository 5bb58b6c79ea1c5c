"""`engine="auto"`, on one store."""

import pytest

import thence
from tests.stores import triples
from thence._stages import engine_choice
from thence._stages.options import Options
from thence._stages.run import Run, last_record
from thence.airflow import _steps

MANY = "".join(f"<urn:x{n}> a <urn:A> .\n" for n in range(100))
AXIOM = "<urn:A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:B> .\n"
AUTO = {"engine": "auto", "spark_above": "1KB"}


@pytest.fixture
def put(tmp_path, monkeypatch):
    monkeypatch.setattr("thence._formats.discovery._CLOCK_TICK", -1e9)  # Trust fresh stamps.

    def write(name, text):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return write


def test_a_small_run_is_on_duckdb_and_says_why(put):
    record = thence.reason(put("a.ttl", AXIOM), engine="auto").record
    assert (record["engine"], record["options"]["engine"]) == ("duckdb", "auto")
    assert record["engine_because"] == "the inputs come to 68 bytes, which is within 10GB"


def test_without_spark_a_large_run_stays_on_duckdb(put, monkeypatch):
    monkeypatch.setattr(engine_choice, "_has_spark", lambda: False)
    record = thence.reason(put("a.ttl", MANY), **AUTO).record
    assert record["engine"] == "duckdb"
    assert "not installed" in record["engine_because"]


def test_a_dag_run_is_judged_by_what_it_must_read_or_retract(put, tmp_path):
    store, large, small = str(tmp_path / "store"), put("a.ttl", MANY), put("b.ttl", AXIOM)
    thence.reason([large], store)

    def chosen(inputs, **options):
        options = Options(**AUTO, **options)
        _steps.begin(store, "key", inputs, options, by={}, trigger={}, excluded=[])
        engine = last_record(store, "key")["engine"]
        assert Run.resume(store, "key").options.engine == engine
        return engine

    assert chosen([large, small]) == "duckdb"
    assert chosen([small]) == "spark"
    assert chosen([large], full=True) == chosen([large], profile="rdfs") == "spark"


def test_a_size_that_makes_no_sense_is_refused():
    with pytest.raises(thence.InputError, match="write it like 4GB"):
        Options(spark_above="plenty")


@pytest.mark.slow
def test_a_small_change_follows_a_large_run_on_the_other_engine(spark, put, tmp_path):
    store, large = tmp_path / "store", put("a.ttl", MANY)
    first = thence.reason([large], store, **AUTO).record
    second = thence.reason([large, put("b.ttl", AXIOM)], store, **AUTO).record
    assert (first["engine"], second["engine"]) == ("spark", "duckdb")
    assert (second["mode"], second["inferred"]) == ("incremental", 100)
    assert len(triples(store)) == 201
