"""Where negation and aggregation meet axioms, equality and each other."""

import pytest

import thence
from tests.stores import Workspace

BARE = "RULE :Bare { ?x a :Bare } WHERE { ?x a :A NOT { ?x :p ?y } }"


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def shacl(order, head, where):
    return f"""
        :A <http://www.w3.org/ns/shacl#rule> [ rdfs:label "{head}" ;
            <http://www.w3.org/ns/shacl#order> {order} ;
            <http://www.w3.org/ns/shacl#construct>
                "CONSTRUCT {{ $this a :{head} }} WHERE {{ {where} }}" ] .
        :A a rdfs:Class ."""


def test_a_cycle_through_negation_is_printed_with_each_rules_place(workspace):
    workspace.put("a.srl", "RULE :Odd { ?x a :Odd } WHERE { ?x a :A NOT { ?x a :Even } }")
    workspace.put("b.srl", "", "RULE :Even { ?x a :Twice } WHERE { ?x a :Odd }")
    workspace.put("c.ttl", ":Twice rdfs:subClassOf :Even .")
    with pytest.raises(thence.InputError) as refusal:
        workspace.reason()
    assert str(refusal.value).replace(f"{workspace.inputs}/", "").splitlines()[1:5] == [
        "  rule Odd in a.srl, line 7 negates or aggregates Even",
        "  and feeds rule Even in b.srl, line 8",
        "  and feeds cax-sco on Twice, Even",
        "  which derives Even",
    ]


def test_a_class_of_a_groups_key_may_follow_from_its_count(workspace):
    workspace.put(
        "a.srl", "RULE { ?x :n ?n } WHERE { GROUP BY ?x { ?x a :A ; :p ?y } [ ?n := COUNT(*) ] }"
    )
    workspace.put("b.ttl", ":n rdfs:domain :A . :a a :A ; :p :b, :c . :d :p :b .")
    workspace.reason()
    assert workspace.inferred == {':a :n "2"^^xsd:integer'}


def test_an_aggregate_counts_equal_individuals_once(workspace):
    workspace.put(
        "a.srl", "RULE { ?x :n ?n } WHERE { GROUP BY ?x { ?x :p ?y } [ ?n := COUNT(?y) ] }"
    )
    workspace.put("b.ttl", ":a :p :b, :c, :d .")
    for links, count in (("", 3), (":b owl:sameAs :c .", 2), ("", 3)):
        workspace.put("c.ttl", links)
        workspace.reason()
        assert {t for t in workspace.inferred if " :n " in t} == {f':a :n "{count}"^^xsd:integer'}


def test_a_key_on_a_class_that_negation_also_feeds_merges_first(workspace):
    workspace.put("a.srl", BARE)
    workspace.put(
        "b.ttl",
        ":Bare rdfs:subClassOf :A . :A owl:hasKey (:k) .",
        ":a a :A ; :k 1 . :b a :A ; :k 1 ; :p :c .",
    )
    workspace.reason()
    assert ":a owl:sameAs :b" in workspace.inferred
    assert ":a rdf:type :Bare" not in workspace.inferred


@pytest.mark.parametrize(
    ("head", "harmless", "harmful", "follows"),
    [
        ("?x owl:sameAs :b", ":b :q :c .", ":b :p :c .", ":a :q :c"),
        (":q rdfs:subPropertyOf :p", ":b :q :c .", ":a :q :c .", ":b :p :c"),
    ],
)
def test_what_an_upper_stratum_equates_or_states_must_not_change_a_lower(
    workspace, head, harmless, harmful, follows
):
    workspace.put("a.srl", BARE, f"RULE :Feedback {{ {head} }} WHERE {{ ?x a :Bare }}")
    workspace.put("b.ttl", ":a a :A .", harmless)
    workspace.reason()
    assert follows in workspace.inferred
    workspace.put("b.ttl", ":a a :A .", harmful)
    for store in (workspace.store, None):
        with pytest.raises(thence.InputError, match=r"Feedback .* changes what Bare "):
            thence.reason(workspace.inputs, store, **workspace.options)
    assert follows in workspace.inferred


