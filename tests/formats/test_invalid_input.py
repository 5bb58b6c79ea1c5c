"""Input that a parser would take in part, or blame for the wrong thing."""

import pytest

from tests.formats.samples import EX, XML_ROOT
from thence.errors import InputError


def document(*lines):
    return "\n".join([XML_ROOT.replace("\n", " "), *lines, "</rdf:RDF>"])


def about_ann(element):
    return document(f'<rdf:Description rdf:about="{EX}ann">', element, "</rdf:Description>")


@pytest.mark.parametrize("kind", ["Resource", "Collection", "Literal"])
@pytest.mark.parametrize("layout", ["{} {}", "{1} {0}"])
@pytest.mark.parametrize("other", ['rdf:resource="urn:b"', 'rdf:nodeID="b"'])
def test_parse_type_beside_an_object_is_refused(load, kind, layout, other):
    attributes = layout.format(f'rdf:parseType="{kind}"', other)
    with pytest.raises(InputError, match="line 3: ex:p has both rdf:parseType and rdf:"):
        load("a.rdf", about_ann(f"<ex:p {attributes}/>"))


def test_parse_type_beside_a_property_attribute_is_a_warning(load):
    _, report = load("a.rdf", about_ann('<ex:p rdf:parseType="Resource" ex:city="Oslo"/>'))
    assert ["ex:city on line 3" in warning for warning in report.warnings] == [True]


@pytest.mark.parametrize(("base", "count"), [("", 1), ('xml:base="http://b.example/"', 0)])
def test_a_repeated_id_is_a_warning_within_one_base(load, base, count):
    triples, report = load("a.rdf", document('<ex:A rdf:ID="a"/>', f'<ex:B {base} rdf:ID="a"/>'))
    assert len(triples) == 2
    assert ["one resource: a on line 3" in each for each in report.warnings] == [True] * count


@pytest.mark.parametrize(
    "text",
    [
        "[back: (?a ex:supplies ?b) -> (?b ex:buysFrom ?a)]",
        "@prefix ex: <urn:e#> .\n[r:\n  (?a ex:p ?b), notEqual(?a, ?b)\n  -> (?b ex:p ?a)]",
        "(?a ex:q ?b) <- (?a ex:p ?b) .",
    ],
)
def test_jenas_rules_are_recognised(load, text):
    with pytest.raises(InputError, match=r"a\.rules: it holds rules in Jena's syntax.*SWRL"):
        load("a.rules", text)
