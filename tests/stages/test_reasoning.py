"""What the planner and the compiler must get right, seen through whole runs."""

import pytest

import thence
from tests.stores import Workspace, triples
from thence._classifier import Hermit
from thence._store.store import Store


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def infer(workspace, data, *rules, **options):
    workspace.put("data.ttl", data)
    workspace.put("rules.swrl", *rules)
    workspace.record = workspace.reason(**options)
    return workspace.inferred


def test_literals_join_by_value_and_keep_their_spelling(workspace):
    data = """:m rdfs:subPropertyOf :n .
        :a :m "01"^^xsd:int . :b :k 1.0 . :c :k 1.0e0 . :d :k "1" . :e :m false . :f :k 0 ."""
    assert infer(workspace, data, "m(?x, ?v) ^ k(?y, ?v) -> like(?x, ?y)") == {
        ':a :n "01"^^xsd:int',
        ':e :n "false"^^xsd:boolean',
        ":a :like :b",
    }


def test_a_chain_closes_in_logarithmic_rounds_and_so_does_a_link_between_two(workspace):
    links = [f":n{n} :before :n{n + 1} ." for n in range(128)]
    workspace.put("chain.ttl", ":before a owl:TransitiveProperty .", *links[:64], *links[65:])
    assert len(workspace.reason()["rounds"]) <= 8
    workspace.put("link.ttl", links[64])
    joined = workspace.reason()
    assert (joined["inferred"], len(joined["rounds"]) <= 8) == (129 * 128 // 2 - 128, True)
    workspace.delete("link.ttl")
    split = workspace.reason()
    assert (split["retracted"], len(split["retraction_rounds"]) <= 8) == (65 * 64, True)


@pytest.mark.parametrize(
    "link",
    [":n{0} owl:sameAs :n{1} .", ":n{0} :code 7 . :code a owl:InverseFunctionalProperty ."],
)
def test_a_group_of_equals_is_stored_in_linear_space(workspace, link):
    size = 300
    links = (link.format(n, (n + 1) % size) for n in range(size))
    workspace.put("group.ttl", *links, *(f':n{n} :name "{n}" .' for n in range(size)))
    record = workspace.reason()
    assert sum(count for *_, count in Store(str(workspace.store)).manifest(1).counts) < 5 * size
    shown = workspace.triples
    assert sum(" owl:sameAs " in triple for triple in shown) == size * (size - 1)
    assert record["inferred"] == sum(shown.values())
    assert len(triples(workspace.store, view="compact")) < 5 * size


def test_a_rule_still_sees_an_individual_that_became_an_alias(workspace):
    data = ":a owl:sameAs :b, :c . :x :likes :a ."
    rules = [f"likes(?x, {name}) -> Fan{name[1]}(?x)" for name in (":a", ":b", ":c")]
    assert infer(workspace, data, *rules) >= {f":x rdf:type :Fan{name}" for name in "abc"}


def test_axioms_that_rules_derive_are_used(workspace):
    data = (
        ":broader rdfs:subPropertyOf rdfs:subClassOf . :A :broader :B . :B :broader :C . :x a :A ."
    )
    assert infer(workspace, data) >= {":A rdfs:subClassOf :C", ":x rdf:type :C"}


def test_lists_of_any_length(workspace):
    size = 45
    numbers = range(size)
    data = f"""
        :far owl:propertyChainAxiom ({" ".join(f":p{n}" for n in numbers)}) .
        {" ".join(f":n{n} :p{n} :n{n + 1} ." for n in numbers)}
        :All owl:intersectionOf ({" ".join(f":C{n}" for n in numbers)}) .
        {" ".join(f":x a :C{n} . :y a :C{n or 1} ." for n in numbers)}"""
    found = {triple for triple in infer(workspace, data) if "subClassOf" not in triple}
    assert found == {f":n0 :far :n{size}", ":x rdf:type :All"}


def test_rules_of_one_shape_are_one_statement_whatever_their_atom_order(workspace):
    atoms = "A{0}(?x)", "p(?x, ?y)", "B{0}(?y)"
    rules = [
        " ^ ".join(atoms[:: -1 if n % 2 else 1]).format(n) + f" -> C{n}(?x)" for n in range(60)
    ]
    data = " ".join(f":x{n} a :A{n} ; :p :y{n % 2} . :y0 a :B{n} ." for n in range(60))
    assert infer(workspace, data, *rules) == {f":x{n} rdf:type :C{n}" for n in range(0, 60, 2)}
    plan = thence.plan(workspace.inputs, classifier="never")
    assert sum(":C7(?x)" in text and ":C8(?x)" in text for text in plan.values()) == 1


def test_a_built_in_links_two_parts_of_a_body_without_a_cross_product(workspace):
    rule = "age(?y, ?b) ^ swrlb:add(?b, ?a, 1) ^ age(?x, ?a) -> justBefore(?x, ?y)"
    assert infer(workspace, ":a :age 1 . :b :age 2 . :c :age 4 .", rule) == {":a :justBefore :b"}
    (text,) = (text for text in thence.plan(workspace.inputs).values() if "justBefore" in text)
    assert "CROSS JOIN" not in text


def test_built_ins_bind_check_fail_and_keep_text_as_text(tmp_path, engine_name):
    workspace = Workspace(tmp_path, engine=engine_name)
    nasty = r"'); DROP TABLE facts; -- \\ ${x} */ \""
    data = f':a :n 6 ; :d 4 ; :says "{nasty}" . :b :n 6 ; :d 0 . :c :n "six" ; :d 1 .'
    found = infer(
        workspace,
        data,
        "n(?x, ?n) ^ d(?x, ?d) ^ swrlb:divide(?r, ?n, ?d) -> ratio(?x, ?r) ^ Measured(?x)",
        "ratio(?x, ?r) ^ swrlb:divide(?r, 3, 2) -> Checked(?x)",
        f'says(?x, ?s) ^ swrlb:stringConcat(?t, ?s, "{nasty}") -> shouts(?x, ?t)',
        'swrlb:tokenize(?t, "x y", " ") -> tag(:a, ?t)',
    )
    assert found == {
        ':a :ratio "1.5"^^xsd:decimal',
        ":a rdf:type :Measured",
        ":a rdf:type :Checked",
        f':a :shouts "{nasty}{nasty}"',
        ':a :tag "x"',
        ':a :tag "y"',
    }
    assert workspace.record["builtin_errors"] == 2


def test_a_formula_names_the_rules_variables_in_any_order(workspace):
    rule = 'm(?x, ?a) ^ n(?x, ?b) ^ swrlm:eval(?r, "b - a", ?a, ?b) ^ swrlb:equal(?r, 7) -> Ok(?x)'
    assert infer(workspace, ":a :m 3 ; :n 10 . :b :m 10 ; :n 3 .", rule) == {":a rdf:type :Ok"}


def test_list_built_ins_follow_a_list_that_changes(workspace):
    rules = (
        "items(?x, ?l) ^ swrlb:member(?m, ?l) -> item(?x, ?m)",
        "items(?x, ?l) ^ swrlb:listConcat(?d, ?l, ?l) ^ swrlb:length(?n, ?d) -> twice(?x, ?n)",
    )
    assert infer(workspace, ":a :items (:b :c) .", *rules) == {
        ":a :item :b",
        ":a :item :c",
        ':a :twice "4"^^xsd:integer',
    }
    assert infer(workspace, ":a :items (:d) .", *rules) == {
        ":a :item :d",
        ':a :twice "2"^^xsd:integer',
    }


@pytest.mark.parametrize("head", ["?d", "?r", "?e"])
def test_a_list_that_a_built_in_made_cannot_be_stored(workspace, head):
    body = "items(?x, ?l) ^ swrlb:listConcat(?d, ?l, ?l) ^ swrlb:rest(?r, ?d) ^ swrlb:equal(?e, ?r)"
    with pytest.raises(thence.InputError, match="a list that a built-in made"):
        infer(workspace, ":a :items (:b) .", f"{body} -> more(?x, {head})")


def test_an_empty_head_is_a_constraint(workspace):
    rule = "age(?x, ?a) ^ swrlb:lessThan(?a, 0) ->"
    infer(workspace, ":a :age 3 . :b :age -1 .", rule, on_inconsistency="warn")
    (clash,) = workspace.record["clashes"]
    assert clash["individuals"] == ["<http://example.org/b>"]


def test_two_values_of_a_functional_property_clash_and_are_not_merged(workspace):
    data = ":age a owl:FunctionalProperty . :a :age 30, 31 . :b :size 30 ."
    assert infer(workspace, data, on_inconsistency="warn") == set()
    assert [clash["rule"] for clash in workspace.record["clashes"]] == ["dt-diff"]


def test_a_rule_that_feeds_itself_stops_at_the_limit_of_facts(workspace):
    rule = "n(?x, ?a) ^ n(?x, ?b) ^ swrlb:add(?c, ?a, ?b) -> n(?x, ?c)"
    with pytest.raises(thence.LimitError, match=r"200 derived facts.*swrlb:add.*rules\.swrl"):
        infer(workspace, ":a :n 1 .", rule, max_facts=200)


def test_merges_and_clashes_on_both_engines(tmp_path, engine_name):
    data = """:m1 rdfs:label "old"^^rdf:PlainLiteral ; :note "?"^^xsd:int .
        :note a owl:AnnotationProperty .
        :mother a owl:FunctionalProperty . :A owl:disjointWith :B .
        :kid :mother :m1, :m2 . :m2 owl:sameAs :m3 . :m3 owl:sameAs :m4 . :m1 a :A . :m4 a :B ."""
    workspace = Workspace(tmp_path, engine=engine_name)
    assert ":kid :mother :m4" in infer(workspace, data, on_inconsistency="warn")
    (clash,) = workspace.record["clashes"]
    assert (clash["rule"], len(clash["individuals"])) == ("cax-dw", 4)
    assert "annotations are no value of their datatype" in str(workspace.record["warnings"])


@pytest.mark.slow
def test_a_large_first_run_starts_the_classifier_before_it_reads(tmp_path, monkeypatch):
    starts, start = [], Hermit._start
    monkeypatch.setattr(Hermit, "_start", lambda *given: starts.append(given) or start(*given))
    monkeypatch.setattr("thence._stages.warming._LONG_READ_BYTES", 0)
    monkeypatch.setenv("THENCE_CACHE", str(tmp_path / "cache"))
    workspace = Workspace(tmp_path, classifier="auto")
    workspace.put("in.ttl", ":A owl:unionOf (:B :C) . :B rdfs:subClassOf :D . :x a :A .")
    workspace.put("more.ttl", ":C rdfs:subClassOf :D .")
    assert workspace.reason()["classifier"]["status"] == "ran"
    assert ":x rdf:type :D" in workspace.inferred
    ((_, *earlier_documents),) = starts
    assert earlier_documents
