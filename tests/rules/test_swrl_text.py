import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.rules.cases import EX, read, swrl, texts
from thence._formats.swrl_text import parse_swrl
from thence._terms.datatypes import read_range
from thence._terms.graph import Graph
from thence._terms.text import literal
from thence._terms.vocabulary import OWL, RDF, SWRL, XSD
from thence.errors import InputError

ADULT = ":Person(?p) ^ :age(?p, ?a) ^ swrlb:greaterThan(?a, 17) -> :Adult(?p)"


@pytest.mark.parametrize(
    "text",
    [
        ADULT,
        "Person(?p) ∧ age(?p,?a) ∧ swrlb:greaterThan(?a,17) → Adult(?p)",
        "Person(?p), age(?p, ?a), swrlb:greaterThan(?a, 17) -> Adult(?p) .",
        "Person(?p)^age(?p,?a)^swrlb:greaterThan(?a,17)->Adult(?p)",
        "Person(?p) # who\n  ^ age(?p, ?a) ^\r\n swrlb:greaterThan(?a, 17)\n  -> Adult(?p)\n",
        "Person(?p) ^ age(?p, ?a) ^ swrlb:greaterThan(?a, 17) ->\n  Adult(?p)",
        "Rule: Person(?p), age(?p, ?a), swrlb:greaterThan(?a, '17'^^xsd:integer) -> Adult(?p)",
        "\n@prefix e: <http://example.org/> .\n" + ADULT.replace(" :", " e:"),
        "\nBASE <http://example.org/>\n" + ADULT.replace(":Adult", "<Adult>"),
        ADULT.replace("?p", "?<http://example.org/p>"),
    ],
)
def test_spellings_of_one_rule(text):
    assert texts(swrl(text)) == [ADULT]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("-017", literal("-017", XSD.integer)),
        ("1.50", literal("1.50", XSD.decimal)),
        ("1e3", literal("1e3", XSD.double)),
        ("2.5f", literal("2.5", XSD.float)),
        ("true", literal("true", XSD.boolean)),
        ('"a # -> ^ \\"b\\"\\n\\u00e9"', literal('a # -> ^ "b"\né')),
        (r'"\d+"', literal(r"\d+")),
        ('""', literal("")),
        ("“curly”", literal("curly")),
        ('"chat"@FR-ca', literal("chat", language="fr-ca")),
        ('"x"^^xsd:string', literal("x")),
        ('"5"^^int', literal("5", XSD.int)),
        ("Zoë-2", EX["Zoë-2"]),
    ],
)
def test_constants(typed, expected):
    [rule], _ = read(swrl(f"A(?x) -> p(?x, {typed})"))
    assert rule.head[0].o == expected


def test_labels_and_where_rules_end():
    rules, _ = read(
        swrl("""
        S1: A(?x) ^ B(?x) ->
        Rule number 2: A(?x) -> C(?x)
        "third: (really)": A(?x) ^ D(?x) ->
        A(?x) -> E(?x)
        -> A(a)
        F(?x) -> false
        G(?x) ->""")
    )
    assert {rule.name: (len(rule.body), len(rule.head)) for rule in rules} == {
        "S1": (2, 0),
        "Rule number 2": (1, 1),
        "third: (really)": (2, 0),
        "A(?x) -> E(?x)": (1, 1),
        "-> A(a)": (0, 1),
        "F(?x) -> false": (1, 0),
        "G(?x) -> false": (1, 0),
    }


def test_equalities_and_inverses():
    text = "SameAs(?x, ?y) ^ differentFrom(?x, b) ^ inverse(p)(?x, ?y) -> owl:sameAs(?y, a)"
    assert texts(swrl(text)) == [
        "sameAs(?x, ?y) ^ differentFrom(?x, :b) ^ :p(?y, ?x) -> sameAs(?y, :a)"
    ]


@pytest.mark.parametrize("name", ["inverse", "string", "prefix", "base", "value"])
def test_a_property_may_be_named_like_a_keyword(name):
    assert texts(swrl(f"{name}(?x, ?y) -> A(?x)")) == [f":{name}(?x, ?y) -> :A(?x)"]


