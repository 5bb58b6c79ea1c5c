"""A proof laid out for reading: shallow trees in which no subproof appears twice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, groupby

from thence._proofs.proof import AggregateUse, Proof, Step
from thence._rules.model import Call
from thence._rules.printing import atom_text, internal_name
from thence._terms.text import is_blank
from thence._terms.vocabulary import RDF

_DEEPEST = 12


@dataclass
class Node:
    claim: str
    kind: str
    """A step's kind, `condition` for a test, or `reference` for a step that is shown elsewhere."""
    rule: str = ""
    step: Step | None = None
    fact: Sequence[str] | None = None
    children: list[Node] = field(default_factory=list)
    label: int | None = None
    """Only what is referred to has one."""


def fact_text(fact: Sequence[str], names: dict[str, str]) -> str:
    s, p, o = (names.get(term, term) for term in fact)
    if fact[0] == fact[1] and internal_name(fact[1]):  # A hidden set, such as a shape's targets.
        return f"{p}({o})"
    return f"{s} {'a' if fact[1] == RDF.type else p} {o}"


def outline(proof: Proof) -> list[Node]:
    """The first tree has the conclusion. The others go on where a tree became too deep."""
    steps, names = proof["steps"], proof["names"]
    shown: dict[int, Node] = {}
    labels: dict[int, int] = {}
    numbers = count(1)
    roots = [0] if steps else []

    def node(number: int, depth: int) -> Node:
        step = steps[number]
        claim = fact_text(step["fact"], names) if step["fact"] else "a contradiction"
        if step["premises"] and depth and (number in shown or number in labels or depth > _DEEPEST):
            if number not in labels:
                labels[number] = next(numbers)
                roots.extend([] if number in shown else [number])
            return Node(claim, "reference", fact=step["fact"], label=labels[number])
        shown[number] = found = Node(claim, step["kind"], step["rule"] or "", step, step["fact"])
        totals = step.get("aggregates", [])
        gathered = {n for total in totals for match in total["contributors"] for n in match}
        own = [n for n in step["premises"] if n not in gathered]
        for is_list, premises in groupby(own, lambda n: _is_cell(steps[n])):
            if is_list and "statement" not in step:
                found.children.append(_cells([steps[n] for n in premises]))
            else:
                found.children += [node(n, depth + 1) for n in premises]
        for total in totals:
            facts = dict.fromkeys(n for match in total["contributors"] for n in match)
            children = [node(n, depth + 1) for n in facts]
            found.children.append(
                Node(_total_text(total, names), "condition", "aggregate", children=children)
            )
        found.children += _conditions(step, names)
        return found

    trees = [node(root, 0) for root in roots]  # `roots` grows as it is read.
    for number, label in labels.items():
        shown[number].label = label
    return trees


def statements(proof: Proof) -> Iterable[tuple[str, str, str]]:
    """The name, text and file of each of the user's rules that a proof applies."""
    used = (step for step in proof["steps"] if "statement" in step)
    return dict.fromkeys((step["rule"] or "", step["statement"], step["origin"]) for step in used)


def _conditions(step: Step, names: dict[str, str]) -> Iterator[Node]:
    for use in step.get("builtins", ()):
        call = Call(use["name"], tuple(use["arguments"]))
        yield Node(atom_text(call, lambda term: names.get(term, term)), "condition", "built-in")
    for absent in step.get("absent", ()):
        yield Node(absent, "condition", "nothing matches")
    if "now" in step:
        yield Node(f"NOW() = {step['now']}", "condition", "the run's time")


def _total_text(total: AggregateUse, names: dict[str, str]) -> str:
    values = ", ".join(f"{v} = {names.get(term, term)}" for v, term in total["values"].items())
    more = "" if total["complete"] else f" (its first {len(total['contributors']):,} matches)"
    return f"{total['statement']} gives {values}{more}"


def _is_cell(step: Step) -> bool:
    fact = step["fact"] or []
    return step["kind"] == "asserted" and fact[1] in (RDF.first, RDF.rest) and is_blank(fact[0])


def _cells(cells: Sequence[Step]) -> Node:
    return Node(f"{len(cells):,} triples of the list", "asserted", step=cells[0])
