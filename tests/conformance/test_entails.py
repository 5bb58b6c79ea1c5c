import logging

import pytest

from tests.conformance.notation import write
from thence._entailment import entails, premises
from thence._stages.options import Options
from thence.errors import InputError

FAMILY = """
    :Mother < :Parent . :Parent < :Person . :Person owl:disjointWith :Place .
    :child rdfs:domain :Parent; rdfs:range :Person; owl:inverseOf :parent .
    :age a owl:FunctionalProperty . :Grown a rdfs:Datatype; owl:equivalentClass atLeast(18) .
    :ann a :Mother; :child :bob, :cat; :age 41; owl:sameAs :anne . :bob :age 9; :tag "x"^^:odd .
    :cat :tag "y"^^:odd; owl:differentFrom :dan . :rome a :Place .
    [] a owl:AllDifferent; owl:members (:e :f :g) ."""

FOLLOWS = {
    "matching": """
        [] a owl:Ontology . :anne a :Person; :age 041.0; :child [:parent :ann; :age 9] .
        :ann :child _:one, _:other . _:one :age 9 . _:other :age 9 .""",
    "tautologies": """
        :stranger owl:sameAs :stranger; a owl:Thing, rdfs:Resource . [] a owl:Thing .
        _:x owl:sameAs _:x . rdf:_7 a rdfs:ContainerMembershipProperty .""",
    "literals": """
        :ann :age _:a . :bob :age _:b . _:a a xsd:byte, :Grown; owl:differentFrom _:b, 7 .
        _:b owl:sameAs 9.0 . [] owl:sameAs 12345; a xsd:short .""",
    "differences": ":dan owl:differentFrom :cat . :g owl:differentFrom :e, [] .",
    "refutation": ":rome owl:differentFrom :bob . :bob a not(:Place) .",
    "groups": "[] a owl:AllDifferent; owl:members (:ann :bob :rome) .",
    "expressions": ":ann a some(:child :Person), or(:Place and(:Mother some(:age atLeast(40)))) .",
    "fresh individuals": ":Mother owl:disjointWith :Place . :parent rdfs:range :Person .",
    "nested": ":Mother < and(:Person only(:child not(:Place))) .",
}
DOES_NOT_FOLLOW = {
    "absent": ":bob a :Parent .",
    "one variable is one thing": "_:x :age 9, 41 .",
    "one part of several": ":ann a :Person . :bob :child [] .",
    "same": ":bob owl:sameAs :cat .",
    "different": ":bob owl:differentFrom :cat .",
    "different from itself": ":e owl:differentFrom :e .",
    "unknown datatype": ":bob :tag _:x . :cat :tag _:y . _:x owl:differentFrom _:y .",
    "outside a range": ":bob :age [a :Grown] .",
    "ill-typed": '[] owl:sameAs "x"^^xsd:int .',
    "closed world": ":ann a only(:child oneOf(:bob :cat)) .",
    "converse": ":Person < :Parent .",
    "characteristic": ":child a owl:TransitiveProperty .",
    "a claim about an expression": "_:c owl:unionOf (:Person :Place); rdfs:subClassOf :Person .",
    "two constructors": ":ann a [owl:unionOf (:Person :Place); owl:intersectionOf (:Mother)] .",
    "a paradox": ":ann a _:c . _:c owl:complementOf _:c .",
}


@pytest.fixture
def follows(tmp_path):
    def decide(premises, conclusion, **options):
        inputs = [write(tmp_path / "premises.ttl", premises)]
        options = Options(**{"classifier": "never", **options})
        return entails(inputs, write(tmp_path / "conclusion.ttl", conclusion), options)

    return decide


@pytest.mark.parametrize("kind", FOLLOWS)
def test_what_follows(follows, kind):
    assert follows(FAMILY, FOLLOWS[kind])


@pytest.mark.parametrize("kind", DOES_NOT_FOLLOW)
def test_what_does_not(follows, kind):
    assert not follows(FAMILY, DOES_NOT_FOLLOW[kind])


def test_an_axiom_about_everything_reaches_names_that_only_the_conclusion_has(follows):
    assert follows("owl:Thing < :A .", ":stranger a :A .")


def test_inconsistent_premises_entail_anything_and_say_so(follows, caplog):
    with caplog.at_level(logging.WARNING, "thence"):
        assert follows(f"{FAMILY} :rome a :Mother .", ":pigs a :Flier .", on_inconsistency="warn")
    assert "inconsistent, so they entail anything" in caplog.text


@pytest.fixture
def runs(monkeypatch):
    made, run_pipeline = [], premises.run_pipeline
    monkeypatch.setattr(premises, "run_pipeline", lambda run: made.append(run) or run_pipeline(run))
    return made


def test_many_suppositions_share_a_run(follows, runs, caplog):
    sizes = "".join(f":S{n} < [owl:onProperty :size; owl:hasValue {n}] ." for n in range(5))
    pairs = "".join(f":S{m} owl:disjointWith :S{n} ." for n in range(5) for m in range(n))
    axioms = (
        f":size a owl:FunctionalProperty . :in owl:inverseOf :has . :has rdfs:range :S0 . {sizes}"
    )
    assert follows(axioms, f"{pairs} :in rdfs:domain :S0 .")
    assert len(runs) == 2
    assert "inconsistent" not in caplog.text


@pytest.mark.parametrize("claims", [":A < :C . :C < :A .", ":A owl:disjointWith :C . :B < :D ."])
def test_one_supposition_lends_nothing_to_another(follows, claims):
    axioms = """
        :id a owl:InverseFunctionalProperty . :B owl:disjointWith :A .
        :A < _:one . :B < _:one . :C < _:one . _:one owl:onProperty :id; owl:hasValue :only ."""
    assert not follows(axioms, claims)


def test_the_rdfs_profile_gives_owl_no_meaning(follows):
    assert follows(FAMILY, ":bob a :Person, rdfs:Resource .", profile="rdfs")
    for conclusion in (":anne a :Mother .", ":ann owl:sameAs :ann .", ":ann a owl:Thing ."):
        assert not follows(FAMILY, conclusion, profile="rdfs")


def test_a_long_pattern_of_blank_nodes(follows):
    numbers = " ".join(map(str, range(60)))
    assert follows(f":x :p ({numbers}) .", f"[] :p ({numbers}) .")


def test_a_broken_conclusion_is_named(follows):
    with pytest.raises(InputError, match=r"conclusion\.ttl"):
        follows(FAMILY, ":ann a .")


@pytest.mark.slow
def test_the_classifier_proves_claims_about_expressions(follows):
    premises = ":A < some(:p or(:B :C)) . :B < :D . :C < :D ."
    assert follows(premises, ":A < some(:p :D) .", classifier="auto")
