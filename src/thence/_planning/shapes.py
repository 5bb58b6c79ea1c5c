"""Split an instance into a shape, which decides its SQL, and constants, which become a table row.

`Cat(?c) -> Pet(?c)` and the cax-sco instance for `Dog subClassOf Animal` both have the shape
`?x a $0 -> ?x a $1`, so a thousand such rules are still one statement.
"""

from collections import defaultdict
from enum import StrEnum
from typing import NamedTuple

from thence._builtins import reads_lists
from thence._planning.instance import Instance
from thence._rules.model import Aggregation, Argument, Atom, Call, Pattern, is_variable, substituted
from thence._rules.standard import GUARDS
from thence._terms.ids import is_reserved
from thence._terms.text import Term
from thence._terms.vocabulary import OWL, RDF, THENCE


class Kind(StrEnum):
    JOIN = "join"
    HIERARCHY = "hierarchy"
    """One step up a closed hierarchy: what it derives need not be lifted again."""
    TYPING = "typing"
    """A domain or range, closed over superclasses: what it derives need not be lifted either."""
    TRANSITIVE = "transitive"
    EDGES = "edges"
    """From one transitive property to another, or to itself: the paths follow from the edges."""
    MERGE = "merge"
    """All `?x` that the body matches, with the other variables fixed, are the same."""
    INTERSECTION = "intersection"
    """Membership of any number of classes. Its rows have the head's class, then the body's."""
    CHECK = "check"
    """A join that serves a shape. It runs last, and sees only the facts that users see."""


class Shape(NamedTuple):
    """Arguments are variables, `rdf:type`, or the slots `$0`, `$1`... of a row."""

    kind: Kind
    body: tuple[Atom, ...]
    head: tuple[Atom, ...]
    calls: tuple[Call, ...] = ()
    spelled_by: tuple[tuple[Argument, int], ...] = ()
    """For each variable that may be a literal, the body atom whose spelling it keeps."""
    negations: tuple[Pattern, ...] = ()
    aggregations: tuple[Aggregation, ...] = ()

    @property
    def pattern(self) -> Pattern:
        return Pattern(self.body, self.calls, self.negations, self.aggregations)

    @property
    def is_monotonic(self) -> bool:
        return not (self.negations or self.aggregations)

    @property
    def is_plain(self) -> bool:
        return self.is_monotonic and not self.calls

    @property
    def reads_lists(self) -> bool:
        calls = (call for pattern in self.pattern.walk() for call in pattern.calls)
        return any(call.builtin not in GUARDS and reads_lists(call.builtin) for call in calls)

    @property
    def computes(self) -> bool:
        """Whether it may make new terms, or lose matches to errors."""
        return bool(self.aggregations) or any(call.builtin not in GUARDS for call in self.calls)


INTERSECTION = Shape(
    Kind.INTERSECTION, (Atom("?x", RDF.type, "$1"),), (Atom("?x", RDF.type, "$0"),)
)
_SUBCLASS = Shape(Kind.HIERARCHY, (Atom("?x", RDF.type, "$0"),), (Atom("?x", RDF.type, "$1"),))
_CLASS_HIERARCHY = ("cax-sco", "cax-eqc1", "cax-eqc2", "rdfs9")
_CLOSED = {
    **dict.fromkeys(("prp-spo1", "prp-eqp1", "prp-eqp2", "rdfs7"), Kind.HIERARCHY),
    **dict.fromkeys(("prp-dom", "prp-rng"), Kind.TYPING),
}
_VARIABLES = "xyzuvw"


def is_slot(argument: Argument) -> bool:
    return argument[0] == "$"


