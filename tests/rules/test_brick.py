"""Brick's own SHACL rules, beside pySHACL."""

from pathlib import Path

import pyoxigraph as ox
import pytest
from rdflib import BNode, Graph, Literal, URIRef

import thence
from tests.rules.cases import EX, read, triples_of
from thence._terms.graph import Graph as Triples
from thence._terms.vocabulary import SH, Namespace

BRICK = Namespace("https://brickschema.org/schema/Brick#")
STRING = URIRef("http://www.w3.org/2001/XMLSchema#string")
BUILDING = Path(__file__).with_name("building.ttl")


@pytest.fixture(scope="module")
def brick(shared_data):
    return Triples(triples_of(ox.parse(path=shared_data / "shacl/Brick.ttl")))


def excerpt(brick):
    """The SPARQL rules, and all that the building leads to. pySHACL needs 40 s for the whole."""
    queries = (rule for rule, _, _ in brick.with_predicate(SH.construct))
    pending = [shape for rule in queries for shape in brick.subjects(SH.rule, rule)]
    pending += [term for triple in triples_of(ox.parse(path=BUILDING)) for term in triple]
    pending += [BRICK.Chilled_Water_Meter, BRICK.Building_Gas_Meter]
    found = {}
    while pending:
        if (node := pending.pop()) not in found:
            found[node] = [triple for triple in brick.about(node) if triple[1] != SH.property]
            pending += [value for _, _, value in found[node]]
    return "".join(f"{s} {p} {o} .\n" for triples in found.values() for s, p, o in triples)


def about_the_building(graph):
    """A new blank node stands as its properties, since each engine names it in its own way."""

    def described(node):
        if isinstance(node, BNode):
            return {
                (p, detail) for p, o in graph.predicate_objects(node) for detail in described(o)
            }
        return {Literal(str(node)) if getattr(node, "datatype", None) == STRING else node}

    return {
        (s, p, detail)
        for s, p, o in graph.triples((None, None, None))
        if s.startswith(EX.address) or (o.startswith(EX.address) and not isinstance(s, BNode))
        for detail in described(o)
    }


def test_every_rule_is_read(brick):
    rules, unused = read(brick)
    assert unused == []
    assert len({rule.node for rule in rules}) > 5900


@pytest.mark.slow
def test_a_building_gets_all_that_pyshacl_gives_it(brick, tmp_path):
    from pyshacl import shacl_rules

    (path := tmp_path / "brick.nt").write_text(excerpt(brick), "utf-8")
    shapes = Graph().parse(path)
    expected = about_the_building(shacl_rules(shapes + Graph().parse(BUILDING), shacl_graph=shapes))
    result = thence.reason([path, BUILDING], classifier="never", profile="none")
    assert len(expected) > 120
    assert expected - about_the_building(result.graph) == set()
