import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.rules.cases import EX, PREFIXES, read, texts, turtle
from thence._rules.model import Call
from thence._terms.text import literal
from thence._terms.vocabulary import THENCE, XSD
from thence.errors import InputError


def spin(query, host=":A", more=""):
    text = literal(f"PREFIX : <{EX.address}> {query}")
    return turtle(f"{host} spin:rule [ a sp:Construct ; sp:text {text} {more} ] .")


def shacl(target, more=""):
    return turtle(f"""
        :ns owl:imports :more . :more sh:declare [ sh:prefix "e" ; sh:namespace "{EX.address}" ] .
        :S {target} ; sh:rule [ a sh:SPARQLRule ; sh:prefixes :ns {more} ;
            sh:construct "CONSTRUCT {{ $this e:q ?y }} WHERE {{ $this e:p ?y }}" ] .""")


@pytest.mark.parametrize(
    ("where", "body"),
    [
        ("?this :p ?y ; a :B, :C .", ":p(?this, ?y) ^ :B(?this) ^ :C(?this)"),
        ("$this :p/^:r ?y", ":p(?this, ?_1) ^ :r(?y, ?_1)"),
        ("?this :p [ :r ?y ; ]", ":p(?this, ?_1) ^ :r(?_1, ?y)"),
        ("?y :p -1.50, '''a\n'b'''@EN", ':p(?y, -1.50) ^ :p(?y, "a\\n\'b"@en)'),
        ("filter(?y -1>2*3) ?this :p ?y", ":p(?this, ?y) ^ FILTER((?y - 1) > (2 * 3))"),
        ("?this :p ?y FILTER regex(?y, '.?a1')", ':p(?this, ?y) ^ FILTER(REGEX(?y, ".?a1"))'),
        ("?this :p ?v BIND(xsd:float(-?v) AS ?y)", ":p(?this, ?v) ^ BIND(xsd:float(-(?v)) AS ?y)"),
        ("BIND(1 AS ?v) BIND(?v NOT IN (2) AS ?y)", "BIND(1 NOT IN (2) AS ?y)"),
    ],
)
def test_spin_text(where, body):
    [text] = texts(spin(f"CONSTRUCT {{ ?this :q ?y }} WHERE {{ {where} }}"))
    assert text == f":A(?this) ^ {body} -> :q(?this, ?y)"


def test_a_filter_is_a_call_on_an_effective_boolean_value():
    [rule], _ = read(spin("CONSTRUCT { ?x a :B } { ?x :p ?v, ?w FILTER(?w + ?v) }"))
    expression = literal("IF(?a1 + ?a2, true, false)")
    assert rule.calls == (
        Call(THENCE.sparql, (literal("true", XSD.boolean), expression, "?w", "?v")),
    )


def test_a_failing_bind_costs_only_the_triples_that_use_it():
    query = "CONSTRUCT { ?x a :B ; :q ?w } WHERE { ?x :p ?v BIND(1 / ?v AS ?w) }"
    assert texts(spin(query)) == [
        ":p(?x, ?v) -> :B(?x)",
        ":p(?x, ?v) ^ BIND(1 / ?v AS ?w) -> :q(?x, ?w)",
    ]


@pytest.mark.parametrize(
    ("host", "more"), [("owl:Thing", ""), ("rdfs:Resource", ""), (":A", "; spin:thisUnbound true")]
)
def test_global_rules_have_no_host_atom(host, more):
    triples = spin("CONSTRUCT { ?this a :B } WHERE { ?this :p ?y }", host, more)
    assert texts(triples) == [":p(?this, ?y) -> :B(?this)"]


def test_the_spin_vocabulary():
    triples = turtle("""
        :A spin:rule [ a sp:Construct ; sp:text "CONSTRUCT { ?this undeclared:q ?w } {}" ;
          sp:templates ([ sp:subject spin:_this ; sp:predicate :q ; sp:object sp:_w ]) ;
          sp:where (
            [ sp:subject spin:_this ; sp:predicate :p ; sp:object [ sp:varName "v" ] ]
            [ a sp:Filter ; sp:expression [ a sp:gt ; sp:arg1 sp:_v ; sp:arg2 30 ] ]
            [ a sp:Bind ; sp:variable [ sp:varName "w" ] ;
              sp:expression [ a sp:mul ; sp:arg2 2 ; sp:arg1 [ sp:varName "v" ] ] ] ) ] .""")
    assert texts(triples) == [
        ":A(?this) ^ :p(?this, ?v) ^ FILTER(?v > 30) ^ BIND(?v * 2 AS ?w) -> :q(?this, ?w)"
    ]


