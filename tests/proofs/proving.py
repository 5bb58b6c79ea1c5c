"""Prove many of a store's facts at once, and have the checker replay each proof."""

from random import Random

from tests.proofs.checker import Checker
from thence._proofs.prover import Prover
from thence._store.snapshot import Snapshot
from thence._store.store import Store
from thence._store.views import as_text
from thence._terms.ids import BLANKS


def check_store(store, most=None):
    """Check every triple, or a sample and some facts of each rule. Returns the rules used."""
    with Snapshot(Store(str(store))) as snapshot:
        engine, manifest = snapshot.engine, snapshot.manifest
        shown = "triples"
        if most:
            each_rule = "ROW_NUMBER() OVER (PARTITION BY rule ORDER BY s % 1009, s, p, o) <= 5"
            shown = f"""(
                (SELECT s, p, o, spelling FROM triples WHERE inferred
                ORDER BY (s % 1009 + o % 1013) % 997, s, p, o LIMIT {most})
                UNION SELECT s, p, o, spelling FROM stored WHERE p < {BLANKS.start}
                QUALIFY {each_rule})"""
        triples = sorted(engine.rows(as_text(shown)))
        Random(0).shuffle(triples)
        proofs = Prover(engine, snapshot.store, manifest).facts(triples)
    checker = Checker(source.location for source in manifest.sources)
    for triple, proof in zip(triples, proofs, strict=True):
        assert proof, f"{triple} has no proof"
        checker.check(proof, triple)
    for clash in manifest.findings["clashes"][:10]:
        checker.check(clash["proof"])
    return checker.rules_seen


def assert_all_have_proofs(store):
    """For rules that the checker cannot read: each proof is found, and is well founded."""
    with Snapshot(Store(str(store))) as snapshot:
        triples = snapshot.engine.rows(as_text("(SELECT * FROM triples WHERE inferred)"))
        proofs = Prover(snapshot.engine, snapshot.store, snapshot.manifest).facts(triples)
    for triple, proof in zip(triples, proofs, strict=True):
        assert proof["steps"][0]["fact"] == list(triple)
        for step in proof["steps"]:
            assert all(premise > step["id"] for premise in step["premises"])
            assert step["kind"] != "asserted" or step["sources"]
