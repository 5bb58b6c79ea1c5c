"""SPARQL expressions give in SQL what they give in Python, and the common ones never leave SQL."""

import random

import pyarrow as pa
import pytest
from sqlglot import exp

from tests.builtins.notation import term, terms
from tests.builtins.running import define_functions
from tests.builtins.test_library import GENERATORS, NEAR_MISSES
from thence._algebra.calls import Free, Known, apply_call
from thence._builtins.expressions.rows import attempt, compile_expression
from thence._engines import open_engine
from thence._rules.expressions import bind_call, filter_call
from thence._syntax.sparql.expressions import parse_expression
from thence._terms.datatypes.values import TRUE

EXPRESSIONS = r"""
?x + ?y ¦ ?x - ?y ¦ ?x * ?y / 3 ¦ -?x ¦ ROUND(?x) ¦ ?x < ?y ¦ ?x >= 3 ¦ ?x = ?y ¦ ?x != <urn:x:a>
?x IN (1, "a", ?y) ¦ ?x NOT IN (<urn:x:a>, <urn:x:b>) ¦ ?x || ?y ¦ !?x && SHA1(?y) = "" ¦ STR(?x)
BOUND(?x) ¦ COALESCE(?x, ?y + 1, 0) ¦ IF(?x, ?y, 1 / 0) ¦ isIRI(?x) ¦ isBlank(?x) ¦ isNumeric(?x)
DATATYPE(?x) ¦ LANG(?x) ¦ LANGMATCHES(LANG(?x), "EN") ¦ CONCAT(STR(?x), "é", ?y) ¦ STRLEN(?x)
CONTAINS(?x, ?y) ¦ STRENDS(?x, "a") ¦ STRAFTER(?x, ?y) ¦ REGEX(?x, ?y, "i") ¦ UCASE(?x) ¦ MD5(?x)
SUBSTR(?x, 2, ?y) ¦ IRI(CONCAT("urn:", ?x)) ¦ YEAR(?x) ¦ HOURS(?x) ¦ xsd:integer(?x)
xsd:decimal(?x) ¦ ?x + "-P1D"^^xsd:dayTimeDuration ¦ <urn:thence:blank>(?x, ?y) ¦ sameTerm(?x, ?y)
"""


def in_sql(engine, call):
    arguments = [
        Free("r")
        if a == "?r"
        else Known(exp.column(a[1:]))
        if a[0] == "?"
        else Known(exp.null(), a)
        for a in call.arguments
    ]
    columns = ["n", "x", "y", "failed"]
    relation = exp.select(*columns).from_("given")
    rows = engine.rows(apply_call(relation, columns, call.builtin, arguments, engine.name))
    return {n: result[0] if result else TRUE for n, _, _, failed, *result in rows if not failed}


def give(engine, pairs):
    x, y = (pa.array(column, pa.string()) for column in zip(*pairs, strict=True))
    engine.table(
        "given", pa.table({"n": range(len(x)), "x": x, "y": y, "failed": [False] * len(x)})
    )


@pytest.mark.slow
def test_sql_agrees_with_python(engine_name):
    rng = random.Random(1)
    odd = [*NEAR_MISSES, None, *terms('"@a"@en-gb "-07" 2000-01-01T00:00:00.5Z false 1.50')]
    pairs = [(a(rng), b(rng)) for a in GENERATORS for b in GENERATORS for _ in range(4)]
    pairs += [(each(rng), each(rng)) for each in GENERATORS for _ in range(40)]
    pairs += [(x, y) for x in odd for y in (x, *rng.sample(odd, 4))]
    with open_engine(engine_name) as engine:
        define_functions(engine)
        give(engine, pairs)
        for text in EXPRESSIONS.strip().replace("\n", " ¦ ").split(" ¦ "):
            expression = parse_expression(text, {})
            evaluator = compile_expression(expression)
            found = in_sql(engine, bind_call("?r", expression))
            for n, (x, y) in enumerate(pairs):
                assert found.get(n) == attempt(evaluator, {"?x": x, "?y": y}), (text, x, y)


@pytest.fixture(scope="module")
def without_python():
    with open_engine("duckdb") as engine:
        engine.connection.execute("CREATE MACRO thence_solve(request) AS [NULL::TEXT]")
        yield engine


@pytest.mark.parametrize(
    ("condition", "x"),
    [
        ('CONTAINS(?x, "@") && !BOUND(?y)', '"a@b"'),
        ('STRSTARTS(?x, "ch") && LANG(?x) = "fr"', '"chat"@fr'),
        ("?x * 2 + 1 > 3 || ?y", "1.5"),
        ('CONCAT("EUR ", STR(?x)) = "EUR 7.50"', "7.50"),
        ("DATATYPE(?x) = xsd:int", '"7"^^int'),
        ('REGEX(STR(?x), "^URN:", "i")', ":a"),
        ('?x + "P30D"^^xsd:dayTimeDuration = "2020-01-31"^^xsd:date', "2020-01-01"),
        (
            '?x - "PT1H"^^xsd:duration < "2020-01-01T00:00:00.25Z"^^xsd:dateTime',
            "2020-01-01T01:00:00Z",
        ),
        ('?x < xsd:date("2020-01-02T00:00:00Z"^^xsd:dateTime)', "2020-01-01"),
        ("COALESCE(?y, ?x) IN (1, 2)", "2"),
    ],
)
def test_common_expressions_never_reach_python(without_python, condition, x):
    give(without_python, [(term(x), None)])
    assert in_sql(without_python, filter_call(parse_expression(condition, {}))) == {0: TRUE}
