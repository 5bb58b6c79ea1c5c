"""A graph that may have millions of triples: for each predicate, pairs of its terms' numbers.

It answers in text as any graph does. What must look at every axiom works on the pairs instead.
"""

from __future__ import annotations

from base64 import b64decode, b64encode
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, repeat
from typing import Any

import numpy as np

from thence._terms.digraphs import edges_of
from thence._terms.graph import Graph
from thence._terms.numbering import Numbering
from thence._terms.pairs import NO_NUMBERS, Mask, Numbers, Pairs, packed
from thence._terms.text import Term, Triple
from thence._terms.vocabulary import RDF

_MOST_CELLS_IN_STEP = 32
_Index = tuple[Sequence[int], list[Term]]
"""Where the terms for each number begin, and the terms."""


class _Relation:
    """One predicate's pairs, and the views of them as text. Graphs share it."""

    def __init__(self, numbering: Numbering, predicate: Term, pairs: Pairs) -> None:
        self._numbering, self._predicate, self.pairs = numbering, predicate, pairs

    @cached_property
    def triples(self) -> list[Triple]:
        subjects, objects = map(self._numbering.texts, (self.pairs.firsts, self.pairs.seconds))
        return list(zip(subjects, repeat(self._predicate), objects))

    @cached_property
    def keys(self) -> Sequence[int]:
        return self.pairs.keys.data

    @cached_property
    def objects(self) -> _Index:
        return self.pairs.starts.data, self._numbering.texts(self.pairs.seconds)

    @cached_property
    def subjects(self) -> _Index:
        flipped = self.pairs.flipped
        return flipped.starts.data, self._numbering.texts(flipped.seconds)


