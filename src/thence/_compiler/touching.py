"""Which of a rule's matches a change may have touched, through a negation or an aggregation."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from thence._algebra.joining import join
from thence._algebra.relations import Relation, only, union
from thence._compiler import atoms
from thence._compiler.parameters import Parameters, column_of
from thence._compiler.scans import View
from thence._planning.plan import Family
from thence._rules.model import Argument, Atom, Pattern, variables


def touched(family: Family, changed: View, either: View) -> list[Relation | None]:
    """Relations over the body's variables, one of which each touched match agrees with.

    None stands for all matches.
    """
    pattern, parameters = family.shape.pattern, Parameters(family)
    outer = variables([*pattern.atoms, *(each.keys for each in pattern.aggregations)])
    foci: dict[tuple[str, ...], list[Relation]] = defaultdict(list)
    for atom, context in _nested_atoms(pattern, ()):
        if changed.has_any(family.keys_of(atom)):
            links = _towards(atom, context, outer)
            needed = variables(links)
            columns = tuple(column_of(variable) for variable in outer if variable in needed)
            if not columns:
                return [None]
            scans = [
                atoms.match(link, either if n else changed, family, parameters, needed)
                for n, link in enumerate(links)
            ]
            foci[columns].append(only(join(scans), columns))
    return list(map(union, foci.values()))


def _nested_atoms(
    pattern: Pattern, context: tuple[Atom, ...]
) -> Iterator[tuple[Atom, tuple[Atom, ...]]]:
    """Each atom inside a pattern, with those that must match along with it, the outermost apart."""
    for inner in pattern.nested:
        around = (*inner.atoms, *context)
        yield from ((atom, around) for atom in inner.atoms)
        yield from _nested_atoms(inner, around)


def _towards(first: Atom, context: Sequence[Atom], outer: Sequence[Argument]) -> list[Atom]:
    """An atom, and as many of those linked to it as it takes to reach the outer variables."""
    links = [first]
    for link in links:
        own = set(variables([link]))
        links += [atom for atom in context if atom not in links and own.intersection(atom)]
    reachable = set(outer).intersection(variables(links))
    return next(
        links[:n] for n in range(1, len(links) + 1) if reachable <= set(variables(links[:n]))
    )
