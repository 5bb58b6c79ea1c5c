import json
import shutil
import subprocess
from io import BytesIO
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener
from xml.etree import ElementTree

import pytest
from rdflib import Graph
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result
from SPARQLWrapper import JSON, SPARQLWrapper

import thence
from tests.needs import require
from tests.random_graphs import EX
from tests.server.serving import serving
from thence._server.negotiation import GRAPHS, TABLES, chosen

LARGE = "SELECT ?a { ?a a :Large } ORDER BY ?a"
ALL_KINDS = """SELECT * { VALUES (?x ?y) { (:a "<&\\r\\n"@en) (1.50 UNDEF) ("é" "3"^^xsd:int) } }"""
DIRECT = {"Content-Type": "application/sparql-query"}


def accounts(response):
    return [row["a"]["value"].removeprefix(EX) for row in response.json()["results"]["bindings"]]


def test_a_query_comes_by_get_by_form_or_as_the_body(served_bank):
    for response in (
        served_bank.get("/sparql", params={"query": LARGE}),
        served_bank.post("/sparql", data={"query": LARGE}),
        served_bank.post("/sparql", content=LARGE, headers=DIRECT),
    ):
        assert response.headers["Content-Type"] == "application/sparql-results+json"
        assert (accounts(response), response.headers["Thence-Version"]) == (["acc2"], "3")


def test_a_version_or_a_time_is_a_parameter(served_bank, bank):
    for fields in ({"version": 1}, {"at": 1}, {"at": thence.history(bank)[1]["started"]}):
        response = served_bank.post("/sparql", params=fields, content=LARGE, headers=DIRECT)
        assert (accounts(response), response.headers["Thence-Version"]) == (["acc1", "acc2"], "1")


@pytest.mark.parametrize("format", ["json", "xml", "tsv"])
def test_each_table_format_keeps_every_term(served_bank, bank, format):
    media_type = next(each.media_type for each in TABLES if each.name == format)
    response = served_bank.get(
        "/sparql", params={"query": ALL_KINDS}, headers={"Accept": media_type}
    )
    assert response.headers["Content-Type"].startswith(media_type)
    found = Result.parse(BytesIO(response.content), format=format)
    assert set(found) == set(thence.query(ALL_KINDS, bank))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("format", GRAPHS, ids=lambda each: each.name)
def test_each_graph_format_keeps_every_triple(served_bank, bank, format):
    query, accept = "DESCRIBE :acc1 :mallory", {"Accept": format.media_type}
    response = served_bank.get("/sparql", params={"query": query}, headers=accept)
    found = Graph().parse(data=response.text, format=response.headers["Content-Type"].split(";")[0])
    assert set(found) == set(thence.query(query, bank).graph) != set()


def test_ask_in_xml(served_bank):
    accept = {"Accept": "application/sparql-results+xml"}
    response = served_bank.get(
        "/sparql", params={"query": "ASK { :acc1 a :Large }"}, headers=accept
    )
    assert ElementTree.fromstring(response.text).findtext("{*}boolean") == "false"


def test_only_a_download_is_guarded_against_spreadsheets(served_bank):
    query = {"query": 'SELECT ("=1" AS ?x) {}'}
    assert (
        served_bank.get("/sparql", params=query, headers={"Accept": "text/csv"}).text
        == "x\r\n=1\r\n"
    )
    assert served_bank.get("/sparql", params=query | {"download": "csv"}).text == "x\r\n'=1\r\n"


@pytest.mark.parametrize(
    ("accept", "name"),
    [
        ("", "json"),
        ("text/html, */*;q=0.1", "json"),
        ("*/*, text/csv", "csv"),
        ("application/sparql-results+json;q=0.5, Application/XML", "xml"),
        ("text/*, text/csv;q=0", "tsv"),
        ("image/png", None),
    ],
)
def test_the_accept_header_chooses_the_format(accept, name):
    assert getattr(chosen(TABLES, accept), "name", None) == name


