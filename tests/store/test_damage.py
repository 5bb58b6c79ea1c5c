"""Whatever is missing or altered is noticed and named, and a repair brings the store back."""

import json
import os
import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner
from deltalake import DeltaTable

import thence
from tests.random_graphs import write
from tests.stores import Workspace, inferred
from thence._cli import app
from thence._engines import s3
from thence._store import chain
from thence._store.manifest import COLUMNS
from thence._store.store import Store

PETS = {":tom rdf:type :Pet", ":kit rdf:type :Pet"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Version 1, a run with no change, and version 2. Tests change copies of its store."""
    workspace = Workspace(tmp_path_factory.mktemp("pets"))
    workspace.put("a.ttl", ":Cat rdfs:subClassOf :Pet . :tom a :Cat .")
    workspace.reason()
    workspace.reason()
    workspace.put("b.ttl", ":kit a :Cat .")
    workspace.reason()
    return workspace


@pytest.fixture
def pets(original, tmp_path):
    copy = Workspace(tmp_path)
    copy.inputs = original.inputs
    shutil.copytree(original.store, copy.store)
    return copy


def run_of(workspace, number):
    return thence.history(workspace.store)[number]["run"]


def one(workspace, pattern, number=-1):
    return min(workspace.store.glob(pattern.format(run=run_of(workspace, number))))


def named(workspace, **options):
    problems = thence.verify(workspace.store, **options)["problems"]
    return {workspace.store / each["path"]: each["problem"] for each in problems}


def edit(file, change):
    fields = json.loads(file.read_text())
    change(fields)
    file.write_text(json.dumps(fields))


def rows_for_delta(store):
    table = DeltaTable(store)
    assert table.count() == table.to_pyarrow_table(engine="datafusion").num_rows
    opened = Store(str(store))
    files = opened.manifest(opened.version).data_files
    assert table.count() == sum(pq.read_metadata(store / file.path).num_rows for file in files)
    return table.count()


def test_a_whole_store_verifies_and_each_run_gives_the_head(pets):
    first, idle, second = thence.history(pets.store)
    assert (idle["previous"], first["previous"]) == ([first["head"]], [])
    assert idle["head"] in second["previous"]
    report = thence.verify(pets.store, head=first["head"], repair=True)
    assert (report["ok"], report["heads"], report["repair"]) == (True, [second["head"]], None)
    assert rows_for_delta(pets.store) > 0


PARTS = {
    "commit": "_delta_log/*2.json",
    "manifest": "_thence/manifests/{run}*",
    "facts": "data/{run}/round*/*.parquet",
    "plan": "_thence/plans/*",
}


@pytest.mark.parametrize(
    ("part", "damage", "by_full_run"),
    [
        ("commit", "is cut short", True),
        ("commit", "is missing", False),
        ("manifest", "is cut short", False),
        ("manifest", "is missing", True),
        ("facts", "is cut short", True),
        ("facts", "is missing", False),
        ("plan", "is cut short", False),
    ],
)
def test_no_run_takes_a_broken_version_for_unchanged(pets, part, damage, by_full_run):
    file = one(pets, PARTS[part])
    file.unlink() if damage == "is missing" else file.write_bytes(b"")
    with pytest.raises(thence.DamageError, match=f"{file.name} {damage}.*verify --repair"):
        pets.reason()
    assert named(pets) == {file: damage}
    if part == "facts":
        with pytest.raises(thence.DamageError, match=damage):
            thence.graph(pets.store)

    record = (
        pets.reason(full=True) if by_full_run else thence.verify(pets.store, repair=True)["repair"]
    )
    assert [each["problem"] for each in record["repair"]["found"]] == [damage]
    assert (record["version"], pets.inferred, named(pets)) == (3, PETS, {})
    assert inferred(pets.store, 1) == {":tom rdf:type :Pet"}
    assert thence.explain(":kit", "a", ":Pet", pets.store, life=True)["holds"]
    assert rows_for_delta(pets.store) > 0
    assert pets.reason(keep_versions=1)["status"] == "unchanged"
    assert named(pets) == {}


def test_a_store_of_which_every_file_was_emptied_is_rebuilt_from_the_inputs(pets):
    for file in filter(Path.is_file, pets.store.rglob("*")):
        file.write_bytes(b"")
    with pytest.raises(thence.InputError, match="reason --full"):
        thence.verify(pets.store, repair=True)
    assert pets.reason(full=True)["repair"]["whole"] == 0
    assert (pets.inferred, named(pets), len(thence.history(pets.store))) == (PETS, {}, 1)
    assert rows_for_delta(pets.store) > 0


def test_a_lost_log_is_written_again_from_the_chain(pets):
    shutil.rmtree(pets.store / "_delta_log")
    assert thence.verify(pets.store, repair=True)["ok"]
    assert [len(inferred(pets.store, version)) for version in (1, 2, 3)] == [1, 2, 2]


@pytest.mark.parametrize(
    ("number", "change"),
    [
        (0, lambda record: record["by"].update(user="another")),
        (0, lambda record: record.pop("head")),
        (1, None),
        (2, lambda record: record["inputs"][0].update(sha256="0" * 64)),
        (2, None),
    ],
)
def test_an_altered_or_deleted_record_is_named_and_restored(pets, number, change):
    history, file = thence.history(pets.store), one(pets, "_thence/runs/{run}.json", number)
    edit(file, change) if change else file.unlink()
    assert named(pets) == {file: "was altered" if change else "is missing"}
    assert named(pets, repair=True) == {}
    *restored, repair = thence.history(pets.store)
    assert (restored, repair["status"]) == (history, "unchanged")
    assert [pets.store / each["path"] for each in repair["repair"]["found"]] == [file]


def test_an_unfinished_record_cannot_stand_in_for_a_sealed_one(pets):
    file = one(pets, "_thence/runs/{run}.json", 1)
    (pending := pets.store / "_thence/pending" / file.stem).mkdir()
    edit(file.rename(pending / "record.json"), lambda record: record["by"].update(user="another"))
    assert named(pets) == {file: "is missing"}


def test_a_damaged_checkpoint_is_named_and_dropped(pets, monkeypatch):
    monkeypatch.setattr("thence._store.log._VERSIONS_PER_CHECKPOINT", 3)
    pets.reason(full=True)
    assert named(pets) == {}
    (file := one(pets, "_delta_log/*.checkpoint.parquet")).write_bytes(b"")
    assert list(named(pets)) == [file]
    assert (named(pets, repair=True), rows_for_delta(pets.store) > 0) == ({}, True)


def test_a_run_that_is_deleted_with_its_link_leaves_a_gap_that_stays_on_record(pets):
    record = thence.history(pets.store)[1]
    link = pets.store / chain.path_of(record["head"])
    link.unlink()
    (pets.store / chain.record_path(record["run"])).unlink()
    assert named(pets) == {link: "is missing"}
    report = thence.verify(pets.store, repair=True)
    assert (report["ok"], [pets.store / each["path"] for each in report["lost"]]) == (True, [link])


def test_only_a_head_kept_elsewhere_shows_that_the_chain_was_cut_back(pets, original):
    head = pets.reason()["head"]
    shutil.rmtree(pets.store)
    shutil.copytree(original.store, pets.store)
    assert thence.verify(pets.store)["ok"]
    assert not thence.verify(pets.store, head=head)["ok"]


def test_an_edited_term_is_named(pets):
    file = one(pets, "data/{run}/terms*/*.parquet")
    terms = pq.read_table(file)
    edited = [term.replace("kit", "kat") for term in terms["term"].to_pylist()]
    pq.write_table(terms.set_column(1, "term", pa.array(edited)), file)
    assert list(named(pets)) == [file]


def test_a_changed_byte_is_named_and_not_built_upon(pets, tmp_path):
    file = one(pets, "data/{run}/assertions*/*.parquet")
    file.write_bytes(file.read_bytes().replace(b"parquet-cpp", b"parquet-CPP"))
    assert named(pets) == {file: "was altered"}
    with pytest.raises(thence.DamageError, match="was altered"):
        thence.reason(pets.inputs / "a.ttl", pets.store, classifier="never")
    record = pets.reason(full=True)
    assert (record["repair"]["whole"], record["added"], pets.inferred) == (1, 2, PETS)


@pytest.mark.parametrize(("old", "new"), [('time":"2', 'time":"1'), ('"facts"', '"removed"')])
def test_an_edited_commit_is_named(pets, old, new):
    file = pets.store / "_delta_log/00000000000000000001.json"
    file.write_text(file.read_text().replace(old, new))
    assert list(named(pets)) == [file]


def test_the_commands_print_the_head_and_the_damage(pets):
    def command(*arguments):
        done = CliRunner().invoke(app, [*arguments, "--store", str(pets.store)])
        return done.exit_code, done.stdout

    _, printed = command("reason", str(pets.inputs), "--classifier", "never")
    line = f"Chain head: {thence.history(pets.store)[-1]['head']}\n"
    assert line in printed
    assert line in command("verify")[1]
    (file := one(pets, "_thence/runs/{run}.json")).unlink()
    status, printed = command("verify")
    assert (status, f"{file.name} is missing" in printed) == (1, True)
    assert command("verify", "--repair")[0] == 0


def test_a_table_of_another_s_is_not_repaired(pets, tmp_path):
    from deltalake import write_deltalake

    write_deltalake(tmp_path / "table", pa.table({"a": [1]}))
    with pytest.raises(thence.InputError, match="Thence did not write"):
        thence.reason(pets.inputs, tmp_path / "table", full=True)
    assert DeltaTable(tmp_path / "table").count() == 1


@pytest.fixture
def old(tmp_path):
    workspace = Workspace(tmp_path)
    shutil.copytree(Path(__file__).parent / "format-1", workspace.store)
    write(workspace.inputs / "new.ttl", [":Cat rdfs:subClassOf :Pet . :tom a :Cat . :kit a :Cat ."])
    return workspace


def test_the_chain_takes_in_the_history_of_format_1(old):
    report = thence.verify(old.store)
    assert (report["ok"], report["files_without_checksum"]) == (True, report["files"])
    old.reason()
    assert (named(old), rows_for_delta(old.store) > 0) == ({}, True)
    file = one(old, "_thence/runs/{run}.json", 2)
    edit(file, lambda record: record["by"].update(user="another"))
    assert named(old) == {file: "was altered"}


@pytest.mark.parametrize("place", ["disk", pytest.param("S3", marks=pytest.mark.slow)])
def test_a_table_of_format_1_gains_the_new_columns_and_statistics(old, place, request):
    store, settings = str(old.store), None
    if place == "S3":
        bucket = request.getfixturevalue("s3_bucket")
        for file in filter(Path.is_file, old.store.rglob("*")):
            bucket.put(f"kb/{file.relative_to(old.store)}", file.read_bytes())
        store, settings = f"{bucket.url}/kb", s3.delta_settings()
    assert thence.reason(old.inputs, store, classifier="never").version == 3
    old.put("more.ttl", ":rex a :Cat .")
    thence.reason(old.inputs, store, classifier="never")
    table = DeltaTable(store, storage_options=settings)
    assert {field.name for field in table.schema().fields} == {"part"}.union(*COLUMNS.values())
    assert table.count() == table.to_pyarrow_table(engine="datafusion").num_rows > 0
    assert thence.verify(store)["ok"]


def test_a_store_of_format_1_recovers_from_a_power_cut(old):
    run = run_of(old, 1)
    for pattern in ("_delta_log/*2.json", f"_thence/*/{run}.json", f"data/{run}/*/*"):
        for file in old.store.glob(pattern):
            file.write_bytes(b"")
    with pytest.raises(thence.DamageError, match="is cut short"):
        old.reason()
    assert old.reason(full=True)["repair"]["whole"] == 1
    assert (old.inferred, named(old), rows_for_delta(old.store) > 0) == (PETS, {}, True)
    assert ":kit rdf:type :Pet" in inferred(old.store, 1)


def test_all_that_a_version_needs_is_forced_to_disk_before_its_commit(pets, tmp_path, monkeypatch):
    forced, link, commits = set(), os.link, []

    def commit(partial, name):
        commits.append(name)
        before[name] = {*forced}
        forced.discard(name.parent.stat().st_ino)
        link(partial, name)

    before = {}
    monkeypatch.setattr(os, "fsync", lambda descriptor: forced.add(os.fstat(descriptor).st_ino))
    monkeypatch.setattr(os, "link", commit)
    store = tmp_path / "new"
    record = thence.reason(pets.inputs, store, classifier="never").record
    needed = [*Store(str(store)).manifest(1).paths, *record["checksums"]]
    needed += [chain.path_of(record["head"]), commits[-1].relative_to(store)]
    places = {store / each for path in needed for each in (path, *Path(path).parents)}
    assert {place.stat().st_ino for place in places} <= before[commits[-1]] | {
        commits[-1].parent.stat().st_ino
    }
    assert commits[-1].parent.stat().st_ino in forced
