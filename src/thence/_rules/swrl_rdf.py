"""Reads SWRL's RDF form, with the liberties that the tools which save it take."""

import re
from collections import Counter

from thence._builtins import is_builtin
from thence._rules.model import Argument, Atom, Call
from thence._rules.printing import brief_text, local_name
from thence._terms.graph import Graph
from thence._terms.ids import text_hash
from thence._terms.text import Term, is_blank, is_iri, is_literal, literal, split_literal
from thence._terms.vocabulary import (
    OWL,
    QUERY,
    RDF,
    RDFS,
    SQWRL,
    SWRL,
    SWRLA,
    SWRLB,
    SWRLX,
    TEMPORAL,
    XSD,
    Namespace,
)
from thence.errors import InputError

VARIABLE_NAMESPACE = "urn:swrl:var#"
EQUALITY_ATOMS = {
    OWL.sameAs: SWRL.SameIndividualAtom,
    OWL.differentFrom: SWRL.DifferentIndividualsAtom,
}

_VARIABLES = (Namespace(VARIABLE_NAMESPACE), Namespace("urn:swrl#"))
_BUILTIN_LIBRARIES = (SWRLB, SQWRL, Namespace("http://swrl.stanford.edu/ontologies/built-ins/"))
_OTHER_DATATYPES = {
    RDFS.Literal,
    RDF.PlainLiteral,
    RDF.langString,
    RDF.XMLLiteral,
    RDF.HTML,
    OWL.real,
    OWL.rational,
}


def is_standard_datatype(term: Term) -> bool:
    return term in XSD or term in _OTHER_DATATYPES


def swrl_nodes(graph: Graph) -> set[Term]:
    described = [*graph.with_predicate(SWRL.body), *graph.with_predicate(SWRL.head)]
    return {*graph.subjects(RDF.type, SWRL.Imp), *(node for node, _, _ in described)}


def names_builtin(term: Term) -> bool:
    """Whether the term is a built-in, or is meant as one: a misspelt name is still no property."""
    if term in TEMPORAL and re.match("has[A-Z]|[A-Z]", local_name(term)):
        return False  # The library comes with classes and properties.
    return any(term in library for library in _BUILTIN_LIBRARIES) or is_builtin(term)


def read_swrl(graph: Graph, node: Term) -> tuple[list[Atom | Call], list[Atom | Call]]:
    """A rule's body and head as they are written, not yet checked."""
    body, head = (_atoms(graph, node, part) for part in (SWRL.body, SWRL.head))
    if body and not graph.objects(node, SWRL.head):
        raise InputError("it has no swrl:head; for a constraint, give it the empty list")
    names = _variable_names(graph, body + head)
    body, head = ([_renamed(atom, names) for atom in atoms] for atoms in (body, head))
    return [_seeded(a, body + head) for a in body], [_seeded(a, body + head) for a in head]


def _seeded(atom: Atom | Call, rule: list[Atom | Call]) -> Atom | Call:
    """Each swrlx:makeOWLThing makes individuals that no other call in any rule makes."""
    if not isinstance(atom, Call) or atom.builtin != SWRLX.makeOWLThing or not atom.arguments:
        return atom
    individual, *values = atom.arguments
    # The labels of blank nodes depend on where the file is.
    parts = sorted(re.sub("'_:[^']*'", "", repr(tuple(each))) for each in rule)
    seed = literal(f"{text_hash(repr((individual, parts))):x}")
    return Call(atom.builtin, (individual, seed, *values))


def is_disabled(graph: Graph, node: Term) -> bool:
    return any(
        is_literal(flag) and split_literal(flag).lexical.strip().lower() in ("false", "0")
        for flag in graph.objects(node, SWRLA.isRuleEnabled)
    )


