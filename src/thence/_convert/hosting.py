"""Embeds a query in classes, and orders its patterns: sections 4.1 and 4.2 of SWRL2SPIN.

Nick Bassiliades, "SWRL2SPIN: Converting SWRL to SPIN", 2018.
"""

from collections.abc import Iterator, Sequence

from thence._convert.model import Query, renamed
from thence._rules.model import Argument, Atom, is_variable, variables
from thence._syntax.sparql.tree import THIS
from thence._terms.graph import Graph
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import OWL, RDF, RDFS

_EQUALITIES = (OWL.sameAs, OWL.differentFrom)


def hosted_versions(query: Query, graph: Graph) -> list[Query]:
    """A version for each host. Those that a class atom names come first: they assume nothing."""
    hosts: dict[Term, Argument] = {}
    for variable, host in _candidates(query.patterns, graph):
        hosts.setdefault(host, variable)
    return [_embedded(query, variable, host) for host, variable in hosts.items()]


def _candidates(patterns: Sequence[Atom], graph: Graph) -> Iterator[tuple[Argument, Term]]:
    stated = [(s, o) for s, p, o in patterns if p == RDF.type and is_variable(s) and _can_host(o)]
    yield from stated
    subjects = variables([s] for s, p, _ in patterns if p not in _EQUALITIES)
    for variable in subjects:
        if all(variable != member for member, _ in stated):
            for s, p, o in patterns:
                classes = [*graph.objects(p, RDFS.domain)] if s == variable else []
                classes += graph.objects(p, RDFS.range) if o == variable else []
                yield from ((variable, host) for host in sorted(filter(_can_host, classes)))


def _can_host(term: Term) -> bool:
    return is_iri(term) and term not in (OWL.Thing, RDFS.Resource)


def _embedded(query: Query, variable: Argument, host: Term) -> Query:
    names = {variable: THIS}
    return Query(
        [atom.substituted(names) for atom in query.templates],
        [a.substituted(names) for a in query.patterns if a != (variable, RDF.type, host)],
        [renamed(step, names) for step in query.steps],
        host,
    )


def reordered(query: Query) -> Query:
    """`?this` as subject, `?this` as object, the rest; an equality once its sides are bound."""
    equalities = [atom for atom in query.patterns if atom.p in _EQUALITIES]
    others = [atom for atom in query.patterns if atom not in equalities]
    patterns: list[Atom] = []
    for pattern in sorted(others, key=lambda atom: (atom.s, atom.o, THIS).index(THIS)):
        patterns.append(pattern)
        bound = {THIS, *variables(patterns)}
        ready = [atom for atom in equalities if bound.issuperset(variables([atom]))]
        patterns += ready
        equalities = [atom for atom in equalities if atom not in ready]
    return query._replace(patterns=patterns + sorted(equalities, key=lambda a: THIS not in a))
