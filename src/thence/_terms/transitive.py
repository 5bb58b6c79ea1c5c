"""The transitive closure of a hierarchy, such as that of classes.

Each step puts an edge before the pairs that the last step found. An edge that only repeats a path
is left out, so that a hierarchy that comes closed already is not joined with itself.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from thence._terms.pairs import GrowingPairs, Numbers, Pairs, packed

# A deep hierarchy with few branches takes many small steps, so paths this long become edges too.
_STRIDE = 32


class Hierarchy:
    def __init__(self) -> None:
        self.closed = Pairs()
        self._edges = Pairs()
        """Downwards."""

    def close(self, pairs: Pairs) -> Iterator[tuple[Pairs, int]]:
        """Add some pairs, and give what else follows, with its depth.

        That counts from 1. Each pair joins two that are given, or have a smaller depth.
        """
        latest = pairs.irreflexive()
        edges = without_shortcuts(latest)
        self._edges |= edges.flipped
        known, depth = GrowingPairs(self.closed, pairs), 0
        parts = self.closed.followed(edges.firsts, edges.seconds)
        steps = self._edges
        while latest:
            depth += 1
            if depth == _STRIDE and len(latest) <= len(steps):
                steps |= latest.flipped
            gained = []
            lower = steps.followed(latest.seconds, latest.firsts, flip=True)
            for part in chain(parts, lower):
                if new := known.add(part):
                    gained.append(new)
                    yield new, depth
            latest = Pairs.union(gained)
        self.closed = known.whole()


def without_shortcuts(edges: Pairs) -> Pairs:
    """A node needs no edge to what its main parent has one to.

    That is the parent with the most edges, of those that rank below the node itself, so that the
    nodes of a cycle do not all rely on each other.
    """
    lowers, uppers = edges.firsts, edges.seconds
    ranks = packed(edges.counts(uppers), uppers)
    ranks[ranks > packed(edges.counts(lowers), lowers)] = -1
    best = np.full(lowers.max(initial=0) + 1, -1, np.int64)
    np.maximum.at(best, lowers, ranks)
    parents = np.where(best < 0, -1, best & 0xFFFFFFFF)[lowers]
    return edges.where(~edges.has(packed(parents, uppers)))


def paths_from(starts: Numbers, edges: Pairs) -> Pairs:
    """Each of some nodes with itself, and with all that it leads to."""
    found = GrowingPairs()
    latest = Pairs.of(starts, starts)
    while latest := found.add(latest):
        latest = latest.then(edges)
    return found.whole()


def reached(starts: Numbers, edges: Pairs) -> Numbers:
    """Some nodes, and all that they lead to."""
    found = GrowingPairs()
    while latest := found.add(Pairs.of(0, starts)):
        starts = edges.join(latest.seconds)[1]
    return found.whole().seconds
