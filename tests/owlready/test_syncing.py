"""owlready2's worlds as inputs, and its objects after `thence.sync_reasoner`."""

import datetime

import owlready2 as owl
import pytest

import thence
from thence import sync_reasoner

EX = "http://example.org/clinic#"


def clinic():
    """An ontology on which OWL 2 RL is complete, in a world of its own."""
    onto = owl.World().get_ontology(EX)
    with onto:

        class Person(owl.Thing): ...

        class Human(owl.Thing): ...

        class Drug(owl.Thing): ...

        class Opioid(Drug): ...

        class Patient(Person): ...

        class AtRisk(owl.Thing): ...

        class Watched(owl.Thing): ...

        class takes(Patient >> Drug): ...

        class taken_by(owl.ObjectProperty):
            inverse_property = takes

        class injects(takes): ...

        class relative(Person >> Person, owl.SymmetricProperty): ...

        class ancestor(owl.ObjectProperty, owl.TransitiveProperty): ...

        class doctor(owl.ObjectProperty, owl.FunctionalProperty): ...

        class label(owl.DataProperty): ...

        class brand(label): ...

        class User(owl.Thing): ...

        class Impossible(Person, Drug): ...

        Human.equivalent_to.append(Person)
        User.equivalent_to.append(Patient & takes.some(Opioid))
        owl.AllDisjoint([Person, Drug])
        owl.GeneralClassAxiom(takes.some(Opioid)).is_a.append(AtRisk)
        AtRisk.is_a.append(Watched)
        morphine, aspirin = Opioid("morphine", brand=["Sevredol"]), owl.Thing("aspirin")
        ann, bob, cy = Person("ann"), owl.Thing("bob"), Human("cy")
        ann.injects, bob.takes, ann.relative = [morphine], [aspirin], [cy]
        ann.ancestor, bob.ancestor = [bob], [cy]
        bob.is_a.append(takes.only(Drug))
        Person("house").equivalent_to.append(AtRisk("gregory"))
        ann.doctor = onto.house
    return onto


def objects(onto, properties):
    """All that a program can see. Asking also fills the objects' caches."""

    def names(values):
        return sorted(map(str, values if isinstance(values, list) else filter(None, [values])))

    found = {c.name: (names(c.is_a), names(c.equivalent_to)) for c in onto.classes()}
    for each in onto.individuals():
        found[each.name] = {p.name: names(getattr(each, p.name)) for p in properties}
        found[each.name]["is_a"] = names(each.is_a)
        found[each.name]["instance"] = [c.name for c in onto.classes() if isinstance(each, c)]
    return found


@pytest.mark.slow
def test_the_objects_end_up_as_after_owlready2s_own_reasoner(jdk):
    ours, theirs = clinic(), clinic()
    before = [objects(each, list(each.object_properties())) for each in (ours, theirs)]
    sync_reasoner(ours.world)
    owl.sync_reasoner(theirs.world, infer_property_values=True, debug=0)
    after = [objects(each, list(each.object_properties())) for each in (ours, theirs)]
    for found in after:  # Of two equals, either may stand for both. Pellet lists both classes.
        assert "clinic.Human" in found.pop("Patient")[0]
        assert found["ann"].pop("doctor") in (["clinic.house"], ["clinic.gregory"])
    assert after[0] == after[1] != before[1]
    assert ours.ann.is_a == [ours.User]
    assert set(ours.world.inconsistent_classes()) == {owl.Nothing, ours.Impossible}


def test_rules_with_built_ins_put_values_on_objects():
    onto = owl.World().get_ontology(EX)
    with onto:

        class Drug(owl.Thing): ...

        class Cheap(Drug): ...

        class price(Drug >> float, owl.FunctionalProperty): ...

        class tablets(Drug >> int, owl.FunctionalProperty): ...

        class each(Drug >> float, owl.FunctionalProperty): ...

        class note(owl.DataProperty): ...

        class remark(note): ...

        owl.Imp().set_as_rule("price(?d, ?p), tablets(?d, ?n), divide(?r, ?p, ?n) -> each(?d, ?r)")
        owl.Imp().set_as_rule("each(?d, ?r), lessThan(?r, 1) -> Cheap(?d)")
        remarks = ['a "b"\r\n\\', owl.locstr("é", "fr"), 7, 1e-07, True, datetime.date(2026, 3, 1)]
        dear = Drug("dear one%", price=10.0, tablets=4, remark=remarks)
        cheap = Drug("cheap", price=1.0, tablets=8)
    assert (dear.each, dear.note) == (None, [])

    with (inferences := onto.world.get_ontology("http://example.org/inferences#")):
        result = sync_reasoner(onto.world, classifier="never")
    assert (dear.each, cheap.each, dear.is_a, cheap.is_a) == (2.5, 0.125, [Drug], [Cheap])
    assert sorted(map(repr, dear.note)) == sorted(map(repr, remarks))
    assert list(Cheap.instances()) == [cheap]
    assert result.record["warnings"] == result.record["unused"] == []

    triples = sorted(inferences.get_triples(), key=str)
    sync_reasoner(inferences, classifier="never")
    assert sorted(inferences.get_triples(), key=str) == triples


def test_an_inconsistency_raises_and_changes_nothing():
    onto = clinic()
    onto.aspirin.is_a.append(onto.Person)
    with pytest.raises(owl.OwlReadyInconsistentOntologyError, match="aspirin") as raised:
        sync_reasoner(onto, classifier="never")
    assert isinstance(raised.value, thence.InconsistentError)
    assert onto.ann.is_a == [onto.Person]


def test_an_ontology_comes_with_what_it_imports_and_a_world_with_all():
    schema = clinic()
    data, other = (schema.world.get_ontology(f"http://example.org/{name}#") for name in "ab")
    data.imported_ontologies.append(schema)
    schema.Opioid("codeine", namespace=data)
    schema.Opioid("opium", namespace=other)

    def drugs(source):
        result = thence.reason(source, classifier="never")
        assert result.record["warnings"] == []
        rows = result.graph.query(f"SELECT ?x {{ ?x a <{EX}Drug> }}")
        return {row.x.fragment for row in rows} - {"morphine", "aspirin"}

    assert drugs(data) == {"codeine"}
    assert drugs([schema.world]) == {"codeine", "opium"}


@pytest.mark.parametrize("wrong", [[], "clinic.owl", [owl.World(), owl.World()]])
def test_what_is_no_world_is_refused(wrong):
    with pytest.raises(thence.InputError, match="give an owlready2 world"):
        sync_reasoner(wrong)
