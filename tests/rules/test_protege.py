"""What Protégé and its tools save."""

import pytest

import thence
from tests.rules.cases import EX, HEADER, read, swrl, texts
from tests.stores import Workspace


def test_rules_borrow_prefixes_and_follow_them_when_they_change(tmp_path):
    space = Workspace(tmp_path)
    (space.inputs / "a.swrl").write_text("Order(?o) -> e:Document(?o)")
    ontology = space.inputs / "z.ttl"
    text = f"@prefix : <{EX.address}> . @prefix e: <{EX.address}%s> . :o a :Order ."
    for stem in ("", "old"):
        ontology.write_text(text % stem)
        space.reason()
        assert {t for t in space.inferred if t.startswith(":o")} == {f":o rdf:type :{stem}Document"}
    assert space.reason()["mode"] == "unchanged"
    ontology.write_text(f"@prefix : <{EX.address}> . :o a :Order .")
    with pytest.raises(thence.InputError, match="line 1, column 14: the prefix 'e:' is not"):
        space.reason()


def test_an_ontology_lends_its_iri_and_goes_before_data(tmp_path):
    space = Workspace(tmp_path)
    (space.inputs / "rules.swrl").write_text("-> A(a)")
    (space.inputs / "o.ofn").write_text(f"Ontology(<{EX.address}>)")
    space.reason()
    assert ":a rdf:type :A" in space.inferred
    (space.inputs / "data.ttl").write_text("@prefix : <urn:data:> . :x :p :y .")
    (space.inputs / "o.ofn").write_text(f"Prefix(:=<{EX.address}>) Ontology(<urn:o>)")
    space.reason()
    assert ":a rdf:type :A" in space.inferred


def test_temporal_builtins_run_beside_the_librarys_properties(tmp_path):
    space = Workspace(tmp_path)
    (space.inputs / "data.ttl").write_text(
        f'{HEADER} :e1 temporal:hasTime "2026-01-01T00:00:00"^^xsd:dateTime .'
        ':e2 temporal:hasTime "2026-01-04T00:00:00"^^xsd:dateTime .'
    )
    (space.inputs / "rules.swrl").write_text(
        "temporal:hasTime(?a, ?s) ^ temporal:hasTime(?b, ?t) ^ temporal:before(?s, ?t) ^ "
        'temporal:duration(?n, ?s, ?t, "Days") -> days(?a, ?n)'
    )
    space.reason()
    assert [t for t in space.inferred if ":days" in t] == [':e1 :days "3"^^xsd:integer']


@pytest.mark.parametrize("name", ["differentFrom", "sameAs"])
def test_equalities_saved_as_builtins(name):
    rule = f"p(?x, ?y) ^ swrlb:{name}(?x, ?y) -> A(?x)"
    expected = [f":p(?x, ?y) ^ {name}(?x, ?y) -> :A(?x)"]
    assert texts(swrl(rule)) == expected
    in_owl = [(s, p, o.replace("2003/11/swrlb", "2002/07/owl")) for s, p, o in swrl(rule)]
    assert texts(in_owl) == expected


def test_protege_3_queries_are_sqwrl():
    rules, [unused] = read(swrl("A(?x) -> query:select(?x)"))
    assert not rules
    assert "SQWRL" in unused.reason


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("swrlb:now(?t)", "none that reads the clock"),
        ('temporal:before(?t, "now")', "not read from the clock"),
        ('temporal:add(?u, ?t, 1, "Weeks")', "is no granularity; use one of Years"),
        ("temporal:befor(?t, ?t)", r"did you mean temporal:before\?"),
    ],
)
def test_what_cannot_run_says_why(call, message):
    with pytest.raises(thence.InputError, match=message):
        read(swrl(f"p(?x, ?t) ^ {call} -> A(?x)"))
