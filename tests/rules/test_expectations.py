"""What the users of a DL reasoner expect of their rules and ontologies."""

import pytest

import thence
from tests.conformance.notation import turtle
from tests.proofs.proving import check_store
from tests.rules.cases import HEADER
from tests.stores import Workspace


def reasoned(folder, data, rules=None, **options):
    space = Workspace(folder, **options)
    (space.inputs / "data.ttl").write_text(turtle(data))
    if rules:
        (space.inputs / "rules.swrl").write_text(HEADER + rules)
    return space, space.reason()


def test_a_declared_datatype_holds_the_literals_that_name_it(tmp_path):
    space, record = reasoned(
        tmp_path,
        ':Sku a rdfs:Datatype . :item :code "A-17"^^:Sku, "seventeen", "B"^^:Other .',
        "code(?x, ?c) ^ Sku(?c) -> sku(?x, ?c)",
    )
    assert [t for t in space.inferred if ":sku" in t] == [':item :sku "A-17"^^:Sku']
    assert record["unused"] == []
    check_store(space.store)


def test_every_individual_is_a_thing(tmp_path):
    space, _ = reasoned(
        tmp_path,
        """:a :p :b, "text" . :c owl:differentFrom :d . :e owl:sameAs :f . :K < value(:p :g) .
        [] a owl:AllDifferent; owl:members (:h :i) .
        :note a owl:AnnotationProperty . :K :note :page . :o a owl:Ontology; :creator :who .""",
        "owl:Thing(?x) -> Seen(?x)\np(?x, j) -> K(?x)",
    )
    seen = {t.split()[0] for t in space.inferred if t.endswith("rdf:type :Seen")}
    assert seen == {f":{name}" for name in "abcdefghij"}


@pytest.mark.slow
def test_an_anonymous_type_that_is_empty_is_a_clash(tmp_path):
    axioms = ":owns rdfs:range :Pet . :Pet owl:disjointWith :Car . :bob a some(:owns :Cat) ."
    with pytest.raises(thence.InconsistentError, match="about :ann"):
        reasoned(tmp_path / "a", f"{axioms} :ann a some(:owns :Car) .", classifier="auto")
    space, record = reasoned(tmp_path / "b", axioms, classifier="auto")
    assert record["classifier"]["status"] in ("ran", "cached")
    assert not any("urn:thence" in triple for triple in space.triples)
