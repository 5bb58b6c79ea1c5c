"""The rules that recognise the members of ordinary expressions, a whole family at a time.

A terminology has a million `some` restrictions and intersections. Where nothing in one calls for
rewriting, its instance is its kind's with other constants, so only those are listed.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from thence._classifier.expressions import data_ranges
from thence._planning.instance import Instance
from thence._planning.lifting import ON_DEMAND
from thence._planning.lists import named
from thence._planning.plan import Alike
from thence._planning.shapes import INTERSECTION, shape_of
from thence._rules.model import Atom
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Mask, Pairs
from thence._terms.vocabulary import OWL, RDF

_SOME = Instance(
    named("cls-svf1"),
    (),
    (Atom("?x", "on", "?y"), Atom("?y", RDF.type, "filler")),
    (Atom("?x", RDF.type, "node"),),
)


class Recognition:
    def __init__(self, schema: NumberedGraph, idle: Mask) -> None:
        self._schema, self._idle, numbering = schema, idle, schema.numbering
        special = numbering.mask(numbering.find(data_ranges(schema)), schema.having(*ON_DEMAND))
        self._is_ordinary = ~(special | numbering.reserved | numbering.literals)
        self.rest = schema.replacing({})
        """The schema without the expressions that `families` stand for."""
        self.families = [*self._restrictions(), *self._intersections()]

    def _restrictions(self) -> Iterator[Alike]:
        schema, is_ordinary = self._schema, self._is_ordinary
        stated = schema.pairs(OWL.someValuesFrom)
        nodes, fillers = stated.firsts, stated.seconds
        ons = schema.pairs(OWL.onProperty).only(nodes)
        is_taken = (ons >= 0) & is_ordinary[ons] & is_ordinary[nodes] & is_ordinary[fillers]
        is_taken &= ~np.isin(ons, schema.typed(OWL.FunctionalProperty))
        self.rest.put(OWL.someValuesFrom, stated.where(~is_taken))
        shape, slots = shape_of(_SOME)
        by_slot = {"on": ons, "filler": fillers, "node": nodes}
        columns = np.array([by_slot[slot][is_taken & ~self._idle[nodes]] for slot in slots])
        texts = map(schema.numbering.texts, columns[:, np.lexsort(columns[::-1])].copy())
        yield Alike(_SOME.rule, shape, list(zip(*texts, strict=True)))

    def _intersections(self) -> Iterator[Alike]:
        schema, is_ordinary = self._schema, self._is_ordinary
        stated = schema.pairs(OWL.intersectionOf)
        wholes, parts = stated.firsts, Pairs.of(*schema.all_members(stated.seconds)[:2])
        rows, members = parts.firsts, parts.seconds
        is_taken = is_ordinary[wholes] & (parts.counts(np.arange(len(wholes))) > 1)
        is_taken[rows[~is_ordinary[members] | (members == wholes[rows])]] = False
        self.rest.put(OWL.intersectionOf, stated.where(~is_taken))
        parts = parts.where((is_taken & ~self._idle[wholes])[rows])
        starts = np.flatnonzero(np.diff(parts.firsts, prepend=-1))
        numbers = np.insert(parts.seconds, starts, wholes[parts.firsts[starts]])
        terms = tuple(schema.numbering.texts(numbers))
        bounds = pairwise([*(starts + np.arange(len(starts))).tolist(), len(terms)])
        yield Alike(named("cls-int1"), INTERSECTION, [terms[start:end] for start, end in bounds])
