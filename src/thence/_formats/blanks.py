"""Blank nodes belong to their file, and keep their labels when the rest of it is edited."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b

import pyarrow.compute as pc

from thence._formats.batches import Rows, matching, rows_of, rows_using, starting
from thence._terms.text import Term, Triple, is_blank

# pyoxigraph labels an anonymous node with a random 128-bit number.
_RANDOM_LABEL = "_:[0-9a-f]{20,32}"
_MOST_HELD_BACK = 200_000


def scoped_term(term: Term, scope: str) -> Term:
    """`_:x` becomes `_:SCOPE_x`."""
    return f"_:{scope}_{term[2:]}" if is_blank(term) else term


def scoped(rows: Rows, scope: str) -> Rows:
    blank = starting(rows.terms, "_:")
    if not blank.any():
        return rows
    labels = pc.binary_replace_slice(rows.terms.filter(blank), 0, 2, f"_:{scope}_")
    return Rows(pc.replace_with_mask(rows.terms, blank, labels), rows.indexes)


def with_lasting_labels(batches: Iterable[Rows]) -> Iterator[Rows]:
    """The same triples. Those with an anonymous node come later, once all of it is known."""
    labels = _Labels()
    held: list[Triple] = []
    for rows in batches:
        is_random = starting(rows.terms, "_:").copy()
        if is_random.any():
            is_random[is_random] = matching(rows.terms.filter(is_random), _RANDOM_LABEL)
            labels.anonymous.update(rows.terms.filter(is_random).to_pylist())
            waits = is_random[rows.indexes].any(axis=0)
            held += rows_using(rows.terms, rows.indexes[:, waits]).batch().triples()
            rows = rows_using(rows.terms, rows.indexes[:, ~waits])
        yield rows
        if len(held) > _MOST_HELD_BACK:
            yield rows_of(labels.relabelled(held))
            held = []
    if held:
        yield rows_of(labels.relabelled(held))


class _Labels:
    """A node is named by what hangs below it, what it hangs from, and its place among its twins."""

    def __init__(self) -> None:
        self.anonymous: set[Term] = set()
        self._labels: dict[Term, Term] = {}
        self._twins: Counter[str] = Counter()

    def relabelled(self, triples: Sequence[Triple]) -> list[Triple]:
        labels = self._labels
        below: dict[Term, list[tuple[Term, Term]]] = defaultdict(list)
        above: dict[Term, list[tuple[Term, Term]]] = defaultdict(list)
        for s, p, o in triples:
            below[s].append((p, o))
            above[o].append((p, s))
        terms = dict.fromkeys(term for triple in triples for term in triple)
        new = [term for term in terms if term in self.anonymous and term not in labels]
        contents: dict[Term, str] = {}
        for node in _neighbours_first(new, below):
            contents[node] = self._digest("", below[node], contents)
        for node in _neighbours_first(new, above):
            name = self._digest(contents[node], above[node], labels)
            self._twins[name] += 1
            labels[node] = f"_:-{name}-{self._twins[name]}"  # No file's own label starts so.
        get = labels.get
        return [(get(s, s), get(p, p), get(o, o)) for s, p, o in triples]

    def _digest(self, start: str, edges: list[tuple[Term, Term]], known: dict[Term, str]) -> str:
        def text(term: Term) -> str:
            return known.get(term, "") if term in self.anonymous else term

        lines = sorted(f"{text(predicate)} {text(other)}" for predicate, other in edges)
        return blake2b("\n".join([start, *lines]).encode(), digest_size=8).hexdigest()


def _neighbours_first(
    nodes: Sequence[Term], edges: dict[Term, list[tuple[Term, Term]]]
) -> Iterator[Term]:
    """Each node after those that it leads to, as far as cycles allow."""
    unseen = set(nodes)
    stack = [(node, False) for node in reversed(nodes)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif node in unseen:
            unseen.remove(node)
            stack.append((node, True))
            stack += ((other, False) for _, other in edges[node] if other in unseen)
