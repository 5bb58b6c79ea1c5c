"""A server with a token and tight limits, whose store gets new commits."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor

import anyio
import httpx
import psutil
import pytest

import thence
from tests.server.serving import serving
from tests.stores import Workspace
from thence._server.jobs import Job
from thence._server.limits import Limits, in_bytes
from thence._server.pool import Pool

TOKEN = "only-for-this-test"
COUNT = "SELECT (COUNT(*) AS ?n) { ?x a :Pet }"
ENDLESS = """SELECT (COUNT(DISTINCT ?a) AS ?n) {
    ?a :n ?i . ?b :n ?j . ?c :n ?k . ?d :n ?l FILTER (?a != ?b || ?c != ?d) }"""


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("limits"))
    workspace.put("a.ttl", ":Cat rdfs:subClassOf :Pet .", *(f":x{n} :n {n} ." for n in range(1000)))
    workspace.reason()
    return workspace


@pytest.fixture(scope="module")
def server(workspace):
    options = ("--timeout", "600", "--max-result", "5KB", "--workers", "2")
    with serving(workspace.store, *options, THENCE_TOKEN=TOKEN) as client:
        client.headers["Authorization"] = f"Bearer {TOKEN}"
        yield client


def pets(server):
    response = server.get("/sparql", params={"query": COUNT})
    (row,) = response.json()["results"]["bindings"]
    return int(response.headers["Thence-Version"]), int(row["n"]["value"])


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.mark.parametrize("path", ["/", "/search?q=x", "/sparql?query=ASK{}"])
def test_with_a_token_every_route_needs_it(server, path):
    def status(**options):
        return httpx.get(server.url + path, trust_env=False, timeout=120, **options).status_code

    wrong = ("", "Bearer", "Bearer other", "Basic ???")
    assert {status(headers={"Authorization": each}) for each in wrong} == {401}
    assert (status(auth=("", "other")), status(auth=("anyone", TOKEN))) == (401, 200)


def test_any_address_but_loopback_needs_a_token(workspace, monkeypatch):
    monkeypatch.delenv("THENCE_TOKEN", raising=False)
    with pytest.raises(thence.InputError, match="needs a token"):
        thence.serve(workspace.store, host="0.0.0.0", ready=pytest.fail)


def test_a_port_in_use_and_bad_options_get_messages(workspace, tmp_path):
    other = socket.create_server(("127.0.0.1", 0))
    with other, pytest.raises(thence.ServiceError, match="cannot listen"):
        thence.serve(workspace.store, port=other.getsockname()[1])
    for bad in (
        {"memory": "lots"},
        {"timeout": 0},
        {"workers": 0},
        {"port": -1},
        {"store": tmp_path},
    ):
        with pytest.raises(thence.InputError):
            thence.serve(**{"store": workspace.store, "ready": pytest.fail} | bad)


def test_sizes():
    assert list(map(in_bytes, ("2GB", "1.5 kb", "1MiB", "12"))) == [2 * 10**9, 1500, 2**20, 12]


@pytest.mark.parametrize("query", ["SELECT * { ?s ?p ?o }", "CONSTRUCT WHERE { ?s ?p ?o }"])
def test_an_answer_can_be_too_large(server, query):
    response = server.get("/sparql", params={"query": query}, headers={"Accept": "*/*"})
    assert (response.status_code, "larger than 5KB" in response.text) == (503, True)


def test_each_answer_is_of_one_version_through_commits(server, workspace):
    def commit():
        for n in range(2):
            workspace.put(f"cats{n}.ttl", *(f":cat{n}-{k} a :Cat ." for k in range(5)))
            workspace.reason()

    seen = {pets(server)}
    with ThreadPoolExecutor(1) as threads:
        committing = threads.submit(commit)
        while not committing.done():
            seen.add(pets(server))
    assert {(1, 0)} <= seen <= {(1, 0), (2, 5), (3, 10)}
    assert pets(server) == (3, 10)


def test_a_runaway_query_holds_up_no_other_and_ends_when_its_client_leaves(server):
    pets(server)
    (process,) = server.process.children()
    with socket.create_connection(("127.0.0.1", server.base_url.port)) as client:
        spent = process.cpu_times().user
        target = httpx.URL("/sparql", params={"query": ENDLESS})
        client.sendall(
            f"GET {target} HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {TOKEN}\r\n\r\n".encode()
        )
        eventually(lambda: process.cpu_times().user > spent + 0.1)
        assert server.get("/sparql", params={"query": "ASK {}"}).json()["boolean"]
        assert process.is_running()
    eventually(lambda: not process.is_running())


@pytest.mark.parametrize(
    ("limits", "words"),
    [(Limits(timeout=0.3), "stopped after 0.3 s"), (Limits(memory="30MB"), "more memory")],
)
def test_a_query_is_stopped_at_a_limit(workspace, limits, words):
    pool, others = Pool(limits), psutil.Process().children()
    with pytest.raises(thence.LimitError, match=words):
        anyio.run(pool.answer, Job(str(workspace.store), None, ENDLESS, ""), anyio.sleep_forever)
    assert psutil.Process().children() == others
