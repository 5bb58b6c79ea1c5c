"""clingo, grounding equivalent rules over integers. Arguments: the rules, then the files."""

import json
import sys
from pathlib import Path

import clingo
import pyoxigraph as ox

from benchmarks.peers import address, report
from benchmarks.peers.clingo_built_ins import FUNCTIONS, TESTS, value_of

ids: dict[str, int] = {}


def number(term: object) -> int:
    return ids.setdefault(str(term), len(ids))


def listed(arguments: list[str]) -> list[str]:
    return [f"V{a[1:]}" if a[0] == "?" else str(number(a)) for a in arguments]


def atom(arguments: list[str]) -> str:
    return f"t({','.join(listed(arguments))})"


def call(built_in: str, arguments: list[str]) -> str:
    name = built_in[:-1].rpartition("#")[2]
    result, *operands = ["1"] * (name in TESTS) + listed(arguments)
    return f'{result} = @compute("{name}",{",".join(operands)})'


class BuiltIns:
    def compute(self, name: clingo.Symbol, *operands: clingo.Symbol) -> clingo.Symbol:
        values = [value_of(names[operand.number]) for operand in operands]
        if test := TESTS.get(name.string):
            return clingo.Number(int(bool(test(*values))))
        result = f'"{FUNCTIONS[name.string](*values)}"'
        if result not in ids:
            names.append(result)
        return clingo.Number(number(result))


program = [
    f"{atom(head)} :- {', '.join([*map(atom, body), *(call(*each) for each in calls)])}."
    for body, head, calls in json.loads(Path(sys.argv[1]).read_text())
]
for path in sys.argv[2:]:
    quads = ox.parse(path=path, lenient=True, rename_blank_nodes=True)
    program += [f"t({number(q.subject)},{number(q.predicate)},{number(q.object)})." for q in quads]
names = list(ids)
control = clingo.Control()
control.add("\n".join(program))
control.ground(context=BuiltIns())
facts = control.symbolic_atoms.by_signature("t", 3)
report(tuple(address(names[a.number]) for a in fact.symbol.arguments) for fact in facts)
