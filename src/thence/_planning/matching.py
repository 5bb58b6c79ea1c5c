"""Match a rule's schema atoms against the schema, in memory.

A match is one flat tuple: the rule's own arguments, then the triple that each atom matched. A large
ontology has millions, and `itemgetter` makes triples of them with no Python run for each.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from thence._planning.instance import Instance
from thence._planning.schema import is_schema
from thence._rules.model import Argument, Atom, Rule, is_variable
from thence._terms.datatypes import value_term
from thence._terms.graph import Graph
from thence._terms.text import Term, Triple, is_literal

Match = tuple[Term, ...]


class _Matches(NamedTuple):
    rows: list[Match]
    places: dict[Argument, int]
    """Where in a row each argument's term is. A variable that is still free stands for itself."""
    bound: frozenset[Argument]

    def getter(self, atom: Atom) -> Callable[[Match], Triple]:
        return itemgetter(*(self.places[argument] for argument in atom))

    def is_free(self, argument: Argument) -> bool:
        return is_variable(argument) and argument not in self.bound


def schema_atoms(atoms: Iterable[Atom]) -> list[Atom]:
    return [atom for atom in atoms if is_schema(atom.p, atom.o)]


def instances(rule: Rule, schema: Graph) -> Iterator[Instance]:
    atoms = schema_atoms(rule.body)
    for found in _matches(rule, atoms, schema, None):

        def filled(some: Sequence[Atom], found: _Matches = found) -> Iterable[tuple[Atom, ...]]:
            columns = [map(Atom._make, map(found.getter(atom), found.rows)) for atom in some]
            return zip(*columns, strict=True) if some else [()] * len(found.rows)

        body = [atom for atom in rule.body if atom not in atoms]
        start = len(found.rows[0]) - 3 * len(atoms)
        for row, rest, head in zip(found.rows, filled(body), filled(rule.head), strict=True):
            terms = iter(row[start:])
            yield Instance(
                rule, tuple(zip(terms, terms, terms, strict=True)), rest, head, rule.calls
            )


def conclusions(rule: Rule, schema: Graph, new: Graph | None = None) -> Iterator[Triple]:
    """What a schema rule derives in one step. Given `new`, by using one of its triples."""
    for found in _matches(rule, rule.body, schema, new):
        for atom in rule.head:
            yield from map(found.getter(atom), found.rows)


def _matches(
    rule: Rule, atoms: Sequence[Atom], schema: Graph, new: Graph | None
) -> Iterator[_Matches]:
    arguments = tuple(dict.fromkeys(a for atom in rule.body + rule.head for a in atom))
    start = _Matches([arguments], {a: n for n, a in enumerate(arguments)}, frozenset())
    if not atoms:
        yield from [start] if new is None else []
    elif all(schema.count(atom.p) for atom in atoms):
        for first in range(1 if new is None else len(atoms)):
            found = _extended(start, atoms[first], schema if new is None else new)
            rest = [*atoms[:first], *atoms[first + 1 :]]
            while found.rows and rest:
                # A subject has few objects, but an object may have a great many subjects.
                atom = min(rest, key=lambda a: (found.is_free(a.s), found.is_free(a.o)))
                rest.remove(atom)
                found = _extended(found, atom, schema)
            if found.rows:
                yield found


def _extended(found: _Matches, atom: Atom, graph: Graph) -> _Matches:
    rows, places, bound = found
    s, p, o = places[atom.s], atom.p, places[atom.o]
    free_subject, free_object = found.is_free(atom.s), found.is_free(atom.o)
    if is_literal(atom.o):
        value = value_term(atom.o)
        graph = Graph(t for t in graph.with_predicate(p) if value_term(t[2]) == value)
        free_object = True
    width = len(rows[0])
    if free_subject and free_object:
        rows = [row + triple for row in rows for triple in graph.with_predicate(p)]
    elif free_subject:
        rows = [(*row, other, p, row[o]) for row in rows for other in graph.subjects(p, row[o])]
    elif free_object:
        rows = [(*row, row[s], p, other) for row in rows for other in graph.objects(row[s], p)]
    else:
        rows = [row + triple for row in rows if (triple := (row[s], p, row[o])) in graph]
    return _Matches(rows, {**places, atom.s: width, atom.o: width + 2}, bound | {atom.s, atom.o})
