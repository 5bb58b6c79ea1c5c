"""The plan: families of rule instances in dependency order. It is saved before it is run."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import compress
from typing import Any, NamedTuple

from thence._builtins import reads_lists
from thence._planning.instance import Instance
from thence._planning.shapes import Kind, Shape, is_slot, shape_of
from thence._rules.model import Argument, Atom, Call, Rule
from thence._rules.standard import GUARDS
from thence._store.counts import ANY, Key
from thence._terms.datatypes import value_term
from thence._terms.graph import Graph
from thence._terms.ids import term_id
from thence._terms.text import Term, is_literal
from thence._terms.vocabulary import RDF

_TYPE = term_id(RDF.type)


class Row(NamedTuple):
    """One instance: its rule's id, and the constants for its shape's slots."""

    rule: int
    constants: tuple[Term, ...]


class RuleName(NamedTuple):
    name: str
    origin: str


@lru_cache(maxsize=2**18)
def value_id(term: Term) -> int:
    return term_id(value_term(term) if is_literal(term) else term)


@dataclass(frozen=True)
class Family:
    """The instances that share a shape, and so one SQL statement."""

    shape: Shape
    rows: Sequence[Row]

    @cached_property
    def reads(self) -> list[tuple[Key, ...]]:
        """For each row, the key of each body atom."""
        if self.shape.kind is Kind.INTERSECTION:
            return [tuple((_TYPE, value_id(c)) for c in row.constants[1:]) for row in self.rows]
        return self._keys(self.shape.body)

    @cached_property
    def writes(self) -> list[tuple[Key, ...]]:
        return self._keys(self.shape.head)

    def __bool__(self) -> bool:
        return bool(self.rows)

    def where(self, keep: Iterable[bool]) -> Family:
        flags = list(keep)
        if all(flags):
            return self
        family = Family(self.shape, list(compress(self.rows, flags)))
        family.__dict__["reads"] = list(compress(self.reads, flags))
        return family

    def _keys(self, atoms: Sequence[Atom]) -> list[tuple[Key, ...]]:
        def ids(argument: Argument) -> list[int]:
            if not is_slot(argument):
                return [_TYPE if argument == RDF.type else ANY] * len(self.rows)
            slot = int(argument[1:])
            return [value_id(row.constants[slot]) for row in self.rows]

        columns = [zip(ids(p), ids(o if p == RDF.type else "?"), strict=True) for _, p, o in atoms]
        return list(zip(*columns, strict=True)) if atoms else [()] * len(self.rows)


@dataclass(frozen=True)
class Plan:
    families: Sequence[Family]
    rules: Mapping[int, RuleName]
    lists: Mapping[Term, tuple[Term, Term]]
    """Each list cell's first and rest, if any built-in reads lists."""

    @property
    def derivations(self) -> list[Family]:
        return [family for family in self.families if family.shape.head]

    @property
    def constraints(self) -> list[Family]:
        return [family for family in self.families if not family.shape.head]

    @cached_property
    def constants(self) -> set[Term]:
        return {term for family in self.families for row in family.rows for term in row.constants}

    def split(self, earlier: Plan) -> Iterator[tuple[Family, Family]]:
        """Each family as the rows that an earlier plan lacks, and those that it has."""
        before = {family.shape: family.rows for family in earlier.families}
        for family in self.families:
            if earlier is self:
                yield Family(family.shape, []), family
            elif known := set(before.get(family.shape, ())):
                is_known = [row in known for row in family.rows]
                yield family.where(not flag for flag in is_known), family.where(is_known)
            else:
                yield family, Family(family.shape, [])

    def to_json(self) -> dict[str, Any]:
        return {
            "rules": sorted([rule, *name] for rule, name in self.rules.items()),
            "families": [{**f.shape._asdict(), "rows": f.rows} for f in self.families],
            "lists": dict(sorted(self.lists.items())),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Plan:
        def family(fields: dict[str, Any]) -> Family:
            shape = Shape(
                Kind(fields["kind"]),
                tuple(Atom(*atom) for atom in fields["body"]),
                tuple(Atom(*atom) for atom in fields["head"]),
                tuple(Call(builtin, tuple(arguments)) for builtin, arguments in fields["calls"]),
                tuple((variable, atom) for variable, atom in fields["spelled_by"]),
            )
            return Family(shape, [Row(rule, tuple(terms)) for rule, terms in fields["rows"]])

        return cls(
            [family(each) for each in fields["families"]],
            {rule: RuleName(name, origin) for rule, name, origin in fields["rules"]},
            {cell: (first, rest) for cell, (first, rest) in fields["lists"].items()},
        )


def make_plan(instances: Sequence[Instance], schema: Graph, others: Iterable[Rule] = ()) -> Plan:
    """`others` are rules with no instance that the plan should be able to name all the same."""
    rules = {rule.id: rule for rule in (*others, *(instance.rule for instance in instances))}
    families = _in_dependency_order(families_of(instances))
    builtins = {call.builtin for family in families for call in family.shape.calls} - GUARDS
    lists = {
        cell: (first, rest)
        for cell, _, _ in (
            schema.with_predicate(RDF.first) if any(map(reads_lists, builtins)) else ()
        )
        if (first := schema.value(cell, RDF.first)) and (rest := schema.value(cell, RDF.rest))
    }
    return Plan(families, {n: RuleName(rule.name, rule.origin) for n, rule in rules.items()}, lists)


def families_of(instances: Iterable[Instance]) -> list[Family]:
    """Of instances that say the same, the first is kept."""
    rules: dict[Shape, dict[tuple[Term, ...], int]] = {}
    for instance in instances:
        shape, constants = shape_of(instance)
        rules.setdefault(shape, {}).setdefault(constants, instance.rule.id)
    return [
        Family(shape, sorted(Row(rule, constants) for constants, rule in rows.items()))
        for shape, rows in sorted(rules.items())
    ]


def _in_dependency_order(families: Sequence[Family]) -> list[Family]:
    """Each family after those that feed it, cycles apart, and constraints last."""

    @cache
    def written(n: int) -> set[Key]:
        return with_wildcards(key for keys in families[n].writes for key in keys)

    order: dict[int, None] = {}
    entered: set[int] = set()
    for start in sorted(range(len(families)), key=lambda n: not families[n].shape.head):
        waiting = [(start, False)]
        while waiting:
            n, is_fed = waiting.pop()
            if is_fed:
                order[n] = None
            elif n not in entered:
                entered.add(n)
                read = {key for keys in families[n].reads for key in keys}
                feeders = (m for m in range(len(families)) if not read.isdisjoint(written(m)))
                waiting += [(n, True), *((m, False) for m in feeders)]
    return [families[n] for n in order]


def with_wildcards(keys: Iterable[Key]) -> set[Key]:
    """Some keys, and the wildcards that match them."""
    exact = set(keys)
    return exact | {(predicate, ANY) for predicate, _ in exact} | {(ANY, ANY) for _ in exact}
