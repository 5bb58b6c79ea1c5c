"""Every instance of the data rules that a closed schema and the user's rules give.

An instance that reads one of the `unstored` facts, such as `x a owl:Thing`, is rewritten to do
without it, or else brings in a rule that stores it after all.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, filterfalse, product

from thence._builtins import in_range_call, outside_range_call
from thence._planning import counting, differences, lists
from thence._planning.closure import is_schema_rule
from thence._planning.individuals import other_things
from thence._planning.instance import Instance
from thence._planning.matching import instances
from thence._planning.unstored import UNIVERSAL_CLASSES, data_ranges
from thence._planning.users import Rewriter, closed_readings
from thence._rules.model import Argument, Atom, Call, Rule, is_variable, substituted
from thence._rules.standard import profile_rules, rule_set, standard_rule
from thence._terms.datatypes import DATATYPES, DataRange
from thence._terms.datatypes.values import TRUE
from thence._terms.graph import Graph
from thence._terms.text import Term, is_iri, literal
from thence._terms.vocabulary import OWL, RDF, RDFS, SH, THENCE

_MOST_DIFFERENCES_REWRITTEN = 3

_DATATYPE_CLASH = standard_rule("dt-not-type", (), ())
_DATATYPE_MEMBER = standard_rule("dt-type2", (), ())
_ALL_DIFFERENT = standard_rule("all-different", (), ())
_ANY_FACT = Atom("?s", "?p", "?o")
_IS_MEMBERSHIP_PROPERTY = literal(f'REGEX(STR(?a1), "^{RDF.address}_[1-9][0-9]*$")')
_MEMBERSHIP = standard_rule(
    "rdfs-axioms",
    (_ANY_FACT,),
    (Atom("?p", RDF.type, RDFS.ContainerMembershipProperty),),
    (Call(THENCE.sparql, (TRUE, _IS_MEMBERSHIP_PROPERTY, "?p")),),
)


def instantiate(
    schema: Graph, profile: str, user_rules: Sequence[Rule], aliases: Mapping[Term, Term]
) -> list[Instance]:
    """`aliases` gives the representatives of the terms that the user's rules name."""
    ranges = data_ranges(schema)
    rewriter = Rewriter(aliases, ranges, profile)
    found: list[Instance] = []
    if profile == "none":
        for rule in user_rules:
            found += (
                t for each in rewriter.instances(rule) for t in _with_range_tests(each, ranges)
            )
        return found
    for rule in profile_rules(profile):
        if not is_schema_rule(rule):
            found += filterfalse(_types_shacls_value, instances(rule, schema))
    found += lists.data_instances(schema) if profile == "owl-rl" else instances(_MEMBERSHIP, schema)
    groups = list(lists.different_individuals(schema))
    asking: list[Instance] = []
    closed: list[Instance] = []
    for rule in user_rules:
        for instance in rewriter.instances(rule):
            asking.append(instance)
            closed += closed_readings(instance)
            found += _with_different_groups(instance) if groups else [instance]
    if profile == "owl-rl":
        for minimum in _minimums_in_use(schema, found + closed):
            found += minimum.instances(schema)
            asking += minimum._replace(least=2).instances(schema)
        found += differences.demanded(asking + closed, schema)
    unstored = {*ranges, *UNIVERSAL_CLASSES, OWL.sameAs, OWL.differentFrom}
    ordinary = [instance for instance in found if unstored.isdisjoint(chain(*instance.body))]
    rewritten = [
        variant
        for instance in found
        if not unstored.isdisjoint(chain(*instance.body))
        for variant in _with_range_tests(_without_universals(instance), ranges)
    ]
    demands = _demands(rewritten + closed, ranges)
    if profile == "rdfs":
        demands.discard("eq-ref")
    found = [
        instance if head == instance.head else instance._replace(head=head)
        for instance in (*ordinary, *rewritten)
        if (head := _worth_storing(instance, demands)) or not instance.head
    ]
    for rule in rule_set("on-demand"):
        if rule.name in demands:
            found += instances(rule, schema)
    if "thing" in demands:
        found += (_bound(each, aliases) for each in other_things(schema, user_rules))
    if "different-symmetric" in demands and groups:
        found += groups
    if "all-different" in demands and groups:
        body, calls = _within_one_group(Atom("?x", OWL.differentFrom, "?y"), "?group")
        found.append(
            Instance(_ALL_DIFFERENT, (), body, (Atom("?x", OWL.differentFrom, "?y"),), calls)
        )
    return [*found, *_datatype_instances(ranges, demands)]


def _bound(instance: Instance, binding: Mapping[Argument, Term]) -> Instance:
    body = instance.pattern.substituted(binding)
    return instance.matching(body)._replace(head=substituted(instance.head, binding))


def _types_shacls_value(instance: Instance) -> bool:
    """Common copies of SHACL's vocabulary break its own ranges, which gets a warning instead."""
    if instance.rule.name not in ("prp-rng", "rdfs3"):
        return False
    return instance.body[0].p in SH and instance.head[0].o in DATATYPES


def _minimums_in_use(schema: Graph, found: Sequence[Instance]) -> list[counting.Minimum]:
    """Most only stand on the right of an axiom, where nothing follows from finding a member."""
    if not (minimums := list(counting.minimums(schema))):
        return []
    useful = (each for each in found if not each.head or _worth_storing(each, set()))
    read = {atom.o for each in useful for atom in each.body} | {each.filler for each in minimums}
    return [each for each in minimums if is_iri(each.node) or each.node in read]


