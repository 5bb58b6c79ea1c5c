"""The schema's closure, beside one that matches every rule as it is written."""

import random

import numpy as np
import pytest

from tests.conformance import generation
from tests.conformance.notation import EX, triples_of
from thence._planning import lifting, lists
from thence._planning.closure import dependents, is_schema_rule
from thence._planning.limits import Limits
from thence._planning.matching import conclusions
from thence._planning.plan import families_of
from thence._planning.planner import Ontology, Planner
from thence._planning.schema import is_schema
from thence._rules.standard import profile_rules
from thence._terms.graph import Graph
from thence._terms.pairs import (
    Pairs,
)
from thence._terms.text import is_blank
from thence._terms.transitive import Hierarchy
from thence._terms.vocabulary import RDFS
from thence.errors import LimitError

RULES = list(filter(is_schema_rule, profile_rules("owl-rl")))


def planner_of(text):
    axioms = [triple for triple in triples_of(text) if is_schema(*triple[1:])]
    return Planner(Ontology("owl-rl", axioms, {}, {}, []), Graph(axioms), {})


def closed(planner):
    """Each fact with its rule and depth."""
    facts = dict.fromkeys(planner.ontology.triples, (None, 0))
    texts = planner.schema.numbering.texts
    for rule, p, pairs, depth in planner.close():
        for s, o in zip(texts(pairs.firsts), texts(pairs.seconds), strict=True):
            assert (s, p, o) not in facts
            facts[s, p, o] = rule, depth
    return facts


def step(graph):
    found = {tuple(head) for each in lists.schema_instances(graph) for head in each.head}
    return found.union(*(conclusions(rule, graph) for rule in RULES))


def by_the_book(triples):
    graph = Graph(triples)
    while new := step(graph).difference(graph):
        graph.update(new)
    return set(graph)


def named(triples):
    return {t for t in triples if EX.address in t[0] and EX.address in t[2]}


def tangle(seed):
    """Few names, so that restrictions have copies and hierarchies have cycles."""
    rng = random.Random(seed)

    def expression(depth):
        if depth == 0 or rng.random() < 0.4:
            return rng.choice(generation.CLASSES)
        p, inner = rng.choice([":p", ":p", ":q"]), expression(depth - 1)
        return rng.choice(
            [
                *[f"some({p} {inner})"] * 3,
                f"only({p} {inner})",
                f"value({p} :a)",
                f"and(:A {inner})",
            ]
        )

    axioms = [f"{rng.choice(generation.CLASSES)} < {expression(2)} ." for _ in range(6)]
    axioms += (f"{expression(2)} < {rng.choice(generation.CLASSES)} ." for _ in range(3))
    extras = [":p rdfs:subPropertyOf :q .", ":p rdfs:domain :B .", ":F < not(:E) . not(:D) < :C ."]
    return " ".join([*axioms, *rng.sample([*generation.DECLARATIONS[:9], *extras * 2], 6)])


@pytest.mark.parametrize("fewest_joined", [0, 200])
def test_names_are_related_as_the_rules_relate_them(fewest_joined, monkeypatch):
    monkeypatch.setattr(lifting, "_FEWEST_JOINED", fewest_joined)
    for seed in range(60):
        planner = planner_of(tangle(seed))
        found, expected = closed(planner), by_the_book(planner.ontology.triples)
        assert named(found) == named(expected), tangle(seed)
        assert {t for t in found if t[0] != t[2] and any(map(is_blank, t))} <= expected


def test_a_plan_has_the_families_of_all_instances():
    special = """:p a owl:FunctionalProperty . :A = and(:A :B), and(:C), and(:C owl:Thing) .
        some(:q xsd:int) < :B . some(:q owl:Thing) < :B . some(:r min(2 :q)) < :B ."""
    for seed in range(30):
        planner = planner_of(tangle(seed) + special * (seed % 2))
        planner.close()
        found, expected = planner.plan().families, families_of(planner.instances())
        assert sorted(found, key=lambda family: family.shape) == expected, tangle(seed)


def test_every_fact_follows_by_its_rule_from_earlier_ones():
    for seed in range(20):
        facts = closed(planner_of(tangle(seed)))
        for rule, depth in set(facts.values()):
            earlier = Graph(fact for fact, (_, before) in facts.items() if before < depth)
            variants = [each for each in RULES if rule and each.name == rule.name]
            follow = {fact for each in variants for fact in conclusions(each, earlier)}
            own = {fact for fact, origin in facts.items() if origin == (rule, depth)}
            assert not variants or own <= follow, tangle(seed)


def test_what_survives_a_retraction_still_follows():
    for seed in range(40):
        planner = planner_of(tangle(seed))
        facts, axioms = closed(planner), planner.ontology.triples
        lost = random.Random(seed).sample([t for t in axioms if "rdf-syntax" not in t[1]], 2)
        rest = Graph(triple for triple in axioms if triple not in lost)
        survivors = facts.keys() - dependents(Graph(facts), "owl-rl", lost, rest)
        assert {t for t in survivors if facts[t][1] and "XMLSchema" not in t[0]} - by_the_book(
            rest
        ) <= closed(planner_of("")).keys(), tangle(seed)


def test_a_hierarchy_is_closed_whatever_its_cycles_and_the_order_of_its_edges():
    for seed in range(50):
        rng, hierarchy, pairs = random.Random(seed), Hierarchy(), set()
        for _ in range(3):
            edges = np.array([(rng.randrange(12), rng.randrange(12)) for _ in range(6)])
            list(hierarchy.close(Pairs.of(*edges.T)))
            pairs.update(map(tuple, edges))
            while new := {(a, d) for a, b in pairs for c, d in pairs if b == c} - pairs:
                pairs |= new
            assert set(hierarchy.closed) == pairs


@pytest.mark.parametrize(
    "statement",
    [
        ":x{n} a some(:p :C) .",
        ":A{n} < some(:p some(:q :C)) .",
        ":A{n} = and(:B{n} some(:p :C)) .",
        ":p a owl:FunctionalProperty . :x{n} a some(:p :C) .",
        ":x{n} a only(:p :C), value(:p :v) .",
    ],
)
def test_copies_of_a_restriction_cost_no_more_than_their_number(statement):
    def cost(copies):
        text = " ".join(statement.format(n=n) for n in range(copies))
        planner = planner_of(f":p a owl:ObjectProperty . :C a owl:Class . {text}")
        return len(closed(planner)) + len(planner.instances())

    assert cost(60) - cost(40) == cost(40) - cost(20)


def chain(length):
    return planner_of(" ".join(f":C{n} < :C{n + 1} ." for n in range(length)))


def test_the_plan_of_a_large_hierarchy_does_not_grow_with_it():
    short, long = chain(200), chain(400)
    short.close()
    assert (EX.C0, RDFS.subClassOf, EX.C400) in closed(long)
    assert len(long.instances()) == len(short.instances())


@pytest.mark.parametrize(
    ("limits", "message"),
    [(Limits(facts=10_000), "10,000 derived facts"), (Limits(memory=2**21), r"2 MB \(memory\)")],
)
def test_a_closure_stops_at_a_limit(limits, message):
    with pytest.raises(LimitError, match=message):
        chain(400).close(limits)
