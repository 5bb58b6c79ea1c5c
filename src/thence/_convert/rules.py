"""Converts the SWRL rules among some triples."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Literal, get_args

from thence._convert.hosting import hosted_versions, reordered
from thence._convert.model import PREFIXES, Query, UnconvertibleError
from thence._convert.nodes import Nodes
from thence._convert.spin import spin_properties
from thence._convert.strings import Strings
from thence._convert.text import query_text
from thence._convert.translating import translated
from thence._rules.model import Rule, Unused
from thence._rules.reading import read_rules
from thence._terms.graph import Graph, MalformedListError
from thence._terms.ids import is_reserved
from thence._terms.text import Term, Triple, literal
from thence._terms.vocabulary import OWL, RDF, RDFS, SH, SP, SPIN, XSD
from thence.errors import InputError

Target = Literal["spin", "shacl"]
Versions = Literal["all", "one", "flat"]

ATTACHMENTS: Mapping[str, Term] = {"spin": SPIN.rule, "shacl": SH.rule}
_SPARQL_RULES = {*ATTACHMENTS.values(), SPIN.constraint, RDFS.subPropertyOf}


@dataclass(frozen=True)
class Conversion:
    rules: int
    """How many SWRL rules were converted."""
    versions: int
    """How many SPIN or SHACL rules were written for them."""
    skipped: tuple[Unused, ...]
    notices: tuple[str, ...]
    """What the converted rules need or assume, and warnings about the inputs."""


def convert_triples(
    triples: Collection[Triple],
    prefixes: Mapping[str, str],
    *,
    to: Target,
    versions: Versions = "all",
    reorder: bool = True,
    skip_unconvertible: bool = False,
    file_of: Callable[[Term], str] = lambda _: "the inputs",
) -> tuple[list[Triple], Conversion]:
    """The triples to add to these, the same for the same rules, and an account of them."""
    check_choices(to, versions)
    graph = Graph(t for t in triples if is_reserved(t[1]) and t[1] not in _SPARQL_RULES)
    rules, skipped = read_rules(graph, file_of, skip_invalid=skip_unconvertible)
    strings = Strings(triples, rules)
    prefixes = {**prefixes, **{p: a for p, a in PREFIXES.items() if p not in prefixes}}
    added: list[Triple] = []
    notices: list[str] = []
    faults: dict[Rule, str] = {}
    written = 0
    for rule in rules:
        try:
            query, needs = translated(rule, graph, strings)
        except (UnconvertibleError, MalformedListError) as error:
            faults[rule] = str(error)
            continue
        notices += [f"{rule.origin}: rule {rule.name}: {need}" for need in dict.fromkeys(needs)]
        hosted = [] if versions == "flat" else hosted_versions(query, graph)
        for number, version in enumerate(hosted[: 1 if versions == "one" else None] or [query]):
            nodes = Nodes(f"{to}{rule.id:x}v{number}n")
            write = _write_spin if to == "spin" else _write_shacl
            write(rule, reordered(version) if reorder else version, prefixes, nodes)
            added += nodes.triples
            written += 1
    if faults and not skip_unconvertible:
        lines = (f"{r.origin}: rule {r.name} cannot be converted: {f}" for r, f in faults.items())
        raise InputError("\n".join(lines))
    skipped += [Unused(f"rule {r.name} in {r.origin}", fault) for r, fault in faults.items()]
    return added, Conversion(len(rules) - len(faults), written, tuple(skipped), tuple(notices))


def check_choices(to: str, versions: str) -> None:
    for name, choice, kind in (("to", to, Target), ("versions", versions, Versions)):
        if choice not in get_args(kind):
            raise InputError(f"{name} must be one of {', '.join(get_args(kind))}, not {choice!r}")


def _write_spin(rule: Rule, query: Query, prefixes: Mapping[str, str], nodes: Nodes) -> None:
    once = [] if query.host else [(SPIN.thisUnbound, literal("true", XSD.boolean))]
    text = (SP.text, literal(query_text(query, prefixes)))
    properties = [*_provenance(rule), *once, text, *spin_properties(query, nodes)]
    construct = nodes.node((RDF.type, SP.Construct), *properties)
    nodes.triples.append((query.host or OWL.Thing, SPIN.rule, construct))


def _write_shacl(rule: Rule, query: Query, prefixes: Mapping[str, str], nodes: Nodes) -> None:
    """A rule with no host runs once, for a focus node that it does not mention."""
    text = (SH.construct, literal(query_text(query, prefixes, for_shacl=True)))
    construct = nodes.node((RDF.type, SH.SPARQLRule), *_provenance(rule), text)
    target = (SH.targetClass, query.host) if query.host else (SH.targetNode, OWL.Thing)
    nodes.node((RDF.type, SH.NodeShape), target, (SH.rule, construct))


def _provenance(rule: Rule) -> list[tuple[Term, Term]]:
    """By `rdfs:isDefinedBy` the reasoner knows to run the SWRL source and not both."""
    source = [(RDFS.isDefinedBy, rule.node)] if rule.node else []
    return [(RDFS.label, literal(rule.name)), *source]
