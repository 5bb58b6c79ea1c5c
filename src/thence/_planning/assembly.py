"""From rule instances to a plan: batch them by shape, order and stratify them, pick algorithms."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from thence._planning.instance import Instance
from thence._planning.plan import Alike, Family, Plan, RuleName, families_of
from thence._planning.shapes import Kind, Shape, is_slot
from thence._planning.strata import checks_last, stratified
from thence._rules.model import Rule, is_variable
from thence._store.counts import ANY
from thence._terms.digraphs import components
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.text import Term
from thence._terms.vocabulary import RDF


def make_plan(
    instances: Sequence[Instance],
    batches: Sequence[Alike],
    schema: NumberedGraph,
    others: Iterable[Rule],
) -> Plan:
    """`others` are rules with no instance that the plan should be able to name all the same."""
    batches = [each for each in batches if each.constants]
    used = (*(each.rule for each in batches), *(each.rule for each in instances))
    rules = {rule.id: rule for rule in (*others, *used)}
    ids_of = schema.numbering.value_ids
    families = [replace(each, ids_of=ids_of) for each in families_of(instances, batches)]
    families = _in_dependency_order(families)
    checks = [family for family in families if family.shape.kind is Kind.CHECK]
    families = stratified([each for each in families if each.shape.kind is not Kind.CHECK], rules)
    families = checks_last(list(_copying_edges(families)), checks)
    names = {number: RuleName(rule.name, rule.origin) for number, rule in rules.items()}
    return Plan(families, names, _lists(families, schema))


def _in_dependency_order(families: Sequence[Family]) -> list[Family]:
    """Each family after those that feed it, cycles apart, and constraints last."""
    reads = [set(chain.from_iterable(family.reads)) for family in families]
    feeds = {}
    for number, family in enumerate(families):
        written = set(chain.from_iterable(family.writes))
        written |= {wider for p in {p for p, _ in written} for wider in ((p, ANY), (ANY, ANY))}
        feeds[number] = [n for n, read in enumerate(reads) if not read.isdisjoint(written)]
    groups = reversed([*components(feeds, range(len(families))[::-1])])
    ordered = (families[number] for group in groups for number in sorted(group))
    return sorted(ordered, key=lambda family: not family.shape.head)


def _copying_edges(families: Sequence[Family]) -> Iterator[Family]:
    """A copied path would count as an edge, and joining edges to paths would then be cubic."""
    lowest = (family for family in families if not family.stratum)
    transitive = {key for f in lowest if f.shape.kind is Kind.TRANSITIVE for (key,) in f.writes}
    for family in families:
        if transitive and not family.stratum and _copies(family.shape):
            pairs = zip(family.reads, family.writes, strict=True)
            is_between = [transitive.issuperset(reads + writes) for reads, writes in pairs]
            edges = replace(family.where(is_between), shape=family.shape._replace(kind=Kind.EDGES))
            yield from filter(None, [edges, family.where(not flag for flag in is_between)])
        else:
            yield family


def _copies(shape: Shape) -> bool:
    """Whether it takes each pair of one property to another, as it is or turned round."""
    if not shape.is_plain or (len(shape.body), len(shape.head)) != (1, 1):
        return False
    (s, p, o), head = shape.body[0], shape.head[0]
    is_pair = s != o and is_variable(s) and is_variable(o) and {head.s, head.o} == {s, o}
    return is_pair and is_slot(p) and is_slot(head.p)


def _lists(families: Sequence[Family], schema: Graph) -> dict[Term, tuple[Term, Term]]:
    is_read = any(family.shape.reads_lists for family in families)
    cells = schema.with_predicate(RDF.first) if is_read else ()
    return {
        cell: (first, rest)
        for cell, _, _ in cells
        if (first := schema.value(cell, RDF.first)) and (rest := schema.value(cell, RDF.rest))
    }