@pytest.mark.parametrize(
    "expression",
    [
        "(A and (p some (B or C)))",
        "(not (p only {a, b}))",
        "(inverse(p) value a)",
        "(p min 2 A)",
        "(p max 1)",
        "(p exactly 1 xsd:integer)",
        "(p Self)",
        "(age some xsd:integer[>= 18, < 65])",
    ],
)
def test_class_expressions_read_back_as_written(expression):
    [rule], _ = read(swrl(f"{expression}(?x) -> Z(?x)"))
    assert rule.name == f"{expression}(?x) -> Z(?x)"


def test_a_class_expression_is_owl():
    graph = Graph(swrl("(A or B and p some C)(?x) -> Z(?x)"))
    [(_, _, union)] = graph.with_predicate(OWL.unionOf)
    first, intersection = graph.members(union)
    second, restriction = graph.members(graph.value(intersection, OWL.intersectionOf))
    assert (first, second) == (EX.A, EX.B)
    assert {(p, o) for _, p, o in graph.about(restriction)} == {
        (RDF.type, OWL.Restriction),
        (OWL.onProperty, EX.p),
        (OWL.someValuesFrom, EX.C),
    }


@pytest.mark.parametrize(
    "typed", ["xsd:integer[>= 18, < 20]", "integer[<20,>17]", "{18, 19}", "(int[>17] and not {20})"]
)
def test_data_ranges(typed):
    graph = Graph(swrl(f"age(?x, ?a) ^ {typed}(?a) -> Z(?x)"))
    [(_, _, node)] = graph.with_predicate(SWRL.dataRange)
    ages = [
        age for age in range(21) if read_range(graph, node).contains(literal(str(age), XSD.int))
    ]
    assert ages == [18, 19]


def test_editing_one_rule_leaves_the_triples_of_the_others():
    kept = "(A and B)(?x) -> C(?x)"
    assert set(swrl(kept)) < set(swrl(f"D(?x) -> E(?x)\n{kept}"))


def test_prefixes_are_returned():
    assert parse_swrl("@prefix a: <urn:a:> .\nprefix : <urn:b#>", "f") == (
        [],
        {"a": "urn:a:", "": "urn:b#"},
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nS1: A(?x) B(?x) -> C(?x)", "line 2, column 11: in rule 'S1': expected '^'"),
        ("\nA(?x -> C(?x)", "line 2, column 6: expected ',' or ')', but found '->'"),
        ("\nA(?x) ^ -> C(?x)", "expected an atom"),
        ("\nA(?x) -> C(?x) D(?x)", "or the end of the rule"),
        ("\nA(?x) -> ex:C(?x)", "the prefix 'ex:' is not declared"),
        ('\nA(?x) -> p(?x, "a)', "never closed"),
        ("\nA(?x) ^", "found the end of the file"),
        ("\nsameAs(?x) -> A(?x)", "takes two arguments, not 1"),
        ("\n'has part'(?x, ?y) -> A(?x)", "is a label"),
        ("\n<A>(?x) -> B(?x)", "relative IRI"),
        ('\nA(?x) -> p(?x, "\\ud800")', "no character"),
        ("\n" + "(" * 5000, "nested over 40 deep"),
    ],
)
def test_slips_are_located(text, message):
    with pytest.raises(InputError, match=r"^rules\.swrl, line 2") as error:
        swrl(text)
    assert message in str(error.value)


SAMPLE = 'S: (A and p some int[>1])(?x) ^ inverse(q)(?x, <urn:a>) ^ r(?x, "s"@en) ->\n B(?x) .'
PIECES = st.sampled_from([*"()[]{}<>^,.:?\"'\\#@\n", "->", "not", "min", "PREFIX", "@base"])


@settings(max_examples=400)
@given(st.lists(st.tuples(st.integers(0, 80), st.integers(0, 6), PIECES | st.text()), max_size=3))
def test_damaged_text_parses_or_gives_a_located_error(edits):
    text = SAMPLE
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    try:
        triples = swrl(text)
    except InputError as error:
        assert str(error).startswith("rules.swrl, line ")
    else:
        rules, unused = read(triples, skip_invalid=True)
        assert bool(rules or unused) == bool(triples)
