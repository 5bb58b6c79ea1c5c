"""Which blank nodes are built alike but for the names in them, so that one can stand for all."""

import numpy as np

from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import NO_NUMBERS, Mask, Numbers
from thence._terms.vocabulary import RDF

_MAX_DEPTH = 40


def models(graph: NumberedGraph, apart: Mask) -> Numbers:
    """For each term, the least that is like it.

    Users' IRIs are all alike. A blank node is like those with the same predicates and like values.
    Any other term is only like itself, as are those `apart`, and nodes that are cyclic, very deep
    or have several values of a predicate.
    """
    numbering, predicates = graph.numbering, graph.predicates
    subjects, values = graph.having(*predicates), graph.values_of(*predicates)
    links = np.repeat(_mixed(np.arange(len(predicates)) + 2**40), [*map(graph.count, predicates)])
    several = (firsts[1:][np.diff(firsts) == 0] for firsts in map(graph.having, predicates))
    apart = apart | numbering.mask(graph.having(RDF.first, RDF.rest)) & numbering.iris
    is_open = numbering.blanks & ~apart & ~numbering.mask(NO_NUMBERS, *several)
    is_name = numbering.iris & ~apart & ~numbering.reserved
    own = np.arange(len(numbering))
    hashes = np.where(is_open, 1, np.where(is_name, 2, _mixed(own + 3)))
    rows = np.flatnonzero(is_open[subjects])
    for _ in range(_MAX_DEPTH):
        waits = is_open[values[rows]]
        if not len(rows):
            break
        ready, rows = rows[~waits], rows[waits]
        np.add.at(hashes, subjects[ready], _mixed(hashes[values[ready]] + links[ready]))
        is_open = numbering.mask(subjects[rows])
    hashes[is_open] = _mixed(own[is_open] + 3)
    _, least, places = np.unique(hashes, return_index=True, return_inverse=True)
    return least[places]


def _mixed(numbers: Numbers) -> Numbers:
    """The finaliser of SplitMix64."""
    bits = numbers.astype(np.uint64)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return (bits ^ bits >> np.uint64(31)).astype(np.int64)
