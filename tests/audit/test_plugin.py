"""The page in a running Airflow, seen through headless Chromium."""

import os
import runpy
import subprocess
import sys
from urllib.parse import urlsplit

import httpx
import pytest

from tests.needs import ROOT
from tests.server.browsing import chromium, tour
from tests.server.serving import fill_bank
from tests.stores import Workspace
from thence._stages.options import Options
from thence._stages.pipeline import run_pipeline
from thence._stages.run import Run
from thence.airflow._plugin_stores import configured_stores

SCRIPT = '"<script>document.title = 1</script>"'
DAG_RUN = {"dag_id": "thence_reasoning", "run_id": "manual__2026-03-01T09:30:00+00:00"}


def test_stores_are_named_by_their_folders_and_tied_to_dags():
    assert configured_stores(" a.b = /x/store/,\n /y/k=v/store , c=s3://bucket/my store,") == {
        "store": ("a.b", "/x/store/"),
        "store-2": ("thence_reasoning", "/y/k=v/store"),
        "my-store": ("c", "s3://bucket/my store"),
    }


def test_the_plugins_file_steps_aside_for_the_entry_point(tmp_path, monkeypatch):
    (installed := tmp_path / "other-1.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: other\nVersion: 1\n")
    (installed / "entry_points.txt").write_text("[airflow.plugins]\nthence = other:Plugin\n")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    assert "ThencePlugin" not in runpy.run_path(str(ROOT / "plugins/thence_plugin.py"))


@pytest.fixture(scope="module")
def server(airflow_server, airflow_store, tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("plugin"))
    workspace.store = airflow_store
    axioms = ":Cat rdfs:subClassOf :Pet . :nick rdfs:subPropertyOf :name ; rdfs:domain :Cat ."
    fill_bank(workspace).put("pets.ttl", axioms, f":tom :nick {SCRIPT} .")
    options = Options(classifier="never")
    run_pipeline(Run.start(str(airflow_store), [str(workspace.inputs)], options, by=DAG_RUN))
    return airflow_server


@pytest.fixture
def page():
    with chromium() as opened:
        yield opened


@pytest.mark.slow
def test_a_user_logs_in_opens_a_run_and_explains_a_fact(server, page):
    assert page.goto(f"{server.url}/thence/store").status == 401
    page.goto(server.url)
    page.fill("input[name=username]", server.user)
    page.fill("input[name=password]", server.password)
    page.click("button[type=submit]")
    requests = []
    page.on("request", lambda request: requests.append(request))
    page.click("a[href$='plugin/thence']")
    frame = page.frame_locator("iframe")
    frame.locator("#runs a").first.click()

    link = frame.locator("#dag-run").get_attribute("href")
    assert link == "/dags/thence_reasoning/runs/manual__2026-03-01T09%3A30%3A00%2B00%3A00"
    assert frame.locator(".chart li").count() > 1
    assert "prp-spo1" in frame.locator(".rules").inner_text()
    assert f":tom :name {SCRIPT}" in frame.locator(".changes").inner_text()

    for name, term in zip("spo", (":tom", ":name", SCRIPT), strict=True):
        frame.locator(f"input[name={name}]").fill(term)
    frame.get_by_role("button", name="Explain").click()
    root, leaf = frame.locator(".proof summary").first, frame.locator(".proof .leaf").last
    assert root.inner_text().split("\n")[0].strip() == f":tom :name {SCRIPT} prp-spo1"
    assert f":tom :nick {SCRIPT} asserted in pets.ttl" in leaf.inner_text()
    root.click()
    assert leaf.is_hidden()
    assert frame.locator("body script").count() == 0
    assert page.frames[1].title().endswith("Thence")
    page.evaluate("localStorage.setItem('theme', 'dark')")
    frame.locator("html[style*=dark]").wait_for()
    tour(page.frames[1])
    from_frame = [request.url for request in requests if request.frame != page.main_frame]
    assert {urlsplit(url).path.split("/")[1] for url in from_frame} == {"thence"}
    assert all(url.startswith(server.url) for url in from_frame)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path",
    [
        *("", "store", "store/runs/last?s=:tom&p=a&o=:Pet", "store/explain", "store/search?q=tom"),
        *("store/thing?term=:tom", "store/diff", "store/query", "store/sparql?query=ASK{}"),
    ],
)
def test_without_a_login_nothing_is_shown(server, path):
    response = httpx.get(f"{server.url}/thence/{path}", trust_env=False)
    assert response.status_code == 401
    assert server.client.get(f"/thence/{path}", follow_redirects=True).status_code == 200


@pytest.mark.slow
def test_only_configured_stores_and_their_runs_are_shown(server, past):
    for path in ("other", str(past).replace("/", "%2F"), "store/runs/nothing"):
        assert server.client.get(f"/thence/{path}").status_code == 404
    page = server.client.get("/thence/store", params={"store": past, "location": past})
    assert page.text == server.client.get("/thence/store").text


# Airflow's simple auth manager lets every user read every DAG, so this one is narrowed.
READER_OF_ONE_DAG = """
from airflow.api_fastapi.app import init_auth_manager
from airflow.api_fastapi.core_api.security import get_user
from fastapi.testclient import TestClient
from thence._server.routes import ROUTES
from thence.airflow._plugin_pages import app

init_auth_manager().is_authorized_dag = lambda details, **_: details.id == "mine"
app.dependency_overrides[get_user] = lambda: "a user"
pages = [TestClient(app).get(path) for path in ("/store", "/store-2", "/store-2/runs/1")]
for path, _, methods in ROUTES:
    assert {TestClient(app).request(m, f"/store-2{path}").status_code for m in methods} == {403}
print(*(page.status_code for page in pages), "store-2" in pages[0].text)
"""


@pytest.mark.slow
def test_a_store_needs_read_access_to_its_dag(airflow_home, past):
    stores = {"AIRFLOW__THENCE__STORES": f"mine={past},theirs={past}"}
    printed = subprocess.check_output(
        [sys.executable, "-c", READER_OF_ONE_DAG],
        env=os.environ | airflow_home.environment | stores,
        cwd=airflow_home.path,  # The home's secrets backend is a module there.
        text=True,
    )
    assert printed.splitlines()[-1] == "200 403 403 False"


@pytest.mark.slow
def test_a_bad_term_gets_a_message(server):
    response = server.client.get("/thence/store", params={"s": "<i>x", "p": "a", "o": ":Pet"})
    assert "cannot read &#39;&lt;i&gt;x&#39; as a term" in response.text
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]


@pytest.mark.slow
def test_airflow_finds_the_plugin_once(server):
    assert "thence" in [plugin["name"] for plugin in server.api("GET", "plugins")["plugins"]]
    assert server.api("GET", "plugins/importErrors")["import_errors"] == []
