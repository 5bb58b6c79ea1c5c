"""Violations as results of runs: the record, the options, and the commands."""

import json

import pytest

import thence
from tests.command import thence as command
from tests.shapes.cases import put, violations
from tests.stores import Workspace
from thence.airflow import _reporting

SHAPES = """:AccountShape sh:targetClass :Account ;
    sh:property [ sh:path :holder ; sh:minCount 1 ; sh:message "%s" ] ;
    sh:sparql [ sh:message "Overdrawn by {?value}"@en ;
        sh:select "SELECT $this ?value { $this :balance ?value FILTER(?value < 0) }" ] .
    :NameShape sh:targetObjectsOf :holder ; sh:severity sh:Warning ; sh:nodeKind sh:IRI ."""


@pytest.fixture
def bank(tmp_path):
    workspace = Workspace(tmp_path)
    put(workspace, "shapes.ttl", SHAPES % "No holder")
    put(workspace, "data.ttl", ':a a :Account . :b a :Account ; :holder "Bo" ; :balance -5 .')
    return workspace


def counts(record):
    return [record["violations"][name] for name in ("new", "resolved", "open")]


def test_runs_count_what_is_new_resolved_and_open(bank, engine_name):
    bank.options["engine"] = engine_name
    first = bank.reason()
    assert counts(first) == [3, 0, 3]
    assert [(each["severity"][-9:], each["open"]) for each in first["violations"]["by_shape"]] == [
        ("iolation>", 2),
        ("#Warning>", 1),
    ]
    put(bank, "data.ttl", ':a a :Account . :b a :Account ; :holder "Bo" ; :balance -6 .')
    assert counts(bank.reason()) == [1, 1, 3]
    assert counts(bank.reason()) == [0, 0, 3]
    assert violations(bank.store, 1) == [
        '"Bo" NodeKind',
        ":a MinCount",
        ':b SPARQL "-5"^^xsd:integer',
    ]


def test_violations_outlast_an_edit_to_their_shape_and_go_with_it(bank):
    bank.reason()
    put(bank, "shapes.ttl", ":Other sh:targetNode [] .", SHAPES % "Nobody holds it")
    assert counts(bank.reason()) == [0, 0, 3]
    assert "Nobody holds it" in json.dumps(thence.validate(bank.store))
    bank.delete("shapes.ttl")
    assert counts(bank.reason()) == [0, 3, 0]
    assert thence.validate(bank.store)["conforms"]


def test_fail_commits_nothing_and_skip_checks_nothing(bank):
    with pytest.raises(thence.InconsistentError, match="3 violations"):
        bank.reason(on_violation="fail")
    assert counts(thence.history(bank.store)[-1]) == [3, 0, 3]
    assert not bank.reason(on_violation="skip").get("violations")
    with pytest.raises(thence.InputError, match="no shape was checked in version 1"):
        thence.validate(bank.store)
    assert counts(bank.reason()) == [3, 0, 3]
    with pytest.raises(thence.InconsistentError):
        bank.reason(on_violation="fail")


def test_airflow_is_told_of_new_violations_only(bank):
    first, second = bank.reason(), bank.reason()
    assert _reporting.outcome(first)["violations"] == {"new": 3, "resolved": 0, "open": 3}
    assert "AccountShape>: 2 new" in _reporting.findings(first)["violations"][0]
    assert "violations" not in _reporting.findings(second)
    assert _reporting.metrics(second)["violations.open"] == 3


def test_the_commands_list_and_explain_violations(bank):
    bank.reason()
    store = ("--store", bank.store)
    table = command("validate", *store, "--limit", 2, status=1).stdout
    assert "Overdrawn by -5" in table
    assert table.endswith("Version 1 has 3 violations, of which 2 are listed.\n")
    why = command("explain", "--violations", ":a", "--shape", ":AccountShape", *store).stdout
    assert why.startswith("Violation: :a violates :AccountShape on :holder: No holder\n")
    assert ":a a :Account   asserted in data.ttl" in why
    assert "nothing matches" in why
    assert thence.explain_violations(":nobody", bank.store)["violations"] == []
