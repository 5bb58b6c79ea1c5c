"""A graph of arrays, beside one of Python objects."""

import json
import random
from itertools import groupby
from operator import itemgetter

import numpy as np
import pytest

from thence._terms import pairs
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Pairs
from thence._terms.transitive import Hierarchy, without_shortcuts
from thence._terms.vocabulary import RDF

TERMS = ["<a>", "<b>", "<é>", "_:c", "_:d", "_:e", '"f"', RDF.nil]
PREDICATES = [RDF.first, RDF.rest, "<a>"]


def triples(rng, count):
    return [(rng.choice(TERMS), rng.choice(PREDICATES), rng.choice(TERMS)) for _ in range(count)]


def test_it_answers_as_any_graph_does_while_it_grows_and_once_it_is_saved():
    for seed in range(40):
        rng = random.Random(seed)
        plain = Graph(triples(rng, seed % 6))
        graph = NumberedGraph.of(plain)
        for _ in range(3):
            saved = NumberedGraph.from_json(json.loads(json.dumps(graph.to_json())))
            assert sorted(graph) == sorted(saved) == sorted(plain)
            for term in TERMS:
                assert sorted(graph.about(term)) == sorted(plain.about(term))
                assert graph.members_or_none(term) == plain.members_or_none(term)
                for p in PREDICATES:
                    assert sorted(graph.objects(term, p)) == sorted(plain.objects(term, p))
                    assert sorted(graph.subjects(p, term)) == sorted(plain.subjects(p, term))
            more = triples(rng, 4)
            assert [each in graph for each in more] == [each in plain for each in more]
            graph.update(more)
            plain.update(more)


@pytest.mark.parametrize("length", [1, 2, 31, 32, 33, 70])
@pytest.mark.parametrize("end", [RDF.nil, "_:0", "_:loose"])
def test_lists_are_read_together_as_they_are_one_by_one(length, end):
    cells = [f"_:{n}" for n in range(length)]
    firsts = [(cell, RDF.first, f"<m{-n}>") for n, cell in enumerate(cells)]
    rests = [(cell, RDF.rest, rest) for cell, rest in zip(cells, [*cells[1:], end], strict=True)]
    graph = NumberedGraph.of(firsts + rests)
    rows, members, is_malformed = graph.all_members(graph.numbering.find(cells))
    found = [graph.numbering.texts(members[rows == row]) for row in range(length)]
    assert found == list(map(graph.members_or_none, cells))
    assert set(is_malformed) == {end != RDF.nil}


def test_working_in_parts_loses_nothing(monkeypatch):
    monkeypatch.setattr(pairs, "_STRETCH", 3)
    monkeypatch.setattr(pairs, "_MOST_JOINED_AT_ONCE", 3)
    left, right = (
        Pairs.of(*each) for each in np.random.default_rng(0).integers(9, size=(2, 2, 30))
    )
    assert (set(left - right), set(left & right)) == ({*left} - {*right}, {*left} & {*right})
    assert set(left.then(right)) == {(a, d) for a, b in left for c, d in right if b == c}


@pytest.mark.parametrize("is_cycle", [False, True])
def test_a_closed_hierarchy_keeps_few_edges_and_they_give_it_back(is_cycle):
    closed = Pairs.listing((n, range(0 if is_cycle else n + 1, 50)) for n in range(50))
    edges, hierarchy = without_shortcuts(closed.irreflexive()), Hierarchy()
    list(hierarchy.close(edges))
    assert len(edges) < 100
    assert list(hierarchy.closed) == list(closed)


def test_a_deep_hierarchy_takes_few_steps_and_each_pair_joins_earlier_ones():
    known = Pairs.of(np.arange(150), np.arange(150) + 1)
    steps = list(Hierarchy().close(known))
    for _, parts in groupby(steps, itemgetter(1)):
        new = Pairs.union(part for part, _ in parts)
        assert not new - known.then(known)
        known |= new
    assert len(known) == 150 * 151 // 2
    assert len(steps) < 75
