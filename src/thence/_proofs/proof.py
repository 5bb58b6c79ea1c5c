"""A proof as plain data. docs/audit.md describes every field."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal, NotRequired, TypedDict

from thence._proofs.leads import Fact, Lead
from thence._rules.model import Rule
from thence._rules.standard import CLASSIFIER

Kind = Literal["asserted", "rule", "equality", "classifier", "clash"]

_EQUALITY = {"eq-ref", "eq-sym", "eq-trans", "eq-rep-s", "eq-rep-p", "eq-rep-o", "dt-eq"}


class BuiltinUse(TypedDict):
    name: str
    arguments: list[str]


class AggregateUse(TypedDict):
    statement: str
    values: dict[str, str]
    contributors: list[list[int]]
    complete: bool


class SourceRow(TypedDict):
    table: str
    row: int | None
    key: str | None
    version: str


class SourceFile(TypedDict):
    location: str
    sha256: str
    mapping: NotRequired[str]
    map: NotRequired[str]
    rows: NotRequired[list[SourceRow]]


class Step(TypedDict):
    id: int
    kind: Kind
    fact: list[str] | None
    rule: str | None
    premises: list[int]
    origin: NotRequired[str]
    statement: NotRequired[str]
    builtins: NotRequired[list[BuiltinUse]]
    absent: NotRequired[list[str]]
    aggregates: NotRequired[list[AggregateUse]]
    now: NotRequired[str]
    sources: NotRequired[list[SourceFile]]
    run: NotRequired[str]


class Proof(TypedDict):
    steps: list[Step]
    """The conclusion first. A step's id is its place, and its premises come after it."""
    names: dict[str, str]


def kind_of(rule: Rule | None) -> Kind:
    if rule is None:
        return "asserted"
    if rule.id == CLASSIFIER.id:
        return "classifier"
    return "equality" if rule.node is None and rule.name in _EQUALITY else "rule"


def in_order(root: Lead, proved: Mapping[Fact, Lead]) -> list[Lead]:
    """Each step once, before its premises, and otherwise in reading order."""

    def premises(lead: Lead) -> Iterable[Fact]:
        return (premise.fact for premise in reversed(lead.premises))

    finished: list[Lead] = []
    seen: set[Fact] = set()
    path = [(root, iter(premises(root)))]
    while path:
        lead, rest = path[-1]
        if (fact := next((fact for fact in rest if fact not in seen), None)) is None:
            finished.append(lead)
            path.pop()
        else:
            seen.add(fact)
            path.append((proved[fact], iter(premises(proved[fact]))))
    return finished[::-1]
