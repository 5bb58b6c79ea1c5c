"""SHACL-AF's conditions, `sh:values` and node expressions."""

import pytest

from tests.shapes.cases import put
from tests.stores import Workspace

DATA = """:a a :A ; :p :x, :y ; :q :y, :z ; :n 1, 5 ; :name "Ann" . :b a :A ; :p :x .
    :x a :K ; :r :deep ."""
FN = "http://www.w3.org/2005/xpath-functions#"
EXPRESSIONS = {
    "[ sh:path (:p :r) ]": ":a :deep, :b :deep",
    "[ sh:path :r ; sh:nodes [ sh:path :p ] ]": ":a :deep, :b :deep",
    "[ sh:union ( sh:this [ sh:path :q ] ) ]": ":a :a, :a :y, :a :z, :b :b",
    "[ sh:intersection ( [ sh:path :p ] [ sh:path :q ] ) ]": ":a :y",
    "[ sh:filterShape [ sh:not [ sh:class :K ] ] ; sh:nodes [ sh:path :p ] ]": ":a :y",
    "[ sh:minus [ sh:path :p ] ; sh:nodes [ sh:path :q ] ]": ":a :z",
    "[ sh:count [ sh:path :q ] ]": ':a "2"^^xsd:integer, :b "0"^^xsd:integer',
    "[ sh:count [ sh:distinct [ sh:union ( [ sh:path :p ] [ sh:path :q ] ) ] ] ]": (
        ':a "3"^^xsd:integer, :b "1"^^xsd:integer'
    ),
    "[ sh:max [ sh:path :n ] ]": ':a "5"^^xsd:integer',
    "[ sh:if [ sh:exists [ sh:path :q ] ] ; sh:then :yes ; sh:else :no ]": ":a :yes, :b :no",
    '[ sh:select "SELECT ?v { $this :q ?v FILTER NOT EXISTS { $this :p ?v } }" ]': ":a :z",
    f'[ <{FN}concat> ( [ <{FN}upper-case> ( [ sh:path :name ] ) ] "!" ) ]': ':a "ANN!"',
}
CONDITIONS = {
    "[ sh:property [ sh:path :q ; sh:minCount 1 ] ]": ":a",
    "[ sh:path :p ; sh:maxCount 1 ]": ":b",
    "[ sh:path :p ; sh:class :K ]": ":b",
    "[ sh:in ( :a :c ) ]": ":a",
    "[ sh:path :p ; sh:hasValue :x ], [ sh:not [ sh:path :n ; sh:minInclusive 2 ] ]": ":a",
    "( [ sh:path :p ; sh:minCount 2 ] [ sh:nodeKind sh:IRI ] )": ":a",
}


def linked(workspace, predicate):
    triples = (triple.split(" ", 2) for triple in workspace.inferred)
    return ", ".join(sorted(f"{s} {o}" for s, p, o in triples if p == predicate))


def test_node_expressions_give_values(tmp_path):
    workspace = Workspace(tmp_path, profile="none", strict=True)
    values = (f"[ sh:path :v{n} ; sh:values {text} ]" for n, text in enumerate(EXPRESSIONS))
    put(workspace, "all.ttl", DATA, f":S sh:targetClass :A ; sh:property {', '.join(values)} .")
    workspace.reason()
    assert {text: linked(workspace, f":v{n}") for n, text in enumerate(EXPRESSIONS)} == EXPRESSIONS


def test_a_rule_fires_where_its_conditions_hold(tmp_path):
    workspace = Workspace(tmp_path, strict=True)
    rules = (
        f"[ sh:subject :it ; sh:predicate :v{n} ; sh:object sh:this ; sh:condition {text} ]"
        for n, text in enumerate(CONDITIONS)
    )
    put(workspace, "all.ttl", DATA, f":S sh:targetClass :A ; sh:rule {', '.join(rules)} .")
    workspace.reason()
    found = {text: linked(workspace, f":v{n}") for n, text in enumerate(CONDITIONS)}
    assert found == {text: f":it {node}" for text, node in CONDITIONS.items()}


@pytest.mark.parametrize("least", [1, 2])
def test_a_condition_follows_the_data(tmp_path, least):
    workspace = Workspace(tmp_path)
    put(
        workspace,
        "rule.ttl",
        f""":l a :Loan . :S sh:targetClass :Loan ; sh:rule [
            sh:subject sh:this ; sh:predicate rdf:type ; sh:object :Secured ;
            sh:condition [ sh:property [ sh:path :collateral ; sh:minCount {least} ] ] ] .""",
    )
    put(workspace, "data.ttl", ":l :collateral :house, :car .")
    workspace.reason()
    assert workspace.inferred == {":l rdf:type :Secured"}
    workspace.delete("data.ttl")
    assert workspace.reason()["mode"] == "incremental"
    assert workspace.inferred == set()


def test_a_condition_too_large_for_one_statement_is_listed(tmp_path):
    workspace = Workspace(tmp_path)
    inner = ", ".join(f"[ sh:path :p{n} ; sh:class :K ]" for n in range(60))
    put(
        workspace,
        "all.ttl",
        f""":a a :A . :S sh:targetClass :A ; sh:rule [ sh:subject sh:this ; sh:predicate :v ;
            sh:object 1 ; sh:condition [ sh:property {inner} ] ] .""",
    )
    [unused] = workspace.reason()["unused"]
    assert "120 negations" in unused["reason"]
