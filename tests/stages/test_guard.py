"""`max_retract` stops a run over a failed export."""

import shutil

import pytest

import thence
from tests.needs import ROOT
from tests.stores import Workspace


@pytest.fixture
def lineage(tmp_path):
    workspace = Workspace(tmp_path)
    shutil.copytree(ROOT / "examples/lineage/inputs", workspace.inputs, dirs_exist_ok=True)
    workspace.reason()
    return workspace


def test_the_encoding_of_rules_does_not_hide_the_loss_of_the_data(lineage):
    lineage.put("warehouse.ttl", ":one :is :left .")
    with pytest.raises(thence.LimitError, match="max_retract allows 20%"):
        lineage.reason(max_retract=0.2)


def test_the_encoding_of_rules_is_no_loss_of_data(lineage):
    lineage.delete("rules.swrl")
    assert lineage.reason(max_retract=0.01)["version"] == 2


def test_an_input_that_suddenly_holds_nothing_is_guarded_however_small(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("large.ttl", *(f":a :p :b{number} ." for number in range(20)))
    small = workspace.put("small.ttl", ":a :q :b .")
    workspace.reason()
    small.write_text("")
    with pytest.raises(thence.LimitError, match=r"small\.ttl held 1 triple, and now holds none"):
        workspace.reason(max_retract=0.2)
    assert any("now holds none" in warning for warning in workspace.reason()["warnings"])
