"""The plan: families of rule instances in dependency order. It is saved before it is run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, compress, islice, repeat
from typing import Any, NamedTuple

from thence._planning.instance import Instance
from thence._planning.shapes import Kind, Shape, is_slot, shape_of
from thence._rules.model import NOW, Aggregate, Aggregation, Argument, Atom, Call, Pattern, Rule
from thence._store.counts import ANY, TYPE, Key
from thence._terms.ids import value_id
from thence._terms.text import Term, literal
from thence._terms.vocabulary import RDF, XSD


class Row(NamedTuple):
    """One instance: its rule's id, and the constants for its shape's slots."""

    rule: int
    constants: tuple[Term, ...]


class Alike(NamedTuple):
    """Instances of one rule and one shape, as their constants."""

    rule: Rule
    shape: Shape
    constants: list[tuple[Term, ...]]


class RuleName(NamedTuple):
    name: str
    origin: str

    def __str__(self) -> str:
        return f"{self.name} ({self.origin})"


def _hashed(terms: list[Term]) -> list[int]:
    return list(map(value_id, terms))


@dataclass(frozen=True)
class Family:
    """The instances that share a shape, and so one SQL statement."""

    shape: Shape
    rows: Sequence[Row]
    stratum: int = 0
    """It starts when all lower strata have nothing more to derive."""
    fires_once: bool = False
    """Whether it is in a cycle through a negation or an aggregation, and so takes a single turn."""
    ids_of: Callable[[list[Term]], list[int]] = field(default=_hashed, compare=False, repr=False)
    """A planner knows its terms' ids, and need not hash them again."""

    @cached_property
    def reads(self) -> list[tuple[Key, ...]]:
        """For each row, the key of each body atom."""
        if self.shape.kind is Kind.INTERSECTION:
            parts = [row.constants[1:] for row in self.rows]
            keys = zip(repeat(TYPE), self.ids_of(list(chain.from_iterable(parts))))
            return [tuple(islice(keys, len(each))) for each in parts]
        return self._keys(self.shape.body)

    @cached_property
    def writes(self) -> list[tuple[Key, ...]]:
        return self._keys(self.shape.head)

    @cached_property
    def closed_reads(self) -> list[tuple[Key, ...]]:
        """For each row, the keys under its negations and aggregations."""
        nested = (each for inner in self.shape.pattern.nested for each in inner.walk())
        return self._keys([atom for each in nested for atom in each.atoms])

    @cached_property
    def reads_time(self) -> bool:
        has_calls = any(pattern.calls for pattern in self.shape.pattern.walk())
        return has_calls and any(NOW in row.constants for row in self.rows)

    def keys_of(self, atom: Atom) -> list[Key]:
        """An atom's key in each row."""
        _, p, o = atom
        return list(zip(self._ids(p), self._ids(o if p == RDF.type else "?"), strict=True))

    def __bool__(self) -> bool:
        return bool(self.rows)

    def where(self, keep: Iterable[bool]) -> Family:
        flags = list(keep)
        if all(flags):
            return self
        family = replace(self, rows=list(compress(self.rows, flags)))
        family.__dict__["reads"] = list(compress(self.reads, flags))
        return family

    def _keys(self, atoms: Sequence[Atom]) -> list[tuple[Key, ...]]:
        return list(zip(*map(self.keys_of, atoms), strict=True)) if atoms else [()] * len(self.rows)

    def _ids(self, argument: Argument) -> list[int]:
        if not is_slot(argument):
            return [TYPE if argument == RDF.type else ANY] * len(self.rows)
        slot = int(argument[1:])
        return self.ids_of([row.constants[slot] for row in self.rows])


