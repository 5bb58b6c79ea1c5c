"""Random stratified programs give what clingo gives, fresh and after every edit.

Each name has a level. A rule reads names up to its head's level, and negates or aggregates those
below. `python -m tests.stages.test_random_strata FIRST_SEED SEEDS EDITS` plays longer.
"""

import logging
import re
import sys
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import clingo
import pytest

import thence
from tests.proofs.proving import assert_all_have_proofs
from tests.stores import Workspace, triples
from thence._algebra import joining
from thence._compiler import body

LEVELS = 3
INDIVIDUALS = "abcde"

# Upper case is a class; p, q and r link individuals; m and n give numbers. A, p and m are of the
# head's level; B and q of any up to it; C, D, r and n lie below.
RULES = {
    "?x a :{A} | ?x a :{B}": "t(X,{A}) :- t(X,{B}).",
    "?x :{p} ?z | ?x :{p} ?y . ?y :{q} ?z": "{p}(X,Z) :- {p}(X,Y), {q}(Y,Z).",
    "?y :{p} ?x | ?x :{q} ?y": "{p}(Y,X) :- {q}(X,Y).",
    "?x a :{A} | ?x a :{B} NOT {{ ?x a :{C} }}": "t(X,{A}) :- t(X,{B}), not t(X,{C}).",
    "?x :{p} ?y | ?x :{q} ?y NOT {{ ?y :{r} ?x }}": "{p}(X,Y) :- {q}(X,Y), not {r}(Y,X).",
    "?y a :{A} | ?x a :{A} . ?x :{q} ?y NOT {{ ?y a :{C} }}": (
        "t(Y,{A}) :- t(X,{A}), {q}(X,Y), not t(Y,{C})."
    ),
    "?x a :{A} | ?x a :{B} NOT {{ ?x :{r} ?y . ?y a :{C} }}": (
        "t(X,{A}) :- t(X,{B}), #false : {r}(X,Y), t(Y,{C})."
    ),
    "?x a :{A} | ?x a :{B} NOT {{ ?y a :{C} }} NOT {{ ?x a :{D} }}": (
        "t(X,{A}) :- t(X,{B}), not t(_,{C}), not t(X,{D})."
    ),
    "?x a :{A} | ?x :{n} ?v NOT {{ ?y :{n} ?w FILTER(?w > ?v) }}": (
        "t(X,{A}) :- {n}(X,V), #false : {n}(Y,W), W > V."
    ),
    "?x a :{A} | ?x a :{B} NOT {{ ?x :{r} ?y FILTER(?y != ?x) }}": (
        "t(X,{A}) :- t(X,{B}), #false : {r}(X,Y), Y != X."
    ),
    "?x :{m} ?k | GROUP BY ?x {{ ?x :{r} ?y }} [ ?k := COUNT(*) ]": (
        "{m}(X,K) :- {r}(X,_), K = #count {{ Y : {r}(X,Y), not alias(Y) }}."
    ),
    "?x a :{A} | ?x a :{B} GROUP BY ?x {{ ?x :{r} ?y . ?y a :{C} }} [ ?k := COUNT(?y) ] "
    "FILTER(?k > 1)": (
        "t(X,{A}) :- t(X,{B}), 1 < #count {{ Y : {r}(X,Y), t(Y,{C}), not alias(Y) }}."
    ),
    "?x :{m} ?k | GROUP BY ?x {{ ?x :{r} ?y . ?y :{n} ?v }} [ ?k := SUM(?v) ]": (
        "{m}(X,K) :- {r}(X,Z), {n}(Z,_), K = #sum {{ V,Y : {r}(X,Y), {n}(Y,V), not alias(Y) }}."
    ),
    "?x :{m} ?k | GROUP BY ?x {{ ?x :{r} ?y . ?y :{n} ?v }} [ ?k := COUNT(DISTINCT ?v) ]": (
        "{m}(X,K) :- {r}(X,Z), {n}(Z,_), K = #count {{ V : {r}(X,Y), {n}(Y,V) }}."
    ),
    "?x :{m} ?k | GROUP BY ?x {{ ?x :{n} ?v NOT {{ ?x a :{C} }} }} [ ?k := MAX(?v) ]": (
        "{m}(X,K) :- {n}(X,_), not t(X,{C}), K = #max {{ V : {n}(X,V) }}."
    ),
    "?x a :{A} | ?x :{n} ?k GROUP {{ ?y :{n} ?v }} [ ?j := MIN(?v) ] FILTER(?j = ?k)": (
        "t(X,{A}) :- {n}(X,K), K = #min {{ V : {n}(Y,V) }}."
    ),
    ":a :{m} ?k | GROUP {{ ?y a :{C} }} [ ?k := COUNT(*) ]": (
        "{m}(a,K) :- K = #count {{ Y : t(Y,{C}), not alias(Y) }}."
    ),
}
AXIOMS = {
    ":{B} rdfs:subClassOf :{A} .": "t(X,{A}) :- t(X,{B}).",
    ":{q} rdfs:domain :{A} .": "t(X,{A}) :- {q}(X,_).",
    ":{q} rdfs:subPropertyOf :{p} .": "{p}(X,Y) :- {q}(X,Y).",
    ":{p} a owl:TransitiveProperty .": "{p}(X,Z) :- {p}(X,Y), {p}(Y,Z).",
}
FACTS = {
    **dict.fromkeys((":{a} a :{C} .", ":{a} a :{C}."), "t({a},{C})."),
    **dict.fromkeys((":{a} :{r} :{b} .", ":{a} :{r} :{b}."), "{r}({a},{b})."),
    ":{a} a :{B} .": "t({a},{B}).",
    ":{a} :{q} :{b} .": "{q}({a},{b}).",
    ":{a} :{n} {v} .": "{n}({a},{v}).",
}
LINKS = {":{a} owl:sameAs :{b} .": "same({a},{b})."}
FILES = {"data.ttl": (FACTS, 24), "axioms.ttl": (AXIOMS, 2), "rules.srl": (RULES, 6)}
FILES |= {"more.ttl": (FACTS, 4), "links.ttl": (LINKS, 0.5)}
EQUALITY = """
    same(Y,X) :- same(X,Y). same(X,Z) :- same(X,Y), same(Y,Z). alias(X) :- same(X,Y), Y < X.
    t(Y,C) :- t(X,C), same(X,Y).
""" + "".join(
    f"{name}(Y,O) :- {name}(X,O), same(X,Y). {name}(S,Y) :- {name}(S,X), same(X,Y).\n"
    for name in (f"{letter}{level}" for letter in "pqm" for level in range(LEVELS))
)


