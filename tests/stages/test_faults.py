"""Whatever happens to a run, the last version stays whole and the next run succeeds."""

import errno
import shutil
import signal
import subprocess
import sys

import pytest

import thence
from tests.stores import Workspace
from thence._compiler import encoding
from thence._formats import reading
from thence._stages.check import check
from thence._stages.classify import classify
from thence._stages.commit import commit
from thence._stages.ingest import ingest
from thence._stages.options import Options
from thence._stages.pipeline import run_pipeline
from thence._stages.plan import plan
from thence._stages.retract import retract
from thence._stages.rounds import run_remaining_rounds, run_round
from thence._stages.run import Run
from thence._store.folder import LocalFolder
from thence._store.store import STAGING, Store

BEFORE = {":a :in :c"}
AFTER = {":b :in :d", ":b :in :e", ":c :in :e", ":d rdf:type :Place"} | {
    f":{name} rdf:type :Place" for name in "ce"
}

# The process kills itself just after a function returns: its work is on disk, but not recorded.
KILLER = """
import importlib, os, signal, sys, thence
module, owner, name, inputs, store = sys.argv[1:]
module = importlib.import_module(module)
owner = getattr(module, owner) if owner else module
original = getattr(owner, name)
def fatal(*arguments, **options):
    original(*arguments, **options)
    os.kill(os.getpid(), signal.SIGKILL)
setattr(owner, name, fatal)
thence.reason(inputs, store, classifier="never")
"""


@pytest.fixture
def edited(tmp_path):
    """A store at version 1, whose inputs have since lost a fact and gained facts and an axiom."""
    workspace = Workspace(tmp_path)
    workspace.put("in.ttl", ":in a owl:TransitiveProperty . :a :in :b . :b :in :c .")
    workspace.reason()
    workspace.put(
        "in.ttl",
        ":in a owl:TransitiveProperty ; rdfs:range :Place . :b :in :c . :c :in :d . :d :in :e .",
    )
    return workspace


def start(workspace, key=None):
    options = Options(**workspace.options)
    return Run.start(str(workspace.store), [str(workspace.inputs)], options, by={}, key=key)


def assert_recovers(workspace):
    assert workspace.reason()["version"] == 2
    assert workspace.inferred == AFTER
    store = Store(str(workspace.store))
    assert store.folder.names(STAGING) == []
    assert set(store.folder.sizes("data")) == store.manifest(1).paths | store.manifest(2).paths


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "owner", "function", "status"),
    [
        ("_stages.loading", "", "_perform", "interrupted"),
        ("_stages.assertions", "", "_gained", "interrupted"),
        ("_stages.classify", "", "run_classifier", "interrupted"),
        ("_stages.retract", "", "_overdelete", "interrupted"),
        ("_stages.plan", "", "update_plan", "interrupted"),
        ("_stages.rounds", "", "_derive", "interrupted"),
        ("_stages.check", "", "describe", "interrupted"),
        ("_stages.commit", "", "_prepare", "interrupted"),
        ("_store.store", "Store", "commit", "committed"),
    ],
)
def test_a_kill_in_any_stage(edited, module, owner, function, status):
    arguments = [f"thence.{module}", owner, function, edited.inputs, edited.store]
    killed = subprocess.run([sys.executable, "-c", KILLER, *arguments], check=False)
    assert killed.returncode == -signal.SIGKILL
    assert edited.inferred == (AFTER if status == "committed" else BEFORE)
    assert_recovers(edited)
    assert Store(str(edited.store)).records()[1]["status"] == status


@pytest.mark.parametrize("full_at", ["assertions", "state.json", "plans", "manifests"])
def test_a_full_disk(edited, monkeypatch, full_at):
    original = LocalFolder.create

    def create(folder, path):
        if full_at in path:
            raise OSError(errno.ENOSPC, "No space left on device")
        return original(folder, path)

    with monkeypatch.context() as patch:
        patch.setattr(LocalFolder, "create", create)
        with pytest.raises(thence.ServiceError, match="No space left"):
            edited.reason()
    assert edited.inferred == BEFORE
    assert_recovers(edited)


