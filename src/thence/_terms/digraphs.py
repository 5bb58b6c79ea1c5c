"""Walks over a directed graph, given as each node's successors. None of them recurses."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def edges_of(pairs: Iterable[tuple[Node, Node]]) -> Mapping[Node, list[Node]]:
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
