"""Properties of SWRL rules, on random rules and ontologies that share a run."""

import random

import pytest

from tests.conformance import generation
from tests.conformance.notation import EX, triples_of, write
from tests.conformance.oracles import hermit, informative, realisation
from tests.conformance.reasoning import Closure, apart
from thence._terms.ids import is_reserved
from thence._terms.vocabulary import RDF

SEEDS = range(20)
RULES = {seed: generation.rules(seed) for seed in SEEDS}
# HermiT's rules do not see what a chain or transitivity implies, and Horn ontologies have neither.
ONTOLOGIES = "\n".join(apart(s, " ".join(generation.ontology(s, horn=True))) for s in SEEDS)


def as_text(body, head):
    sides = (" ^ ".join(f"{name}({', '.join(terms)})" for name, *terms in s) for s in (body, head))
    return " -> ".join(sides)


def as_turtle(body, head):
    def atom(name, *terms):
        kind = (
            "ClassAtom; swrl:class" if len(terms) == 1 else "IndividualPropertyAtom; swrl:property"
        )
        places = (f"swrl:argument{n} {t.replace('?', ':var')}" for n, t in enumerate(terms, 1))
        return f"[a swrl:{kind}Predicate {name}; {'; '.join(places)}]"

    body, head = (" ".join(atom(*each) for each in side) for side in (body, head))
    variables = " ".join(f":var{name} a swrl:Variable ." for name in "xyz")
    return f"{variables} [] a swrl:Imp; swrl:body ({body}); swrl:head ({head}) ."


def assertions(folder, rules):
    lines = [apart(seed, as_text(*rule)) for seed, some in rules.items() for rule in some]
    (folder / "rules.swrl").write_text("\n".join([f"@prefix : <{EX.address}> .", *lines]))
    inputs = [write(folder / "ontologies.ttl", ONTOLOGIES), folder / "rules.swrl"]
    triples = informative(Closure(folder, inputs, classifier="never").triples())
    return {triple for triple in triples if triple[1] == RDF.type or not is_reserved(triple[1])}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return assertions(tmp_path_factory.mktemp("rules"), RULES)


@pytest.mark.slow
def test_shuffling_atoms_changes_nothing(expected, tmp_path):
    rng = random.Random(0)
    shuffled = {
        seed: [[rng.sample(side, len(side)) for side in rule] for rule in reversed(rules)]
        for seed, rules in RULES.items()
    }
    assert assertions(tmp_path, shuffled) == expected


@pytest.mark.slow
def test_adding_a_rule_removes_nothing(expected, tmp_path):
    assert assertions(tmp_path, {seed: rules[:-1] for seed, rules in RULES.items()}) < expected


@pytest.mark.slow
def test_the_results_equal_hermits(expected, tmp_path):
    rules = (apart(seed, as_turtle(*rule)) for seed, some in RULES.items() for rule in some)
    output = hermit(tmp_path, triples_of("\n".join([ONTOLOGIES, *rules])), "-c", "-O", "-I", "-Y")
    assert informative(realisation(output)) == expected
