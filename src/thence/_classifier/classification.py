"""Chooses a classifier, if any is needed, and turns what it says into facts for the rules."""

from dataclasses import dataclass, replace
from itertools import repeat
from typing import Literal

from thence._classifier import cache
from thence._classifier.el import direct_subsumptions
from thence._classifier.el_axioms import Axioms
from thence._classifier.hermit import Hermit, Outcome
from thence._classifier.hierarchy import anonymous_types, is_plain, told_subsumptions
from thence._classifier.roles import without_idle_chains
from thence._classifier.tbox import read_tbox, stand_ins
from thence._plurals import plural
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Pairs
from thence._terms.text import Triple
from thence._terms.transitive import paths_from
from thence._terms.vocabulary import OWL, RDFS, THENCE


@dataclass(frozen=True)
class Classification:
    status: Literal["ran", "cached", "skipped", "timed out", "refused"]
    detail: str
    triples: tuple[Triple, ...] = ()
    """The direct subsumptions between named classes that the asserted hierarchy lacks, and the
    anonymous types that are empty."""
    classifier: Literal["HermiT", "Thence"] = "HermiT"
    """Which found them."""


def classify(
    graph: Graph,
    *,
    mode: Literal["auto", "always", "never"],
    timeout: float,
    hermit: Hermit | None = None,
) -> Classification:
    if mode == "never":
        return Classification("skipped", "the classifier is turned off")
    graph = NumberedGraph.of(graph)
    if mode == "auto" and is_plain(graph):
        return Classification("skipped", "the rules find all of a plain class hierarchy")
    if mode == "always":
        return _by_hermit(graph, timeout, hermit)
    axioms = Axioms(graph)
    found = Classification("ran", "the EL classifier is complete for these axioms")
    if not axioms.is_complete or anonymous_types(graph):
        found = _by_hermit(without_idle_chains(graph), timeout, hermit)
        if found.status in ("ran", "cached"):
            return found
    triples = () if axioms.are_all_told else _untold(graph, direct_subsumptions(axioms))
    return replace(found, triples=triples, classifier="Thence")


def _by_hermit(graph: Graph, timeout: float, hermit: Hermit | None) -> Classification:
    graph = NumberedGraph.of(graph)
    axioms, left_out = read_tbox(graph)
    recalled = cache.recall(axioms, timeout)
    outcome = recalled or (hermit or Hermit()).classify(axioms, timeout)
    if outcome.status == "failed":
        return Classification("refused", f"HermiT could not run: {outcome.reason}")
    if not recalled:
        cache.remember(axioms, timeout, outcome)
    if outcome.status == "timed out":
        when = " on an earlier run" if recalled else ""
        return Classification("timed out", f"HermiT did not finish in {timeout:g} s{when}")
    if outcome.status == "refused":
        return Classification("refused", f"HermiT refused the axioms: {outcome.reason}")
    detail = f"HermiT classified {plural(len(axioms), 'axiom')}"
    if left_out:
        detail += f", leaving out {left_out:,} that are not OWL 2 DL or that it does not support"
    named = ((s, RDFS.subClassOf, o) for s, o in outcome.subsumptions if s not in THENCE)
    found = Pairs.union(graph.numbered(named).values())
    triples = (*_untold(graph, found), *_empty_types(graph, outcome))
    return Classification("cached" if recalled else "ran", detail, triples)


def _empty_types(graph: Graph, outcome: Outcome) -> list[Triple]:
    empty = [
        name for name, upper in outcome.subsumptions if name in THENCE and upper == OWL.Nothing
    ]
    nodes = stand_ins(graph) if empty else {}
    return [(node, RDFS.subClassOf, OWL.Nothing) for name in empty for node in nodes.get(name, ())]


def _untold(graph: NumberedGraph, subsumptions: Pairs) -> tuple[Triple, ...]:
    """What the rules find by themselves is left to them, since they can show their proof."""
    numbering, told = graph.numbering, told_subsumptions(graph)
    found = subsumptions.where(subsumptions.seconds != numbering.add(OWL.Thing)) - told
    found -= paths_from(found.firsts, told)
    lowers, uppers = map(numbering.texts, (found.firsts, found.seconds))
    return tuple(sorted(zip(lowers, repeat(RDFS.subClassOf), uppers)))
