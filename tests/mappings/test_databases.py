import json
import pickle
import sqlite3
from contextlib import closing

import duckdb
import pytest

import thence
from tests import command
from tests.random_graphs import EX
from tests.services.postgresql import PASSWORD
from thence import InputError, ServiceError
from thence._tables import drivers
from thence._tables.databases import DatabaseUrl

PEOPLE = """
    CREATE TABLE people (nr INTEGER PRIMARY KEY, id TEXT, v DOUBLE PRECISION);
    INSERT INTO people VALUES (1, '007', 0.1), (2, 'b', NULL);"""


class FileDatabase:
    def __init__(self, kind, path):
        self.url, self.place, self._kind = f"{kind}:///{path}", str(path), kind

    def execute(self, script):
        if self._kind == "sqlite":
            with closing(sqlite3.connect(self.place)) as connection:
                connection.executescript(script)
        else:
            with duckdb.connect(self.place) as connection:
                connection.execute(script)


@pytest.fixture(params=["sqlite", "duckdb", pytest.param("postgresql", marks=pytest.mark.slow)])
def database(request, project, tmp_path):
    kind = request.param
    made = (
        request.getfixturevalue(kind)
        if kind == "postgresql"
        else FileDatabase(kind, tmp_path / "db")
    )
    made.execute(PEOPLE)
    project.options["database"] = f"crm={made.url}"
    project.map_one("{access: crm, table: people}", "ex:v, $(V)")
    return made


def test_an_update_is_followed_and_explained(project, database):
    assert project.triples() == {':007 :v "1.0E-1"^^xsd:double'}
    assert project.reason()["status"] == "unchanged"
    database.execute("UPDATE people SET v = 2 WHERE nr = 2")
    assert project.reason()["added"] == 1
    (step,) = thence.explain(f"<{EX}b>", f"<{EX}v>", '"2.0E0"^^xsd:double', store=project.store)[
        "steps"
    ]
    (row,) = step["sources"][0]["rows"]
    assert (row["table"], row["key"]) == (f"{database.place}/people", "nr=2")
    files = [path for path in project.store.rglob("*") if path.is_file()]
    assert not any(PASSWORD.encode() in path.read_bytes() for path in files)


def test_errors_leave_everything_as_it_was(project, database):
    before, good = project.triples(), project.mapping.read_text()
    for source, column, message in (
        ("table: peple", "v", "peple: there is no such table; did you mean 'people'"),
        ("table: 'people; DROP TABLE people'", "v", "there is no such table"),
        ("table: people", "idd", "there is no column 'idd'; did you mean 'id'"),
        ("query: 'DELETE FROM people RETURNING *'", "v", "the query of things: "),
        ("query: 'SELECT * FROM people; DROP TABLE people'", "v", "the query of"),
    ):
        project.map_one(f"{{access: crm, {source}}}", f"ex:v, $({column})")
        with pytest.raises(InputError, match=message):
            project.reason()
    project.mapping.write_text(good)
    assert project.triples(full=True) == before


def test_sqlite_has_a_type_for_each_value(project, tmp_path):
    database = FileDatabase("sqlite", tmp_path / "a b?.db")
    database.execute("CREATE TABLE t (id, v); INSERT INTO t VALUES (1, 5), (2, 'x'), (3, x'0a')")
    project.map_one("{query: 'SELECT * FROM t; '}", "ex:v, $(v)")
    assert project.objects(database=database.place) == [
        '"0A"^^xsd:hexBinary',
        '"5"^^xsd:integer',
        '"x"',
    ]


def test_a_query_to_duckdb_reads_no_file(project, tmp_path):
    database = FileDatabase("duckdb", tmp_path / "db")
    database.execute(PEOPLE)
    other = project.put("../other.csv", "id\na\n")
    project.map_one(f"{{query: \"SELECT * FROM '{other}'\"}}", "a, ex:A")
    with pytest.raises(InputError, match="Permission"):
        project.reason(database=database.url)
    assert project.reason(database=database.url, allow_local_files=True)["asserted"] == 1


