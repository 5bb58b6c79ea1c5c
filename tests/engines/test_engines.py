import pyarrow as pa
import pyarrow.compute as pc
import pytest
from sqlglot import exp, parse_one, select

from thence._algebra.ids import term_id_sql
from thence._compiler.encoding import Encoder
from thence._engines import open_engine
from thence._engines.base import BatchFunction
from thence._terms.ids import term_id
from thence._terms.vocabulary import OWL, RDF
from thence.errors import InputError


@pytest.fixture
def engine(engine_name):
    with open_engine(engine_name) as engine:
        yield engine


def test_sql_and_python_give_a_term_the_same_id(engine):
    terms = ["<urn:a>", "_:b", '"é"', '"x"@en', OWL.Thing, RDF.type, RDF["_1"]]
    engine.table("sample", pa.table({"term": terms}))
    query = select("term", term_id_sql(exp.column("term"), engine.name)).from_("sample")
    assert dict(engine.rows(query)) == {term: term_id(term) for term in terms}


def test_the_encoder_gives_a_term_that_id_too():
    terms = ["<urn:a>", "_:b", '"é"', '"x"@en', '""', OWL.Thing, RDF.type, RDF["_1"]]
    with Encoder() as encoder:
        ids = encoder.encode(pa.array(["skipped", *terms])[1:]).ids
    assert ids.tolist() == list(map(term_id, terms))


@pytest.mark.slow
def test_a_users_own_tuning_of_spark_stays(spark):
    name = "spark.sql.ui.explainMode"
    spark.conf.set(name, "cost")
    spark.conf.set("spark.sql.ansi.enabled", "false")
    open_engine("spark")
    assert (spark.conf.get(name), spark.conf.get("spark.sql.ansi.enabled")) == ("cost", "true")
    spark.conf.unset(name)
    open_engine("spark")
    assert spark.conf.get(name) == "simple"


def test_ids_are_those_of_the_store_format():
    assert [term_id(term) for term in ("<urn:a>", "_:b", '"c"', RDF.type)] == [
        1840618836227554609,
        8310472988985766410,
        -1179789811065811226,
        232906924929984,
    ]


def test_files_are_read_back_from_a_path_that_looks_like_a_glob(engine, tmp_path):
    folder = tmp_path / "it's [é] *"
    engine.write(parse_one("SELECT CAST(7 AS BIGINT) AS n"), str(folder))
    engine.attach("written", [str(path) for path in folder.glob("*.parquet")], {"n": "BIGINT"})
    assert engine.rows(parse_one("SELECT n FROM written")) == [(7,)]


def test_sql_calls_a_batch_function(engine):
    engine.define(BatchFunction("shout", lambda text: pc.utf8_upper(text), ("VARCHAR",), "VARCHAR"))
    assert engine.rows(parse_one("SELECT shout('a')")) == [("A",)]


def test_map_keeps_order_and_passes_on_errors(engine):
    def halve(number):
        if number % 2:
            raise InputError(f"{number} is odd")
        return number // 2

    assert engine.map(halve, [4, 2, 6]) == [2, 1, 3]
    with pytest.raises(InputError, match="3 is odd"):
        engine.map(halve, [2, 3])
