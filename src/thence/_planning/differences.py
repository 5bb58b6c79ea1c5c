"""Derive `owl:differentFrom` on demand.

Two disjoint classes of n members make n² individuals differ. So, as in the magic sets method, a
body that asks about a difference lists its pairs, and each reason is joined with that list:

    party(?d, ?a) ^ party(?d, ?b) ^ differentFrom(?a, ?b) -> counterparty(?a, ?b)

    party(?d, ?a) ^ party(?d, ?b) -> asked(?a, ?b)
    asked(?x, ?y) ^ Buyer(?x) ^ Seller(?y) -> differentFrom(?x, ?y)

No variable of a reason links `?x` to `?y`, or a join could go through it, to all pairs.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations

from thence._planning import lists
from thence._planning.instance import Instance
from thence._planning.matching import instances
from thence._rules.model import Argument, Atom, Call, is_variable, variables
from thence._rules.safety import is_ready
from thence._rules.standard import rule_set
from thence._terms.graph import Graph
from thence._terms.ids import text_hash
from thence._terms.text import Term
from thence._terms.vocabulary import OWL, RDF, SWRLB, THENCE

BY_CLASSES, BY_LITERALS, BY_VALUES = "different-classes", "different-literals", "different-values"
_X, _Y = "?x", "?y"
_ASKED = Atom(_X, "_:thence.asked", _Y)
_ASKED_AS_VALUES = Atom(_X, "_:thence.askedAsValues", _Y)
_ASKED_OF_LISTS = Atom(_X, "_:thence.askedOfLists", _Y)
_DIFFERENCE = Atom(_X, OWL.differentFrom, _Y)


def demanded(asking: Sequence[Instance], schema: Graph) -> Iterator[Instance]:
    """What derives the differences that these instances ask about."""
    questions = [(each, a) for each in asking for a in each.body if a.p == OWL.differentFrom]
    if not questions:
        return
    by_classes = [*_instances(BY_CLASSES, schema), *_by_listed_classes(schema)]
    by_literals = _instances(BY_LITERALS, schema, unless=OWL.ObjectProperty)
    by_values = _instances(BY_VALUES, schema, unless=OWL.DatatypeProperty)
    by_lists = list(_by_lists(schema))
    yield from _memberships(schema)
    for instance, difference in questions:
        if by_classes or by_literals or by_values:
            yield from _asking(instance, difference, _ASKED, [*by_classes, *by_literals])
        if by_lists and instance.rule.node is None:  # A user's rule reads the lists itself.
            yield from _asking(instance, difference, _ASKED_OF_LISTS, ())
    yield from _given(_ASKED, [*by_classes, *by_literals, *map(_unlinked, by_values)])
    if by_lists:
        yield from _given(_ASKED_OF_LISTS, by_lists)
    if by_values and (by_classes or by_lists):
        yield from _given(_ASKED, map(_asking_about_values, by_values))
        yield from _given(_ASKED_AS_VALUES, [*by_classes, *by_lists])


def in_listed_classes(schema: Graph) -> Iterator[Instance]:
    """For proofs: the rule for two disjoint classes, for each pair that a list gives."""
    for members, axioms in lists.disjoint_classes(schema):
        for first, second in permutations(members, 2):
            body = (Atom(_X, RDF.type, first), Atom(_Y, RDF.type, second))
            yield _reason(BY_CLASSES, body)._replace(axioms=axioms)


def _asking(
    instance: Instance, difference: Atom, asked: Atom, reasons: Iterable[Instance]
) -> Iterator[Instance]:
    """Where the body gives only one side, the reasons give the other. It must give one."""
    first, _, second = difference
    atoms = tuple(atom for atom in instance.body if atom.p != OWL.differentFrom)
    calls = () if _are_joined(first, second, atoms) else _runnable(instance.calls, atoms)
    known = variables([*atoms, *(call.arguments for call in calls)])
    unknown = [side for side in (first, second) if is_variable(side) and side not in known]
    if not unknown:
        head = (Atom(first, asked.p, second),)
        calls += (Call(THENCE.different, (first, second)),)
        yield Instance(lists.named("different-asked"), (), atoms, head, calls)
    elif len(unknown) == 1:

        def renamed(argument: Argument) -> Argument:
            own = f"?thence.{argument[1:]}" if is_variable(argument) else argument
            return {_X: first, _Y: second}.get(argument, own)

        for reason in reasons:
            tests = (Call(c.builtin, tuple(map(renamed, c.arguments))) for c in reason.calls)
            yield reason._replace(
                body=(*atoms, *(Atom(*map(renamed, atom)) for atom in reason.body)),
                head=(difference,),
                calls=(*calls, *tests),
            )


def _are_joined(first: Argument, second: Argument, atoms: Sequence[Atom]) -> bool:
    """If not, it takes the built-ins to keep the pairs few."""
    reached = {first}
    for _ in atoms:
        reached.update(variables(atom for atom in atoms if not reached.isdisjoint(atom)))
    return second in reached


def _runnable(calls: Sequence[Call], atoms: Sequence[Atom]) -> tuple[Call, ...]:
    bound, ready = set(variables(atoms)), dict[Call, None]()
    for _ in calls:
        ready |= dict.fromkeys(call for call in calls if is_ready(call, bound))
        bound.update(variables(call.arguments for call in ready))
    return tuple(ready)


def _given(asked: Atom, reasons: Iterable[Instance]) -> Iterator[Instance]:
    return (reason._replace(body=(asked, *reason.body)) for reason in reasons)


def _reason(name: str, body: tuple[Atom, ...], *calls: Call) -> Instance:
    return Instance(lists.named(name), (), body, (_DIFFERENCE,), calls)


def _instances(name: str, schema: Graph, unless: Term = "") -> list[Instance]:
    """Leaves out those whose first axiom is about something of the type `unless`."""
    found = (each for r in rule_set("on-demand") if r.name == name for each in instances(r, schema))
    return [each for each in found if (each.axioms[0][0], RDF.type, unless) not in schema]


def _unlinked(by_values: Instance) -> Instance:
    *values, (first, predicate, second) = by_values.body
    body = (*values, Atom(first, predicate, "?other"))
    return by_values._replace(body=body, calls=(Call(SWRLB.equal, (second, "?other")),))


def _asking_about_values(by_values: Instance) -> Instance:
    *values, (first, _, second) = by_values.body
    head = (Atom(first, _ASKED_AS_VALUES.p, second),)
    calls = (Call(THENCE.different, (first, second)),)
    return by_values._replace(body=tuple(values), head=head, calls=calls)


def _by_lists(schema: Graph) -> Iterator[Instance]:
    for group in dict.fromkeys(each.head[0].o for each in lists.different_individuals(schema)):
        body = tuple(Atom(member, lists.DIFFERENT_WITHIN, group) for member in (_X, _Y))
        yield _reason("all-different", body)


def _by_listed_classes(schema: Graph) -> Iterator[Instance]:
    """A predicate for each list gives an individual's class in it, which spares pairing them."""
    for members, _ in lists.disjoint_classes(schema):
        body = (Atom(_X, _class_among(members), "?c"), Atom(_Y, _class_among(members), "?d"))
        yield _reason(BY_CLASSES, body, Call(THENCE.different, ("?c", "?d")))


def _memberships(schema: Graph) -> Iterator[Instance]:
    for members, _ in lists.disjoint_classes(schema):
        predicate = _class_among(members)
        for kind in members:
            body, head = Atom(_X, RDF.type, kind), Atom(_X, predicate, kind)
            yield Instance(lists.named(BY_CLASSES), (), (body,), (head,))


def _class_among(classes: Sequence[Term]) -> Term:
    return f"_:thence.classAmong{text_hash(' '.join(sorted(classes))):x}"
