import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sparql import datasets
from tests.sparql.datasets import PREFIXES, short_rows
from thence._sparql.evaluate import parse
from thence.errors import InputError


@pytest.mark.parametrize(
    ("query", "place", "cause"),
    [
        ("", (1, 1), "expected SELECT, ASK, CONSTRUCT or DESCRIBE"),
        ("SELECT * {\n  ?s ?p\n}", (3, 1), "expected an object"),
        ("SELECT * { ?s ?p ?o ?a ?b ?c }", (1, 21), "expected '.' or '}'"),
        ("SELECT * { ?s ?p ?o", (1, 20), "found the end"),
        ("SELECT * { ?s ex:p ?o }", (1, 15), "the prefix 'ex:' is not declared"),
        ('SELECT * { ?s ?p "a }', (1, 18), "never closed"),
        ("SELECT * { ?s <p> ?o }", (1, 15), "relative IRI"),
        ("SELECT { ?s ?p ?o }", (1, 8), "expected a variable"),
        ("SELECT * {} LIMIT -1", (1, 19), "a whole number"),
        ("SELECT * {} }", (1, 13), "the end of the query"),
        ("SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }", (1, 8), "add it to GROUP BY"),
        ("SELECT * { ?s ?p ?o BIND(1 AS ?o) }", (1, 31), "already bound"),
        ("SELECT * { FILTER(COUNT(*) > 1) }", (1, 19), "belongs in SELECT"),
        ("SELECT * { VALUES (?a ?b) { (1) } }", (1, 31), "UNDEF"),
        ("ASK { FILTER(STRLEN(1, 2)) }", (1, 14), "takes 1 argument, not 2"),
        ("ASK { FILTER(:distance(1)) }", (1, 14), "not a function of SPARQL"),
        ('ASK { FILTER(REGEX(?x, "(")) }', (1, 14), "regular expression"),
        ("INSERT DATA { :a :b :c }", (1, 1), "a query only reads"),
        ("PREFIX a: <urn:a>\nload <file:///data.ttl>", (2, 1), "a query only reads"),
        ("ASK { SERVICE SILENT <http://127.0.0.1/> {} }", (1, 7), "never uses the network"),
        ("ASK { FILTER EXISTS { service ?x {} } }", (1, 23), "never uses the network"),
        ("SELECT * FROM <file:///data.ttl> {}", (1, 10), "FROM is not supported"),
        ("CONSTRUCT FROM NAMED :g WHERE {}", (1, 11), "FROM is not supported"),
        ("ASK { GRAPH ?g { ?s ?p ?o } }", (1, 7), "one graph"),
        ("PREFIX a:b: <urn:a> ASK {}", (1, 8), "one colon"),
        ("ASK { _:x:y :age 30 }", (1, 18), "expected '.' or '}'"),
        ("ASK { _:a :p 1 OPTIONAL { _:a :q 2 } }", (1, 27), "one basic pattern"),
        ("SELECT * { ?s ?p ?o } GROUP BY ?s", (1, 8), "list the variables"),
        ("ASK { ?s ?p ?o NOT EXISTS { ?o ?p ?s } }", (1, 16), "expected '.' or '}'"),
        ("ASK " + "{" * 1000, (1, 45), "nested over 40 deep"),
        ("ASK { FILTER" + "(" * 1000, (1, 52), "nested over 40 deep"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_an_error_has_a_place_and_a_cause(query, place, cause):
    with pytest.raises(InputError, match="^q.rq, line {}, column {}:".format(*place)) as raised:
        parse(query, PREFIXES, location="q.rq")
    assert cause in str(raised.value)


def test_a_query_too_long_to_plan_gets_a_clear_error():
    with pytest.raises(InputError, match="too many clauses"):
        short_rows(datasets.dataset(""), "SELECT (1" + " + 1" * 5000 + " AS ?n) {}")


def test_names_escapes_and_comments():
    data = datasets.dataset(r':a.b :é-1 "it\"s # SERVICE", <http://example.org/x/y%20> .')
    query = r"""
        BASE <http://example.org/x/> PREFIX p: <../>  # FROM <nowhere>
        SELECT ?é { ?é p:\u00e9-1 'it\u0022s # SERVICE', <y%20>, :x\/y%20. }"""
    assert short_rows(data, query) == [(":a.b",)]


def test_a_blank_nodes_label_ends_at_a_colon():
    data = datasets.dataset(":ann :age 30 .")
    assert short_rows(data, "SELECT ?n { _:someone:age ?n }") == [('"30"^^xsd:integer',)]


def test_xpaths_names_for_functions():
    query = """PREFIX fn: <http://www.w3.org/2005/xpath-functions#>
        SELECT (fn:concat(fn:upper-case("a"), fn:string-length("abc")) AS ?text) {}"""
    assert short_rows(datasets.dataset(""), query) == [('"A3"',)]


def test_the_querys_own_prefix_wins():
    data = datasets.dataset(":a :p :b .")
    assert short_rows(data, "PREFIX : <urn:other:> SELECT * { ?s :p ?o }") == []


WORDS = """{ } ( ) [ ] . ; , ?x ?y :p a 1 "s" @en ^^ * + / | ^ ! = && - < _:b FILTER OPTIONAL UNION
    MINUS BIND AS VALUES UNDEF SELECT COUNT STR NOT EXISTS IN GROUP ORDER BY HAVING LIMIT \\u"""


@given(
    st.sampled_from(["SELECT", "SELECT * {", "ASK { ?x", "ASK { FILTER(", "ASK {}", "CONSTRUCT {"]),
    st.lists(st.sampled_from(WORDS.split()) | st.text(max_size=2), max_size=8),
)
def test_any_text_parses_or_gets_a_located_error(start, words):
    try:
        outcome = parse(" ".join([start, *words]), PREFIXES).form
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith((start.split()[0], "query, line "))


@pytest.mark.parametrize(
    ("base", "reference"),
    [("http://a/b//c/", "d"), ("http://a/b", "c?"), ("urn:a:b", "#c"), ("s3://a/b/c", "../d")],
)
def test_a_relative_iri_means_what_it_does_in_turtle(base, reference):
    turtle = f"BASE <{base}> <{reference}> <urn:p> <urn:o> ."
    [triple] = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)
    query = f'BASE <{base}> SELECT (<{reference}> AS ?a) (IRI("{reference}") AS ?b) {{}}'
    assert short_rows(datasets.dataset(""), query) == [(str(triple.subject),) * 2]
