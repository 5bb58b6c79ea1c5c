"""Properties of the closure, on random ontologies that are renamed apart and share a run."""

import random

import pytest

from tests.conformance import generation
from tests.conformance.notation import EX, triples_of, write
from tests.conformance.oracles import hermit, informative, owlrl_closure, rdf_xml
from tests.conformance.reasoning import Closure, apart, case_of
from tests.conformance.rule_cases import shared_premises
from thence._terms.text import is_blank
from thence._terms.vocabulary import OWL, RDF

SEEDS = range(1000, 1040)  # Above the numbers of the rule cases, which share their Spark run.
OPTIONS = {"classifier": "never", "on_inconsistency": "warn"}


def text_of(seeds):
    return "\n".join(apart(seed, " ".join(generation.ontology(seed))) for seed in seeds)


def named(triples):
    return {triple for triple in triples if not any(map(is_blank, triple))}


def outcome(closure):
    """Which ontologies are inconsistent, and the closure of the others."""
    inconsistent = set(closure.clashes_by_case())
    return inconsistent, {t for t in named(closure.triples()) if case_of(t) not in inconsistent}


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return [write(tmp_path_factory.mktemp("random") / "all.ttl", text_of(SEEDS))]


@pytest.fixture(scope="module")
def expected(inputs, tmp_path_factory):
    inconsistent, triples = outcome(Closure(tmp_path_factory.mktemp("store"), inputs, **OPTIONS))
    assert 0 < len(inconsistent) < len(SEEDS) / 2
    return inconsistent, triples


@pytest.fixture(scope="module")
def by_owlrl():
    return {seed: owlrl_closure(triples_of(text_of([seed]))) for seed in SEEDS}


@pytest.mark.slow
def test_the_closure_contains_owlrls(expected, by_owlrl):
    inconsistent, triples = expected
    for seed in set(SEEDS) - inconsistent:
        theirs, has_clash = by_owlrl[seed]
        assert not has_clash, text_of([seed])
        assert theirs - triples == set(), text_of([seed])


@pytest.mark.slow
def test_hermit_confirms_the_facts_beyond_owlrls(expected, by_owlrl, tmp_path):
    consistent = sorted(set(SEEDS) - expected[0])
    inputs = [write(tmp_path / "consistent.ttl", text_of(consistent))]
    closure = Closure(tmp_path, inputs, classifier="always", classifier_timeout=120)
    assert closure.record["classifier"]["subsumptions"] > 0
    beyond = informative(closure.triples()).difference(*(found for found, _ in by_owlrl.values()))
    assert len(beyond) > 10
    assert len(confirmed(tmp_path, consistent, beyond)) > len(consistent) / 2


def confirmed(folder, seeds, facts):
    """The ontologies whose facts HermiT confirms. It finds some clashes that rules cannot."""
    premises = triples_of(text_of(seeds))
    kinds = (OWL.Class, OWL.ObjectProperty, OWL.NamedIndividual)
    declarations = named(t for t in premises if t[1] == RDF.type and t[2] in kinds)
    facts = [fact for fact in facts if case_of(fact) in seeds]
    conclusion = rdf_xml(folder / "beyond.rdf", [*declarations, *facts])
    verdict = hermit(folder, premises, f"--conclusion={conclusion}", "-E")
    if "InconsistentOntologyException" not in verdict:
        assert verdict.strip() == "true", verdict
        return seeds
    halves = (seeds[::2], seeds[1::2]) if len(seeds) > 1 else ()
    return [seed for half in halves for seed in confirmed(folder, half, facts)]


@pytest.mark.slow
def test_hermit_confirms_the_clashes_beyond_owlrls(expected, by_owlrl, tmp_path):
    for seed in sorted(expected[0]):
        if not by_owlrl[seed][1]:
            verdict = hermit(tmp_path, triples_of(text_of([seed])), "--classify")
            assert "InconsistentOntologyException" in verdict, text_of([seed])


@pytest.mark.slow
def test_spark_equals_duckdb_here_and_on_every_rule(spark, tmp_path, monkeypatch):
    # Proofs name their run, so they differ, and on Spark each level of one is a job.
    monkeypatch.setattr("thence._stages.clashes._trace", lambda run, clashes: None)
    some = text_of(SEEDS[:10])  # Spark's time grows with the number of shapes.
    inputs = [write(tmp_path / "some.ttl", some), write(tmp_path / "rules.ttl", shared_premises())]
    first, second = (
        Closure(tmp_path / e, inputs, engine=e, **OPTIONS) for e in ("duckdb", "spark")
    )
    assert first.triples() == second.triples()
    assert first.record["clashes"] == second.record["clashes"]


@pytest.mark.slow
def test_renaming_and_reordering_change_nothing(expected, tmp_path):
    """Ids are hashes of names, so new names also change every order and representative."""
    lines = [f"{s} {p} {o} .\n" for s, p, o in triples_of(text_of(SEEDS))]
    random.Random(0).shuffle(lines)
    old, new = f"<{EX.address}", f"<urn:renamed:{EX.address}"
    files = [tmp_path / "renamed.nt"]
    files[0].write_text("".join(lines).replace(old, new))
    inconsistent, triples = outcome(Closure(tmp_path, files, **OPTIONS))
    restored = {tuple(term.replace(new, old) for term in triple) for triple in triples}
    assert (inconsistent, restored) == expected
