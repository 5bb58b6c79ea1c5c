"""What shapes mean beside reasoning, and where the W3C's cases are silent."""

import pytest

import thence
from tests.shapes.cases import put, violations
from tests.stores import Workspace

LONG_LIST = " ".join(f'"c{n}"' for n in range(40))
LARGE = " , ".join(f"[ sh:path :p{n} ; sh:maxCount 1 ; sh:class :K ]" for n in range(60))

CASES = {
    "inferred facts count": (
        """:S sh:targetClass :A ; sh:property [ sh:path :p ; sh:minCount 1 ; sh:class :B ] .
        :Sub rdfs:subClassOf :A . :q rdfs:subPropertyOf :p ; rdfs:range :B .
        :a a :Sub ; :q :x . :b a :Sub . :c a :A ; :p :y .""",
        [":b MinCount", ":c Class :y"],
    ),
    "literals are as written": (
        """:S sh:targetSubjectsOf :p ; sh:property [ sh:path :p ;
            sh:or ( [ sh:datatype xsd:int ] [ sh:class :K ] ) ; sh:in ( 1 "02"^^xsd:int ) ] .
        :a :p 1 . :b :p "1"^^xsd:int . :c :p "02"^^xsd:int .""",
        [':a Or "1"^^xsd:integer', ':b In "1"^^xsd:int'],
    ),
    "a literal is in no class, whatever a range says": (
        ":S sh:targetNode :a ; sh:property [ sh:path :p ; sh:class :K ] ."
        ':p rdfs:range :K . :a :p "x", :b .',
        [':a Class "x"'],
    ),
    "a datatype is no class": (
        """:S sh:targetNode :a ; sh:property [ sh:path :p ; sh:class xsd:integer ] ,
            [ sh:path :q ; sh:class owl:Thing ] . :a :p 1 ; :q 2, :b .""",
        [':a Class "1"^^xsd:integer', ':a Class "2"^^xsd:integer'],
    ),
    "an anonymous class is no type": (
        """:S sh:targetNode :a ; sh:property [ sh:path rdf:type ; sh:minCount 1 ] . :a :p :b .
        :p rdfs:domain [ a owl:Restriction ; owl:onProperty :q ; owl:allValuesFrom :K ] .""",
        [":a MinCount"],
    ),
    "two spellings are two values": (
        ":S sh:targetNode :a ; sh:property [ sh:path :p ; sh:maxCount 1 ] . :a :p 1, 1.0 .",
        [":a MaxCount"],
    ),
    "equal individuals are one": (
        """:S sh:targetClass :A ; sh:property [ sh:path :p ; sh:maxCount 1 ; sh:in (:y) ] .
        :a a :A ; :p :x, :y . :x owl:sameAs :y . :b a :A ; :p :y, :z .""",
        [":b In :z", ":b MaxCount"],
    ),
    "hidden steps are not seen": (
        """:S sh:targetClass :A ; sh:closed true ; sh:ignoredProperties (:p) ;
            sh:property [ sh:path rdf:type ; sh:maxCount 1 ], [ sh:path :p ; sh:class :K ] .
        :A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :K ] .
        :a a :A ; :p "text" ; :q 1, 2 .""",
        [':a Class "text"', ':a Closed "1"^^xsd:integer', ':a Closed "2"^^xsd:integer'],
    ),
    "a metaclass makes a target": (
        """:Kind rdfs:subClassOf :Meta . :Meta rdfs:subClassOf owl:Class .
        :A a :Kind, sh:NodeShape ; sh:property [ sh:path :p ; sh:hasValue :x ] .
        :a a :A . :b a :A ; :p :x .""",
        [":a HasValue"],
    ),
    "a long list": (
        f""":S sh:targetObjectsOf :p ; sh:in ( {LONG_LIST} :x ) .
        :a :p "c7", "c8"^^xsd:token, "d", :x .""",
        ['"c8"^^xsd:token In', '"d" In'],
    ),
    "a large shape in a choice": (
        f""":S sh:targetClass :A ; sh:xone ( [ sh:property {LARGE} ] [ sh:class :B ] ) .
        :a a :A . :b a :A, :B . :c a :A ; :p7 :x . :d a :A, :B ; :p9 :k, :l .
        :k a :K . :l a :K .""",
        [":b Xone", ":c Xone"],
    ),
    "paths of any length": (
        """:S sh:targetNode :a, :nowhere ; sh:property
            [ sh:path [ sh:zeroOrOnePath :p ] ; sh:minCount 2 ],
            [ sh:path [ sh:oneOrMorePath [ sh:inversePath :p ] ] ; sh:class :K ] .
        :a :p :b . :c :p :a ; a :K . :d :p :c .""",
        [":a Class :d", ":nowhere MinCount"],
    ),
    "a query with an aggregate, inside another shape": (
        """:S sh:target [ sh:select "SELECT ?this { ?this :order ?o }" ] ;
            sh:property [ sh:path :order ; sh:node [ sh:sparql [ sh:select '''
                SELECT $this { $this :item ?n } GROUP BY $this HAVING (SUM(?n) > 5)''' ] ] ] .
        :a :order :x, :y . :x :item 2, 4 . :y :item 5 .""",
        [":a Node :x"],
    ),
    "a component of one's own": (
        """:AtLeastConstraintComponent sh:parameter [ sh:path :least ] ;
            sh:validator [ sh:ask "ASK { FILTER($value >= $least) }" ] .
        :InConstraintComponent sh:parameter [ sh:path :lang ], [ sh:path :x ; sh:optional true ] ;
            sh:propertyValidator [ sh:select '''
                SELECT $this ?value { $this $PATH ?value FILTER(LANG(?value) != $lang) }''' ] .
        :S sh:targetNode :a ; sh:property [ sh:path :p ; :least 3 ], [ sh:path :q ; :lang "en" ] .
        :a :p 2, 3 ; :q "yes"@en, "ja"@de .""",
        [':a :AtLeast "2"^^xsd:integer', ':a :In "ja"@de'],
    ),
    "an expression": (
        ":S sh:targetClass :A ; sh:expression [ sh:path :ok ] . :a a :A ; :ok true . :b a :A .",
        [":b Expression"],
    ),
}


