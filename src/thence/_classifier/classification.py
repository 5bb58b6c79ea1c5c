"""Decides whether HermiT runs, and turns what it says into facts for the rules."""

from dataclasses import dataclass
from typing import Literal

from thence._classifier import cache
from thence._classifier.hermit import Hermit, Outcome
from thence._classifier.hierarchy import edges_of, is_plain, reachable, told_subsumptions
from thence._classifier.tbox import read_tbox, stand_ins
from thence._terms.graph import Graph
from thence._terms.text import Triple
from thence._terms.vocabulary import OWL, RDFS, THENCE


@dataclass(frozen=True)
class Classification:
    status: Literal["ran", "cached", "skipped", "timed out", "refused"]
    detail: str
    triples: tuple[Triple, ...] = ()
    """The direct subsumptions between named classes that the asserted hierarchy lacks, and the
    anonymous types that are empty."""


def classify(
    graph: Graph,
    *,
    mode: Literal["auto", "always", "never"],
    timeout: float,
    hermit: Hermit | None = None,
) -> Classification:
    if mode == "never":
        return Classification("skipped", "the classifier is turned off")
    if mode == "auto" and is_plain(graph):
        return Classification("skipped", "the rules find all of a plain class hierarchy")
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
    detail = f"HermiT classified {len(axioms):,} axioms"
    if left_out:
        detail += f", leaving out {left_out:,} that are not OWL 2 DL or that it does not support"
    triples = (*_untold(graph, outcome), *_empty_types(graph, outcome))
    return Classification("cached" if recalled else "ran", detail, triples)


def _empty_types(graph: Graph, outcome: Outcome) -> list[Triple]:
    empty = [
        name for name, upper in outcome.subsumptions if name in THENCE and upper == OWL.Nothing
    ]
    nodes = stand_ins(graph) if empty else {}
    return [(node, RDFS.subClassOf, OWL.Nothing) for name in empty for node in nodes.get(name, ())]


def _untold(graph: Graph, outcome: Outcome) -> tuple[Triple, ...]:
    """What the rules find by themselves is left to them, since they can show their proof."""
    above = edges_of(told_subsumptions(graph))
    return tuple(
        (lower, RDFS.subClassOf, upper)
        for lower, upper in outcome.subsumptions
        if upper != OWL.Thing
        and lower not in THENCE
        and upper not in above.get(lower, ())
        and upper not in reachable(above, [lower])
    )