@pytest.mark.slow
def test_a_disk_that_fills_under_the_engine(edited):
    edited.put("big.ttl", *(f":n{n} :in :n{n + 1} ." for n in range(300)))
    limited = (
        "import resource, signal; signal.signal(signal.SIGXFSZ, signal.SIG_IGN); "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000)); import thence.__main__"
    )
    arguments = ["reason", edited.inputs, "--store", edited.store, "--classifier", "never"]
    done = subprocess.run(
        [sys.executable, "-c", limited, *arguments], capture_output=True, text=True, check=False
    )
    assert (done.returncode, "Traceback" in done.stderr) == (4, False), done.stderr
    assert edited.inferred == BEFORE
    edited.delete("big.ttl")
    assert_recovers(edited)


def test_every_stage_can_be_repeated_in_another_process(edited):
    start(edited, "nightly")
    rounds = [lambda run, number=number: run_round(run, number) for number in (1, 2, 3, 4)]
    for step in (ingest, classify, retract, plan, *rounds, check):
        state = edited.store / STAGING / "nightly/state.json"
        saved = state.read_bytes()
        for attempt in ("lost before it was saved", "done", "repeated"):
            with Run.resume(str(edited.store), "nightly") as run:
                step(run)
            if attempt == "lost before it was saved":
                state.write_bytes(saved)
    with Run.resume(str(edited.store), "nightly") as run:
        assert commit(run)["version"] == 2
    assert edited.inferred == AFTER


def test_a_run_is_not_taken_up_by_another_release(edited, monkeypatch):
    start(edited, "nightly")
    monkeypatch.setattr("thence._stages.run.__version__", "99")
    with pytest.raises(thence.InputError, match="another release"):
        Run.resume(str(edited.store), "nightly")


def test_a_password_in_an_input_never_reaches_the_store(tmp_path):
    with pytest.raises(thence.InputError):
        Run.start(str(tmp_path), ["cassandra://me:secret@127.0.0.1/a/b"], Options(), by={})
    assert list(tmp_path.iterdir()) == []


def test_an_unconverged_run_cannot_commit(edited):
    with start(edited) as run:
        for step in (ingest, classify, retract, plan):
            step(run)
        assert run_round(run, 1) > 0
        for step in (check, commit):
            with pytest.raises(thence.LimitError, match="not converged"):
                step(run)
    assert edited.inferred == BEFORE


@pytest.mark.parametrize("at_the_log", [False, True])
def test_of_two_writers_one_commits_and_the_other_is_told(edited, monkeypatch, at_the_log):
    slow, quick = start(edited), start(edited)
    for step in (ingest, classify, retract, plan, run_remaining_rounds, check):
        step(slow)
    if at_the_log:
        original = slow.store.commit
        monkeypatch.setattr(slow.store, "commit", lambda *m: (run_pipeline(quick), original(*m)))
    else:
        run_pipeline(quick)
    with pytest.raises(thence.ConflictError, match=f"run {quick.id} committed version 2"):
        run_pipeline(slow)
    assert edited.inferred == AFTER
    assert [r["status"] for r in slow.store.records()] == ["committed", "failed", "committed"]
    assert_recovers(edited)


def test_a_reader_sees_one_version_throughout(edited):
    graph = thence.graph(edited.store)
    edited.reason()
    assert (len(graph), len(thence.graph(edited.store))) == (4, 11)


def test_a_file_that_changes_while_it_is_read_is_noticed(edited, monkeypatch):
    original = reading.read

    def read_then_append(split, *rest):
        yield from original(split, *rest)
        with (edited.inputs / "in.ttl").open("a") as file:
            file.write("# more to come\n")

    with monkeypatch.context() as patch:
        patch.setattr(reading, "read", read_then_append)
        with pytest.raises(thence.ServiceError, match=r"in\.ttl changed while it was being read"):
            edited.reason()
    assert_recovers(edited)


@pytest.mark.parametrize("first_is_stored", [False, True])
def test_two_terms_never_share_an_id(edited, monkeypatch, first_is_stored):
    colliding = encoding._DIGEST.replace("term", "replace(term, 'twin', 'b')")
    monkeypatch.setattr(encoding, "_DIGEST", colliding)
    edited.put("in.ttl", ":twin :in :c ." if first_is_stored else ":twin :in :b .")
    if not first_is_stored:
        shutil.rmtree(edited.store)
    with pytest.raises(thence.LimitError, match=r"/b> and .*/twin> have the same 64-bit id"):
        edited.reason()


def test_a_folder_with_other_files_is_no_store(edited):
    with pytest.raises(thence.InputError, match="holds other files"):
        thence.reason(edited.inputs / "in.ttl", edited.inputs)
