"""A table that changes: only the difference goes on, and proofs end at the row."""

import os
import random

import pyarrow as pa
import pytest
from deltalake import DeltaTable, write_deltalake

import thence
from tests.mappings.mapping import Project
from tests.random_graphs import EX
from thence._store.store import Store
from thence._tables.reading import Reader

TEAMS = """
    person:
      sources: people.csv
      s: ex:p$(id)
      po:
        - [ex:name, $(name)]
        - p: ex:in
          o:
            mapping: team
            condition: {function: equal, parameters: [[str1, $(team)], [str2, $(code)]]}
    team:
      sources: teams/*.csv
      s: ex:t$(title)
      po: [[ex:code, $(code)]]
"""


@pytest.fixture
def pieces_read(monkeypatch):
    names, original = [], Reader.rows

    def rows(self, piece, *rest):
        names.append(piece.name.rpartition("/")[2])
        return original(self, piece, *rest)

    monkeypatch.setattr(Reader, "rows", rows)
    return names


@pytest.fixture
def teams(project):
    project.put("people.csv", "id,name,team\n" + "".join(f"{n},N{n},x\n" for n in range(20)))
    project.put("teams/a.csv", "code,title\nx,X\ny,Y\n")
    project.map(TEAMS)
    project.reason()
    return project


def sources_of(project, *triple):
    (step,) = thence.explain(*triple, store=project.store)["steps"]
    return step["sources"]


def test_random_edits(tmp_path, engine_name, monkeypatch):
    monkeypatch.setattr("thence._facts.compaction._LARGEST_SHARE_WITHDRAWN", 0.9)
    project, chance = Project(tmp_path, engine=engine_name), random.Random(1)
    project.map(TEAMS)
    people, teams = [("1", "a b", "x")], {"a": [("x", "X")], "b": []}
    for _ in range(14 if engine_name == "duckdb" else 2):
        for rows, domains in (
            (people, ("123", "ab", "xy")),
            *((t, ("xy", "XY")) for t in teams.values()),
        ):
            if chance.random() < 0.7:
                rows.insert(0, tuple(map(chance.choice, domains)))
            if len(rows) > 1 and chance.random() < 0.6:
                rows.pop(chance.randrange(len(rows)))
        project.put("people.csv", "\n".join(map(",".join, [("id", "name", "team"), *people])))
        for name, rows in teams.items():
            project.put(f"teams/{name}.csv", "\n".join(map(",".join, [("code", "title"), *rows])))
        every = teams["a"] + teams["b"]
        assert project.triples() == {
            *(f':p{n} :name "{name}"' for n, name, _ in people),
            *(f':t{title} :code "{code}"' for code, title in every),
            *(f":p{n} :in :t{title}" for n, _, team in people for c, title in every if c == team),
        }
    records = Store(str(project.store)).records()
    assert all(record["mode"] != "full" for record in records[1:])
    assert thence.verify(project.store)["ok"]


def test_only_changed_files_are_read_and_only_new_rows_mapped(teams, pieces_read):
    os.utime(teams.folder / "people.csv")
    assert teams.reason()["status"] == "unchanged"
    teams.put("teams/b.csv", "code,title\ny,Y\nz,Z\n")
    record = teams.reason()
    assert (record["mode"], record["added"], pieces_read) == ("incremental", 1, ["b.csv"])
    assert [each["triples"] for each in record["inputs"]] == [40, 3]


def test_a_changed_mapping(teams, pieces_read):
    teams.map(TEAMS.replace("ex:name", "ex:called"))
    record = teams.reason()
    assert (record["mode"], record["added"], record["retracted"]) == ("incremental", 20, 20)
    assert pieces_read == ["people.csv"]
    teams.map(TEAMS.replace("ex:t$", "ex:team$"))
    before = teams.triples()
    assert {":p1 :in :teamX", ':p1 :name "N1"'} < before
    assert (len(before), teams.triples(full=True)) == (42, before)
    teams.reason(teams.put("a.nt", "<a:a> <a:b> <a:c> ."), mapping=None)
    assert len(teams.triples(full=False, inputs=teams.folder / "a.nt", mapping=None)) == 1


def test_a_delta_table_is_read_file_by_file(project, pieces_read):
    path = project.folder / "t"
    for start in (0, 10):
        rows = pa.table({"id": range(start, start + 10), "v": ["old"] * 10})
        write_deltalake(path, rows, mode="append")
    project.map_one("t", "ex:v, $(v)")
    project.reason()
    DeltaTable(path).update({"v": "'new'"}, predicate="id = 12")
    record = project.reason()
    assert (record["added"], record["retracted"], len(pieces_read)) == (1, 1, 3)
    (source,) = sources_of(project, f"<{EX}12>", f"<{EX}v>", '"new"')
    assert source["rows"] == [{"table": str(path), "row": None, "key": "id=12", "version": "2"}]


def test_the_limit_on_retraction_guards_each_table(teams):
    teams.put("teams/a.csv", "code,title\nx,X\n")
    with pytest.raises(thence.LimitError, match=r"1 of the 2 triples of .*teams/\*.csv \(50%\)"):
        teams.reason(max_retract=0.4)
    assert teams.reason(max_retract=0.5)["retracted"] == 1


def test_a_proof_names_the_rows_where_they_are_now(teams):
    teams.put("people.csv", "Title\nid,name,team\n\n9,New,y\n0,N0,x\n")
    teams.reason()
    (source,) = sources_of(teams, f"<{EX}p0>", f"<{EX}in>", f"<{EX}tX>")
    assert (source["mapping"], source["map"]) == (str(teams.mapping), "person")
    assert [(row["table"], row["row"], row["key"]) for row in source["rows"]] == [
        (str(teams.folder / "people.csv"), 5, "id=0"),
        (str(teams.folder / "teams/a.csv"), 2, "title=X"),
    ]
