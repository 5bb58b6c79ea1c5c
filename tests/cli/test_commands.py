import json

import pytest

from tests.command import thence
from tests.random_graphs import EX, write
from tests.stores import triples

PETS = (":Cat rdfs:subClassOf :Pet .", ':tom a :Cat ; :age "03"^^xsd:int .')


@pytest.fixture(scope="module")
def pets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pets")
    done = thence("reason", write(folder / "pets.ttl", PETS), "--store", folder / "store")
    return folder, done


def test_reason_ends_in_a_table_of_rounds_and_says_nothing_else(pets):
    _, done = pets
    assert done.stdout.startswith("round   new triples   seconds\n")
    assert done.stdout.endswith(": 3 asserted and 1 inferred triples.\n")
    assert done.stderr == ""


def test_a_run_with_no_change_loads_no_engine(pets):
    folder, _ = pets
    arguments = ("reason", folder / "pets.ttl", "--store", folder / "store", "--json")
    done = thence(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    record = json.loads(done.stdout)
    assert (record["status"], record["version"], record["rounds"]) == ("unchanged", 1, [])
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert imported.isdisjoint({"duckdb", "pyarrow", "sqlglot", "deltalake", "rdflib"})


def test_export_keeps_the_lexical_form_and_can_choose_a_kind(pets, tmp_path):
    store, output = pets[0] / "store", tmp_path / "out.nt"
    thence("export", "--store", store, "--output", output, "--only", "asserted")
    assert '"03"^^<http://www.w3.org/2001/XMLSchema#int>' in output.read_text()
    thence("export", "--store", store, "--output", output, "--only", "inferred")
    assert output.read_text().split()[:3:2] == [f"<{EX}tom>", f"<{EX}Pet>"]


def test_query_takes_text_with_the_stores_prefixes(pets):
    done = thence(
        "query", "SELECT ?x { ?x a :Pet }", "--store", pets[0] / "store", "--format", "tsv"
    )
    assert done.stdout.split() == ["?x", f"<{EX}tom>"]


@pytest.mark.parametrize(("kind", "status"), [(":Pet", 0), (":Dog", 1)])
def test_entails_answers_by_its_exit_status(pets, tmp_path, kind, status):
    conclusion = write(tmp_path / "conclusion.ttl", [f"[] a {kind} ."])
    done = thence("entails", pets[0] / "pets.ttl", "--conclusion", conclusion, status=status)
    assert done.stdout == ("not entailed\n" if status else "entailed\n")


@pytest.mark.parametrize(
    ("name", "statements", "options", "status", "message"),
    [
        ("bad.ttl", [":a :b ."], [], 2, "bad.ttl"),
        ("bad.swrl", ["Cat(?x) -> owns(?y, ?x)"], [], 2, "?y"),
        ("bad.ttl", [":Cat owl:disjointWith :Pet ."], [], 3, "cax-dw about :tom"),
        ("bad.ttl", [":Cat a owl:Class ; owl:subClassOf :Pet ."], ["--strict"], 2, "subClassOf"),
        (
            "bad.swrl",
            ["age(?x, ?a) ^ swrlb:add(?b, ?a, 1) -> age(?x, ?b)"],
            ["--max-rounds", "3"],
            4,
            "swrlb:add",
        ),
    ],
)
def test_a_run_that_fails_says_why_and_changes_nothing(
    pets, tmp_path, name, statements, options, status, message
):
    folder, _ = pets
    inputs = (folder / "pets.ttl", write(tmp_path / name, statements))
    output = tmp_path / "out.ttl"
    arguments = ("--store", folder / "store", "--output", output, "--classifier", "never", *options)
    done = thence("reason", *inputs, *arguments, status=status)
    assert message in done.stderr
    assert done.stdout == ""
    assert not output.exists()
    assert len(triples(folder / "store")) == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reason", "nowhere.ttl"], "nowhere.ttl"),
        (["reason", "a.ttl", "--engine", "pandas"], "--engine"),
        (["reason", "a.ttl", "--max-retract", "20"], "a share from 0 to 1"),
        (["query", "missing.rq", "--store", "."], "no such query file"),
        (["export", "--store", "nowhere", "--output", "a.nt"], "there is no store"),
    ],
)
def test_bad_usage_is_status_2(tmp_path, arguments, message):
    assert message in thence(*arguments, status=2, cwd=tmp_path).stderr