@pytest.mark.parametrize(("first", "second"), [("Left", "Right"), ("Right", "Left")])
def test_a_cycle_in_shacl_follows_its_order_and_is_recorded(workspace, first, second):
    workspace.put(
        "rules.ttl",
        shacl(1, first, f"FILTER NOT EXISTS {{ $this a :{second} }}"),
        shacl(2, second, f"FILTER NOT EXISTS {{ $this a :{first} }}"),
    )
    for data, expected in ((":a a :A .", "a"), (f":a a :A, :{second} . :b a :A .", "b")):
        workspace.put("data.ttl", data)
        record = workspace.reason()
        assert workspace.inferred == {f":{expected} rdf:type :{first}"}
        assert [rule.split()[0] for rule in record["in_order"]] == [first, second]
    assert record["mode"] == "incremental"
    assert thence.explain(":b", "a", f":{first}", workspace.store)["steps"][0]["absent"]


def test_a_constraint_sees_what_is_lost_under_its_negation(workspace):
    workspace.put("a.srl", "RULE { ?x a owl:Nothing } WHERE { ?x a :A NOT { ?x :p ?y } }")
    workspace.put("b.ttl", ":a a :A ; :p :b .")
    workspace.reason()
    workspace.put("b.ttl", ":a a :A .")
    with pytest.raises(thence.InconsistentError):
        workspace.reason()


def test_a_negation_sees_facts_that_are_true_but_not_stored(workspace):
    workspace.put(
        "a.srl",
        "RULE { ?x :apart ?y } WHERE { ?x :p ?y NOT { ?x owl:sameAs ?y } }",
        "RULE { ?x :maybe ?y } WHERE { ?x :p ?y NOT { ?x owl:differentFrom ?y } }",
        "RULE { ?x :odd ?v } WHERE { ?x :m ?v NOT { ?v a xsd:integer } }",
    )
    workspace.put(
        "b.ttl", ":a :p :a, :b, :c ; :m 1, 1.5 .", "[] a owl:AllDifferent ; owl:members (:c :a) ."
    )
    workspace.reason()
    assert {line for line in workspace.inferred if "differentFrom" not in line} == {
        *(":a :apart :b", ":a :apart :c", ":a :maybe :a", ":a :maybe :b"),
        ':a :odd "1.5"^^xsd:decimal',
    }


def test_the_profile_none_runs_only_the_users_rules(workspace):
    workspace.put("a.srl", BARE, "RULE { ?y :q ?x } WHERE { ?x owl:sameAs ?y }")
    workspace.put(
        "b.ttl",
        ":A rdfs:subClassOf :B ; owl:disjointWith :Bare .",
        ':a a :A ; owl:sameAs :b . :b :p "x"^^xsd:integer .',
    )
    record = workspace.reason(profile="none", classifier="auto")
    assert workspace.inferred == {":a rdf:type :Bare", ":b :q :a"}
    assert not record["unused"]


def test_a_test_of_names_does_not_depend_on_when_terms_were_merged(workspace):
    workspace.put("in.ttl", ":a :boss :m . :b :boss :m .")
    rule = "boss(?x, ?m) ^ boss(?y, ?m) ^ swrlb:notEqual(?x, ?y) -> peer(?x, ?y)"
    workspace.put("rule.swrl", rule)
    workspace.reason()
    workspace.put("link.ttl", ":a owl:sameAs :b .")
    assert workspace.reason()["inferred"] == 5
    fresh = thence.reason(workspace.inputs, **workspace.options)
    assert fresh.record["inferred"] == 5
    steps = thence.explain(":a", ":peer", ":a", fresh.store)["steps"]
    [use] = [use for step in steps for use in step.get("builtins", ())]
    assert len(set(use["arguments"])) == 2


@pytest.mark.parametrize(
    ("show", "line"),
    [
        ("rules", "Bare: :A(?x) ^ NOT { :p(?x, ?y) } -> :Bare(?x)"),
        ("strata", "stratum 1"),
        ("strata", "  recursive group"),
        ("algebra", "  #2 anti join on (x)"),
        ("sql", "ANTI JOIN"),
    ],
)
def test_each_stage_of_a_plan_can_be_shown(workspace, show, line):
    workspace.put("a.srl", BARE)
    workspace.put("b.ttl", ":p a owl:TransitiveProperty .")
    assert line in "".join(thence.plan(workspace.inputs, show=show, classifier="never").values())