def test_text_may_use_the_prefixes_of_its_file():
    triples = turtle(':A spin:rule [ sp:text "CONSTRUCT { ?this a :B } WHERE {}" ] .')
    [rule], _ = read(triples, prefixes=PREFIXES)
    assert rule.head[0].o == EX.B
    with pytest.raises(InputError, match="rule of A: sp:text, line 1, column 21"):
        read(triples)


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("sh:targetClass :A, :B", [f":{c}(?this) ^ :p(?this, ?y) -> :q(?this, ?y)" for c in "AB"]),
        ("a rdfs:Class", [":S(?this) ^ :p(?this, ?y) -> :q(?this, ?y)"]),
        ("sh:targetNode :a", [":p(:a, ?y) -> :q(:a, ?y)"]),
        ("sh:targetSubjectsOf :r", [":r(?this, ?_1) ^ :p(?this, ?y) -> :q(?this, ?y)"]),
        ("sh:targetObjectsOf :r", [":r(?_1, ?this) ^ :p(?this, ?y) -> :q(?this, ?y)"]),
    ],
)
def test_shacl_targets(target, expected):
    assert texts(shacl(target)) == expected


def test_a_target_node_stands_for_this_in_expressions():
    triples = turtle(f"""[] sh:targetNode :a ; sh:rule [ sh:construct
        "CONSTRUCT {{ $this {EX.q} ?y }} WHERE {{ BIND(STR($this) AS ?y) }}" ] .""")
    assert texts(triples) == ["BIND(STR(:a) AS ?y) -> :q(:a, ?y)"]


def test_a_triple_rule():
    triples = turtle("""[] sh:targetClass :A ; sh:rule [ a sh:TripleRule ; sh:subject sh:this ;
        sh:predicate :q ; sh:object [ sh:path (:p [ sh:inversePath :r ]) ] ] .""")
    assert texts(triples) == [":A(?this) ^ :p(?this, ?o1) ^ :r(?o, ?o1) -> :q(?this, ?o)"]


def where(patterns, after=""):
    return spin(f"CONSTRUCT {{ ?this :q ?y }} WHERE {{ {patterns} }} {after}")


@pytest.mark.parametrize(
    ("patterns", "bodies"),
    [
        ("{ ?this :p ?y } UNION { ?y :p ?this }", [":p(?this, ?y)", ":p(?y, ?this)"]),
        (
            "?this :p ?y ; :r ?v VALUES ?v { 1 2 }",
            [f":p(?this, ?y) ^ :r(?this, {n})" for n in "12"],
        ),
        ("?this :p ?y MINUS { ?y :r ?z }", [":p(?this, ?y) ^ NOT { :r(?y, ?z) }"]),
        ("?this :p ?y NOT EXISTS { ?y :r ?z }", [":p(?this, ?y) ^ NOT { :r(?y, ?z) }"]),
        ("?this :p ?y FILTER EXISTS { ?y :r ?z }", [":p(?this, ?y) ^ :r(?y, ?z)"]),
        ("?this :p ?y FILTER NOT EXISTS { ?this :q ?y }", [":p(?this, ?y)"]),
        ("?this :p ?y OPTIONAL { ?y :r ?z }", [":p(?this, ?y)"]),
        (
            "?this :p ?y OPTIONAL { ?y :r ?z } FILTER(!BOUND(?z))",
            [":p(?this, ?y) ^ NOT { :r(?y, ?z) }"],
        ),
        ("?this :p ?y FILTER(?y < NOW())", [":p(?this, ?y) ^ FILTER(?y < NOW())"]),
        (
            "{ SELECT ?this (SUM(?v) AS ?y) { ?this :p ?v } GROUP BY ?this }",
            ["GROUP BY ?this { :p(?this, ?v) } [?y := SUM(?v)]"],
        ),
    ],
)
def test_patterns_become_alternatives_negations_and_groups(patterns, bodies):
    assert texts(where(patterns)) == [f":A(?this) ^ {body} -> :q(?this, ?y)" for body in bodies]


def test_optionals_that_different_templates_read_do_not_multiply():
    templates = " ".join(f"?this :q{n} ?v{n} ." for n in range(20))
    optionals = " ".join(f"OPTIONAL {{ ?this :p{n} ?v{n} }}" for n in range(20))
    assert texts(spin(f"CONSTRUCT {{ {templates} }} {{ {optionals} }}")) == sorted(
        f":A(?this) ^ :p{n}(?this, ?v{n}) -> :q{n}(?this, ?v{n})" for n in range(20)
    )


def test_rules_share_the_helpers_of_a_path():
    rules, _ = read(where("?this :p+ ?y") + where("?y :p+ [ :r ?this ]"))
    assert [rule.name for rule in rules].count("property path") == 2


