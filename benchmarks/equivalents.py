"""A store's rules in the forms that peers take."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from thence._compiler.schema import stored_planner
from thence._planning.instance import Instance
from thence._planning.planner import Ontology
from thence._rules.model import Atom, Call
from thence._rules.standard import rule_set
from thence._store.snapshot import Snapshot
from thence._store.store import SCHEMAS, Store
from thence._terms.text import is_blank
from thence._terms.vocabulary import OWL


class Horn(NamedTuple):
    body: Sequence[Atom]
    head: Atom
    calls: Sequence[Call] = ()


_SAME = Atom("?x", OWL.sameAs, "?y")
_EQUALITY = [
    Horn([_SAME], Atom("?y", OWL.sameAs, "?x")),
    Horn([_SAME, Atom("?x", "?p", "?o")], Atom("?y", "?p", "?o")),
    Horn([_SAME, Atom("?s", "?p", "?x")], Atom("?s", "?p", "?y")),
]


def ground_rules(store: Path) -> list[Horn]:
    """One rule per instance, over a closed schema: the peer is spared all schema reasoning."""
    rules = {
        Horn(tuple(map(_named, instance.body)), _named(head), instance.calls)
        for instance in _instances(store)
        for head in instance.head
    }
    merges = Store(str(store)).manifest(1).files["aliases"]
    return sorted(rules) + (_EQUALITY if merges else [])


def generic_rules(store: Path) -> list[Horn]:
    """The fewest standard rules that give the store's assertions, and a rule per list axiom."""
    instances = _instances(store)
    used = {instance.rule.name for instance in instances} - {"cax-eqc1", "cax-eqc2"} | {"scm-svf1"}
    rules = [Horn(r.body, r.head[0]) for r in rule_set("owl-rl") if r.name in used]
    for instance in (each for each in instances if not each.rule.body):
        *body, head = map(_as_in_its_file, (*instance.body, instance.head[0]))
        rules.append(Horn(body, head))
        if instance.rule.name == "cls-int1":
            rules += [Horn([head], member) for member in body]
    return rules


def write_json(rules: list[Horn], path: Path) -> Path:
    path.write_text(json.dumps(rules))
    return path


def write_jena(rules: list[Horn], path: Path) -> Path:
    def atoms(some: Sequence[Atom]) -> str:
        return " ".join("({} {} {})".format(*atom) for atom in some)

    path.write_text("".join(f"[{atoms(body)} -> {atoms([head])}]\n" for body, head, _ in rules))
    return path


def _instances(store: Path) -> list[Instance]:
    with Snapshot(Store(str(store))) as snapshot:
        document = snapshot.store.document(SCHEMAS, snapshot.manifest.schema)
        planner = stored_planner(snapshot.engine, snapshot.manifest, Ontology.from_json(document))
    derivations = (each for each in planner.instances() if each.body and each.head)
    return [each for each in derivations if each.rule.node or not each.calls]


def _as_in_its_file(atom: Atom) -> Atom:
    return Atom(*("_:" + a.split("_", 2)[2] if is_blank(a) else a for a in atom))


def _named(atom: Atom) -> Atom:
    """Anonymous classes get a name that the count of results takes for a standard one."""
    return Atom(*(OWL[a[2:]] if is_blank(a) else a for a in atom))
