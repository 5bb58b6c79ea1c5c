"""Where an atom looks for its facts."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from sqlglot import exp

from thence._algebra.relations import Latest, Relation, Scan, union
from thence._algebra.sql import Target
from thence._algebra.trees import LONGEST_IN_LIST
from thence._store.counts import ANY, Key
from thence._store.views import TYPE


class View(NamedTuple):
    name: str | Latest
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


def scan_keys(view: str, keys: Iterable[Key], *names: str) -> Relation:
    """The facts of a view that have one of these keys, and as few others as may be."""
    wanted, outputs = set(keys), {name: name for name in names}
    classes = {kind for predicate, kind in wanted if predicate == TYPE and kind != ANY}
    predicates = {predicate for predicate, kind in wanted if kind == ANY}
    if ANY in predicates or len(predicates) > LONGEST_IN_LIST:
        return Scan(view, outputs)
    scans = [Scan(view, outputs, {"p": predicates})] if predicates else []
    if classes and TYPE not in predicates:
        scans.append(Scan(view, outputs, {"p": [TYPE], "o": classes}))
    return union(scans or [Scan(view, outputs, where=[exp.false()])])


def facts_with_keys(view: str, keys: Iterable[Key], *names: str) -> exp.Query:
    """The same as SQL, which is alike on both engines."""
    return Target("duckdb").sql(scan_keys(view, keys, *names))
