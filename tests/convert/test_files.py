from collections import Counter

import pytest

from tests.convert.peers import spin_texts, triples_in
from tests.rules.cases import EX, HEADER
from thence._convert import convert
from thence._terms.vocabulary import RDF
from thence.errors import InputError


@pytest.fixture
def project(tmp_path):
    (tmp_path / "rules.swrl").write_text(f"{HEADER} R: p(?x, ?y) -> B(?y)")
    (tmp_path / "data.ttl").write_text(f"{HEADER} :a a :A . [] owl:imports <urn:schema> .")
    (tmp_path / "schema.ttl").write_text(
        f"{HEADER} <urn:schema> a owl:Ontology . :p rdfs:domain :A ."
    )
    return tmp_path


@pytest.mark.parametrize("name", ["out.ttl", "out.nt", "out.rdf"])
def test_the_output_is_the_inputs_and_their_rules(project, name):
    inputs = [str(project / "rules.swrl"), str(project / "data.ttl")]
    conversion = convert(inputs, to="spin", output=str(project / name))
    written = triples_in(project / name)
    assert (conversion.rules, conversion.versions, conversion.notices) == (1, 1, ())
    assert (EX.a, RDF.type, EX.A) in written
    assert [host for host, _ in spin_texts(written)] == [EX.A]


@pytest.mark.parametrize("to", ["spin", "shacl"])
def test_converting_again_replaces_the_rules(project, to):
    once, twice = project / "once.ttl", project / "twice.ttl"
    convert([str(project)], to=to, output=str(once))
    convert([str(once)], to=to, output=str(twice))
    assert Counter(p for _, p, _ in triples_in(twice)) == Counter(p for _, p, _ in triples_in(once))


def test_an_earlier_output_does_not_provide_an_import(project):
    output = project / "out.ttl"
    (project / "schema.ttl").rename(output)
    inputs = [str(project / "rules.swrl"), str(project / "data.ttl")]
    [notice] = convert(inputs, to="spin", output=str(output)).notices
    assert "the import <urn:schema> was not read" in notice


def test_a_failure_names_the_file_and_writes_nothing(project):
    (project / "more.swrl").write_text(f"{HEADER} S: A(?x) -> (p some B)(?x)")
    with pytest.raises(InputError, match=r"more\.swrl: rule S cannot be converted"):
        convert([str(project)], to="spin", output=str(project / "out.ttl"))
    assert not (project / "out.ttl").exists()


def test_inputs_without_rules_get_a_notice(project):
    conversion = convert([str(project / "schema.ttl")], to="shacl", output=str(project / "o.ttl"))
    assert conversion.notices == ("the inputs hold no SWRL rule",)


@pytest.mark.parametrize("own", ["", "@prefix : <http://www.w3.org/2002/07/owl#> ."])
def test_rules_borrow_the_prefixes_that_they_do_in_a_run(tmp_path, own):
    (tmp_path / "rules.swrl").write_text("A(?x) -> B(?x)")
    (tmp_path / "schema.ttl").write_text(
        f"{own} <{EX.address}> a <http://www.w3.org/2002/07/owl#Ontology> ."
    )
    convert([str(tmp_path)], to="spin", output=str(tmp_path / "out.nt"))
    assert [host for host, _ in spin_texts(triples_in(tmp_path / "out.nt"))] == [EX.A]
