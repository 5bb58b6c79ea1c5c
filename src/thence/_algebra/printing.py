"""A relation as an indented tree, for `thence plan --show algebra`."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping

from sqlglot import exp

from thence._algebra.calls import Free
from thence._algebra.relations import (
    AntiJoin,
    Apply,
    Group,
    LeftJoin,
    LookUp,
    Project,
    Relation,
    Scan,
    SemiJoin,
    Sorted,
    Table,
)

_LONGEST_SCALAR = 60
_MOST_VALUES = 4


def relation_lines(
    relation: Relation, names: Mapping[int, str], show: Callable[[str], str]
) -> list[str]:
    """`names` says what ids stand for, and `show` writes a term."""
    numbers: dict[Relation, int] = {}

    def lines(node: Relation, depth: int) -> Iterator[str]:
        if node in numbers:
            yield f"{'  ' * depth}#{numbers[node]} again"
            return
        numbers[node] = len(numbers) + 1
        kind = re.sub("(?<=.)(?=[A-Z])", " ", type(node).__name__).lower()
        detail = re.sub(r"-?\d{6,}", lambda n: names.get(int(n[0]), n[0]), _detail(node, show))
        yield f"{'  ' * depth}#{numbers[node]} {kind} {detail}".rstrip()
        for each in node.inputs:
            yield from lines(each, depth + 1)

    return list(lines(relation, 0))


def _detail(node: Relation, show: Callable[[str], str]) -> str:
    match node:
        case Scan():
            tests = [f"{name} in {_listed(ids)}" for name, ids in node.among.items()]
            outputs = ", ".join(f"{name} = {own}" for name, own in node.outputs.items())
            return f"{node.view}: {outputs}{_where([*tests, *map(_scalar, node.where)])}"
        case Table():
            return f"of {node.size:,.0f}: {', '.join(node.columns)}"
        case Project():
            outputs = _outputs(node.outputs) + _where(list(map(_scalar, node.where)))
            return f"distinct {outputs}" if node.distinct else outputs
        case Apply():
            arguments = (
                f"new {a.column}" if isinstance(a, Free) else show(a.constant or a.text.name)
                for a in node.arguments
            )
            return f"{show(node.builtin)}({', '.join(arguments)})"
        case Group():
            having = _where([_scalar(node.having)] if node.having else [])
            return f"by ({', '.join(node.keys)}): {_outputs(node.outputs)}{having}"
        case Sorted():
            limit = "" if node.limit is None else f", at most {node.limit}"
            return f"by ({', '.join(map(_scalar, node.keys))}), from {node.offset}{limit}"
        case LookUp():
            return f"{', '.join(node.outputs)} in {node.view}"
        case SemiJoin() | AntiJoin() | LeftJoin():
            return f"on ({', '.join(node.on)})"
    return f"({', '.join(node.columns)})"


def _outputs(outputs: Mapping[str, exp.Expr]) -> str:
    texts = {name: _scalar(value) for name, value in outputs.items()}
    return ", ".join(name if text == name else f"{name} = {text}" for name, text in texts.items())


def _scalar(scalar: exp.Expr) -> str:
    text = " ".join(scalar.sql("duckdb").split())
    if len(text) <= _LONGEST_SCALAR:
        return text
    return f"f({', '.join(dict.fromkeys(each.name for each in scalar.find_all(exp.Column)))})"


def _where(tests: list[str]) -> str:
    return f" where {' and '.join(tests)}" if tests else ""


def _listed(ids: Collection[int]) -> str:
    more = [f"{len(ids) - _MOST_VALUES:,} more"] if len(ids) > _MOST_VALUES else []
    return f"({', '.join([*map(str, sorted(ids)[:_MOST_VALUES]), *more])})"
