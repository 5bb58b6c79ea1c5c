"""Users' rules, from files to inferences."""

import pytest
from rdflib import RDF, Literal, Namespace

import thence
from tests.rules.cases import EX, HEADER
from tests.rules.ontologies import ONTOLOGIES, write_inputs

E = Namespace(EX.address)


@pytest.fixture(scope="module")
def graph(shared_data, tmp_path_factory):
    inputs = write_inputs(shared_data, tmp_path_factory.mktemp("ontologies"))
    result = thence.reason(inputs, classifier="never")
    assert not [u for u in result.record["unused"] if u["statement"].startswith("rule ")]
    return result.graph


def namespace(name):
    return Namespace(ONTOLOGIES[name][0])


@pytest.fixture
def run(tmp_path):
    def run(rules, data, **options):
        (tmp_path / "rules.swrl").write_text(HEADER + rules)
        (tmp_path / "data.ttl").write_text(HEADER + data)
        return thence.reason([tmp_path], classifier="never", **options)

    return run


@pytest.mark.slow
def test_ethical_decisions_are_as_their_author_expects(graph):
    ns = namespace("EquationsAndRules.rdf")
    verdicts = {ns.UnacceptableDecision, ns.HighAcceptabilityDecision}
    found = [verdicts & set(graph.objects(ns[name], RDF.type)) for name in ("D1", "D2", "D3")]
    assert found == [{ns.UnacceptableDecision}, set(), {ns.HighAcceptabilityDecision}]


@pytest.mark.slow
def test_body_mass_index(graph):
    ns = namespace("demo1.owl")
    assert [bmi.value for bmi in graph.objects(ns.ann, ns.bmi)] == [36]


@pytest.mark.slow
def test_covid_kinship_and_diagnoses(graph):
    ns = namespace("codo-v1.3-25Sep2020_Ontology.ttl")
    assert set(graph.objects(ns.dan, ns.hasAunt)) == {ns.bea}
    assert set(graph.objects(ns.eve, ns.hasUncle)) == {ns.cal}
    assert set(graph.objects(ns.bea, ns.hasNephew)) == {ns.dan}
    assert set(graph.objects(ns.cal, ns.hasNiece)) == {ns.eve}
    assert {ns.d1, ns.d2} & set(graph.subjects(RDF.type, ns["ModerateCOVID-19"])) == {ns.d1}


@pytest.mark.slow
def test_distances_are_converted_and_compared(graph):
    ns = namespace("people_ontology.ttl")
    ours = [ns.m1, ns.m2, ns.m3]
    assert [float(graph.value(m, ns.canonical_value)) for m in ours] == [2000, 2000, 3.048]
    assert (ns.m1, ns.equal_to, ns.m2) in graph
    assert {(a, b) for a in ours for b in ours if (a, ns.greater_than, b) in graph} == {
        (ns.m1, ns.m3),
        (ns.m2, ns.m3),
    }


def test_every_kind_of_atom_in_a_text_file(run):
    graph = run(
        """
        (Person and child some Student)(?p) -> Proud(?p)
        age(?p, ?a) ^ xsd:integer[>= 18, < 65](?a) -> (Adult and status value "working")(?p)
        inverse(child)(?c, ?p) ^ differentFrom(?c, ?p) -> parent(?c, ?p)
        age(?p, ?a) -> swrlb:add(?next, ?a, 1) ^ swrlb:lessThan(?a, 18) ^ next(?p, ?next)
        -> Student(bob)""",
        ":ann a :Person ; :child :bob ; :age 40 ; owl:differentFrom :bob . :bob :age 9 .",
    ).graph
    assert (
        set(graph.subjects(RDF.type, E.Proud)) == set(graph.subjects(RDF.type, E.Adult)) == {E.ann}
    )
    assert set(graph.subject_objects(E.status)) == {(E.ann, Literal("working"))}
    assert set(graph.subject_objects(E.parent)) == {(E.bob, E.ann)}
    assert set(graph.subject_objects(E.next)) == {(E.bob, Literal(10))}


def test_swrl_spin_and_shacl_reach_one_fixpoint(run):
    result = run(
        "Large(?x) -> Done(?x)",
        """:a a :Square ; :size 4 . :b a :Square ; :size 0 . :Square rdfs:subClassOf :Shape .
        :Shape spin:rule [ sp:text '''CONSTRUCT { ?this :area ?area ; :inverse ?i }
            WHERE { ?this :size ?s BIND(?s * ?s AS ?area) BIND(1 / ?s AS ?i) }''' ] ,
          [ rdfs:label "sliced" ; sp:text "CONSTRUCT { ?this a :X } {} LIMIT 1" ] .
        [] sh:targetSubjectsOf :area ; sh:rule [ a sh:SPARQLRule ;
            sh:construct "CONSTRUCT { $this a :Large } WHERE { $this :area ?a FILTER(?a) }" ] .""",
    )
    graph = result.graph
    assert set(graph.subject_objects(E.area)) == {(E.a, Literal(16)), (E.b, Literal(0))}
    assert [(s, float(o)) for s, o in graph.subject_objects(E.inverse)] == [(E.a, 0.25)]
    assert set(graph.subjects(RDF.type, E.Done)) == {E.a}
    assert ["LIMIT" in unused["reason"] for unused in result.record["unused"]] == [True]


def test_an_unsafe_rule_stops_the_run_or_is_recorded(run):
    rules = "Bad: A(?x) -> p(?x, ?y)\nA(?x) -> B(?x)"
    with pytest.raises(thence.InputError, match=r"rules\.swrl: rule Bad: it is unsafe"):
        run(rules, ":a a :A .")
    result = run(rules, ":a a :A .", skip_invalid_rules=True)
    assert (E.a, RDF.type, E.B) in result.graph
    assert ["rule Bad" in unused["statement"] for unused in result.record["unused"]] == [True]


@pytest.mark.slow
def test_rules_of_the_greatest_size_run(run):
    chain = " ^ ".join(f"p(?x{n}, ?x{n + 1})" for n in range(100))
    sums = " ^ ".join(f"swrlb:add(?v{n + 1}, ?v{n}, 1)" for n in range(99))
    graph = run(
        f"{chain} -> far(?x0, ?x100)\nv(?x, ?v0) ^ {sums} -> sum(?x, ?v99)",
        " ".join(f":n{n} :p :n{n + 1} ." for n in range(100)) + " :n0 :v 1 .",
    ).graph
    assert set(graph.subject_objects(E.far)) == {(E.n0, E.n100)}
    assert set(graph.subject_objects(E.sum)) == {(E.n0, Literal(100))}
