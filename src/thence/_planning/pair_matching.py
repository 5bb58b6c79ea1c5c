"""Match a rule that reads and writes only schema, as joins of whole arrays."""

from collections.abc import Iterator, Mapping

import numpy as np

from thence._rules.model import Argument, Atom, Rule, is_variable
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Numbers, Pairs, packed
from thence._terms.text import Term

_Columns = dict[Argument, Numbers]
"""The number of each argument's term, in each match."""


def concluded_pairs(
    rule: Rule, schema: NumberedGraph, new: Mapping[Term, Pairs] | None
) -> Iterator[tuple[Term, Pairs]]:
    """What it derives in one step, by predicate. Given `new`, by using one of its pairs."""
    if not rule.body:
        yield from schema.numbered(rule.head).items() if new is None else ()
        return
    if not all(schema.count(atom.p) for atom in rule.body):
        return
    terms = [a for atom in rule.body + rule.head for a in (atom.s, atom.o) if not is_variable(a)]
    constants = {term: np.array([schema.numbering.add(term)]) for term in terms}
    for first in rule.body[:1] if new is None else (a for a in rule.body if a.p in new):
        found = _extended(constants, first, schema.pairs(first.p) if new is None else new[first.p])
        rest = [atom for atom in rule.body if atom != first]
        while rest:
            atom = min(rest, key=lambda a: (a.s not in found, a.o not in found))
            rest.remove(atom)
            found = _extended(found, atom, schema.pairs(atom.p))
        yield from ((p, Pairs.of(found[s], found[o])) for s, p, o in rule.head)


def _extended(found: _Columns, atom: Atom, pairs: Pairs) -> _Columns:
    """Only a rule's first atom may share no argument with the matches so far."""
    s, _, o = atom
    if s in found and o in found:
        rows, more = np.flatnonzero(pairs.has(packed(found[s], found[o]))), {}
    elif s in found or o in found:
        rows, others = pairs.join(found[s]) if s in found else pairs.flipped.join(found[o])
        more = {o if s in found else s: others}
    else:
        rows, more = np.zeros(len(pairs), np.int64), {s: pairs.firsts, o: pairs.seconds}
    return {argument: column[rows] for argument, column in found.items()} | more
