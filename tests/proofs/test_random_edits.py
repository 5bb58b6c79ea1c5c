"""After any edit, every triple of a store has a proof that the checker accepts."""

from random import Random

import pytest

from tests.proofs.proving import check_store
from tests.stages.test_random_edits import FILES, edit
from tests.stores import Workspace


def play(root, seed, edits, **options):
    random = Random(f"proofs {seed}")
    workspace = Workspace(root, on_inconsistency="warn", **options)
    contents = {name: [make(random) for _ in range(size)] for name, (make, size) in FILES.items()}
    rules = set()
    for _ in range(edits + 1):
        for name, statements in contents.items():
            if not name.endswith(".srl"):  # The checker reads no rules but SWRL's.
                workspace.put(name, *statements)
        record = workspace.reason()
        assert not [warning for warning in record["warnings"] if "traced" in warning]
        rules |= check_store(workspace.store)
        edit(random, contents)
    return rules - {None}


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 4))]
)
def test_every_triple_has_a_proof_after_each_edit(tmp_path, seed):
    assert play(tmp_path, seed, edits=5)


@pytest.mark.slow
def test_also_under_the_rdfs_profile(tmp_path):
    assert {"rdfs2", "rdfs3"} <= play(tmp_path, 6, edits=3, profile="rdfs")