def test_a_rule_knows_its_order_and_its_shapes():
    [rule], _ = read(shacl("sh:targetClass :A ; sh:order 2", "; sh:order -0.5"))
    assert rule.order == (2, -0.5)


def test_the_spin_vocabulary_says_all_that_the_text_does():
    link = "sp:subject spin:_this ; sp:object sp:_v"
    triples = turtle(f"""
        :A spin:rule [
          sp:templates ([ sp:subject spin:_this ; sp:predicate :q ; sp:object sp:_y ]) ;
          sp:where (
            [ a sp:SubQuery ; sp:query [ a sp:Select ; sp:groupBy (spin:_this) ;
              sp:resultVariables (spin:_this
                [ sp:varName "y" ; sp:expression [ a sp:Count ; sp:expression sp:_v ] ]) ;
              sp:where ([ a sp:Union ; sp:elements (([ {link} ; sp:predicate :p ])
                ([ {link} ; sp:path
                   [ a sp:ModPath ; sp:subPath :r ; sp:modMin 1 ; sp:modMax -2 ] ]))
              ]) ] ]
            [ a sp:Optional ; sp:elements ([ {link} ; sp:predicate :s ]) ]
            [ a sp:Filter ; sp:expression
              [ a sp:notExists ; sp:elements ([ {link} ; sp:predicate :t ]) ] ] ) ] .""")
    assert texts(triples) == texts(
        where("""{ SELECT ?this (COUNT(?v) AS ?y) { { ?this :p ?v } UNION { ?this :r+ ?v } }
            GROUP BY ?this } OPTIONAL { ?this :s ?v } FILTER NOT EXISTS { ?this :t ?v }""")
    )


DOUBLINGS = " ".join(f"BIND(?v{n} + ?v{n} AS ?v{n + 1})" for n in range(40))


@pytest.mark.parametrize(
    ("triples", "reason"),
    [
        (where("?y <http://spinrdf.org/spif#split> ('a b' ' ')"), "magic property"),
        (where("?this :p ?y", "LIMIT 1"), "LIMIT"),
        (where("BIND(RAND() AS ?y)"), "RAND()"),
        (where("GRAPH ?g { ?this :p ?y }"), "GRAPH"),
        (where("?this :p ?y FILTER(1 = 2)"), "can never match"),
        (where("?this :p ?y " + "{ ?y :p 1 } UNION { ?y :p 2 } " * 10), "over 1,000 ways"),
        (where("BIND(STRLEN(1, 2) AS ?y)"), "cannot evaluate"),
        (where("BIND(:mine(1) AS ?y)"), "mine()"),
        (where("BIND(?v AS ?y) ?this :p ?v"), "reads ?v before anything binds it"),
        (where("?this :p ?v"), "constructs with ?y, which nothing binds"),
        (where(f"?this :p ?v0 {DOUBLINGS}"), "too large"),
        (where(f"BIND(1{' + 1' * 3000} AS ?y)"), "too large"),
        (where("OPTIONAL {} " * 2000 + "BIND(1 AS ?y)"), "too many clauses"),
        (where(f"FILTER{'(' * 2000}"), "nested over 40 deep"),
        (spin("DELETE { ?this :q ?y } WHERE { ?this :q ?y }"), "DELETE"),
        (turtle(":A spin:rule [ a :Template ] ."), "template call"),
        (turtle(":A spin:rule [ sp:templates () ; sp:where ([ a sp:Union ]) ] ."), "sp:Union"),
        (turtle(":A spin:constraint [ a sp:Ask ] ."), "a check"),
        (shacl("sh:targetClass :A", "; sh:deactivated true"), "disabled"),
        (shacl("sh:targetClass :A ; sh:deactivated true"), "disabled"),
        (shacl("sh:targetClass :A ; sh:node :S", "; sh:condition :S"), "recursive"),
        (shacl("sh:target []"), "custom sh:target"),
        (shacl("a sh:NodeShape"), "no target"),
    ],
)
def test_other_rules_are_unused(triples, reason):
    rules, [unused] = read(triples)
    assert rules == []
    assert reason in unused.reason


SAMPLE = "CONSTRUCT { ?this :q ?y } { ?this :p/^:r [ a ?v ] FILTER(!BOUND(?v) || ?v IN (-1)) "
SAMPLE += "BIND(STR(?v) AS ?y) }"


@settings(max_examples=300)
@given(st.integers(0, len(SAMPLE)), st.integers(0, 9), st.text("()[]{}<^,.:?'-1a !", max_size=3))
def test_a_damaged_query_is_read_or_reported(start, length, piece):
    rules, unused = read(spin(SAMPLE[:start] + piece + SAMPLE[start + length :]), skip_invalid=True)
    assert bool(rules) != bool(unused)
