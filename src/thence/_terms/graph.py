"""An in-memory graph of text triples, for axioms and rules. Data never goes here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import filterfalse

from thence._terms.text import Term, Triple, is_literal, split_literal
from thence._terms.vocabulary import RDF
from thence.errors import InputError

MAX_LIST_LENGTH = 100_000


class MalformedListError(InputError):
    """An RDF list that branches, breaks off, runs in a circle or is too long."""


class Graph:
    """Each index is built when it is first needed, since a large schema needs few of them."""

    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self._triples: dict[Triple, None] = {}
        self._by_predicate: dict[Term, list[Triple]] = defaultdict(list)
        self._by_subject: dict[Term, list[Triple]] = defaultdict(list)
        self._objects: dict[Term, dict[Term, list[Term]]] = {}
        self._subjects: dict[Term, dict[Term, list[Term]]] = {}
        self._lists: dict[Term, tuple[Triple, ...]] = {}
        self.update(triples)

    def add(self, triple: Triple) -> None:
        if triple not in self._triples:
            self.update([triple])

    def update(self, triples: Iterable[Triple]) -> None:
        new = dict.fromkeys(filterfalse(self._triples.__contains__, triples))
        self._triples.update(new)
        list_triples = self._count_list_triples()
        for triple in new:
            self._by_predicate[triple[1]].append(triple)
        if self._count_list_triples() != list_triples:
            self._lists.clear()
        for triple in new if self._by_subject else ():
            self._by_subject[triple[0]].append(triple)
        for s, p, o in new if self._objects or self._subjects else ():
            if p in self._objects:
                self._objects[p][s].append(o)
            if p in self._subjects:
                self._subjects[p][o].append(s)

    def __contains__(self, triple: object) -> bool:
        return triple in self._triples

    def __iter__(self) -> Iterator[Triple]:
        return iter(self._triples)

    def __len__(self) -> int:
        return len(self._triples)

    def objects(self, subject: Term, predicate: Term) -> Sequence[Term]:
        if (index := self._objects.get(predicate)) is None:
            index = self._objects[predicate] = defaultdict(list)
            for s, _, o in self.with_predicate(predicate):
                index[s].append(o)
        return index.get(subject, ())

    def subjects(self, predicate: Term, value: Term) -> Sequence[Term]:
        if (index := self._subjects.get(predicate)) is None:
            index = self._subjects[predicate] = defaultdict(list)
            for s, _, o in self.with_predicate(predicate):
                index[o].append(s)
        return index.get(value, ())

    def value(self, subject: Term, predicate: Term) -> Term | None:
        """One object, the same whatever the order in which triples were added."""
        return min(self.objects(subject, predicate), default=None)

    def lexical(self, subject: Term, predicate: Term) -> str | None:
        """The text of that object, if it is a literal."""
        value = self.value(subject, predicate)
        return split_literal(value).lexical if value and is_literal(value) else None

    @property
    def predicates(self) -> list[Term]:
        return list(self._by_predicate)

    def with_predicate(self, predicate: Term) -> Sequence[Triple]:
        return self._by_predicate.get(predicate, ())

    def count(self, predicate: Term) -> int:
        return len(self.with_predicate(predicate))

    def about(self, subject: Term) -> Sequence[Triple]:
        for triple in () if self._by_subject else self._triples:
            self._by_subject[triple[0]].append(triple)
        return self._by_subject.get(subject, ())

    def members(self, head: Term) -> list[Term]:
        return [member for _, _, member in self.cells(head)[::2]]

    def members_or_none(self, head: Term) -> list[Term]:
        """A malformed list has none."""
        with suppress(MalformedListError):
            return self.members(head)
        return []

    def cells(self, head: Term) -> list[Triple]:
        """The `rdf:first` and `rdf:rest` triples of a list, in order."""
        if head not in self._lists:
            self._lists[head] = tuple(self._read_list(head))
        return list(self._lists[head])

    def _count_list_triples(self) -> int:
        return self.count(RDF.first) + self.count(RDF.rest)

    def _read_list(self, head: Term) -> list[Triple]:
        cells: list[Triple] = []
        seen: set[Term] = set()
        node = head
        while node != RDF.nil:
            if node in seen:
                raise MalformedListError(f"the list {head} is cyclic: it returns to {node}")
            if len(seen) == MAX_LIST_LENGTH:
                raise MalformedListError(f"the list {head} has over {MAX_LIST_LENGTH:,} members")
            seen.add(node)
            first, rest = self.objects(node, RDF.first), self.objects(node, RDF.rest)
            if len(first) != 1 or len(rest) != 1:
                raise MalformedListError(
                    f"the list {head} is malformed: its cell {node} has {len(first)} rdf:first "
                    f"and {len(rest)} rdf:rest, and needs one of each"
                )
            cells += [(node, RDF.first, first[0]), (node, RDF.rest, rest[0])]
            node = rest[0]
        return cells
