"""Walks over a directed graph, given as each node's successors. None of them recurses."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
End = TypeVar("End")


def edges_of(pairs: Iterable[tuple[Node, End]]) -> Mapping[Node, list[End]]:
    edges = defaultdict(list)
    for start, end in pairs:
        edges[start].append(end)
    return edges


def reachable(edges: Mapping[Node, Iterable[Node]], starts: Iterable[Node]) -> set[Node]:
    found = set(starts)
    pending = list(found)
    while pending:
        for node in edges.get(pending.pop(), ()):
            if node not in found:
                found.add(node)
                pending.append(node)
    return found


def connected(keys: Mapping[Node, Iterable[Hashable]]) -> list[list[Node]]:
    """The groups of nodes that shared keys tie together, in the order of their last nodes."""
    nodes = list(keys)
    holders = edges_of((key, place) for place, node in enumerate(nodes) for key in keys[node])
    pairs = [pair for places in holders.values() for pair in pairwise(places)]
    edges = edges_of([*pairs, *((second, first) for first, second in pairs)])
    groups = sorted(map(sorted, components(edges, range(len(nodes)))), key=max)
    return [[nodes[place] for place in group] for group in groups]


def spanning_tree(
    edges: Mapping[Node, Iterable[Node]], root: Node, within: Container[Node]
) -> list[tuple[Node, Node]]:
    """The edges by which a breadth-first walk first comes to each node, in its order."""
    tree, seen, queue = [], {root}, [root]
    for start in queue:
        for end in edges.get(start, ()):
            if end in within and end not in seen:
                seen.add(end)
                queue.append(end)
                tree.append((start, end))
    return tree


def components(edges: Mapping[Node, Iterable[Node]], nodes: Sequence[Node]) -> Iterator[list[Node]]:
    """The strongly connected components among some nodes, each after those that it leads to."""
    unfinished = set(nodes)
    places: dict[Node, int] = {}
    path: list[Node] = []
    boundaries: list[int] = []
    walk: list[tuple[int, Iterator[Node]]] = [(-1, iter(nodes))]
    while walk:
        place, successors = walk[-1]
        for node in successors:
            if node not in unfinished:
                continue
            if node not in places:
                places[node] = len(path)
                boundaries.append(len(path))
                walk.append((len(path), iter(edges.get(node, ()))))
                path.append(node)
                break
            while boundaries[-1] > places[node]:
                boundaries.pop()
        else:
            walk.pop()
            if boundaries and boundaries[-1] == place:
                group = path[boundaries.pop() :]
                del path[place:]
                unfinished.difference_update(group)
                yield group
