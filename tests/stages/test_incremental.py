import os

import pytest

import thence
from tests.stores import Workspace, inferred, triples
from thence._formats import reading
from thence._sources import inputs
from thence._store.snapshot import Snapshot
from thence._store.store import Store


@pytest.fixture
def pets(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("schema.ttl", ":Cat rdfs:subClassOf :Pet .")
    workspace.put("a.ttl", ":tom a :Cat, :Pet . :kit a :Cat .")
    workspace.put("b.ttl", ":kit a :Cat .")
    workspace.reason()
    return workspace


def test_a_fact_stays_while_any_source_asserts_it(pets):
    pets.delete("b.ttl")
    record = pets.reason()
    assert (record["version"], record["added"], record["retracted"]) == (2, 0, 0)
    pets.delete("a.ttl")
    assert pets.reason()["retracted"] == 4
    assert pets.triples == {":Cat rdfs:subClassOf :Pet": False}


def test_a_fact_that_is_no_longer_asserted_but_follows_stays_as_inferred(pets):
    pets.put("a.ttl", ":tom a :Cat .")
    assert pets.reason()["mode"] == "incremental"
    assert pets.inferred == {":tom rdf:type :Pet", ":kit rdf:type :Pet"}
    assert inferred(pets.store, at=1) == {":kit rdf:type :Pet"}


def test_blank_nodes_belong_to_their_file(pets):
    pets.put("a.ttl", "_:stray a :Cat .")
    pets.put("b.ttl", "_:stray a :Cat .")
    pets.reason()
    assert len(pets.inferred) == 2


def test_unchanged_files_are_not_read(pets, monkeypatch):
    read = []
    original = reading.read
    monkeypatch.setattr(reading, "read", lambda s, *rest: read.append(s) or original(s, *rest))
    pets.put("c.ttl", ":new a :Cat .")
    os.utime(pets.inputs / "a.ttl")
    pets.reason()
    assert [split.location for split in read] == [str(pets.inputs / "c.ttl")]
    monkeypatch.setattr(inputs, "digest", lambda location: pytest.fail(f"hashed {location}"))
    stamps = {source.stamp for source in Store(str(pets.store)).manifest(2).sources}
    assert None in stamps or pets.reason()["status"] == "unchanged"


def test_an_edit_that_keeps_size_and_mtime_is_seen(pets):
    before = (pets.inputs / "b.ttl").stat()
    os.utime(pets.put("b.ttl", ":kid a :Cat ."), ns=(before.st_atime_ns, before.st_mtime_ns))
    pets.reason()
    assert ":kid rdf:type :Pet" in pets.inferred


def test_a_run_with_no_change_is_recorded_and_makes_no_version(pets):
    record = pets.reason()
    assert (record["version"], record["rounds"], record["asserted"]) == (1, [], 4)
    assert [r["status"] for r in Store(str(pets.store)).records()] == ["committed", "unchanged"]


def test_axioms_and_rules_come_and_go_without_a_full_run(pets):
    pets.put("schema.ttl", ":Cat rdfs:subClassOf :Hunter .")
    pets.put("rules.swrl", "Hunter(?x) ^ Pet(?x) -> Mouser(?x)")
    assert pets.reason()["mode"] == "incremental"
    hunters = {":tom rdf:type :Hunter", ":kit rdf:type :Hunter"}
    assert pets.inferred == hunters | {":tom rdf:type :Mouser"}
    pets.delete("rules.swrl")
    assert pets.reason()["mode"] == "incremental"
    assert pets.inferred == hunters


def test_a_same_as_group_is_split_in_place(pets):
    pets.put("c.ttl", ":tom owl:sameAs :thomas .")
    assert pets.reason()["mode"] == "incremental"
    assert ":thomas rdf:type :Cat" in pets.inferred
    pets.delete("c.ttl")
    assert pets.reason()["mode"] == "incremental"
    assert pets.inferred == {":kit rdf:type :Pet"}


def test_another_profile_recomputes(pets):
    assert pets.reason(profile="rdfs")["recomputed_because"] == "a setting changed: profile"


def test_a_full_run_gives_the_same_triples(pets):
    before = pets.triples
    record = pets.reason(full=True)
    assert (record["mode"], record["added"], record["retracted"]) == ("full", 0, 0)
    assert pets.triples == before


def test_a_clash_that_was_let_pass_still_fails_a_run_with_no_change(pets):
    pets.put("c.ttl", ":Cat owl:disjointWith :Pet .")
    assert len(pets.reason(on_inconsistency="warn")["clashes"]) == 2
    with pytest.raises(thence.InconsistentError):
        pets.reason()
    pets.delete("c.ttl")
    assert pets.reason()["clashes"] == []


def test_an_emptied_folder_is_an_error_and_no_retraction(pets):
    for name in ("schema.ttl", "a.ttl", "b.ttl"):
        pets.delete(name)
    with pytest.raises(thence.InputError, match="matches no RDF file"):
        pets.reason()
    assert len(pets.triples) == 5


def test_a_run_may_not_retract_more_than_its_share(pets):
    pets.delete("a.ttl")
    with pytest.raises(thence.LimitError, match="2 of 4 asserted"):
        pets.reason(max_retract=0.4)
    assert pets.reason(max_retract=0.5)["version"] == 2


@pytest.mark.slow
def test_compaction_bounds_the_files_and_keeps_every_version(pets):
    expected = {}
    for number in range(2, 18):
        pets.put("c.ttl", *(f":cat{n} a :Cat ." for n in range(number, number + 30)))
        pets.reason()
        expected[number] = {f":cat{n} rdf:type :Pet" for n in range(number, number + 30)}
    files = Store(str(pets.store)).manifest(17).files
    assert max(map(len, files.values())) <= 12
    for version, cats in expected.items():
        assert inferred(pets.store, version) == cats | {":kit rdf:type :Pet"}


def test_old_versions_go_only_with_a_retention(pets):
    for number in (2, 3):
        pets.put("c.ttl", f":cat{number} a :Cat .")
        pets.reason(keep_days=1)
    assert len(triples(pets.store, 1)) == 5
    pets.reason(keep_versions=2)
    with pytest.raises(thence.InputError, match="no longer kept"):
        triples(pets.store, 1)
    assert ":cat2 rdf:type :Pet" in inferred(pets.store, 2)
    store = Store(str(pets.store))
    kept = store.manifest(2).paths | store.manifest(3).paths
    assert set(store.folder.sizes("data")) == kept
    assert len(store.records()) == 4


def test_axioms_that_were_derived_from_data_are_retracted_in_place(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("a.ttl", ":broader rdfs:subPropertyOf rdfs:subClassOf . :tom a :Cat .")
    workspace.put("b.ttl", ":Cat :broader :Pet . :Pet :broader :Animal .")
    workspace.reason()
    assert ":tom rdf:type :Animal" in workspace.inferred
    workspace.put("b.ttl", ":Cat :broader :Pet .")
    assert workspace.reason()["mode"] == "incremental"
    assert workspace.inferred == {":tom rdf:type :Pet", ":Cat rdfs:subClassOf :Pet"}


def test_a_triple_under_rdfs_takes_with_it_only_what_it_alone_implied(tmp_path):
    workspace = Workspace(tmp_path, profile="rdfs")
    workspace.put("a.ttl", ":p rdfs:domain :A . :A rdfs:subClassOf :B . :a a :A ; :p :b .")
    workspace.put("b.ttl", ":d :p :b .")
    workspace.reason()
    workspace.delete("b.ttl")
    record = workspace.reason()
    assert (record["mode"], record["retracted"]) == ("incremental", 3)
    assert sum(record["retraction_rounds"]) < 6


def test_a_changed_list_runs_only_the_rules_that_read_lists_again(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("rule.swrl", "items(?x, ?l) ^ swrlb:length(?n, ?l) -> size(?x, ?n)")
    for members, mode in (("1 2", "full"), ("1 2 3", "incremental"), ("1", "incremental")):
        cells = [f":c{n} rdf:first {n} ; rdf:rest :c{int(n) + 1} ." for n in members.split()]
        last = f":c{len(cells) + 1} "
        workspace.put("a.ttl", ":a :items :c1 .", " ".join(cells).replace(last, "rdf:nil "))
        assert workspace.reason()["mode"] == mode
        assert workspace.inferred == {f':a :size "{len(cells)}"^^xsd:integer'}


def test_a_group_splits_though_a_member_is_in_an_axioms_list(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("a.ttl", ":Pair owl:oneOf (:a :b) . :Other owl:oneOf (:c) .")
    workspace.put("link.ttl", ":a owl:sameAs :c .")
    workspace.reason()
    workspace.delete("link.ttl")
    assert workspace.reason()["mode"] == "incremental"
    assert {t for t in workspace.inferred if t.split()[1] == "rdf:type"} == {
        *(":a rdf:type :Pair", ":b rdf:type :Pair", ":c rdf:type :Other")
    }


@pytest.mark.parametrize(("first", "second"), ["ab", "ba"])
def test_a_triple_that_an_alias_implied_is_stored_once_when_it_is_asserted(tmp_path, first, second):
    workspace = Workspace(tmp_path)
    workspace.put("same.ttl", f":a owl:sameAs :b . :{first} a :C .")
    workspace.put("data.ttl", ":x :p :y .")
    workspace.reason()
    workspace.put("data.ttl", f":{second} a :C .")
    record = workspace.reason()
    assert workspace.inferred == {":b owl:sameAs :a"}
    assert (record["asserted"], record["inferred"], record["added"]) == (3, 1, 0)
    with Snapshot(Store(str(workspace.store))) as snapshot:
        assert not snapshot.engine.rows("SELECT 1 FROM stored GROUP BY s, p, o HAVING COUNT(*) > 1")
