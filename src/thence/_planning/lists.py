"""The rules over list-valued axioms, expanded for each list."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, pairwise, permutations

from thence._planning.instance import Instance
from thence._rules.model import Argument, Atom, Rule
from thence._rules.standard import standard_rule
from thence._terms.graph import Graph
from thence._terms.ids import text_hash
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.pairs import Pairs
from thence._terms.text import Term, Triple
from thence._terms.vocabulary import OWL, RDF, RDFS

# Internal predicates are blank nodes, which keeps them out of users' output.
DIFFERENT_WITHIN = "_:thence.differentWithin"
_LONGEST_JOIN = 6

Axioms = tuple[Triple, ...]


def schema_instances(schema: Graph) -> Iterator[Instance]:
    for whole, members, axioms in _lists(schema, OWL.intersectionOf):
        head = [Atom(whole, RDFS.subClassOf, member) for member in members]
        yield _instance("scm-int", axioms, [], head)
    for whole, members, axioms in _unions(schema):
        head = [Atom(member, RDFS.subClassOf, whole) for member in members]
        yield _instance("scm-uni", axioms, [], head)
    yield from _by_complements(schema)


def subsumptions(schema: NumberedGraph) -> Iterator[tuple[Rule, Pairs]]:
    """The heads of `schema_instances`."""
    for predicate in (OWL.intersectionOf, OWL.unionOf, OWL.disjointUnionOf):
        axioms = schema.pairs(predicate)
        rows, members, is_malformed = schema.all_members(axioms.seconds)
        for head in schema.numbering.texts(axioms.seconds[is_malformed]):
            schema.cells(head)  # It raises, and says what is wrong.
        if predicate == OWL.intersectionOf:
            yield named("scm-int"), Pairs.of(axioms.firsts[rows], members)
        else:
            yield named("scm-uni"), Pairs.of(members, axioms.firsts[rows])
    for pairs in schema.numbered(each.head[0] for each in _by_complements(schema)).values():
        yield named("disjoint-complement"), pairs


def _by_complements(schema: Graph) -> Iterator[Instance]:
    for members, axioms in disjoint_classes(schema):
        for first, second in permutations(members, 2):
            for complement, axiom in _complements(schema, second):
                head = [Atom(first, RDFS.subClassOf, complement)]
                yield _instance("disjoint-complement", (*axioms, axiom), [], head)


def data_instances(schema: Graph) -> Iterator[Instance]:
    """cls-int2 and cls-uni need none: scm-int and scm-uni make them cases of cax-sco."""
    for whole, members, axioms in _lists(schema, OWL.intersectionOf):
        yield _instance("cls-int1", axioms, [_is("?x", m) for m in members], [_is("?x", whole)])
    for whole, members, axioms in _unions(schema):
        yield from _last_member_standing(schema, whole, members, axioms)
    for whole, members, axioms in _lists(schema, OWL.oneOf):
        for member in members:
            yield _instance("cls-oo", axioms, [], [_is(member, whole)])
    for whole, links, axioms in _lists(schema, OWL.propertyChainAxiom):
        yield from _chain(whole, links, axioms)
    for owner, keys, axioms in _lists(schema, OWL.hasKey):
        body = [_is(x, owner) for x in ("?x", "?y")]
        body += [Atom(x, key, f"?z{n}") for n, key in enumerate(keys) for x in ("?x", "?y")]
        yield _instance("prp-key", axioms, body, [Atom("?x", OWL.sameAs, "?y")])
    for members, axioms in disjoint_classes(schema):
        for pair in combinations(members, 2):
            yield _instance("cax-adc", axioms, [_is("?x", member) for member in pair], [])
    for _, members, axioms in _lists(schema, OWL.members, OWL.AllDisjointProperties):
        for pair in combinations(members, 2):
            yield _instance("prp-adp", axioms, [Atom("?x", p, "?y") for p in pair], [])
    for name, _, members, axioms in all_different(schema):
        # Equal individuals have one representative, which the list then holds twice.
        if len(set(members)) < len(members):
            yield _instance(name, axioms, [], [])


def different_individuals(schema: Graph) -> Iterator[Instance]:
    """A fact per member of each `owl:AllDifferent`, which stands for the facts per pair."""
    for _, group, members, axioms in all_different(schema):
        for member in members:
            yield _instance("all-different", axioms, [], [Atom(member, DIFFERENT_WITHIN, group)])


def _last_member_standing(
    schema: Graph, union: Term, members: Sequence[Term], axioms: Axioms
) -> Iterator[Instance]:
    # Complements of one class are equivalent, so any one will do.
    complements = {member: min(_complements(schema, member), default=None) for member in members}
    unexcluded = {member for member, complement in complements.items() if complement is None}
    for member in complements if not unexcluded else unexcluded if len(unexcluded) == 1 else ():
        others = [found for other, found in complements.items() if found and other != member]
        body = [_is("?x", union), *(_is("?x", complement) for complement, _ in others)]
        reasons = (*axioms, *(axiom for _, axiom in others))
        yield _instance("union-remainder", reasons, body, [_is("?x", member)])


def _chain(whole: Term, links: Sequence[Term], axioms: Axioms) -> Iterator[Instance]:
    """A long chain is joined in pieces, each of which gets an internal predicate."""
    if len(links) > _LONGEST_JOIN:
        pieces = [links[n : n + _LONGEST_JOIN] for n in range(0, len(links), _LONGEST_JOIN)]
        names = [f"_:thence.chain{text_hash(' '.join(piece)):x}" for piece in pieces]
        for name, piece in (*zip(names, pieces, strict=True), (whole, names)):
            yield from _chain(name, piece, axioms)
    else:
        yield whole_chain(whole, links, axioms)


def whole_chain(whole: Term, links: Sequence[Term], axioms: Axioms) -> Instance:
    stops = [f"?u{n}" for n in range(len(links) + 1)]
    body = [Atom(s, link, o) for link, (s, o) in zip(links, pairwise(stops), strict=True)]
    return _instance("prp-spo2", axioms, body, [Atom(stops[0], whole, stops[-1])])


def _lists(
    schema: Graph, predicate: Term, kind: Term | None = None
) -> Iterator[tuple[Term, list[Term], Axioms]]:
    for axiom in schema.with_predicate(predicate):
        owner, _, head = axiom
        typing = ((owner, RDF.type, kind),) if kind else ()
        if all(triple in schema for triple in typing) and (cells := schema.cells(head)):
            yield owner, [member for _, _, member in cells[::2]], (*typing, axiom, *cells)


def _unions(schema: Graph) -> Iterator[tuple[Term, list[Term], Axioms]]:
    yield from _lists(schema, OWL.unionOf)
    yield from _lists(schema, OWL.disjointUnionOf)


def disjoint_classes(schema: Graph) -> Iterator[tuple[list[Term], Axioms]]:
    for predicate, kind in ((OWL.members, OWL.AllDisjointClasses), (OWL.disjointUnionOf, None)):
        for _, members, axioms in _lists(schema, predicate, kind):
            yield members, axioms


def all_different(schema: Graph) -> Iterator[tuple[str, Term, list[Term], Axioms]]:
    for name, predicate in (("eq-diff2", OWL.members), ("eq-diff3", OWL.distinctMembers)):
        for group, members, axioms in _lists(schema, predicate, OWL.AllDifferent):
            yield name, group, members, axioms


def _complements(schema: Graph, of: Term) -> Iterator[tuple[Term, Triple]]:
    for other in schema.subjects(OWL.complementOf, of):
        yield other, (other, OWL.complementOf, of)
    for other in schema.objects(of, OWL.complementOf):
        yield other, (of, OWL.complementOf, other)


def _is(member: Argument, kind: Term) -> Atom:
    return Atom(member, RDF.type, kind)


def _instance(name: str, axioms: Axioms, body: list[Atom], head: list[Atom]) -> Instance:
    return Instance(named(name), axioms, tuple(body), tuple(head))


@cache
def named(name: str) -> Rule:
    return standard_rule(name, (), ())
