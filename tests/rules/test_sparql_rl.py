"""SPARQL-RL, from a file to rules."""

import pytest

from tests.rules.cases import EX, read, texts
from thence._convert import convert
from thence._formats.reading import read_document
from thence.errors import InputError


@pytest.fixture
def srl(tmp_path):
    def write(text):
        path = tmp_path / "rules.srl"
        path.write_text(f"PREFIX : <{EX.address}>\n{text}")
        return str(path)

    return write


@pytest.mark.parametrize(
    ("where", "body"),
    [
        ("?x :p/^:r ?y FILTER(?y > -1)", ":p(?x, ?_1) ^ :r(?y, ?_1) ^ FILTER(?y > -1)"),
        ("?x :p ?v SET(?y:=?v * 2)", ":p(?x, ?v) ^ BIND(?v * 2 AS ?y)"),
        ("?x :p ?y NOT { ?y :r ?z FILTER(?z) }", ":p(?x, ?y) ^ NOT { :r(?y, ?z) ^ FILTER("),
        ("?x a :A NOT { ?x :r ?y } ?x :p ?y", ":A(?x) ^ :p(?x, ?y) ^ NOT { :r(?x, ?y_2) }"),
        (
            "?x :r ?v GROUP BY ?x { ?x :p ?v } [ ?y := SUM(?v), ?n := COUNT(*) ]",
            ":r(?x, ?v) ^ GROUP BY ?x { :p(?x, ?v_2) } [?y := SUM(?v_2), ?n := COUNT(*)] ->",
        ),
        (
            "?x :r ?v GROUP BY ?v { ?s :p ?w FILTER(?w > ?v) } [ ?y := COUNT(DISTINCT ?s) ]",
            ":r(?x, ?v) ^ GROUP BY ?v { :p(?s, ?w) ^ GROUP BY ?v { :r(?x_2, ?v) } [] ^ FILTER(",
        ),
    ],
)
def test_bodies(srl, where, body):
    [text] = texts(read_document(srl(f"RULE {{ ?x :q ?y }} WHERE {{ {where} }}"))[0])
    assert text.startswith(body)


def test_data_is_asserted_and_rules_know_their_names_and_lines(srl):
    triples, report = read_document(
        srl("""VERSION "1.2" DATA { :a :p [ :q :b ] }
            RULE :First { ?x a :B } WHERE { ?x a :A } PREFIX : <urn:other:>
            rule { ?x a :B }  # A comment.
            where { ?x a :A }""")
    )
    [blank] = [o for s, p, o in triples if (s, p) == (EX.a, EX.p)]
    assert (blank, EX.q, EX.b) in triples
    rules, _ = read(triples, lines=report.lines)
    assert [(rule.name, rule.line, rule.head[0].o, rule.order) for rule in rules] == [
        ("A(?x) -> B(?x)", 4, "<urn:other:B>", None),
        ("First", 3, EX.B, None),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (":a :p :b .", "expected RULE, DATA"),
        ("DATA { ?x :p :b }", "cannot hold a variable"),
        ("DATA { :a :p <<( :a :p :b )>> }", "RDF 1.2"),
        ("DATA { :a :p :b {| :q 1 |} }", "RDF 1.2"),
        ("IMPORTS <urn:more>", "among the inputs"),
        ("RULE {} WHERE { NOT GROUND { ?x :p ?y } }", "GROUND is not supported"),
        ("RULE {} WHERE { FILTER(?y > 1) ?x :p ?y }", "nothing before this binds ?y"),
        ("RULE {} WHERE { ?x :p ?y SET(?y := 1) }", "already bound"),
        ("RULE {} WHERE { ?x :p ?y OPTIONAL { ?x :q ?z } }", "FILTER, NOT, SET or GROUP"),
        ("RULE {} WHERE { GROUP BY ?k { ?x :p ?y } [] }", "nothing binds ?k"),
        ("RULE {} WHERE { GROUP { ?x :p ?y } [ ?n := SUM(?z) ] }", "binds ?z"),
        ("RULE {} WHERE { GROUP { ?x :p ?y } [ ?n := 1 ] }", "expected COUNT"),
    ],
)
def test_an_error_has_a_line_and_a_cause(srl, text, cause):
    with pytest.raises(InputError, match=r"rules\.srl, line 2, column") as raised:
        read_document(srl(text))
    assert cause in str(raised.value)


def test_an_unsafe_head_is_named_with_its_line(srl):
    triples, report = read_document(srl("RULE :R { ?x :q ?z } WHERE { ?x :p ?y NOT { ?y :p ?z } }"))
    with pytest.raises(InputError, match=r"line 2 of .* rule R: it is unsafe.*\?z"):
        read(triples, lines=report.lines)


def test_convert_writes_what_its_target_can_say_and_names_the_rest(srl, tmp_path):
    rules = srl("""
        RULE :Twice { ?x :q ?y } WHERE { ?x :p ?v FILTER(?v > 1) SET(?y := ?v * 2) }
        RULE :Bare { ?x a :Bare } WHERE { ?x a :A NOT { ?x :p ?v } }
        RULE :Bill { ?x :billedBy [] } WHERE { ?x a :A }""")
    output = tmp_path / "shapes.ttl"
    with pytest.raises(InputError, match=r"rules\.srl: rule Bare cannot be converted: .* NOT"):
        convert([rules], to="shacl", output=str(output))
    conversion = convert([rules], to="shacl", output=str(output), skip_unconvertible=True)
    assert [each.statement.split()[1] for each in conversion.skipped] == ["Bare", "Bill"]
    assert "FILTER (?v > 1)" in output.read_text()
    assert "BIND (?v * 2 AS ?y)" in output.read_text()
    assert texts(read_document(str(output))[0]) == texts(read_document(rules)[0])
