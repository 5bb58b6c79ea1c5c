"""Why a fact holds, or a clash arises."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NotRequired, cast

from thence._audit.life import Event, life
from thence._audit.losses import Loss, loss
from thence._audit.search import unknown
from thence._audit.terms import read_fact
from thence._audit.versions import Versions, find_run
from thence._engines import Engine
from thence._proofs.proof import Proof
from thence._proofs.prover import Prover
from thence._proofs.shortfalls import Attempt
from thence._rules.printing import term_text
from thence._store.record import Record
from thence._store.snapshot import Snapshot
from thence._store.store import At, Store
from thence._terms.text import Triple
from thence.errors import InputError, NotFoundError


class Explanation(Proof):
    fact: list[str]
    version: int
    holds: bool
    retracted_by: Event | None
    life: NotRequired[list[Event]]
    unknown: NotRequired[dict[str, list[str]]]
    """The names that the store has never held, each with the nearest that it has."""
    lost: NotRequired[Loss]
    attempts: NotRequired[list[Attempt]]
    more_attempts: NotRequired[int]


def explain_fact(store: Store, words: Sequence[str], at: At, *, with_life: bool) -> Explanation:
    """A fact that does not hold has no steps, and has its life whether or not that is asked for."""
    versions, manifest = Versions(store), store.at(at)
    prefixes = manifest.known_prefixes
    with Snapshot(store, manifest) as snapshot:
        engine = snapshot.engine
        triple = read_fact(words, versions, manifest, engine)
        prover = Prover(engine, store, manifest) if manifest.version else None
        proof = prover.facts([triple])[0] if prover else None
        explanation = Explanation(
            fact=list(triple),
            version=manifest.version,
            holds=proof is not None,
            retracted_by=None,
            steps=proof["steps"] if proof else [],
            names=proof["names"] if proof else {t: term_text(t, prefixes) for t in triple},
        )
        if with_life or not proof:
            explanation["life"] = life(versions, engine, triple)
        if not proof:
            _add_reasons(explanation, triple, versions, engine, prover)
    suggested = (term for terms in explanation.get("unknown", {}).values() for term in terms)
    explanation["names"] |= {term: term_text(term, prefixes) for term in suggested}
    return explanation


def _add_reasons(
    explanation: Explanation,
    triple: Triple,
    versions: Versions,
    engine: Engine,
    prover: Prover | None,
) -> None:
    if earlier := [e for e in explanation["life"] if e["version"] <= explanation["version"]]:
        explanation["retracted_by"] = earlier[-1]
    if earlier and earlier[-1]["change"] == "retracted":
        with suppress(InputError):  # The old proof may need a built-in that is not installed here.
            explanation["lost"], names = loss(versions, triple, earlier[-1]["version"])
            explanation["names"] |= names
    explanation["unknown"] = {} if explanation["life"] else unknown(versions, engine, triple)
    explanation["attempts"], explanation["more_attempts"] = [], 0
    if prover:
        shortfalls = prover.shortfalls()
        # A name that only a rule's text has is no misspelling.
        for term in shortfalls.concluded(explanation["unknown"]):
            del explanation["unknown"][term]
        if not explanation["unknown"]:
            explanation["attempts"], explanation["more_attempts"] = shortfalls.attempts(triple)
            explanation["names"] |= shortfalls.names(explanation["attempts"])


def run_with_clashes(store: Store, name: str | None, at: At) -> Record:
    """The run that is named, or that made a version, or else the last that found a clash."""
    if name is not None or at is not None:
        return find_run(store, name or str(store.resolve(at)))
    for record in store.records()[::-1]:
        if record["clashes"]:
            return record
    raise NotFoundError("no run has found a clash")


def explain_clash(store: Store, record: Record, number: int) -> Proof:
    """Clashes count from 1."""
    clashes = record["clashes"]
    if not 1 <= number <= len(clashes):
        raise NotFoundError(f"run {record['run']} has no clash {number}: it found {len(clashes):,}")
    if proof := clashes[number - 1].get("proof"):
        return cast(Proof, proof)
    if record["status"] in ("committed", "unchanged"):
        with Snapshot(store, record["version"]) as snapshot:
            prover = Prover(snapshot.engine, store, snapshot.manifest)
            if found := prover.clashes([clashes[number - 1]])[0]:
                return found
    raise InputError(
        f"run {record['run']} committed nothing, and its record has proofs of only some clashes: "
        "to explain the others, reason into another store with --on-inconsistency warn"
    )
