import pytest

from tests.sparql import datasets
from tests.sparql.datasets import assert_same, short_rows
from thence._terms.datatypes.patterns import MATCH_LIMITS
from thence.errors import LimitError

LIKE_OXIGRAPH = r"""
1 + 2 * 3 -4 ¦ 7 / 2 ¦ 6 / 3 ¦ 1 / 3 ¦ 1 / 0 ¦ 1e0 / 0 ¦ -1e0 / 0 ¦ 0e0 / 0 ¦ 0.1 + 0.2 ¦ 1 + 1e0
xsd:float(1) / 3 ¦ -(2.5) ¦ +(1) ¦ -"a" ¦ true + 1 ¦ 2-1 ¦ 2 - -1 ¦ "x"^^xsd:integer + 1
ABS(-1.5) ¦ CEIL(1.2) ¦ FLOOR(-1.2) ¦ ROUND(2.5) ¦ ROUND(-2.5) ¦ ROUND(2.4e0) ¦ CEIL(1e0 / 0)
1 = 1.0 ¦ 1 = 1e0 ¦ 1 = "1" ¦ 1 != "1" ¦ 1 = true ¦ "a" = "a"@en ¦ "a"@en = "a"@EN ¦ :a = "a"
"a"^^:t = "a"^^:t ¦ "a"^^:t = "b"^^:t ¦ "a"^^:t != 1 ¦ 0e0/0 = 0e0/0 ¦ 0e0/0 != 0e0/0
"a" < "b" ¦ 2 <= 10 ¦ "2" <= "10" ¦ 1 < "a" ¦ :a < :b ¦ 0.1 = 0.1e0 ¦ sameTerm(1, 1.0)
true || 1/0 ¦ false || 1/0 ¦ 1/0 && false ¦ true && 1/0 ¦ !"" ¦ !"a" ¦ !0.0 ¦ !:a ¦ !(0e0/0)
1 IN () ¦ 1 IN (1/0, 1) ¦ 1 IN (1/0, 2) ¦ 1 NOT IN (2, 3) ¦ BOUND(?u) ¦ COALESCE(?u, 1/0, 3)
IF(1, "a", 1/0) ¦ IF(?u, 1, 2) ¦ COALESCE() ¦ isNumeric(1) ¦ isNumeric("1") ¦ isIRI(:a) ¦ isBlank(1)
STR(:a) ¦ STR("a"@en) ¦ LANG("a"@en) ¦ LANG(1) ¦ LANG(:a) ¦ DATATYPE("a") ¦ DATATYPE("a"@en)
IRI("urn:a") ¦ URI(:a) ¦ IRI("no iri") ¦ IRI(1) ¦ STRDT("1", :t) ¦ STRLANG("a", "EN") ¦ STR(BNODE())
STRLANG("a"@en, "fr") ¦ STRLANG("a", "") ¦ STRLEN("é😀") ¦ UCASE("é"@fr) ¦ LCASE("A") ¦ STRLEN(1)
SUBSTR("foobar", 4) ¦ SUBSTR("foobar"@en, 2, 3) ¦ SUBSTR("a", 5) ¦ ENCODE_FOR_URI("a b/é~")
CONCAT() ¦ CONCAT("a"@en, "b"@en) ¦ CONCAT("a"@en, "b") ¦ CONCAT("a", 1) ¦ CONTAINS("ab"@en, "b")
STRSTARTS("ab", "a"@en) ¦ STRENDS("ab", "b") ¦ STRBEFORE("abc"@en, "b") ¦ STRBEFORE("a"@en, "z")
STRAFTER("abc"@en, "") ¦ LANGMATCHES("en-GB", "EN") ¦ LANGMATCHES("", "*")
REGEX("Ab", "^a", "i") ¦ REGEX("a\nb", "a.b") ¦ REGEX("a\nb", "a.b", "s") ¦ REGEX(:a, "a")
REPLACE("abab"@en, "(a)(b)", "$2$1") ¦ REPLACE("aB", "b", "x", "i") ¦ REGEX("é", "\\p{L}")
MD5("a") ¦ SHA1("a") ¦ SHA256("é") ¦ SHA384("") ¦ SHA512("a") ¦ MD5("a"@en) ¦ '''a'b\u0022\t'''
YEAR(?t) ¦ MONTH(?t) ¦ DAY(?t) ¦ HOURS(?t) ¦ MINUTES(?t) ¦ SECONDS(?t) ¦ TIMEZONE(?t) ¦ TZ(?t)
?t = "2024-03-01T04:45:13.5Z"^^xsd:dateTime ¦ ?t < NOW() ¦ NOW() = NOW() ¦ YEAR(1) ¦ ?t - ?t
xsd:date(1) ¦ LANGMATCHES("eng", "en") ¦ "2024-01-01"^^xsd:date < "2024-01-02"^^xsd:date
xsd:integer("12") ¦ xsd:integer(-2.7) ¦ xsd:integer("1.5") ¦ xsd:integer(true) ¦ xsd:integer(1e0/0)
xsd:string(:a)
xsd:decimal(1e-1) ¦ xsd:double("1") ¦ xsd:boolean("1") ¦ xsd:boolean(0.0) ¦ xsd:boolean("yes")
xsd:string(1.50) ¦ xsd:string(1e2) ¦ xsd:dateTime("2024-01-01T00:00:00") ¦ xsd:date(?t)
RAND() < 1 ¦ isIRI(UUID()) ¦ STRLEN(STRUUID()) ¦ UUID() = UUID() ¦ xsd:integer(?t) ¦ xsd:double(:a)
"""


