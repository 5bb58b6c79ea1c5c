"""Why a node violates a shape: each violation, with the proof of the hidden fact behind it."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TypedDict

from thence._audit.terms import read_term
from thence._audit.text import proof_lines
from thence._audit.validation import Result, Violation, findings_of, results_in, violation
from thence._audit.validation_text import cells
from thence._audit.versions import Versions
from thence._engines import Engine
from thence._proofs.proof import Proof
from thence._proofs.prover import Prover
from thence._rules.printing import term_text
from thence._rules.shacl.results import suspected
from thence._store.snapshot import Snapshot
from thence._store.store import At, Store
from thence._terms.ids import term_id, value_id
from thence._terms.text import Term, Triple
from thence.errors import ServiceError

_MOST_PROVED = 50


class ExplainedViolation(Violation):
    proof: Proof | None


class Explained(TypedDict):
    focus: Term
    version: int
    violations: list[ExplainedViolation]


def explain_violations(store: Store, node: str, shape: str | None, at: At) -> Explained:
    """`node` and `shape` are as people type them. Without a shape, it is of all."""
    versions, manifest = Versions(store), store.at(at)
    checks, prefixes = findings_of(manifest)["violated"], manifest.known_prefixes
    with Snapshot(store, manifest) as snapshot:
        engine = snapshot.engine
        focus = read_term(node, versions, manifest, engine)
        if shape is not None:
            name = read_term(shape, versions, manifest, engine)
            checks = [each for each in checks if name in (each["shape"], each["source_shape"])]
        results = results_in(engine, checks, _ids(engine, focus)) if checks else []
        facts = list(map(_fact, results[:_MOST_PROVED]))
        proofs = _proofs(Prover(engine, store, manifest), facts) if facts else []
    proofs += [None] * (len(results) - len(proofs))
    explained = [
        ExplainedViolation(**violation(result, prefixes), proof=proof)
        for result, proof in zip(results, proofs, strict=True)
    ]
    return Explained(focus=focus, version=manifest.version, violations=explained)


def explained_lines(found: Explained, prefixes: Mapping[str, str]) -> Iterator[str]:
    if not found["violations"]:
        node = term_text(found["focus"], prefixes)
        yield f"{node} has no violation in version {found['version']}."
    for number, each in enumerate(found["violations"]):
        severity, focus, path, value, shape, message = cells(each, prefixes)
        details = "".join([f" on {path}" * bool(path), f" with {value}" * bool(value)])
        yield from [""] * bool(number)
        yield f"{severity}: {focus} violates {shape}{details}: {message}"
        # The line above says what the proof's first would.
        yield from islice(proof_lines(each["proof"]), 1, None) if each["proof"] else ()


def _proofs(prover: Prover, facts: list[Triple]) -> list[Proof | None]:
    """None where a step that shapes do not see, such as a tautology, misleads the search."""
    try:
        return prover.facts(facts)
    except ServiceError:
        return [p for fact in facts for p in _proofs(prover, [fact])] if facts[1:] else [None]


def _ids(engine: Engine, term: Term) -> list[int]:
    own = value_id(term)
    rows = engine.rows(f"SELECT representative FROM aliases WHERE alias = {own}")
    return [term_id(term), own, *(representative for (representative,) in rows)]


def _fact(result: Result) -> Triple:
    check, terms = result
    focus, predicate = terms["?this"], check["predicate"]
    if check["variables"][2:]:
        return focus, suspected(predicate), predicate
    subject, value = (terms.get(name, focus) for name in check["variables"])
    return subject, predicate, value
