"""SQWRL queries, by name and as text."""

import pytest

import thence
from tests.rules.cases import EX, HEADER

PEOPLE = "Person(?p) ^ age(?p, ?a) ^ city(?p, ?c)"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sqwrl")
    (folder / "data.ttl").write_text(
        f"""{HEADER} :Student rdfs:subClassOf :Person .
        :ann a :Student; :age 20; :city :oslo; :knows :bob, :cy .
        :bob a :Person; :age 40; :city :oslo .
        :cy a :Person; :age 40; :city :rome; owl:differentFrom :bob; :pets (:rex :tom) ."""
    )
    (folder / "queries.swrl").write_text(
        f"By city: {PEOPLE} -> sqwrl:select(?c) ^ sqwrl:count(?p) ^ sqwrl:orderBy(?c)\n"
        "Old: Student(?p) -> query:select(?p)"
    )
    thence.reason([folder / "data.ttl", folder / "queries.swrl"], folder / "kb", classifier="never")
    return folder / "kb"


def table(query, store):
    result = thence.query(query, store)
    rows = [result.vars, *result]
    return "; ".join(" ".join(str(cell).removeprefix(EX.address) for cell in row) for row in rows)


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        ("select(?a) ^ orderBy(?a)", "a; 20; 40; 40"),
        ("selectDistinct(?a) ^ orderByDescending(?a)", "a; 40; 20"),
        ("count(?a) ^ countDistinct(?a) ^ sum(?a)", "count_a countDistinct_a sum_a; 3 2 100"),
        ("min(?a) ^ select(?c) ^ max(?a) ^ orderBy(?a)", "min_a c max_a; 20 oslo 40; 40 rome 40"),
        ('select(?p, "x") ^ orderBy(?p) ^ limit(1) ^ columnNames("a b")', "a_b column2; ann x"),
    ],
)
def test_heads(store, head, expected):
    assert table(f"{PEOPLE} -> sqwrl:{head.replace('^ ', '^ sqwrl:')}", store) == expected


def test_avg(store):
    rows = thence.query(f"{PEOPLE} -> sqwrl:select(?c) ^ sqwrl:avg(?a) ^ sqwrl:orderBy(?c)", store)
    assert [row[1].toPython() for row in rows] == [30, 40]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("age(?p, ?a) ^ swrlb:lessThan(?a, 30) ^ swrlb:add(?this, ?a, 1)", "21"),
        ("(knows some Person)(?this)", "ann"),
        ("differentFrom(bob, ?this)", "cy"),
        ("pets(cy, ?l) ^ swrlb:member(?this, ?l)", "rex; tom"),
        ('age(ann, ?a) ^ swrlb:stringConcat(?this, "n", ?a)', "n20"),
    ],
)
def test_bodies(store, body, expected):
    query = f"{body} -> sqwrl:select(?this) ^ sqwrl:orderBy(?this)"
    assert table(query, store) == f"this; {expected}"


def test_by_name(store):
    assert table("By city", store) == "c count_p; oslo 2; rome 1"
    assert table("Old", store) == "p; ann"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("Olde", "no such query file; the store's SQWRL queries are By city, Old"),
        ("Person(?p) -> sqwrl:select(?q)", r"nothing in its body gives a value to \?q"),
        (f"{PEOPLE} -> sqwrl:select(?p) ^ sqwrl:orderBy(?a)", "to be selected or aggregated"),
        ("Person(?p) . sqwrl:makeSet(?s, ?p) -> sqwrl:select(?p)", "makeSet.* is not supported"),
        ("Person(?p -> sqwrl:select(?p)", "line 1, column 11"),
    ],
)
def test_mistakes(store, query, message):
    with pytest.raises(thence.InputError, match=message):
        thence.query(query, store)
