"""The checker is as independent as it says."""

import ast
from pathlib import Path

import pytest

import thence
from tests.proofs import built_ins, checker
from tests.stores import Workspace


def packages_used_by(module):
    statements = ast.walk(ast.parse(Path(module.__file__).read_text()))
    names = (each.module for each in statements if isinstance(each, ast.ImportFrom))
    return {name.split(".")[1] for name in names if name.startswith("thence.")}


def test_it_shares_only_what_it_names():
    assert packages_used_by(checker) == {"_builtins", "_classifier", "_formats", "_terms"}
    assert packages_used_by(built_ins) == set()


def test_it_refuses_a_wrong_sum_that_thence_would_agree_with(tmp_path, monkeypatch):
    workspace = Workspace(tmp_path)
    workspace.put("data.ttl", ":a :n 3 .")
    workspace.put("rules.swrl", "next: :n(?x, ?v) ^ swrlb:add(?w, ?v, 1) -> :next(?x, ?w)")
    workspace.reason()
    proof = thence.explain(":a", ":next", "4", workspace.store)
    replay, step = checker.Checker(workspace.inputs.iterdir()), proof["steps"][0]
    replay.check(proof, step["fact"])
    monkeypatch.setattr(checker, "solve", lambda *_: True)
    step["fact"][2] = step["builtins"][0]["arguments"][0] = step["fact"][2].replace("4", "5", 1)
    with pytest.raises(AssertionError, match="does not follow"):
        replay.check(proof, step["fact"])