UPDATE = "INSERT DATA { :a :b :c }"
REFUSED = {
    "update in a form": (403, "only reads", {"data": {"update": UPDATE}}),
    "update as the body": (
        403,
        "only reads",
        {"content": UPDATE, "headers": {"Content-Type": "application/sparql-update"}},
    ),
    "update as a query": (400, "starts an update", {"data": {"query": UPDATE}}),
    "put": (405, "only reads", {"method": "PUT", "content": "<a> <b> <c> ."}),
    "bad syntax": (400, "line 2", {"data": {"query": "SELECT *\n{ ?s ?p }"}}),
    "a file's name": (400, "query", {"data": {"query": "pyproject.toml"}}),
    "no query": (400, "give one query", {"method": "GET"}),
    "two queries": (400, "there are 2", {"data": {"query": [LARGE, LARGE]}}),
    "a named graph": (400, "one graph", {"data": {"query": LARGE, "default-graph-uri": EX}}),
    "no such version": (400, "no version 9", {"data": {"query": LARGE, "version": 9}}),
    "no media type": (415, "application/sparql-query", {"content": LARGE}),
    "not UTF-8": (400, "UTF-8", {"content": b"ASK {} #\xff", "headers": DIRECT}),
    "too large": (413, "larger than", {"content": " " * 1_000_001, "headers": DIRECT}),
    "no such format": (406, "text/csv", {"data": {"query": LARGE}, "headers": {"Accept": "a/b"}}),
    "not XML": (
        400,
        "U+001B",
        {"data": {"query": 'SELECT ("\\u001B" AS ?x) {}'}, "headers": {"Accept": "text/xml"}},
    ),
    "another host": (403, "localhost", {"method": "GET", "headers": {"Host": "rebound.example"}}),
}


@pytest.mark.parametrize(("status", "words", "asked"), REFUSED.values(), ids=REFUSED)
def test_a_bad_request_gets_its_status_and_a_message(served_bank, status, words, asked):
    response = served_bank.request(**{"method": "POST", "url": "/sparql"} | asked)
    assert (response.status_code, words in response.text) == (status, True), response.text
    assert response.headers["Content-Type"].startswith("text/plain")


def test_an_address_can_be_too_long(served_bank):
    with pytest.raises(HTTPError) as refusal:
        build_opener(ProxyHandler({})).open(f"{served_bank.url}/sparql?query={'a' * 1_000_001}")
    with refusal.value as response:
        assert (response.status, b"longer than" in response.read()) == (414, True)


def by_sparqlwrapper(url, query):
    client = SPARQLWrapper(url, returnFormat=JSON)
    client.setQuery(query)
    return rows_of(client.queryAndConvert())


def by_rdflib(url, query):
    return ["\t".join(row) for row in Graph(SPARQLStore(url), bind_namespaces="none").query(query)]


def by_curl(url, query):
    return rows_of(
        json.loads(
            subprocess.check_output(["curl", "-sf", url, "--data-urlencode", f"query={query}"])
        )
    )


def rows_of(answer):
    names = answer["head"]["vars"]
    return [
        "\t".join(row[name]["value"] for name in names) for row in answer["results"]["bindings"]
    ]


@pytest.mark.slow
def test_three_clients_get_lubms_reference_answers(shared_data, tmp_path, monkeypatch):
    require(shutil.which("curl"), "curl")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    lubm = shared_data / "lubm"
    thence.reason([lubm / "univ-bench.owl", lubm / "data"], store=tmp_path / "kb")
    with serving(tmp_path / "kb") as server:
        for number in range(1, 15):
            query = (lubm / "queries" / f"q{number:02}.rq").read_text()
            _, *lines = (lubm / "answers" / f"answers_query{number}.txt").read_text().splitlines()
            expected = sorted(line.strip() for line in lines if line.strip())
            for ask in (by_sparqlwrapper, by_rdflib, by_curl):
                assert sorted(ask(f"{server.url}/sparql", query)) == expected, (number, ask)
