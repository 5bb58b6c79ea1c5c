"""A rule knows the line on which it begins, and is the same rule on any other."""

import pytest

import thence
from tests.rules.cases import EX
from tests.stores import Workspace

X, Y = "<urn:swrl:var#x>", "<urn:swrl:var#y>"
UNSAFE_ON_LINE_3 = {
    "a.swrl": f"PREFIX : <{EX.address}>\nA(?x) -> B(?x)\nA(?x)\n -> B(?y)",
    "a.omn": f"Prefix: : <{EX.address}>\nOntology:\nRule:\n A(?x) -> B(?y)",
    "a.ofn": f"Prefix(:=<{EX.address}>)\nOntology(\nDLSafeRule(\n"
    f"Body(ClassAtom(:A Variable({X}))) Head(ClassAtom(:B Variable({Y})))))",
    "a.owx": '<Ontology xmlns="http://www.w3.org/2002/07/owl#">\n\n<DLSafeRule>\n<Body/><Head>'
    '<ClassAtom><Class IRI="urn:B"/><Variable IRI="urn:y"/></ClassAtom>'
    "</Head></DLSafeRule></Ontology>",
}


@pytest.mark.parametrize("name", UNSAFE_ON_LINE_3)
def test_an_error_names_the_line_of_its_rule(tmp_path, name):
    (tmp_path / name).write_text(UNSAFE_ON_LINE_3[name])
    with pytest.raises(thence.InputError, match=rf"^line 3 of \S+{name}: rule .* is unsafe"):
        thence.reason(tmp_path, classifier="never")


def test_a_rule_that_moves_has_not_changed(tmp_path):
    space = Workspace(tmp_path)
    space.put("data.ttl", ":a a :A .")
    rules = space.inputs / "rules.swrl"
    rules.write_text(f"PREFIX : <{EX.address}>\n(A or B)(?x) -> C(?x)")
    space.reason()
    before = space.triples
    rules.write_text("\n\n" + rules.read_text())
    record = space.reason()
    assert space.triples == before
    assert record["mode"] == "incremental"
    assert (record["added"], record["retracted"], record["retraction_rounds"]) == (0, 0, [])
