"""Where an atom looks for its facts."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from sqlglot import exp

from thence._algebra import trees
from thence._store.counts import ANY, Key
from thence._store.views import TYPE


class View(NamedTuple):
    name: str
    counts: Mapping[Key, int]
    """At least as many facts as it holds, by key."""
    where: Sequence[exp.Expr] = ()

    def size(self, keys: Iterable[Key]) -> int:
        return sum(self.counts.get(key, 0) for key in set(keys))

    def has_any(self, keys: Collection[Key]) -> bool:
        return not self.counts.keys().isdisjoint(keys)


class World(NamedTuple):
    """What a rule is matched against, whichever views its own atoms read."""

    dialect: str
    facts: View
    """All facts. Negations and aggregations read these."""
    has_aliases: bool = False


def facts_with_keys(view: str, keys: Iterable[Key], *names: str) -> exp.Query:
    """The facts of a view that have one of these keys, and as few others as may be."""
    wanted = set(keys)
    classes = {kind for predicate, kind in wanted if predicate == TYPE and kind != ANY}
    predicates = {predicate for predicate, kind in wanted if kind == ANY}
    filters = [trees.among("p", predicates)] if predicates else []
    if classes and TYPE not in predicates:
        filters.append([*trees.among("p", [TYPE]), *trees.among("o", classes)])
    if ANY in predicates or not all(filters):
        filters = [[]]
    return trees.union(
        [
            trees.select(trees.columns(*names), trees.table(view), where=where)
            for where in filters or [[exp.false()]]
        ]
    )
