"""Reads the class expressions of OWL 2 EL as concepts, all of one depth at a time.

A concept is a number: a name's is its term's, and equal expressions get one. An expression has one
number where it is concluded, which saturation takes apart, and another where it is asked for, which
it puts together.
"""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

import numpy as np

from thence._classifier.expressions import count_definitions, data_ranges
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Numbers, Pairs, distinct, packed
from thence._terms.vocabulary import OWL

BEYOND_EL, _UNREAD = -1, -2
_MAX_DEPTH = 100


class Columns(NamedTuple):
    firsts: Numbers
    seconds: Numbers
    numbers: Numbers


class Compounds:
    """The concepts that are made of two parts in one way."""

    def __init__(self, concepts: Concepts) -> None:
        self._concepts = concepts
        self._numbers: dict[int, int] = {}

    def __bool__(self) -> bool:
        return bool(self._numbers)

    def number(self, firsts: Numbers, seconds: Numbers) -> Numbers:
        keys, places = np.unique(packed(firsts, seconds), return_inverse=True)
        known, listed = self._numbers, keys.tolist()
        new = [key for key in listed if key not in known]
        known.update(zip(new, count(self._concepts.size)))
        self._concepts.size += len(new)
        return np.fromiter(map(known.__getitem__, listed), np.int64)[places]

    def columns(self) -> Columns:
        parts = Pairs(np.fromiter(self._numbers, np.int64))
        return Columns(parts.firsts, parts.seconds, np.fromiter(self._numbers.values(), np.int64))


class Concepts:
    def __init__(self, graph: NumberedGraph) -> None:
        numbering = graph.numbering
        self.size = len(numbering)
        self.conjunctions = {asked: Compounds(self) for asked in (False, True)}
        self.existentials = {asked: Compounds(self) for asked in (False, True)}
        """Of a property's term and a filler."""
        self.is_range = numbering.mask(numbering.find(data_ranges(graph)))
        self.is_named = numbering.mask()
        """The names that have been read."""
        self.definitions = count_definitions(graph)

        self._graph = graph
        self._is_name = numbering.iris & ~self.is_range
        self._is_role = ~(numbering.literals | numbering.mask(graph.typed(OWL.DatatypeProperty)))
        is_expression = numbering.blanks & ~self.is_range & (self.definitions == 1)
        start = np.where(is_expression, _UNREAD, BEYOND_EL)
        start[self._is_name] = np.flatnonzero(self._is_name)
        self._read = {False: start, True: start.copy()}

    def of(self, nodes: Numbers, *, asked: bool, depth: int = 0) -> Numbers:
        read = self._read[asked]
        self.is_named[nodes[self._is_name[nodes]]] = True
        if len(unread := distinct(nodes[read[nodes] == _UNREAD])) and depth < _MAX_DEPTH:
            owners, concepts = self.defining(unread, asked=asked, depth=depth + 1)
            read[unread] = BEYOND_EL
            read[owners] = concepts
        return np.maximum(read[nodes], BEYOND_EL)

    def defining(self, nodes: Numbers, *, asked: bool, depth: int = 0) -> tuple[Numbers, Numbers]:
        """The expressions in EL that some nodes are stated to be, each after its node."""
        graph = self._graph
        restricted, fillers = graph.pairs(OWL.someValuesFrom).join(nodes)
        roles = graph.pairs(OWL.onProperty).only(nodes[restricted])
        is_fit = (roles >= 0) & self._is_role[roles]
        restricted, roles, fillers = restricted[is_fit], roles[is_fit], fillers[is_fit]
        combined, heads = graph.pairs(OWL.intersectionOf).join(nodes)
        rows, members, _ = graph.all_members(heads)
        inner = self.of(np.concatenate([fillers, members]), asked=asked, depth=depth)
        fillers, members = np.split(inner, [len(fillers)])
        is_fit = fillers != BEYOND_EL
        existentials = self.existentials[asked].number(roles[is_fit], fillers[is_fit])
        is_whole = ~np.isin(rows, rows[members == BEYOND_EL])
        rows, wholes = self.all_of(Pairs.of(rows[is_whole], members[is_whole]), asked=asked)
        owners = np.concatenate([restricted[is_fit], combined[rows]])
        return nodes[owners], np.concatenate([existentials, wholes])

    def all_of(self, parts: Pairs, *, asked: bool) -> tuple[Numbers, Numbers]:
        """Each first with the conjunction of its seconds, which are joined two at a time."""
        least = parts.least()
        owners, wholes, concepts = least.firsts, least.seconds, parts.seconds
        starts, counts = parts.keys.searchsorted(least.keys), parts.counts(owners)
        longer, place = np.arange(len(owners)), 1
        while len(longer := longer[counts[longer] > place]):
            others = concepts[starts[longer] + place]
            wholes[longer] = self.both(wholes[longer], others, asked=asked)
            place += 1
        return owners, wholes

    def both(self, firsts: Numbers, seconds: Numbers, *, asked: bool) -> Numbers:
        parts = np.minimum(firsts, seconds), np.maximum(firsts, seconds)
        return self.conjunctions[asked].number(*parts)