def _with_different_groups(instance: Instance) -> Iterator[Instance]:
    """Two individuals also differ when one `owl:AllDifferent` lists both."""
    asked = [atom for atom in instance.body if atom.p == OWL.differentFrom]
    if len(asked) > _MOST_DIFFERENCES_REWRITTEN:
        asked = []
    ways = [
        [((atom,), ()), _within_one_group(atom, f"?thence.group{n}")]
        for n, atom in enumerate(asked)
    ]
    rest = [atom for atom in instance.body if atom not in asked]
    for choice in product(*ways):
        yield instance._replace(
            body=(*rest, *(atom for atoms, _ in choice for atom in atoms)),
            calls=(*instance.calls, *(call for _, calls in choice for call in calls)),
        )


def _within_one_group(atom: Atom, group: Argument) -> tuple[tuple[Atom, ...], tuple[Call, ...]]:
    atoms = tuple(Atom(member, lists.DIFFERENT_WITHIN, group) for member in (atom.s, atom.o))
    return atoms, (Call(THENCE.different, (atom.s, atom.o)),)


def _without_universals(instance: Instance) -> Instance:
    def is_universal(atom: Atom) -> bool:
        return atom.p == RDF.type and atom.o in UNIVERSAL_CLASSES

    if not any(map(is_universal, instance.body)):
        return instance
    known = {argument for atom in instance.body if not is_universal(atom) for argument in atom}
    body = (
        atom
        for atom in instance.body
        if not is_universal(atom) or (is_variable(atom.s) and atom.s not in known)
    )
    return instance._replace(body=tuple(body))


def _with_range_tests(instance: Instance, ranges: Mapping[Term, DataRange]) -> Iterator[Instance]:
    """Test a value against a data range, where something else in the body provides the value."""
    typings = [atom for atom in instance.body if atom.p == RDF.type and atom.o in ranges]
    if typings:
        rest = tuple(atom for atom in instance.body if atom not in typings)
        known = {a for group in (*rest, *(c.arguments for c in instance.calls)) for a in group}
        if all(atom.s in known or not is_variable(atom.s) for atom in typings):
            tests = (Call(*in_range_call(ranges[atom.o], atom.s)) for atom in typings)
            yield instance._replace(body=rest, calls=(*instance.calls, *tests))
            is_decided = all(ranges[atom.o].is_decidable for atom in typings)
            if instance.rule.node is not None and is_decided:
                return
    yield instance


def _demands(found: Iterable[Instance], ranges: Mapping[Term, DataRange]) -> set[str]:
    """The on-demand rules, and the data ranges, whose facts some instance reads."""
    demands: set[str] = set()
    for instance in found:
        if _is_idle(instance, ranges):
            continue
        for _, predicate, value in instance.body:
            if predicate == OWL.sameAs:
                demands.add("eq-ref")
            elif predicate == OWL.differentFrom:
                demands.add("different-symmetric")
                count = sum(atom.p == predicate for atom in instance.body)
                if instance.rule.node is None:
                    needs_all = instance.rule.name not in (counting.MIN_N, differences.BY_VALUES)
                else:
                    needs_all = count > _MOST_DIFFERENCES_REWRITTEN
                if needs_all:
                    demands.add("all-different")
            elif predicate == RDF.type and value in UNIVERSAL_CLASSES:
                demands.add(UNIVERSAL_CLASSES[value])
            elif value in ranges and all(atom.p == RDF.type for atom in instance.body):
                demands.add(value)
    return demands


def _is_idle(instance: Instance, ranges: Mapping[Term, DataRange]) -> bool:
    """Whether an instance could make nothing of facts that are true anyway."""
    if instance.rule.node is not None:
        return False
    if not instance.head:
        return not instance.axioms
    return all(
        atom in instance.body
        or (atom.p == RDF.type and (atom.o in UNIVERSAL_CLASSES or atom.o in ranges))
        for atom in instance.head
    )


def _worth_storing(instance: Instance, demands: set[str]) -> tuple[Atom, ...]:
    if (RDF.type, OWL.Nothing) in [atom[1:] for atom in instance.body]:
        return ()  # Everything follows from a clash, and storing it all would help nobody.
    return tuple(
        atom
        for atom in instance.head
        if atom not in instance.body
        and not (atom.p == OWL.sameAs and atom.s == atom.o and is_variable(atom.s))
        and not (
            atom.p == RDF.type
            and atom.o in UNIVERSAL_CLASSES
            and UNIVERSAL_CLASSES[atom.o] not in demands
        )
    )


def _datatype_instances(ranges: Mapping[Term, DataRange], demands: set[str]) -> Iterator[Instance]:
    for node, data_range in ranges.items():
        is_literal = Call(THENCE.literal, ("?o",))
        typing = (Atom("?o", RDF.type, node),)
        if node != RDFS.Literal and not data_range.is_own:
            outside = Call(*outside_range_call(data_range, "?o"))
            yield Instance(_DATATYPE_CLASH, (), typing, (), (is_literal, outside))
        if node in demands:
            inside = Call(*in_range_call(data_range, "?o"))
            yield Instance(_DATATYPE_MEMBER, (), (_ANY_FACT,), typing, (is_literal, inside))