class NumberedGraph(Graph):
    """Its triples are in the order of their predicates, and then of their numbers."""

    def __init__(self, numbering: Numbering, pairs: Mapping[Term, Pairs]) -> None:
        super().__init__()
        self.numbering, self._numbers = numbering, numbering.numbers
        self._relations = {p: _Relation(numbering, p, each) for p, each in pairs.items() if each}

    @classmethod
    def of(cls, triples: Iterable[Triple]) -> NumberedGraph:
        if isinstance(triples, NumberedGraph):
            return triples
        listed = list(triples)
        graph = cls(Numbering(sorted(set(chain.from_iterable(listed)))), {})
        graph.update(listed)
        return graph

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> NumberedGraph:
        keys = {p: np.frombuffer(b64decode(text), "<i8") for p, text in fields["pairs"].items()}
        pairs = {p: Pairs(each.astype(np.int64)) for p, each in keys.items()}
        return cls(Numbering(fields["terms"]), pairs)

    def to_json(self) -> dict[str, Any]:
        used = self.occurrences() > 0
        places = used.cumsum() - 1

        def text(pairs: Pairs) -> str:
            keys = packed(places[pairs.firsts], places[pairs.seconds])
            return b64encode(keys.astype("<i8").tobytes()).decode()

        pairs = {p: text(self.pairs(p)) for p in sorted(self._relations)}
        return {"terms": self.numbering.chosen(used), "pairs": pairs}

    def replacing(self, pairs: Mapping[Term, Pairs]) -> NumberedGraph:
        """A copy, with other pairs for some predicates."""
        graph = NumberedGraph(self.numbering, {})
        graph._relations = dict(self._relations)
        for predicate, each in pairs.items():
            graph.put(predicate, each)
        return graph

    def put(self, predicate: Term, pairs: Pairs) -> None:
        """In place of those that the predicate had."""
        if pairs:
            self.numbering.add(predicate)
            self._relations[predicate] = _Relation(self.numbering, predicate, pairs)
        else:
            self._relations.pop(predicate, None)
        vars(self).pop("_subject_index", None)
        if predicate in (RDF.first, RDF.rest):
            self._lists.clear()

    def pairs(self, predicate: Term) -> Pairs:
        relation = self._relations.get(predicate)
        return relation.pairs if relation else Pairs()

    def having(self, *predicates: Term) -> Numbers:
        """The subject of each triple that has one of some predicates."""
        return np.concatenate([NO_NUMBERS, *(self.pairs(p).firsts for p in predicates)])

    def values_of(self, *predicates: Term) -> Numbers:
        return np.concatenate([NO_NUMBERS, *(self.pairs(p).seconds for p in predicates)])

    def typed(self, *kinds: Term) -> Numbers:
        return self.pairs(RDF.type).flipped.join(self.numbering.find(kinds))[1]

    def occurrences(self) -> Numbers:
        """How often each term occurs, in any position."""
        counts = np.zeros(len(self.numbering), np.int64)
        for predicate, relation in self._relations.items():
            counts[self._numbers[predicate]] += len(relation.pairs)
            np.add.at(counts, relation.pairs.firsts, 1)
            np.add.at(counts, relation.pairs.seconds, 1)
        return counts

    def all_members(self, heads: Numbers) -> tuple[Numbers, Numbers, Mask]:
        """The members of some lists, each after the place of its list; and which are malformed."""
        nil, is_malformed = self._numbers.get(RDF.nil, -2), np.zeros(len(heads), bool)
        rows, cells = np.flatnonzero(heads != nil), heads[heads != nil]
        found = [(NO_NUMBERS, NO_NUMBERS)]
        while len(rows) and len(found) <= _MOST_CELLS_IN_STEP:
            firsts, rests = self.pairs(RDF.first).only(cells), self.pairs(RDF.rest).only(cells)
            found.append((rows, firsts))
            is_malformed[rows[(firsts < 0) | (rests < 0)]] = True
            goes_on = (rests != nil) & ~is_malformed[rows]
            rows, cells = rows[goes_on], rests[goes_on]
        for row in rows:
            members = self.numbering.find(self.members_or_none(self.numbering.terms[heads[row]]))
            is_malformed[row] = not len(members)
            members = members[_MOST_CELLS_IN_STEP:]
            found.append((np.full(len(members), row), members))
        rows, members = map(np.concatenate, zip(*found, strict=True))
        kept = np.flatnonzero(~is_malformed[rows])
        kept = kept[rows[kept].argsort(kind="stable")]
        return rows[kept], members[kept], is_malformed

    def listed(self, predicate: Term) -> Pairs:
        """Each subject with the members of its list. A malformed list has none."""
        axioms = self.pairs(predicate)
        rows, members, _ = self.all_members(axioms.seconds)
        return Pairs.of(axioms.firsts[rows], members)

    def numbered(self, triples: Iterable[Triple]) -> dict[Term, Pairs]:
        add_all = self.numbering.add_all
        return {
            p: Pairs.of(*map(add_all, zip(*pairs, strict=True)))
            for p, pairs in sorted(edges_of((p, (s, o)) for s, p, o in triples).items())
        }

    def add(self, triple: Triple) -> None:
        self.update([triple])

    def update(self, triples: Iterable[Triple]) -> None:
        for predicate, pairs in self.numbered(triples).items() if triples else ():
            self.put(predicate, self.pairs(predicate) | pairs)

    def __contains__(self, triple: Any) -> bool:
        s, p, o = triple
        try:
            keys, key = self._relations[p].keys, self._numbers[s] << 32 | self._numbers[o]
            return keys[bisect_left(keys, key)] == key
        except LookupError:
            return False

    def __iter__(self) -> Iterator[Triple]:
        return chain.from_iterable(map(self.with_predicate, self.predicates))

    def __len__(self) -> int:
        return sum(len(relation.pairs) for relation in self._relations.values())

    def objects(self, subject: Term, predicate: Term) -> Sequence[Term]:
        if relation := self._relations.get(predicate):
            starts, terms = relation.objects
            if (n := self._numbers.get(subject)) is not None and n + 1 < len(starts):
                return terms[starts[n] : starts[n + 1]]
        return ()

    def subjects(self, predicate: Term, value: Term) -> Sequence[Term]:
        if relation := self._relations.get(predicate):
            starts, terms = relation.subjects
            if (n := self._numbers.get(value)) is not None and n + 1 < len(starts):
                return terms[starts[n] : starts[n + 1]]
        return ()

    @property
    def predicates(self) -> list[Term]:
        return list(self._relations)

    def with_predicate(self, predicate: Term) -> Sequence[Triple]:
        relation = self._relations.get(predicate)
        return relation.triples if relation else ()

    def count(self, predicate: Term) -> int:
        return len(self.pairs(predicate))

    def about(self, subject: Term) -> Sequence[Triple]:
        starts, rest = self._subject_index
        if (n := self._numbers.get(subject)) is None or n + 1 >= len(starts):
            return ()
        terms, keys = self.numbering.terms, rest[starts[n] : starts[n + 1]]
        return [(subject, terms[key >> 32], terms[key & 0xFFFFFFFF]) for key in keys]

    @cached_property
    def _subject_index(self) -> tuple[Sequence[int], Sequence[int]]:
        subjects = self.having(*self._relations)
        rest = [packed(self._numbers[p], self.pairs(p).seconds) for p in self._relations]
        in_order = np.concatenate([NO_NUMBERS, *rest])[subjects.argsort(kind="stable")]
        return np.concatenate([[0], np.bincount(subjects).cumsum()]).data, in_order.data
