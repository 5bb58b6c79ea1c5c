"""A family's rows as columns: a small table of what varies, and constants for what does not."""

from collections.abc import Iterable

from sqlglot import exp

from thence._algebra.relations import SPELLING, TEXT, Relation, Table
from thence._algebra.trees import Value, column, constant
from thence._planning.plan import Family
from thence._planning.shapes import is_slot
from thence._rules.model import Argument, Pattern
from thence._rules.standard import GUARDS
from thence._terms.ids import spelling_id, value_id
from thence._terms.text import Term

INSTANCE = "instance"


def column_of(argument: Argument) -> str:
    """`?x` is in the column `x`, and the slot `$2` in `k2`."""
    return f"k{argument[1:]}" if is_slot(argument) else argument[1:]


class Parameters:
    def __init__(self, family: Family, first_instance: int = 0) -> None:
        self._family = family
        shape, rows = family.shape, family.rows
        self._data: dict[str, list[Value]] = {
            "rule": [row.rule for row in rows],
            INSTANCE: list(range(first_instance, first_instance + len(rows))),
        }
        for slot in filter(is_slot, (atom.o for atom in shape.head)):
            self._data[column_of(slot) + SPELLING] = list(map(spelling_id, self._terms(slot)))
        self._add(Pattern(shape.head))
        self._columns = {pattern: self._add(pattern) for pattern in shape.pattern.walk()}
        self.varying = {name for name, data in self._data.items() if len(set(data)) > 1}

    def values(self, name: str) -> list[Value]:
        return self._data[name]

    def get(self, relation: Relation, name: str) -> exp.Expr:
        """A column of a relation, or else the one value that a parameter has, or 0."""
        if name in relation.columns:
            return column(name)
        return constant(self._data[name][0] if name in self._data else 0)

    def table(self) -> Table:
        return self._table(self._data)

    def table_for(self, patterns: Iterable[Pattern]) -> Table:
        """What some nested patterns need. It is empty if they are the same in all instances."""
        own = [name for pattern in patterns for p in pattern.walk() for name in self._columns[p]]
        return self._table([INSTANCE, *own] if self.varying.intersection(own) else [])

    def _table(self, names: Iterable[str]) -> Table:
        return Table({name: self._data[name] for name in names if name in self.varying})

    def _add(self, pattern: Pattern) -> list[str]:
        guards = (call.arguments for call in pattern.calls if call.builtin in GUARDS)
        builtins = (call.arguments for call in pattern.calls if call.builtin not in GUARDS)
        added: dict[str, list[Value]] = {}
        for slot in (a for group in (*pattern.atoms, *guards) for a in group if is_slot(a)):
            added[column_of(slot)] = list(map(value_id, self._terms(slot)))
        for slot in (a for group in builtins for a in group if is_slot(a)):
            added[column_of(slot) + TEXT] = list(self._terms(slot))
        self._data |= added
        return list(added)

    def _terms(self, slot: Argument) -> list[Term]:
        place = int(slot[1:])
        return [row.constants[place] for row in self._family.rows]