@pytest.mark.slow
def test_the_types_of_postgresql(project, postgresql):
    values = {
        '"1.50"^^xsd:decimal': "1.50::numeric(8, 2)",
        '"2026-04-03T07:30:00Z"^^xsd:dateTime': "'2026-04-03 09:30+02'::timestamptz",
        '"00000000-0000-0000-0000-0000000000ab"': "'000000000000000000000000000000ab'::uuid",
        '"0AFF"^^xsd:hexBinary': "decode('0aff', 'hex')",
        '"P1D"': "'1 day'::interval",
        '"{1,2}"': "ARRAY[1, 2]",
        '"glad"': "'glad'::mood",
        '"[1]"': "'[1]'::jsonb",
    }
    columns = ", ".join(f"{value} AS c{n}" for n, value in enumerate(values.values()))
    postgresql.execute(
        f"CREATE TYPE mood AS ENUM ('glad'); CREATE VIEW t AS SELECT 1 id, {columns}"
    )
    project.map_one("{table: public.t}", *(f"ex:c{n}, $(c{n})" for n in range(len(values))))
    assert project.objects(database=postgresql.url) == sorted(values)


@pytest.mark.slow
@pytest.mark.parametrize("is_cut_off", [False, True])
def test_all_tables_are_of_one_snapshot(project, postgresql, monkeypatch, is_cut_off):
    postgresql.execute(f"{PEOPLE} CREATE TABLE others AS SELECT 'c' AS id")
    project.map_one("{table: people}, {table: others}", "a, ex:A")
    original = drivers.Session.rows
    meanwhile = "DELETE FROM others"
    if is_cut_off:
        meanwhile = """SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
            WHERE application_name = 'thence' AND datname = current_database()"""

    def rows(*arguments):
        yield from original(*arguments)
        postgresql.execute(meanwhile)

    monkeypatch.setattr(drivers.Session, "rows", rows)
    if is_cut_off:
        with pytest.raises(ServiceError, match="reading from postgresql://thence@"):
            project.reason(database=postgresql.url)
    else:
        assert project.reason(database=postgresql.url)["asserted"] == 3


@pytest.mark.slow
def test_the_command_takes_a_database_and_needs_no_input(project, postgresql, monkeypatch):
    postgresql.execute(PEOPLE)
    project.map_one("{access: crm, table: people}", "a, ex:A", subject="$(id)")
    arguments = (
        "reason",
        "--mapping",
        project.mapping,
        "--base",
        EX,
        "--profile",
        "none",
        "--json",
    )
    done = command.thence(*arguments, "--database", f"crm={postgresql.url}")
    assert (json.loads(done.stdout)["asserted"], PASSWORD in done.stdout) == (2, False)
    monkeypatch.setenv("THENCE_DATABASE_CRM", postgresql.url)
    assert project.triples(base=EX) == {":007 rdf:type :A", ":b rdf:type :A"}


@pytest.mark.slow
def test_postgresql_is_only_read(project, postgresql):
    postgresql.execute("CREATE SEQUENCE numbers")
    project.map_one("{query: \"SELECT nextval('numbers') AS id\"}", "a, ex:A")
    with pytest.raises(InputError, match="read-only transaction"):
        project.reason(database=postgresql.url)
    with pytest.raises(ServiceError, match="password authentication failed") as raised:
        project.reason(database=postgresql.url.replace(PASSWORD, "wrong-one"))
    assert "wrong-one" not in str(raised.value)


@pytest.mark.parametrize(
    "text",
    [
        "postgresql://me:a%2Fb@c@db:5/crm?sslmode=require",
        "postgres+psycopg://me@db:5/crm?password=a/b@c&sslmode=require",
    ],
)
def test_a_url_keeps_its_password_apart(text):
    url = pickle.loads(pickle.dumps(DatabaseUrl.parse(text)))
    assert json.dumps(url) == '"postgresql://me@db:5/crm?sslmode=require"'
    assert url.secrets == {"password": "a/b@c"}


@pytest.mark.parametrize(
    "text",
    ["mysql://me:hidden@db/a", f"postgresql://{'me' * 30}:hid/den@db/a", "postgres://me:1?hid/@db"],
)
def test_a_url_that_is_not_understood_is_not_repeated(text):
    with pytest.raises(InputError) as raised:
        DatabaseUrl.parse(text)
    assert "hid" not in str(raised.value)
