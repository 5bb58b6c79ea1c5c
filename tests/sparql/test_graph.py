import gc
import json
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
from rdflib import BNode, Literal, Namespace
from rdflib.plugins.sparql import prepareQuery

from tests.sparql import datasets
from thence._sparql import dictionary, lookups
from thence._sparql.graph import graph_view
from thence._terms.rdflib_nodes import from_node, to_node
from thence.errors import InputError

EX = Namespace("http://example.org/")
XSD = Namespace(str(rdflib.XSD))
TURTLE = """
:ann a :Person ; :knows :bob, :cy ; :age "041"^^xsd:int ; :score 0 ; :home [ :city "Oslo"@no ] .
:bob a :Person ; :knows :cy . :cy a :Person .
"""


@pytest.fixture
def view():
    return graph_view(datasets.dataset(TURTLE))


@pytest.mark.parametrize("held", [True, False], ids=["in memory", "too large for memory"])
def test_every_pattern_matches_as_in_an_ordinary_graph(view, held, monkeypatch):
    if not held:
        monkeypatch.setattr(lookups, "MAX_TRIPLES_HELD", 0)
        monkeypatch.setattr(dictionary, "MAX_BYTES_HELD", 0)
    copy = rdflib.Graph() + view
    assert len(view) == len(copy) == 10
    for s, p, o in view:  # The outer iteration stays open while the inner ones run.
        for pattern in [(s, None, None), (None, p, o), (s, None, o), (o, p, None)]:
            assert set(view.triples(pattern)) == set(copy.triples(pattern))
    assert (EX.ann, EX.knows, EX.ann) not in view
    assert view.value(view.value(EX.ann, EX.home), EX.city) == Literal("Oslo", lang="no")
    assert set(view.objects(EX.ann, EX.knows * "+")) == {EX.bob, EX.cy}


def test_literals_match_by_value_and_come_out_as_written(view):
    assert (EX.ann, EX.age, Literal(41)) in view
    assert list(view.subjects(EX.score, Literal(0))) == [EX.ann]
    age = view.value(EX.ann, EX.age)
    assert (str(age), age.datatype, age.toPython()) == ("041", XSD.int, 41)
    assert '"041"^^xsd:int' in view.serialize()
    assert ":ann a :Person" in view.serialize()
    assert str(Literal("041", datatype=XSD.int)) == "41", "rdflib's own setting is untouched"


def test_many_look_ups_take_few_statements(monkeypatch):
    data = datasets.dataset(TURTLE)
    view, statements = graph_view(data), datasets.watch(data, monkeypatch)
    assert all((EX.bob, rdflib.RDF.type, EX.Person) in view for _ in range(1000))
    assert len(statements) < 20


def test_queries_give_rdflib_results(view):
    text = "SELECT ?who ?score { ?who a :Person OPTIONAL { ?who :score ?score } } ORDER BY ?who"
    result = view.query(text)
    assert list(result) == list(result) == [(EX.ann, Literal(0)), (EX.bob, None), (EX.cy, None)]
    first = next(iter(result))
    assert first.who == first["who"] == first[rdflib.Variable("who")] == EX.ann
    assert first.asdict() == {"who": EX.ann, "score": Literal(0)}
    assert len(result) == len(json.loads(result.serialize(format="json"))["results"]["bindings"])
    assert view.query("ASK { :ann :knows :cy }").askAnswer is True
    assert not view.query("ASK { :cy :knows :ann }")
    assert set(view.query("DESCRIBE :cy").graph) == {(EX.cy, rdflib.RDF.type, EX.Person)}


def test_bindings_namespaces_and_prepared_queries(view):
    text = "SELECT ?other { ?who e:knows ?other FILTER(?who != ?other) }"
    rows = view.query(text, initNs={"e": EX}, initBindings={"who": EX.bob})
    assert list(rows) == [(EX.cy,)]
    assert len(view.query(prepareQuery(text, initNs={"e": EX}))) == 3
    home = view.value(EX.ann, EX.home)
    assert isinstance(home, BNode)
    assert len(view.query("SELECT * { ?s ?p ?o }", initBindings={"s": home})) == 1


def test_service_is_refused_through_the_view_too(view):
    text = "ASK { SERVICE <http://127.0.0.1/> { ?s ?p ?o } }"
    for query in (text, prepareQuery(text)):
        with pytest.raises(InputError, match="never uses the network"):
            view.query(query)


@pytest.mark.parametrize(
    "change",
    [
        lambda view: view.add((EX.a, EX.b, EX.c)),
        lambda view: view.remove((None, None, None)),
        lambda view: view.__iadd__([(EX.a, EX.b, EX.c)]),
        lambda view: view.update("CLEAR DEFAULT"),
    ],
)
def test_the_view_is_read_only(view, change):
    with pytest.raises(InputError, match="read-only"):
        change(view)


def test_threads_can_share_a_view(view):
    def count(_):
        return len(view.query("SELECT * { :ann :knows+ ?x }")), len(list(view[EX.ann]))

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(count, range(12))) == {(2, 6)}


def test_what_it_keeps_alive_goes_with_it():
    owner = set()
    reference, view = weakref.ref(owner), graph_view(datasets.dataset(""), owner)
    del owner
    assert reference() is not None
    assert list(view) == []
    del view
    gc.collect()
    assert reference() is None


@pytest.mark.parametrize(
    "term",
    [
        "<urn:a>",
        "_:b1",
        r'"a\n\"b\""',
        '""@en-gb',
        f'"1"^^<{XSD}boolean>',
        f'"1e0"^^<{XSD.double}>',
        f'"no number"^^<{XSD.integer}>',
        f'" a  b "^^<{XSD.token}>',
    ],
)
def test_terms_survive_the_trip_through_rdflib(term):
    assert from_node(to_node(term)) == term
