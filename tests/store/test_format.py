"""What a release stored opens in every later one. Never regenerate `format-1/`.

Its version 1 had an ontology, a rule and two files of data. Version 2 lost one of those files, and
then a run failed on a clash.
"""

import json
import re
import shutil
from pathlib import Path

import duckdb
import pytest
from deltalake import DeltaTable

import thence
from tests.needs import ROOT
from tests.random_graphs import EX, write
from tests.stores import inferred, triples

ALWAYS = {
    ":tom rdf:type :Pet",
    ":thomas rdf:type :Pet",
    ":thomas rdf:type :Cat",
    ":thomas owl:sameAs :tom",
    ':thomas :age "03"^^xsd:int',
    ':tom :ageNextYear "4"^^xsd:integer',
    ':thomas :ageNextYear "4"^^xsd:integer',
}


@pytest.fixture
def store(tmp_path):
    return shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "store")


def test_every_version_opens_whole(store):
    assert inferred(store, 1) == ALWAYS | {":kit rdf:type :Pet"}
    assert inferred(store, 2) == ALWAYS
    assert len(thence.graph(store)) == thence.history(store)[1]["asserted"] + len(ALWAYS)


def test_its_history_and_proofs_open(store):
    assert [run["status"] for run in thence.history(store)] == ["committed", "committed", "failed"]
    assert thence.explain(":thomas", ":ageNextYear", "4", store)["holds"]
    assert not thence.explain(":kit", "a", ":Pet", store)["holds"]


def test_a_new_run_builds_on_it(store, tmp_path):
    data = write(tmp_path / "new.ttl", [":Cat rdfs:subClassOf :Pet . :felix a :Cat ."])
    assert thence.reason(data, store).version == 3
    assert inferred(store) == {":felix rdf:type :Pet"}
    assert inferred(store, 2) == ALWAYS


def test_the_documented_sql_reads_it_as_a_delta_table(store):
    page = (ROOT / "docs/store-format.md").read_text()
    (query,) = re.findall(r"```sql\n(.*?)```", page, re.DOTALL)
    kit = (f"<{EX}kit>", f"<{EX}Pet>", True)
    for version, holds in ((1, True), (2, False)):
        connection = duckdb.connect().register(
            "store", DeltaTable(store, version).to_pyarrow_table(engine="datafusion")
        )
        rows = connection.sql(query).fetchall()
        assert (kit in {(s, o, is_inferred) for s, _, o, is_inferred in rows}) == holds


def test_the_page_describes_every_field_of_the_manifest_and_the_record(tmp_path):
    result = thence.reason(write(tmp_path / "a.ttl", [":a :b :c ."]), tmp_path / "new")
    manifest = json.loads(next(tmp_path.glob("new/_thence/manifests/*")).read_text())
    page = (ROOT / "docs/store-format.md").read_text()
    assert [name for name in (*manifest, *result.record) if f"`{name}`" not in page] == []


def test_a_later_format_is_refused(store):
    commit = store / "_delta_log/00000000000000000002.json"
    commit.write_text(commit.read_text().replace('"thence.format":"1"', '"thence.format":"99"'))
    with pytest.raises(thence.InputError, match="upgrade Thence"):
        triples(store)
