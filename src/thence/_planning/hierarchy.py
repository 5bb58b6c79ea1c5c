"""The transitive closure of `rdfs:subClassOf` or `rdfs:subPropertyOf`, a set at a time.

A node takes in the closed sets of the nodes directly above it, so Python runs once for each edge
and never for each pair.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from thence._terms.digraphs import components, reachable, spanning_tree
from thence._terms.text import Term, Triple


class Gain(NamedTuple):
    lower: Term
    uppers: set[Term]
    depth: int
    """From 1. Each pair joins an edge to a pair that was known, or that has a smaller depth."""


class Hierarchy:
    def __init__(self, edges: Iterable[Triple] = ()) -> None:
        self.above: dict[Term, set[Term]] = defaultdict(set)
        self.cycles: list[list[Term]] = []
        """The groups of equivalent nodes that the last `close` came upon."""
        self._up: dict[Term, list[Term]] = defaultdict(list)
        self._down: dict[Term, list[Term]] = defaultdict(list)
        self._changed: dict[Term, None] = {}
        self._depths: dict[Term, int] = {}
        self.add(edges)

    @property
    def is_closed(self) -> bool:
        return not self._changed

    def add(self, edges: Iterable[Triple]) -> list[Triple]:
        """Returns the edges that were not known."""
        new = []
        for edge in edges:
            lower, _, upper = edge
            if upper not in (known := self.above[lower]):
                known.add(upper)
                new.append(edge)
                if lower != upper:
                    self._up[lower].append(upper)
                    self._down[upper].append(lower)
                    self._changed[lower] = None
        return new

    def close(self) -> Iterator[Gain]:
        affected = reachable(self._down, self._changed)
        self._changed, self._depths, self.cycles = {}, {}, []
        for group in components(self._up, [node for node in self._up if node in affected]):
            if len(group) > 1:
                self.cycles.append(group)
                yield from self._close_cycle(group)
            elif gain := self._inherit(group[0], self._up[group[0]]):
                yield gain

    def _close_cycle(self, group: list[Term]) -> Iterator[Gain]:
        """One member gathers what all have above them, and then hands it to the others."""
        members, root = set(group), min(group)
        steps = [(node, [n for n in self._up[node] if n not in members]) for node in group]
        steps += ((low, [up]) for low, up in reversed(spanning_tree(self._up, root, members)))
        steps += ((low, [up]) for up, low in spanning_tree(self._down, root, members))
        return filter(None, (self._inherit(node, uppers) for node, uppers in steps))

    def _inherit(self, node: Term, uppers: Sequence[Term]) -> Gain | None:
        above, depths = self.above, self._depths
        found: set[Term] = set()
        depth = depths.get(node, 0)
        # The lowest come first, which makes an edge that only repeats a path cost nothing.
        for upper in sorted(uppers, key=lambda n: -len(above[n])) if uppers[1:] else uppers:
            if upper not in found:
                found |= above[upper]
                depth = max(depth, depths.get(upper, 0))
        if not (new := found - above[node]):
            return None
        above[node] |= new
        depths[node] = depth + 1
        return Gain(node, new, depth + 1)