@dataclass(frozen=True)
class Plan:
    families: Sequence[Family] = ()
    rules: Mapping[int, RuleName] = field(default_factory=dict)
    lists: Mapping[Term, tuple[Term, Term]] = field(default_factory=dict)
    """Each list cell's first and rest, if any built-in reads lists."""

    @property
    def derivations(self) -> Plan:
        return replace(self, families=[each for each in self.families if each.shape.head])

    @property
    def constraints(self) -> Plan:
        return replace(self, families=[each for each in self.families if not each.shape.head])

    @cached_property
    def reads_time(self) -> bool:
        return any(family.reads_time for family in self.families)

    def at(self, now: str) -> Plan:
        """With a time in the place of `NOW`. It is saved without, so that it need not change."""
        if not self.reads_time:
            return self
        time = {NOW: literal(now, XSD.dateTime)}

        def timed(family: Family) -> Family:
            rows = (Row(rule, tuple(time.get(c, c) for c in row)) for rule, row in family.rows)
            return replace(family, rows=list(rows)) if family.reads_time else family

        return replace(self, families=list(map(timed, self.families)))

    @cached_property
    def constants(self) -> set[Term]:
        return {term for family in self.families for row in family.rows for term in row.constants}

    @property
    def last_stratum(self) -> int:
        return max((family.stratum for family in self.families), default=0)

    def is_checking(self, stratum: int) -> bool:
        """Whether all is derived by then, and only the checks of shapes are left."""
        return any(f.shape.kind is Kind.CHECK and f.stratum <= stratum for f in self.families)

    @cached_property
    def rules_in_order(self) -> dict[int, RuleName]:
        """Those that fire once, in their order."""
        rows = (row for family in self.families if family.fires_once for row in family.rows)
        return {row.rule: self.rules[row.rule] for row in rows}

    def up_to(self, stratum: int) -> Plan:
        if stratum >= self.last_stratum:
            return self
        return replace(self, families=[each for each in self.families if each.stratum <= stratum])

    def split(self, earlier: Plan) -> Iterator[tuple[Family, Family]]:
        """Each family as the rows that an earlier plan lacks, and those that it has."""
        same = set(map(id, earlier.families))
        before: dict[Shape, set[Row]] = defaultdict(set)
        if not same.issuperset(map(id, self.families)):
            for family in earlier.families:
                before[family.shape].update(family.rows)
        for family in self.families:
            if self.lists != earlier.lists and family.shape.reads_lists:
                yield family, replace(family, rows=[])
            elif id(family) in same:
                yield replace(family, rows=[]), family
            elif known := before.get(family.shape):
                is_known = [row in known for row in family.rows]
                yield family.where(not flag for flag in is_known), family.where(is_known)
            else:
                yield family, replace(family, rows=[])

    def to_json(self) -> dict[str, Any]:
        return {
            "rules": sorted([rule, *name] for rule, name in self.rules.items()),
            "families": [
                {**f.shape._asdict(), "rows": f.rows, "stratum": f.stratum, "once": f.fires_once}
                for f in self.families
            ],
            "lists": dict(sorted(self.lists.items())),
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Plan:
        def family(fields: dict[str, Any]) -> Family:
            nested = (fields.get(name, ()) for name in ("negations", "aggregations"))
            body = _pattern(fields["body"], fields["calls"], *nested)
            head = tuple(Atom(*atom) for atom in fields["head"])
            spellers = tuple((variable, atom) for variable, atom in fields["spelled_by"])
            return Family(
                Shape(Kind(fields["kind"]), body.atoms, head, body.calls, spellers, *body[2:]),
                [Row(rule, tuple(terms)) for rule, terms in fields["rows"]],
                fields.get("stratum", 0),
                fields.get("once", False),
            )

        return cls(
            [family(each) for each in fields["families"]],
            {rule: RuleName(name, origin) for rule, name, origin in fields["rules"]},
            {cell: (first, rest) for cell, (first, rest) in fields["lists"].items()},
        )


def _pattern(atoms: Any, calls: Any, negations: Any, aggregations: Any) -> Pattern:
    return Pattern(
        tuple(Atom(*atom) for atom in atoms),
        tuple(Call(builtin, tuple(arguments)) for builtin, arguments in calls),
        tuple(_pattern(*each) for each in negations),
        tuple(
            Aggregation(
                tuple(keys),
                tuple(Aggregate(*each) for each in aggregates),
                tuple(_pattern(*each) for each in alternatives),
            )
            for keys, aggregates, alternatives in aggregations
        ),
    )


def families_of(instances: Iterable[Instance], batches: Iterable[Alike] = ()) -> list[Family]:
    """Of instances that say the same, the first is kept."""
    rules: dict[Shape, dict[tuple[Term, ...], int]] = {}
    for rule, shape, listed in batches:
        rules[shape] = dict.fromkeys(listed, rule.id) | rules.get(shape, {})
    for instance in instances:
        shape, constants = shape_of(instance)
        rules.setdefault(shape, {}).setdefault(constants, instance.rule.id)
    families = []
    for shape, known in sorted(rules.items()):
        rows = sorted(map(Row, known.values(), known))
        # Grouping by instance would lose the one group that an aggregation with no keys always has.
        aggregations = (each for pattern in shape.pattern.walk() for each in pattern.aggregations)
        is_shared = all(each.keys for each in aggregations)
        families += [Family(shape, rows)] if is_shared else [Family(shape, [row]) for row in rows]
    return families