@pytest.mark.parametrize(("text", "expected"), CASES.values(), ids=CASES)
def test_violations(tmp_path, text, expected):
    workspace = Workspace(tmp_path)
    put(workspace, "all.ttl", text)
    record = workspace.reason(strict=True)
    assert violations(workspace.store) == expected
    assert record["violations"]["open"] == len(expected)
    for found in thence.validate(workspace.store)["violations"][-1:]:
        explained = thence.explain_violations(found["focus"], workspace.store)["violations"]
        assert any(each["proof"] for each in explained)


def test_shapes_change_no_count_of_a_run(tmp_path):
    records = []
    for choice in ("warn", "skip"):
        workspace = Workspace(tmp_path / choice, on_violation=choice)
        put(workspace, "all.ttl", CASES["paths of any length"][0], CASES["inferred facts count"][0])
        record = workspace.reason()
        rounds = [each["new_triples"] for each in record["rounds"]]
        rules = [(each["name"], each["new_triples"]) for each in record["rules"]]
        records.append(
            (record["inferred"], record["added"], rounds, rules, workspace.triples.keys())
        )
    assert records[0][:-1] == records[1][:-1]
    assert len(records[0][-1]) == len(records[1][-1])


def test_what_is_not_run_is_listed_line_by_line(tmp_path):
    workspace = Workspace(tmp_path)
    put(
        workspace,
        "shapes.ttl",
        """:S sh:targetNode :a ; sh:js [ sh:jsFunctionName "f" ] ;
            sh:rule [ a sh:JSRule ], [ a sh:JSRule ], [ a sh:JSRule ] ;
            sh:property [ sh:path :p ; sh:node :S ; sh:minCount 1 ; sh:maxcount 1 ],
                [ sh:path :q ; sh:minCount "one" ; sh:pattern "(" ; sh:in :x ], [ sh:name "?" ] .
        :Forgotten sh:property [ sh:path :p ; sh:minCount 1 ] .""",
    )
    lines = [f"{each['statement']}: {each['reason']}" for each in workspace.reason()["unused"]]
    assert all(str(workspace.inputs / "shapes.ttl") in line for line in lines)
    expected = {
        "neither an sh:SPARQLRule": 3,
        "no JavaScript": 2,
        "recursive: S refers to itself": 1,
        "is it sh:maxCount?": 1,
        "ill-formed": 4,
        "no target": 1,
    }
    assert {part: sum(part in line for line in lines) for part in expected} == expected
    assert len(set(lines)) == sum(expected.values())
    assert violations(workspace.store) == [":a MinCount"]
    assert len(thence.validate(workspace.store)["unchecked"]) == 9
    with pytest.raises(thence.InputError, match="strict mode"):
        workspace.reason(strict=True)
