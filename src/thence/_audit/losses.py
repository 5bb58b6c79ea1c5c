"""What a retracted fact lost: the parts of its last proof that the next version lacks."""

from typing import TypedDict

from thence._audit import statements
from thence._audit.statements import StatementChange, Statements
from thence._audit.versions import Versions
from thence._proofs.proof import Step
from thence._proofs.prover import Prover
from thence._store.snapshot import Snapshot
from thence._terms.text import Triple, is_blank


class Loss(TypedDict):
    facts: list[Step]
    """Asserted premises, with the sources that they had."""
    statements: list[StatementChange]


def loss(versions: Versions, triple: Triple, version: int) -> tuple[Loss, dict[str, str]]:
    """`version` retracted the triple. Short names for the loss's terms come with it."""
    store = versions.store
    before = versions.manifest(max(each for each in versions.kept if each < version))
    after = versions.manifest(version)
    with Snapshot(store, before) as snapshot:
        (proof,) = Prover(snapshot.engine, store, before).facts([triple])
    steps = proof["steps"] if proof else []
    leaves = {(f[0], f[1], f[2]): s for s in steps if s["kind"] == "asserted" and (f := s["fact"])}
    changed: list[StatementChange] = []
    if before.schema != after.schema:
        prefixes = before.known_prefixes | after.prefixes
        old, new = (Statements(store, each, prefixes) for each in (before, after))
        # Any edit relabels a file's blank nodes, so those are compared as statements.
        spelling = {t for t in old.triples(old.all) & leaves.keys() if any(map(is_blank, t))}
        leaves = {fact: step for fact, step in leaves.items() if fact not in spelling}
        gone = old.all - new.all if spelling else ()
        used = {each.name for each in gone if old.triples([each]) & spelling}
        used |= {step["rule"] or "" for step in steps if "statement" in step}
        changed = [c for c in statements.changes(old, new) if c["name"] in used and c["before"]]
    with Snapshot(store, after) as snapshot:
        holding = Prover(snapshot.engine, store, after).hold(list(leaves))
    lost = [step for step, holds in zip(leaves.values(), holding, strict=True) if not holds]
    return Loss(facts=lost, statements=changed), proof["names"] if proof else {}
