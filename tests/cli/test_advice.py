"""A newcomer's mistakes get a message that says what to do instead."""

import re

import pytest
from click.testing import CliRunner

import thence
from thence._cli import app
from thence._formats.swrl_text import parse_swrl
from thence._sparql.evaluate import parse
from thence._syntax.sparql.rule_sets import RuleSetParser

PREFIXES = {"": "http://example.org/"}
HEADER = "@prefix : <http://example.org/> .\n"
MAPPING = "mappings: {m: {sources: [book.xlsx], po: [[a, 'http://example.org/A']]}}"


def says(advice):
    return pytest.raises(thence.InputError, match=re.escape(advice))


@pytest.mark.parametrize(
    ("rule", "advice"),
    [
        ("age(?p, ?a) ^ ?a > 17 -> Adult(?p)", "compare with a built-in"),
        ("age(?p, ?a) -> next(?p, ?a + 1)", "compute with a built-in"),
        ("A(?p) and B(?p) -> C(?p)", "join atoms with ^"),
        ("A(?p) v B(?p) -> C(?p)", "a rule for each alternative"),
        ("A(?p) ^ not(B(?p)) -> C(?p)", "SPARQL-RL"),
        ("A(?p) ^ ¬B(?p) -> C(?p)", "SPARQL-RL"),
        ("C(?p) :- A(?p).", "the conditions come first"),
        ("A(?p) value(?p) -> C(?p)", "but found 'value'\n"),
    ],
)
def test_habits_of_other_languages_in_swrl(rule, advice):
    with says(advice):
        parse_swrl(rule, "rules.swrl", lent=PREFIXES)


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ("?p :age ?a BIND (?a + 1 AS ?b)", "write SET"),
        ("?p :age ?a FILTER NOT EXISTS { ?p a :B }", "write NOT { pattern }"),
        ("?p :age ?a OPTIONAL { ?p a :B }", "a rule for each alternative"),
        ("{ ?p a :B } UNION { ?p a :C }", "a rule for each alternative"),
        ("?p :age ?a SET (?n := COUNT(?a))", "COUNT belongs in the square brackets of GROUP BY"),
        ("?p :age ?a FILTER (?a == 1)", "equality is written ="),
    ],
)
def test_habits_of_sparql_in_sparql_rl(body, advice):
    parser = RuleSetParser(f"RULE {{ ?p a :A }} WHERE {{ {body} }}", "rules.srl", PREFIXES)
    with says(advice):
        list(parser.statements())


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("SELECT ?s, ?o { ?s ?p ?o }", "separate variables with spaces"),
        ("ASK { ?s a Person }", "needs a prefix"),
        ("ASK { ?s ?p ?o FILTER (?o > 1 AND ?o < 5) }", "write &&"),
        ("ASK { ?s ?p ?o FILTER (LOWER(?o)) }", "did you mean LCASE?"),
        ("ASK { ?s ?p ?o FILTER (SUBSTRING(?o, 1)) }", "did you mean SUBSTR?"),
    ],
)
def test_habits_of_sql_in_a_query(query, advice):
    with says(advice):
        parse(query, PREFIXES)


@pytest.mark.parametrize(
    ("name", "text", "is_mapping", "advice"),
    [
        ("a.ttl", HEADER + ':a :b "c .\n', False, "a quotation mark or a bracket is never closed"),
        ("a.ttl", HEADER + ":a :b :c\n:d :e :f .", False, "on the line before"),
        ("a.ttl", HEADER + ":a ex:b :c .", False, "add a @prefix line"),
        ("m.yml", MAPPING, False, "a mapping is given with --mapping"),
        ("t.csv", "id,name\n1,Ann\n", False, "any other table needs --mapping"),
        ("t.csv", "id,name\n1,Ann\n", True, "it is a table; --mapping takes"),
        ("book.xlsx", "PK\x03\x04", False, "save each sheet as CSV"),
        ("m.yml", MAPPING, True, "save each sheet as CSV"),
    ],
)
def test_a_file_that_is_broken_or_in_the_wrong_place(tmp_path, name, text, is_mapping, advice):
    (tmp_path / "book.xlsx").touch()
    (file := tmp_path / name).write_text(text)
    with says(advice):
        thence.reason(**{"mapping" if is_mapping else "inputs": file})


def test_one_of_a_thing_is_singular_and_a_foreign_head_needs_no_repair(tmp_path, monkeypatch):
    def printed(command):
        return CliRunner().invoke(app, command).output

    monkeypatch.chdir(tmp_path)
    (tmp_path / "one.nt").write_text("<urn:a> <urn:b> <urn:c> .\nbad\n")
    assert "set 1 bad line aside" in printed("reason one.nt --skip-bad-lines --store kb")
    assert "bad lines goes with the temporary store" in printed("reason one.nt --skip-bad-lines")
    assert "Wrote 1 triple to" in printed("export --store kb -o out.nt")
    assert "Verified 1 record," in printed("verify --store kb")
    foreign = printed("verify --store kb --head abc")
    assert "is not in the chain" in foreign
    assert "--repair" not in foreign


def test_an_empty_answer_names_what_the_store_never_held(tmp_path):
    (data := tmp_path / "in.ttl").write_text(HEADER + ":ann a :Person ; :age 30 .")
    thence.reason(data, store := tmp_path / "kb")

    def warnings(query):
        return CliRunner().invoke(app, ["query", query, "--store", str(store)]).stderr

    assert "never held the name :Persn; did you mean :Person?" in warnings("ASK { ?s a :Persn }")
    assert "warning" not in warnings("SELECT * { ?s a :Person ; :age 31 }")


def test_a_misspelt_datatype_in_a_mapping(tmp_path):
    (tmp_path / "t.csv").write_text("at\n2026-03-01T09:30:00\n")
    (mapping := tmp_path / "m.yml").write_text(
        "mappings: {m: {sources: [t.csv], po: [[rdfs:label, $(at), xsd:datetime]]}}"
    )
    [warning] = thence.reason(mapping=mapping).record["warnings"]
    assert "m.yml: xsd:datetime is no known datatype; did you mean 'xsd:dateTime'?" in warning


def test_a_clash_says_what_its_rule_means(tmp_path):
    (data := tmp_path / "in.ttl").write_text(
        HEADER + ':ann :age "ten"^^<http://www.w3.org/2001/XMLSchema#integer> .'
    )
    with pytest.raises(thence.InconsistentError) as raised:
        thence.reason(data)
    assert "why:   A literal is no member of a datatype that lacks its value." in str(raised.value)
    assert "hint:  'ten' is no xsd:integer" in str(raised.value)


def test_a_violations_proof_shows_no_internal_name(tmp_path):
    (data := tmp_path / "in.ttl").write_text(
        HEADER + "@prefix sh: <http://www.w3.org/ns/shacl#> . :S sh:targetNode :a ; sh:class :K ."
    )
    thence.reason(data, store := tmp_path / "kb")
    proof = CliRunner().invoke(app, ["explain", "--violations", ":a", "--store", str(store)]).stdout
    assert "targets(:a)   by targets of shape S" in proof
    assert "_:thence" not in proof


def test_a_plans_rules_have_one_line_for_the_standard_datatypes(tmp_path):
    (data := tmp_path / "in.ttl").write_text(HEADER + ":ann :age 30 .")
    listed = CliRunner().invoke(app, ["plan", str(data), "--show", "rules"]).stdout
    assert listed.count("dt-not-type") == 1
