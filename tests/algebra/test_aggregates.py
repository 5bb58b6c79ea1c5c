"""Each aggregate gives the same term in SQL, in the batch function, and on either engine."""

import pyarrow as pa
import pytest

from thence._algebra.aggregates import aggregated
from thence._algebra.relations import Scan
from thence._algebra.sql import Target
from thence._engines import open_engine
from thence._rules.model import Aggregate


def typed(text, datatype):
    return f'"{text}"^^<http://www.w3.org/2001/XMLSchema#{datatype}>'


def integer(value):
    return typed(value, "integer")


def decimal(value):
    return typed(value, "decimal")


GROUPS = {
    "integers": [integer(9), integer(10), integer(-4), integer(9)],
    "decimals": [decimal("0.1"), decimal("0.20"), integer(1)],
    "long": [decimal("0.0000001"), integer(10**20), integer(2)],
    "doubles": [typed("1.5E0", "double"), integer(1)],
    "dates": [typed("2026-01-02", "date"), typed("2025-12-31", "date")],
    "strings": ['"ab"', '"ab c"', '"ab"'],
    "unbound": [integer(1), None],
}
EXPECTED = {
    ("COUNT", False): [4, 3, 3, 2, 2, 3, 1],
    ("COUNT", True): [3, 3, 3, 2, 2, 2, 1],
    ("SUM", False): [
        *(24, decimal("1.3"), decimal("100000000000000000002.0000001")),
        *(typed("2.5E0", "double"), None, None, None),
    ],
    ("SUM", True): [15],
    ("AVG", False): [
        *(decimal("6"), decimal("0.433333333333333333")),
        *(decimal("33333333333333333334.000000033333333333"), typed("1.25E0", "double")),
        *(None, None, None),
    ],
    ("MIN", False): [-4, decimal("0.1"), decimal("0.0000001"), 1, GROUPS["dates"][1], '"ab"', 1],
    ("MAX", False): [10, 1, 10**20, GROUPS["doubles"][0], GROUPS["dates"][0], '"ab c"', 1],
    ("GROUP_CONCAT", True): ['"-4|10|9"'],
}


@pytest.fixture(scope="module")
def results(engine_name):
    rows = [(name, member) for name, members in GROUPS.items() for member in members]
    aggregates = [
        Aggregate(f"r{n}", function, "x", distinct, "|")
        for n, (function, distinct) in enumerate(EXPECTED)
    ]
    source = Scan("grouped_terms", {"name": "name", "x_text": "x_text"})
    target = Target(engine_name)
    query = target.sql(aggregated(source, ["name"], aggregates))
    with open_engine(engine_name) as engine:
        engine.table("grouped_terms", pa.table(list(zip(*rows, strict=True)), ["name", "x_text"]))
        target.prepare(engine)
        return {name: values for name, *values in engine.rows(query)}


@pytest.mark.parametrize("aggregate", EXPECTED, ids=str)
def test_an_aggregate_of_each_kind_of_group(results, aggregate):
    place = list(EXPECTED).index(aggregate)
    expected = [integer(each) if isinstance(each, int) else each for each in EXPECTED[aggregate]]
    assert [results[name][place] for name in GROUPS][: len(expected)] == expected