def _atoms(graph: Graph, node: Term, part: Term) -> list[Atom | Call]:
    if not graph.objects(node, part):
        return []
    head = _only(graph, node, part, "it")
    if (head, RDF.type, SWRL.AtomList) in graph and len(graph.about(head)) == 1:
        return []  # Protégé 3 leaves an empty list as a bare swrl:AtomList.
    return [
        _atom(graph, member, f"atom {place} of its {local_name(part)}")
        for place, member in enumerate(graph.members(head), 1)
    ]


def _atom(graph: Graph, node: Term, where: str) -> Atom | Call:
    """An atom's kind follows from its properties, since tools misspell or omit its type."""

    def only(predicate: Term) -> Term:
        return _only(graph, node, predicate, where)

    def named(predicate: Term) -> Term:
        if is_literal(value := only(predicate)):
            raise InputError(f"{where} has the literal {value} as its {brief_text(predicate)}")
        return value

    if graph.objects(node, SWRL.builtin):
        return _call(named(SWRL.builtin), tuple(graph.members(only(SWRL.arguments))))
    for predicate in (SWRL.classPredicate, SWRL.dataRange):
        if graph.objects(node, predicate):
            name, member = named(predicate), only(SWRL.argument1)
            return _call(name, (member,)) if names_builtin(name) else Atom(member, RDF.type, name)
    if graph.objects(node, SWRL.propertyPredicate):
        name, s, o = named(SWRL.propertyPredicate), only(SWRL.argument1), only(SWRL.argument2)
        if is_blank(name):
            inverse = graph.value(name, OWL.inverseOf)
            if inverse is None or not is_iri(inverse):
                raise InputError(f"{where} has a property that is neither named nor an inverse")
            return Atom(o, inverse, s)
        return _call(name, (s, o)) if names_builtin(name) else Atom(s, name, o)
    for predicate, kind in EQUALITY_ATOMS.items():
        if (node, RDF.type, kind) in graph:
            return Atom(only(SWRL.argument1), predicate, only(SWRL.argument2))
    raise InputError(
        f"{where} has no swrl:classPredicate, swrl:propertyPredicate, swrl:dataRange or "
        "swrl:builtin, and is no sameAs or differentFrom atom"
    )


def _call(name: Term, arguments: tuple[Term, ...]) -> Atom | Call:
    """Protégé may save `sameAs` and `differentFrom` as built-ins, in any namespace at hand."""
    if name in QUERY:
        return Call(SQWRL[local_name(name)], arguments)
    equality = OWL[local_name(name)] if is_iri(name) else None
    if equality in EQUALITY_ATOMS and len(arguments) == 2 and not is_builtin(name):
        return Atom(arguments[0], equality, arguments[1])
    return Call(name, arguments)


def _only(graph: Graph, node: Term, predicate: Term, where: str) -> Term:
    values = graph.objects(node, predicate)
    if len(values) != 1:
        raise InputError(f"{where} needs one {brief_text(predicate)}, and has {len(values)}")
    return values[0]


def _variable_names(graph: Graph, atoms: list[Atom | Call]) -> dict[Term, Argument]:
    """A variable is called by its local name, with a number if another has taken that."""
    terms = {t for atom in atoms for t in (atom.arguments if isinstance(atom, Call) else atom[::2])}
    stems = {
        term: re.sub(r"\W", "_", local_name(term)) if is_iri(term) else "v"
        for term in sorted(terms)
        if (term, RDF.type, SWRL.Variable) in graph or any(term in space for space in _VARIABLES)
    }
    names: dict[Term, Argument] = {}
    taken, uses = set(stems.values()), Counter[str]()
    for term, stem in stems.items():
        uses[stem] += 1
        name = stem
        while uses[stem] > 1 and name in taken:
            name = f"{stem}_{uses[stem]}" if name == stem else f"{name}_"
        taken.add(name)
        names[term] = f"?{name}"
    return names


def _renamed(atom: Atom | Call, names: dict[Term, Argument]) -> Atom | Call:
    if isinstance(atom, Call):
        return atom.substituted(names)
    return Atom(names.get(atom.s, atom.s), atom.p, names.get(atom.o, atom.o))
