"""Names for variables: new ones while a rule is built, and readable ones when it is done."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from itertools import count
from typing import Any, TypeVar

from thence._rules.lowering.branches import all_variables
from thence._rules.model import Implication, substituted
from thence._syntax.sparql.tree import Variable, is_hidden

Tree = TypeVar("Tree")


def renamed(tree: Tree, names: Mapping[Variable, Variable]) -> Tree:
    def rename(part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple(map(rename, part))
        if is_dataclass(part) and not isinstance(part, type):
            return type(part)(*map(rename, vars(part).values()))
        return names.get(part, part)

    result: Tree = rename(tree)
    return result


def tidied(rule: Implication) -> Implication:
    """With names that depend on the rule alone, and are its author's wherever they can be."""
    found = all_variables(rule.pattern)
    names = {name: name for name in found if "." not in name and not is_hidden(name)}
    taken = set(names)
    for name in found:
        if name not in names:
            stem = "?" if is_hidden(name) else name.partition(".")[0]
            choices = (f"{stem}_{n}" if n > 1 or stem == "?" else stem for n in count(1))
            names[name] = next(choice for choice in choices if choice not in taken)
            taken.add(names[name])
    head = substituted(rule.head, names)
    return rule._replace(pattern=rule.pattern.substituted(names), head=head)