def shape_of(instance: Instance) -> tuple[Shape, tuple[Term, ...]]:
    if _climbs_classes(instance) and len(instance.body) == 1:  # Most are.
        return _SUBCLASS, (instance.body[0].o, instance.head[0].o)
    body, head = _in_standard_order(instance), instance.head
    if _is_intersection(instance):
        return INTERSECTION, (head[0].o, *sorted({atom.o for atom in body}))
    kind = _kind(instance)
    if kind is Kind.MERGE:
        body = [atom for atom in body if head[0].o not in atom]
    elif kind is Kind.TRANSITIVE:
        body.sort(key=lambda atom: atom.s != head[0].s)
    names: dict[Argument, Argument] = {head[0].s: "?x"} if kind is Kind.MERGE else {}
    constants: list[Term] = []

    def abstract(argument: Argument) -> Argument:
        if not is_variable(argument):
            constants.append(argument)
            return f"${len(constants) - 1}"
        if argument not in names:
            n = len(names)
            names[argument] = f"?{_VARIABLES[n]}" if n < len(_VARIABLES) else f"?v{n}"
        return names[argument]

    def abstract_atom(atom: Atom) -> Atom:
        s, p, o = atom
        return Atom(abstract(s), p if p == RDF.type else abstract(p), abstract(o))

    def call_order(call: Call) -> tuple[Term, list[Argument]]:
        return call.builtin, [names.get(a, "?" if is_variable(a) else a) for a in call.arguments]

    def abstract_call(call: Call) -> Call:
        """An expression is compiled to SQL, so it belongs to the shape, as does a filter's true."""
        fixed = 2 if call.builtin == THENCE.sparql else 0
        kept = (abstract(each) if is_variable(each) else each for each in call.arguments[:fixed])
        return Call(call.builtin, (*kept, *map(abstract, call.arguments[fixed:])))

    def abstract_pattern(pattern: Pattern) -> Pattern:
        atoms = tuple(map(abstract_atom, pattern.atoms))
        calls = sorted(pattern.calls, key=call_order)
        return Pattern(
            atoms,
            tuple(map(abstract_call, calls)),
            tuple(map(abstract_nested, pattern.negations)),
            tuple(map(abstract_aggregation, pattern.aggregations)),
        )

    def abstract_nested(pattern: Pattern) -> Pattern:
        atoms = sorted(dict.fromkeys(pattern.atoms), key=lambda atom: atom.p)
        return abstract_pattern(pattern._replace(atoms=tuple(atoms)))

    def abstract_aggregation(aggregation: Aggregation) -> Aggregation:
        alternatives = tuple(map(abstract_nested, aggregation.alternatives))
        aggregates = (
            each._replace(
                result=abstract(each.result),
                argument="*" if each.argument == "*" else abstract(each.argument),
            )
            for each in aggregation.aggregates
        )
        return Aggregation(tuple(map(abstract, aggregation.keys)), tuple(aggregates), alternatives)

    shaped = abstract_pattern(instance.pattern._replace(atoms=tuple(body)))
    shaped_head = tuple(map(abstract_atom, head))
    spelled_by: dict[Argument, int] = {}
    for index, atom in sorted(enumerate(body), key=lambda pair: pair[1].p):
        if is_variable(atom.o) and atom.p != RDF.type and kind is not Kind.MERGE:
            spelled_by.setdefault(names[atom.o], index)
    spellers = tuple(sorted(spelled_by.items()))
    shape = Shape(kind, shaped.atoms, shaped_head, shaped.calls, spellers, *shaped[2:])
    return shape, tuple(constants)


def _in_standard_order(instance: Instance) -> list[Atom]:
    """Order atoms by how their variables are used, so that the order they came in is lost."""
    atoms = list(dict.fromkeys(instance.body))
    if len(atoms) < 2:
        return atoms
    uses: dict[Argument, list[tuple[int, bool, int]]] = defaultdict(list)
    for side, group in enumerate((instance.head, atoms)):
        for atom in group:
            for position, argument in enumerate(atom):
                if is_variable(argument):
                    uses[argument].append((side, atom.p != RDF.type, position))
    role = {variable: sorted(found) for variable, found in uses.items()}
    return sorted(
        atoms,
        key=lambda atom: (
            [role.get(argument, []) for argument in atom],
            [argument for argument in atom if not is_variable(argument)],
        ),
    )


def _is_plain(instance: Instance) -> bool:
    """Whether it is atoms alone, and has one in its head."""
    return len(instance.head) == 1 and not any(instance.pattern[1:])


def _is_intersection(instance: Instance) -> bool:
    body, head = instance.body, instance.head
    if not _is_plain(instance) or len(set(body)) < 2 or not is_variable(head[0].s):
        return False
    return all(
        s == head[0].s and p == RDF.type and not is_variable(o) for s, p, o in (*body, *head)
    )


def _climbs_classes(instance: Instance) -> bool:
    return instance.rule.name in _CLASS_HIERARCHY and instance.rule.node is None


def _kind(instance: Instance) -> Kind:
    body, head = instance.body, instance.head
    if instance.rule.is_check:
        return Kind.CHECK
    if _climbs_classes(instance):
        return Kind.HIERARCHY
    if not _is_plain(instance):
        return Kind.JOIN
    x, p, z = head[0]
    if instance.rule.node is None and (closed := _CLOSED.get(instance.rule.name)):
        # A property below or above rdf:type crosses from one hierarchy into the other.
        crosses = is_variable(z) and (is_reserved(p) or is_reserved(body[0].p))
        return Kind.JOIN if crosses else closed
    if x == z or not is_variable(x) or not is_variable(z) or is_variable(p):
        return Kind.JOIN
    if p == OWL.sameAs:
        mirrored = set(substituted(body, {x: z, z: x})) == set(body)
        return Kind.MERGE if mirrored and not any(x in a and z in a for a in body) else Kind.JOIN
    for y in {atom.o for atom in body} - {x, z} if p != RDF.type else ():
        if is_variable(y) and set(body) == {Atom(x, p, y), Atom(y, p, z)}:
            return Kind.TRANSITIVE
    return Kind.JOIN
