"""Random shapes over random data: beside pySHACL, and after edits beside a fresh run.

THENCE_SHAPE_SEEDS="10 50" tries those seeds.
"""

import os
import random

import pytest
from rdflib import SH, Graph

import thence
from tests.shapes.cases import HEADER, put
from tests.stores import Workspace

SEEDS = range(*map(int, os.environ.get("THENCE_SHAPE_SEEDS", "1").split()))
NODES, CLASSES, LINKS = (":a", ":b", ":c", ":d"), (":A", ":B"), (":p", ":q")
VALUES = (*NODES, *NODES, "1", "2", '"2"^^xsd:int', '"x"', '"x"@en', '"y"@en')


def path(rng):
    p, q = rng.choices(LINKS, k=2)
    others = [f"[ sh:inversePath {p} ]", f"({p} {q})", f"[ sh:alternativePath ({p} {q}) ]"]
    return rng.choice([p] * 6 + others + [f"[ sh:{n}OrMorePath {p} ]" for n in ("one", "zero")])


def constraint(rng, depth, *, has_path):
    def inner():
        return f"[ {shape(rng, depth - 1, has_path=rng.random() < 0.5)} ]"

    makers = [
        lambda: f"sh:class {rng.choice(CLASSES)}",
        lambda: f"sh:datatype xsd:{rng.choice(['integer', 'string'])}",
        lambda: f"sh:nodeKind sh:{rng.choice(['IRI', 'Literal'])}",
        lambda: f"sh:in ({' '.join(rng.sample(VALUES, 4))})",
        lambda: f"sh:hasValue {rng.choice(VALUES)}",
        lambda: f"sh:disjoint {rng.choice(LINKS)}",
    ]
    if has_path:
        makers += [lambda: f"sh:{rng.choice(['min', 'max'])}Count {rng.randrange(3)}"] * 3
        makers += [lambda: f"sh:equals {rng.choice(LINKS)}"]
    if depth:
        makers += [
            lambda: f"sh:{rng.choice(['or', 'and', 'xone'])} ({inner()} {inner()})",
            lambda: f"sh:not {inner()}",
            lambda: f"sh:node [ {shape(rng, depth - 1, has_path=False)} ]",
            lambda: f"sh:property [ {shape(rng, depth - 1, has_path=True)} ]",
        ] * 2
    if depth and has_path:
        bound = f"sh:qualified{rng.choice(['Min', 'Max'])}Count {rng.randrange(1, 3)}"
        makers += [lambda: f"sh:qualifiedValueShape {inner()} ; {bound}"] * 2
    return rng.choice(makers)()


def shape(rng, depth, *, has_path):
    parts = {}
    for _ in range(rng.randint(1, 2)):
        text = constraint(rng, depth, has_path=has_path)
        parts[text.split()[0]] = text
    return " ; ".join([f"sh:path {path(rng)}"] * has_path + list(parts.values()))


def root(rng, number):
    targets = [f"Class {rng.choice(CLASSES)}", "SubjectsOf :p", "ObjectsOf :q", "Node :a, :b"]
    body = shape(rng, 2, has_path=rng.random() < 0.7)
    return f":S{number} sh:target{rng.choice(targets)} ; {body} ."


def fact(rng):
    if rng.random() < 0.3:
        return f"{rng.choice(NODES)} a {rng.choice(CLASSES)} ."
    return f"{rng.choice(NODES)} {rng.choice(LINKS)} {rng.choice(VALUES)} ."


def axiom(rng):
    return rng.choice(
        [
            ":A rdfs:subClassOf :B .",
            ":p rdfs:subPropertyOf :q .",
            ":p rdfs:domain :A .",
            ":q a owl:TransitiveProperty .",
            f"{rng.choice(NODES)} owl:sameAs {rng.choice(NODES)} .",
        ]
    )


def listed(store):
    fields = ("shape", "focus", "path", "value", "component")
    found = thence.validate(store)["violations"]
    return sorted(tuple(each[field] or "" for field in fields) for each in found)


@pytest.mark.parametrize("seed", SEEDS)
def test_pyshacl_finds_the_same(tmp_path, seed):
    from pyshacl import validate

    rng, workspace = random.Random(seed), Workspace(tmp_path, profile="none", strict=True)
    statements = [*(root(rng, n) for n in range(8)), *(fact(rng) for _ in range(14))]
    put(workspace, "all.ttl", *statements)
    workspace.reason()
    _, report, _ = validate(Graph().parse(data=HEADER + "\n".join(statements)))
    fields = (SH.focusNode, SH.value, SH.sourceConstraintComponent)
    expected = {
        tuple("" if (term := report.value(result, f)) is None else term.n3() for f in fields)
        for result in report.objects(None, SH.result)
    }
    ours = {(focus, value, component) for _, focus, _, value, component in listed(workspace.store)}
    assert ours == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_after_edits_the_violations_are_a_fresh_runs(tmp_path, seed):
    rng, workspace = random.Random(seed), Workspace(tmp_path)
    files = {f"shape{n}": [root(rng, n)] for n in range(3)}
    files |= {f"data{n}": [fact(rng) for _ in range(4)] for n in range(4)}
    for name, statements in files.items():
        put(workspace, f"{name}.ttl", *statements)
    still_open = workspace.reason()["violations"]["open"]
    for step in range(3):
        kind = rng.choice(["data"] * 4 + ["shape", "axiom"])
        makers = {"data": fact, "axiom": axiom, "shape": lambda rng: root(rng, rng.randrange(999))}
        statements = [makers[kind](rng) for _ in range(4 if kind == "data" else 2)]
        put(workspace, f"{kind}{rng.randrange(4 if kind == 'data' else 2)}.ttl", *statements)
        counts = workspace.reason()["violations"]
        fresh = tmp_path / f"fresh{step}"
        thence.reason(workspace.inputs, fresh, classifier="never")
        assert listed(workspace.store) == listed(fresh)
        assert counts["open"] == still_open + counts["new"] - counts["resolved"]
        assert (still_open := counts["open"]) == len(listed(fresh))
