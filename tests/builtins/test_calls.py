"""How a call changes a relation."""

import pyarrow as pa
import pytest
from sqlglot import exp

from tests.builtins.notation import CASES, term, terms
from tests.builtins.running import define_functions, in_sql
from thence._algebra.calls import Free, Known, apply_call, value_text_sql
from thence._builtins import register_builtin
from thence._builtins.registry import REGISTERED
from thence._engines import open_engine
from thence._terms.datatypes import value_term
from thence._terms.text import literal
from thence._terms.vocabulary import SWRLB


@pytest.fixture
def engine(engine_name):
    with open_engine(engine_name) as engine:
        define_functions(engine)
        yield engine


def chained(values, engine, *calls):
    """Each call's arguments are terms or names of columns. The values are in the column `x`."""
    engine.table("given", pa.table({"x": values, "failed": [value is None for value in values]}))
    columns = ["x", "failed"]
    relation = exp.select(*columns).from_("given")
    for builtin, *names in calls:
        arguments = [
            Known(exp.column(name))
            if name in columns
            else Free(name)
            if name.isalnum()
            else Known(exp.Literal.string(name), name)
            for name in names
        ]
        relation = apply_call(relation, columns, builtin, arguments, engine.name)
        columns += dict.fromkeys(a.column for a in arguments if isinstance(a, Free))
    assert relation.named_selects == columns
    return relation


def test_a_row_that_has_failed_passes_later_calls_once(engine):
    query = chained(
        [*terms('"1 2" "2" 3'), None],
        engine,
        (SWRLB.tokenize, "y", "x", literal(" ")),
        (SWRLB.notEqual, "y", literal("2")),
    )
    assert sorted(engine.rows(query), key=repr) == [
        ('"1 2"', False, '"1"'),
        (term("3"), True, None),
        (None, True, None),
    ]


def test_a_variable_that_is_free_twice_takes_one_value(engine):
    query = chained(terms("2001-03-03 2001-03-04"), engine, (SWRLB.date, "x", "y", "m", "m"))
    assert engine.rows(query) == [(term("2001-03-03"), False, term("2001"), term("3"))]


def test_constants_stay_text(engine):
    text = "'); DROP TABLE given; -- \\' ${env:HOME} {0} t0 \0 \"\n"
    query = chained(
        [literal("a")],
        engine,
        (SWRLB.stringConcat, "y", "x", literal(text)),
        (SWRLB.stringConcat, "z", "x", literal("'${x}\0")),
    )
    assert engine.rows(query) == [('"a"', False, literal(f"a{text}"), literal("a'${x}\0"))]


def test_a_function_of_the_users_reaches_the_executors(engine_name, tmp_path):
    factor = 3
    register_builtin("urn:x:triple", lambda number: number * factor)
    try:
        with open_engine(engine_name) as engine:
            define_functions(engine)
            calls = [(term(":triple"), terms(text)) for text in ("? 2", "? 2000-01-01")]
            assert in_sql(engine, tmp_path, calls) == [[terms("6")], "error"]
    finally:
        REGISTERED.clear()


def test_value_terms_in_sql_are_those_of_python(engine):
    texts = sorted({argument for case in CASES for argument in case.arguments if argument})
    engine.table("given", pa.table({"x": texts}))
    query = exp.select("x", value_text_sql(exp.column("x"), engine.name)).from_("given")
    assert dict(engine.rows(query)) == {text: value_term(text) for text in texts}


def test_common_values_never_reach_python():
    with open_engine("duckdb") as engine:
        define_functions(engine)
        engine.connection.remove_function("thence_solve")
        engine.connection.execute("CREATE MACRO thence_solve(request) AS [NULL::TEXT]")
        query = chained(
            terms("2001-03-04"),
            engine,
            (SWRLB.date, "x", "y", "m", "d"),
            (SWRLB.add, "a", "y", term("0.5")),
            (SWRLB.divide, "b", "a", "m"),
            (SWRLB.multiply, "c", "y", term("1.5E0")),
            (SWRLB.lessThan, "m", "c"),
            (SWRLB.stringConcat, "s", literal("day "), "d"),
            (SWRLB.matches, "s", literal("^[a-z]+ \\d$")),
        )
        (row,) = engine.rows(query)
    assert row[1:] == (False, *terms('2001 3 4 2001.5 667.166666666666666667 3.0015E3 "day 4"'))


def test_a_long_chain_of_calls_stays_small():
    steps = [(SWRLB.add, f"n{i + 1}", f"n{i}" if i else "x", term("1")) for i in range(15)]
    with open_engine("duckdb") as engine:
        define_functions(engine)
        assert engine.rows(chained(terms("0"), engine, *steps))[0][-1] == term("15")
