"""Reasons over the premises, then tries ever harder on what is left of the conclusion."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from thence._entailment.naming import name_expressions
from thence._entailment.premises import Premises
from thence._entailment.supposing import all_pass
from thence._entailment.trials import trials_of
from thence._formats.reading import read_triples
from thence._stages.options import Options
from thence._stages.run import logger
from thence._terms.datatypes import DATATYPES, is_ill_typed, lies_within
from thence._terms.graph import Graph
from thence._terms.ids import is_reserved
from thence._terms.text import Triple, is_iri, is_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, THENCE
from thence.errors import InconsistentError

_MEMBERSHIP = re.compile(re.escape(f"<{RDF.address}_") + "[1-9][0-9]*>")


def entails(inputs: Sequence[str], conclusion: str, options: Options) -> bool:
    """True is a proof. False says that Thence found none, which the open world may yet allow."""
    is_owl = options.profile == "owl-rl"
    claims = read_triples(conclusion, options.reading)
    if is_owl:
        claims = [claim for claim in claims if claim[1:] != (RDF.type, OWL.Ontology)]
    with TemporaryDirectory(prefix="thence-entails-") as folder:
        premises = Premises(inputs, options, Path(folder))
        premises.truths += _truths_about(claims, is_owl)
        try:
            premises.reason()
        except InconsistentError as error:
            return _anything_follows(error)
        if any(is_literal(o) and is_ill_typed(o) for _, _, o in claims):
            return False
        remaining = premises.unmatched(claims)
        return not remaining or (is_owl and _proves(premises, remaining))


def _anything_follows(error: InconsistentError) -> bool:
    logger.warning("The premises are inconsistent, so they entail anything. %s", error)
    return True


def _truths_about(claims: Sequence[Triple], is_owl: bool) -> Iterator[Triple]:
    """The rules only speak of terms that they have seen, so show them the conclusion's."""
    for s, _, _ in claims:
        if is_iri(s) and not is_reserved(s):
            yield s, RDF.type, OWL.Thing if is_owl else RDFS.Resource
    for term in dict.fromkeys(term for claim in claims for term in claim):
        if _MEMBERSHIP.fullmatch(term):
            yield term, RDF.type, RDF.Property
            yield term, RDF.type, RDFS.ContainerMembershipProperty
            yield from ((term, p, RDFS.Resource) for p in (RDFS.domain, RDFS.range))
        elif term in DATATYPES or (is_literal(term) and not is_ill_typed(term)):
            yield THENCE.conclusion, THENCE.mentions, term


def _proves(premises: Premises, claims: list[Triple]) -> bool:
    definitions, claims = name_expressions(claims)
    datatypes = sorted(DATATYPES.intersection(o for _, p, o in claims if p in RDFS))
    additions = definitions + [
        (inner, RDFS.subClassOf, outer)
        for outer in datatypes
        for inner in sorted(DATATYPES)
        if lies_within(inner, outer)
    ]
    if additions:
        premises.truths += additions
        try:
            premises.reason()
        except InconsistentError as error:
            # Definitions cannot cause a clash, but the rules may need them to find one.
            return _anything_follows(error)
        claims = premises.unmatched(claims)
    graph = Graph(definitions)
    proofs = [trials_of(claim, graph) for claim in claims]
    if not all(proofs):
        return False
    trials = [trial for proof in proofs for trial in proof]
    if premises.unmatched([fact for supposed, fact in trials if fact and not supposed]):
        return False
    return all_pass(premises, (trial for trial in trials if trial.supposed))