def statement(random, templates):
    level = random.randrange(1, LEVELS)
    slots = {slot: random.choice(INDIVIDUALS) for slot in "ab"} | {"v": random.randint(1, 3)}
    for slots_of_kind, letters in (("ABCD", "cd"), ("pqr", "pq"), ("m n", "m")):
        levels = (level, random.randint(0, level), random.randrange(level), random.randrange(level))
        for slot, own in zip(slots_of_kind, levels, strict=False):
            slots[slot] = f"{random.choice(letters)}{own}"
    ours, theirs = (text.format(**slots) for text in random.choice(list(templates.items())))
    if templates is RULES:
        ours = "RULE {{ {} }} WHERE {{ {} }}".format(*ours.split(" | "))
    return ours, theirs


def by_clingo(contents):
    control = clingo.Control(["--warn=none", "0"])
    control.add(EQUALITY + "\n".join(text for some in contents.values() for _, text in some))
    control.ground()
    with control.solve(yield_=True) as models:
        [atoms] = [model.symbols(atoms=True) for model in models]
    return {(a.name, *map(str, a.arguments)) for a in atoms if a.name not in ("same", "alias")}


def by_thence(store):
    pattern = re.compile(r':([a-e]) (?:rdf:type|:(\w+)) (?::(\w+)|"(\d+)"\^\^xsd:integer)')
    found = filter(None, map(pattern.fullmatch, triples(store)))
    return {(each[2] or "t", each[1], each[3] or each[4]) for each in found}


def play(root, seed, edits, **options):
    random, seen = Random(seed), Counter()
    workspace = Workspace(root, **options)
    contents = {
        name: [statement(random, templates) for _ in range(int(size + random.random()))]
        for name, (templates, size) in FILES.items()
    }
    for number in range(edits + 1):
        for name in random.sample(list(FILES), random.choice([1, 1, 2])) if number else FILES:
            (templates, size), statements = FILES[name], contents[name]
            for _ in range(random.randint(1, 2) if number else 0):
                if statements and random.random() < len(statements) / (2 * size):
                    statements.pop(random.randrange(len(statements)))
                else:
                    statements.append(statement(random, templates))
            workspace.put(name, *(text for text, _ in statements))
        before = workspace.triples if number else {}
        record = workspace.reason()
        assert by_thence(workspace.store) == by_clingo(contents), (number, contents)
        assert number == 0 or record["mode"] != "full", record["recomputed_because"]
        after = workspace.triples
        assert record["added"] == len(after.keys() - before.keys())
        assert record["retracted"] == len(before.keys() - after.keys())
        seen.update(["runs", record["mode"]])
    assert_all_have_proofs(workspace.store)
    fresh = thence.reason(workspace.inputs, classifier="never")
    assert triples(fresh.store) == after
    return seen


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 5))]
)
def test_the_facts_equal_clingos_after_each_edit(tmp_path, seed):
    assert play(tmp_path, seed, edits=8)["incremental"] >= 6


@pytest.mark.slow
def test_also_with_the_sql_for_large_stores(tmp_path, monkeypatch):
    monkeypatch.setattr(joining, "_SIEVE", 0)
    monkeypatch.setattr(joining, "_SMALLEST_SIEVED", 0)
    monkeypatch.setattr(body, "_FEW_GROUPS", 0)
    assert play(tmp_path, 5, edits=8)["incremental"] >= 6


@pytest.mark.slow
def test_also_on_spark(tmp_path, spark):
    assert play(tmp_path, 6, edits=1, engine="spark")["incremental"]


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    first, seeds, length = map(int, sys.argv[1:])
    total = Counter()
    for each in range(first, first + seeds):
        with TemporaryDirectory() as folder:
            total += play(Path(folder), each, length)
        print(each, dict(total), flush=True)