@pytest.fixture(scope="module")
def empty():
    return datasets.dataset("")


@pytest.mark.parametrize("line", LIKE_OXIGRAPH.strip().splitlines())
def test_values_are_those_of_oxigraph(empty, line):
    moment = 'BIND("2024-02-29T23:45:13.5-05:00"^^xsd:dateTime AS ?t)'
    oracle = datasets.oracle_of([])
    for expression in line.split(" ¦ "):
        assert_same(empty, oracle, f"SELECT ({expression} AS ?result) {{ {moment} }}")


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("9223372036854775807 + 1", '"9223372036854775808"^^xsd:integer'),
        ('STRDT("01", xsd:int)', '"01"^^xsd:int'),
        ('xsd:int(" 07 ")', '"7"^^xsd:int'),
        ("xsd:byte(300)", None),
        ("false < true", '"true"^^xsd:boolean'),
        ('!"x"^^xsd:integer', '"true"^^xsd:boolean'),
        ('SUBSTR("12345", 0, 3)', '"12"'),
        ('SUBSTR("12345", 1.5, 2.6)', '"234"'),
        (r'REPLACE("ab", "(a)", "\\$$10")', '"$a0b"'),
        ('REPLACE("ab", "x*", "-")', None),
        ('"2024-02-29"^^xsd:date + "P1Y"^^xsd:duration', '"2025-02-28"^^xsd:date'),
        ('IRI("b")', "<http://example.com/a/b>"),
    ],
)
def test_values_where_oxigraph_is_no_guide(empty, expression, expected):
    query = f"BASE <http://example.com/a/> SELECT ({expression} AS ?result) {{}}"
    assert short_rows(empty, query) == [(expected,)]


def test_kinds_of_terms_are_ordered_as_the_standard_says():
    data = datasets.dataset(':s :p "b", "a", 10, 9.5, 1e0, :z, :zz, [] .')
    rows = short_rows(data, "SELECT ?o { { :s :p ?o } UNION {} } ORDER BY ?o")
    assert rows[0] == (None,)
    assert rows[1][0].startswith("_:")
    assert [o.split("^")[0] for (o,) in rows[2:]] == [
        *(":z", ":zz"),
        *('"1e0"', '"9.5"', '"10"', '"a"', '"b"'),
    ]


def test_a_regular_expression_that_never_ends_is_stopped(empty, monkeypatch):
    monkeypatch.setitem(MATCH_LIMITS, "timeout", 0.05)
    with pytest.raises(LimitError, match="regular expression"):
        short_rows(empty, f'ASK {{ FILTER REGEX("{"a" * 60}!", "^(a|aa)+$") }}')


def test_order_is_exact_whether_sql_or_python_makes_the_key(empty):
    terms = [
        r"false",
        r"true",
        r'"0000-01-01"^^xsd:date',
        r'"1999-12-31"^^xsd:date',
        r'"2000-01-01+01:00"^^xsd:date',
        r'"2000-01-01"^^xsd:date',
        r'"2000-01-01T00:00:00"^^xsd:dateTime',
        r'"2000-01-01T00:00:00.5Z"^^xsd:dateTime',
        r'"2000-01-01T00:00:01Z"^^xsd:dateTime',
        r'"PT1S"^^xsd:duration',
        r'"P1M"^^xsd:duration',
        r'"a"',
        r'"a"@en',
        r'"a\n"',
        r'"a!"',
        r'"b"^^:t',
        r'"é"',
    ]
    numbers = [
        '"-INF"^^xsd:double',
        "-1e300",
        "-10000000000001",
        "-10000000000000.5",
        "-10000000000000",
        "-2",
        "-1.5e0",
        "-1e-300",
        "0",
        "0.0000001",
        "0.1",
        "0.1e0",
        '"1/3"^^owl:rational',
        "1",
        "+2",
        "10",
        "999999999999.5",
        "1000000000000",
        "100000000000000000000",
        "100000000000000000001",
        '"INF"^^xsd:float',
    ]
    rows = [f"({term} {place})" for place, term in enumerate(numbers + terms)]
    query = f"SELECT ?n {{ VALUES (?x ?n) {{ {' '.join(rows)} }} }} ORDER BY ?x DESC(?n)"
    assert [int(n.split('"')[1]) for (n,) in short_rows(empty, query)] == [*range(len(rows))]


def test_a_group_can_be_concatenated_past_the_limit_on_strings():
    data = datasets.dataset_of([("<urn:s>", "<urn:p>", f'"{c * 600_000}"') for c in "aé"])
    query = "SELECT (STRLEN(?a) AS ?n) { SELECT (UCASE(GROUP_CONCAT(?o)) AS ?a) { ?s ?p ?o } }"
    assert short_rows(data, query) == [('"1200001"^^xsd:integer',)]
