"""A family's rows as SQL: a small table of what varies, and constants for what does not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.trees import Value
from thence._planning.plan import Family, value_id
from thence._planning.shapes import is_slot
from thence._rules.model import Argument
from thence._rules.standard import GUARDS
from thence._terms.ids import term_id
from thence._terms.text import Term

Columns = Mapping[str, Sequence[Value]]


@dataclass
class Target:
    """The engine that SQL is written for, and the tables that it needs in order to run it."""

    dialect: str
    longest_inline: int = 40
    tables: dict[str, Columns] = field(default_factory=dict)

    def table_of(self, data: Columns, alias: str) -> exp.Expr:
        if len(next(iter(data.values()))) <= self.longest_inline:
            return trees.values(data, alias)
        name = f"parameters_{len(self.tables)}"
        self.tables[name] = data
        return trees.table(name, alias)


def column_of(argument: Argument) -> str:
    """`?x` is in the column `x`, and the slot `$2` in `k2`."""
    return f"k{argument[1:]}" if is_slot(argument) else argument[1:]


def parameters_of(family: Family, first_instance: int = 0) -> dict[str, list[Value]]:
    shape, rows = family.shape, family.rows
    data: dict[str, list[Value]] = {"rule": [row.rule for row in rows]}
    data["instance"] = list(range(first_instance, first_instance + len(rows)))

    def terms(slot: Argument) -> list[Term]:
        return [row.constants[int(slot[1:])] for row in rows]

    for atom in (*shape.body, *shape.head):
        for slot in filter(is_slot, atom):
            data[column_of(slot)] = list(map(value_id, terms(slot)))
    for slot in filter(is_slot, (atom.o for atom in shape.head)):
        data[f"{column_of(slot)}_spelling"] = list(map(_spelling, terms(slot)))
    for call in shape.calls:
        for slot in filter(is_slot, call.arguments):
            if call.builtin in GUARDS:
                data[column_of(slot)] = list(map(value_id, terms(slot)))
            else:
                data[f"{column_of(slot)}_text"] = list(terms(slot))
    return data


def _spelling(term: Term) -> int:
    return 0 if term_id(term) == value_id(term) else term_id(term)
