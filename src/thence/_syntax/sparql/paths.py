"""Property paths, each as a function from its two ends to a pattern."""

from collections.abc import Callable
from typing import NamedTuple

from thence._syntax.sparql.tree import (
    Call,
    Closure,
    Filter,
    Node,
    Pattern,
    Triple,
    Union,
    fresh,
    joined,
)
from thence._terms.text import Term


class Path(NamedTuple):
    between: Callable[[Node, Node], Pattern]
    may_be_empty: bool = False


def link(predicate: Node) -> Path:
    return Path(lambda s, o: Triple(s, predicate, o))


def inverse(path: Path) -> Path:
    return path._replace(between=lambda s, o: path.between(o, s))


def sequence(paths: list[Path]) -> Path:
    def between(s: Node, o: Node) -> Pattern:
        stops = [s, *(fresh() for _ in paths[1:]), o]
        return joined(*(path.between(*stops[n : n + 2]) for n, path in enumerate(paths)))

    return Path(between, all(path.may_be_empty for path in paths)) if paths[1:] else paths[0]


def alternative(paths: list[Path]) -> Path:
    def between(s: Node, o: Node) -> Pattern:
        return Union(tuple(path.between(s, o) for path in paths))

    return Path(between, any(path.may_be_empty for path in paths)) if paths[1:] else paths[0]


def repeated(path: Path, modifier: str) -> Path:
    reflexive = modifier != "+" or path.may_be_empty

    def between(s: Node, o: Node) -> Pattern:
        start, end = fresh(), fresh()
        return Closure(s, o, path.between(start, end), start, end, reflexive, modifier != "?")

    return Path(between, reflexive)


def any_but(predicates: list[Term]) -> Path:
    def between(s: Node, o: Node) -> Pattern:
        p = fresh()
        return Filter(Triple(s, p, o), Call("!", (Call("IN", (p, *predicates)),)))

    return Path(between)
