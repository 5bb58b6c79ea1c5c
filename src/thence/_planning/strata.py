"""Put a plan's rule instances in strata, by the predicates and classes that they read and write."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from thence._planning.plan import Family, Row
from thence._rules.model import Rule
from thence._rules.printing import brief_text
from thence._store.counts import ANY, Key
from thence._terms.digraphs import components, spanning_tree
from thence._terms.ids import BLANKS, term_id
from thence._terms.text import is_blank
from thence._terms.vocabulary import RDF
from thence.errors import InputError

Turn = tuple[int, bool]
"""A stratum, and whether the instance fires only once."""

_ALWAYS: Turn = (0, False)
_ANY_CLASS = (term_id(RDF.type), ANY)


@dataclass(frozen=True, order=True)
class Member:
    """An instance, by the place of its family in a plan, and of its row in that."""

    family: int
    row: int


class Dependencies:
    """A graph from each key to the instances that read it, and on to the keys that they write."""

    def __init__(self, families: Sequence[Family]) -> None:
        self.edges: dict[Hashable, list[Hashable]] = defaultdict(list)
        self.closed: dict[Member, tuple[Key, ...]] = {}
        """What each instance negates or aggregates."""
        read: set[Key] = set()
        written: set[Key] = set()
        for number, family in enumerate(families):
            rows = zip(family.reads, family.closed_reads, family.writes, strict=True)
            for place, (reads, closed, writes) in enumerate(rows):
                member = Member(number, place)
                self.edges[member] += [("written", key) for key in writes]
                for key in (*reads, *closed):
                    self.edges[key].append(member)
                if not family.shape.is_monotonic:
                    self.closed[member] = closed
                read.update(reads, closed)
                written.update(writes)
        # A variable never stands for one of the planner's own predicates, which are blank nodes.
        visible = sorted(key for key in read if key[0] not in BLANKS)
        for key in sorted(written):
            is_wild = key in (_ANY_CLASS, (ANY, ANY))
            covered = [each for each in visible if key[0] in (ANY, each[0])] if is_wild else []
            wider = [] if key[0] in BLANKS else [(key[0], ANY), (ANY, ANY)]
            self.edges["written", key] += filter(read.__contains__, [*covered, key, *wider])

    def between(self, start: Member, end: Key) -> list[Member]:
        """The instances on a shortest path."""
        parents = {to: origin for origin, to in spanning_tree(self.edges, start, self.edges)}
        nodes: list[Hashable] = [end]
        while nodes[-1] != start:
            nodes.append(parents[nodes[-1]])
        return [node for node in reversed(nodes) if isinstance(node, Member)]

    def groups(self) -> Iterator[tuple[list[Hashable], list[Member]]]:
        """The strongly connected components, each after those that feed it, with its instances."""
        for nodes in reversed([*components(self.edges, [*self.edges])]):
            yield nodes, sorted(node for node in nodes if isinstance(node, Member))


def stratified(families: Sequence[Family], rules: Mapping[int, Rule]) -> list[Family]:
    """The same instances, in as few strata as their negations and aggregations need."""
    if all(family.shape.is_monotonic for family in families):
        return list(families)
    graph = Dependencies(families)

    def row(member: Member) -> Row:
        return families[member.family].rows[member.row]

    levels: dict[Hashable, int] = defaultdict(int)
    turns: dict[Member, Turn] = {}
    for nodes, members in graph.groups():
        inside = set(nodes)
        closed = {each: graph.closed[each] for each in members if each in graph.closed}
        cyclic = {each for each, keys in closed.items() if not inside.isdisjoint(keys)}
        needs = [levels[key] + 1 for keys in closed.values() for key in keys if key not in inside]
        level = max([*map(levels.__getitem__, nodes), *needs, int(bool(closed))])
        turns |= dict.fromkeys(closed, (level, False))
        for member in sorted(cyclic):
            if rules[row(member).rule].order is None:
                key = next(key for key in closed[member] if key in inside)
                cycle = list(map(row, graph.between(member, key)))
                raise InputError(_cycle_text(cycle, key, rules))
        if cyclic:
            turns |= _in_turns({each: rules[row(each).rule] for each in members}, cyclic, level)
            level = max(turns[each][0] for each in cyclic)
        for node in nodes:
            for reader in (node, *graph.edges.get(node, ())):
                levels[reader] = max(levels[reader], level)
    return sorted(_divided(families, turns), key=lambda each: (not each.shape.head, each.stratum))


def checks_last(families: list[Family], checks: Sequence[Family]) -> list[Family]:
    """Checks take strata above all others, so each runs once, on facts that are final."""
    graph, first = Dependencies(checks), max((each.stratum for each in families), default=0) + 1
    levels: dict[Hashable, int] = defaultdict(lambda: first)
    turns: dict[Member, Turn] = {}
    for nodes, members in graph.groups():
        closed = (key for each in members for key in graph.closed.get(each, ()))
        needs = [levels[key] + 1 for key in closed if ("written", key) in graph.edges]
        level = max([*map(levels.__getitem__, nodes), *needs])
        turns |= dict.fromkeys(members, (level, False))
        for reader in (each for node in nodes for each in graph.edges.get(node, ())):
            levels[reader] = max(levels[reader], level)
    return [*families, *sorted(_divided(checks, turns), key=lambda each: each.stratum)]


def _in_turns(rules: Mapping[Member, Rule], cyclic: set[Member], first: int) -> dict[Member, Turn]:
    """SHACL-AF's order, for a cycle. Each rule that negates or aggregates in it has one turn.

    Any other rule starts when its turn comes, and goes on running.
    """

    # One query may be several rules, which share its turn.
    names = {r.node: r.name for r in sorted(rules.values(), key=lambda r: r.name, reverse=True)}

    def place(member: Member) -> tuple[tuple[float, ...], bool, str, int, str, str]:
        rule = rules[member]
        named = (rule.origin, rule.line or 0, names[rule.node], rule.node or "")
        return rule.order or (), member in cyclic, *named

    def is_path(rule: Rule) -> bool:
        return all(is_blank(atom.p) for atom in rule.head) and not rule.pattern.nested

    level = first
    turns: dict[Member, Turn] = {}
    ordered = [each for each, rule in rules.items() if rule.order is not None and not is_path(rule)]
    for (_, fires_once, *_), members in groupby(sorted(ordered, key=place), place):
        level += fires_once
        if level > first:
            turns |= dict.fromkeys(members, (level, fires_once))
    return turns


def _divided(families: Sequence[Family], turns: Mapping[Member, Turn]) -> Iterator[Family]:
    for number, family in enumerate(families):
        places = range(len(family.rows))
        own = [
            turns.get(Member(number, n), _ALWAYS) if family.shape.head else _ALWAYS for n in places
        ]
        for turn in sorted(set(own)):
            part = family.where(each == turn for each in own)
            yield replace(part, stratum=turn[0], fires_once=turn[1])


def _cycle_text(cycle: Sequence[Row], key: Key, rules: Mapping[int, Rule]) -> str:
    first, *others = cycle
    named = [term for term in first.constants if term_id(term) == (key[1] or key[0])]
    what = brief_text(named[0]) if named else "any class" if key[0] else "any property"

    def line(row: Row) -> str:
        rule = rules[row.rule]
        terms = ", ".join(map(brief_text, dict.fromkeys(row.constants)))
        return f"rule {rule.name} in {rule.place}" if rule.node else f"{rule.name} on {terms}"

    lines = [
        "the rules have a cycle through a negation or an aggregate, so they have no one result:",
        f"  {line(first)} negates or aggregates {what}",
        *(f"  and feeds {line(row)}" for row in others),
        f"  which derives {what}" if others else f"  and derives {what} itself",
        "Conclude a class or property that nothing on this cycle reads",
    ]
    return "\n".join(lines)
