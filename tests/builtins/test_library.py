"""Every built-in against the table of cases, in Python and on both engines."""

import random
from collections import defaultdict

import pytest

from tests.builtins.notation import CASES, ERROR, terms
from tests.builtins.running import define_functions, in_python, in_sql
from thence._builtins.library import BUILTINS
from thence._builtins.registry import lookup
from thence._engines import open_engine
from thence._terms.text import literal, split_literal
from thence._terms.vocabulary import RDF, RDFS, THENCE, XSD

NEAR_MISSES = terms(
    """ "" "a" "A b" " a" "a\\n" "é" "a"@en "1" :a _:b true "1"^^boolean 0 -0.0 1 "x"^^integer
    " 1"^^integer "1.5"^^integer "1e3"^^decimal "2147483648"^^int "-1"^^nonNegativeInteger NaN
    "1e999"^^double "1e39"^^float 2001-02-29 2000-04-31 2000-01-01Z 2000-01-01T24:00:00 P0D -P1D
    "+1"^^int "a"^^unknown xsd:string xsd:integer xsd:decimal xsd:date """
)
RANGES = [RDFS.Literal, RDF.PlainLiteral, RDF.langString, *terms("xsd:string xsd:decimal xsd:int")]


def numeral(rng, most):
    return "".join(rng.choices(rng.choice(["0123456789", "9", "05"]), k=rng.randint(1, most)))


def number(rng):
    whole = rng.choice(["", "-"]) + numeral(rng, rng.choice([1, 3, 12, 19]))
    datatype = rng.choice(["integer", "int", "long", "decimal", "decimal", "double", "float"])
    if datatype in ("decimal", "double", "float"):
        whole += "." + numeral(rng, 7)
    if datatype in ("double", "float"):
        whole += rng.choice(["", "E0", "e-9", "E+12"])
    return literal(whole, XSD[datatype])


def day(rng):
    year = rng.choice([1000, 1582, 1900, 2000, 2999])
    return f"{year}-{rng.randint(1, 12):02}-{rng.randint(1, 31):02}"


def text(rng):
    alphabet = rng.choice(["aAb ", "ab", "a\0'%_$^", 'aß😀\u2028\t\\"\n'])
    return literal("".join(rng.choices(alphabet, k=rng.choice([0, 1, 1, 2, 6]))))


def pattern(rng):
    pieces = [
        "a",
        "b+",
        ".",
        " ?",
        "[^a]*",
        "[A-Z]",
        "\\s",
        "\\d*",
        "\\.",
        "(a|bA)",
        "(a|)",
        "b{2}",
        "+",
        "(",
    ]
    middle = "".join(rng.choices(pieces, k=rng.randint(1, 3)))
    return literal(rng.choice(["", "", "^"]) + middle + rng.choice(["", "", "$"]))


def duration(rng):
    layout = rng.choice(
        ["P{}D", "P{}D", "PT{}M", "P{}DT{}H{}M", "PT{}S", "P{}Y{}M", "P{}M", "P{}DT"]
    )
    counts = (numeral(rng, rng.choice([2, 2, 6])) for _ in range(3))
    return literal(layout.format(*counts), rng.choice([XSD.duration, XSD.dayTimeDuration]))


def date(rng):
    return literal(day(rng), XSD.date)


def date_time(rng):
    clock = ":".join(rng.choices(["00", "09", "10", "23"], k=3))
    return literal(f"{day(rng)}T{clock}{rng.choice(['', 'Z'])}", XSD.dateTime)


def small(rng):
    return literal(str(rng.randint(0, 7)), XSD.integer)


def near_miss(rng):
    return rng.choice(NEAR_MISSES)


GENERATORS = [number, text, pattern, duration, date, date_time, small, near_miss]
LIKE = {
    **dict.fromkeys(terms("xsd:decimal xsd:double xsd:float"), (number,)),
    **dict.fromkeys(terms("xsd:dayTimeDuration xsd:yearMonthDuration"), (duration,)),
    XSD.integer: (number, small),
    XSD.string: (text, text, pattern),
    XSD.date: (date,),
    XSD.dateTime: (date_time,),
}


def has_natives(case):
    return bool(lookup(case.builtin).mode(list(map(bool, case.arguments))).natives)


def random_calls(count):
    """Calls like the table's, of the built-ins that have native SQL, in and around its guards."""
    rng = random.Random(4)

    def like(term):
        kinds = LIKE.get(term[0] == '"' and split_literal(term).datatype)
        return rng.choice(kinds if kinds and rng.random() < 0.85 else GENERATORS)(rng)

    examples = defaultdict(list)
    for case in CASES:
        if has_natives(case):
            examples[case.builtin].append(case.arguments)
    for builtin, choices in examples.items():
        for example in rng.choices(choices, k=count):
            arguments = [term and like(term) for term in example]
            if builtin in THENCE:
                arguments[1] = rng.choice(RANGES)
            elif len(arguments) == 2 and all(arguments) and rng.random() < 0.1:
                arguments[1] = arguments[0]
            yield builtin, tuple(arguments)


def differences(calls, found, expected):
    return [row for row in zip(calls, found, expected, strict=True) if row[1] != row[2]]


@pytest.mark.parametrize("case", CASES, ids=lambda case: ascii(case.text)[1:-1])
def test_reference_semantics(case):
    assert in_python(case.builtin, case.arguments) == case.outcome


def test_the_table_gives_every_builtin_answers_and_an_error():
    aggregates = {THENCE.sum, THENCE.min, THENCE.max, THENCE.groupConcat}  # Queries test those.
    for builtin in {builtin.iri for builtin in BUILTINS.values()} - aggregates:
        outcomes = [case.outcome for case in CASES if case.builtin == builtin]
        assert len(outcomes) >= 3, builtin
        assert ERROR in outcomes or builtin in THENCE, builtin


@pytest.mark.slow
def test_sql_gives_the_table_and_agrees_with_python_to_the_letter(engine_name, tmp_path):
    drawn = list(random_calls(300))
    calls = [(case.builtin, case.arguments) for case in CASES] + drawn
    expected = [case.outcome for case in CASES] + [in_python(*call) for call in drawn]
    with open_engine(engine_name) as engine:
        define_functions(engine)
        assert differences(calls, in_sql(engine, tmp_path, calls), expected) == []


@pytest.mark.slow
def test_constants_give_what_columns_give(tmp_path):
    cases = [case for case in CASES if has_natives(case)]
    calls = [(case.builtin, case.arguments) for case in cases]
    with open_engine("duckdb") as engine:
        define_functions(engine)
        found = in_sql(engine, tmp_path, calls, constants=True)
    assert differences(calls, found, [case.outcome for case in cases]) == []
