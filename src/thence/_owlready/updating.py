"""Put inferences into a world: as triples of an ontology, and on the objects that Python holds."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import owlready2
from owlready2.base import _universal_abbrev_2_datatype, rdf_type
from owlready2.reasoning import _apply_reasoning_results

from thence._owlready.inferences import Inferences
from thence._terms.text import Term, address_of, split_literal
from thence.errors import InconsistentError


class InconsistentWorldError(InconsistentError, owlready2.OwlReadyInconsistentOntologyError):  # type: ignore[misc]
    """Programs that were written for owlready2's reasoners catch it too."""


def update(ontology: Any, found: Inferences) -> None:
    world, context = ontology.world, int(ontology.graph.c)
    with ontology:
        kinds = dict.fromkeys([*found.parents, *found.equivalents], "class")
        _apply_reasoning_results(world, ontology, 0, found.parents, found.equivalents, kinds)
        # owlready2 would add one triple at a time, and count all of them after every 1,000.
        database = world.graph.db
        database.executemany(f"INSERT OR IGNORE INTO objs VALUES ({context}, ?, ?, ?)", found.links)
        datatypes = _Datatypes(world)
        database.executemany(
            f"""INSERT OR IGNORE INTO datas SELECT {context}, :s, :p, :o, :d
            WHERE NOT EXISTS (SELECT 1 FROM datas INDEXED BY index_datas_sp
                              WHERE s = :s AND p = :p AND o = :o)""",
            [{"s": s, "p": p, **_stored(term, datatypes)} for s, p, term in found.values],
        )
        world.graph.analyze()
        loaded = dict(world._entities)
        _retype(world, loaded, found.types)
        _forget_values(world, loaded, [*found.links, *found.values])


class _Datatypes(dict[Term, int]):
    def __init__(self, world: Any) -> None:
        self._world = world

    def __missing__(self, datatype: Term) -> int:
        return self.setdefault(datatype, self._world._abbreviate(address_of(datatype)))


def _stored(term: Term, datatypes: _Datatypes) -> dict[str, object]:
    """A literal as owlready2 keeps it: numbers as numbers, and all else as text."""
    lexical, datatype, language = split_literal(term)
    if language:
        return {"o": lexical, "d": f"@{language}"}
    kind = _universal_abbrev_2_datatype.get(datatypes[datatype])
    try:
        value = kind(lexical) if kind in (int, float) else lexical
    except ValueError:
        value = lexical
    fits = value == value and not (kind is int and len(lexical) > 18)  # SQLite has no NaN.
    return {"o": value if fits else lexical, "d": datatypes[datatype]}


def _retype(world: Any, loaded: dict[int, Any], types: dict[int, list[int]]) -> None:
    classes = {storid: world._get_by_storid(storid) for storid in set().union(*types.values())}
    with owlready2.LOADING:  # The triples are there already.
        for storid, direct in types.items():
            if isinstance(individual := loaded.get(storid), owlready2.Thing):
                old, new = individual.is_a, [classes[each] for each in direct]
                kept = [
                    each for each in old if each in new or isinstance(each, owlready2.Construct)
                ]
                if len(kept) != len(old) or any(each not in old for each in new):
                    old.reinit(kept + [each for each in new if each not in old])


def _forget_values(
    world: Any, loaded: dict[int, Any], added: Iterable[tuple[int, int, Any]]
) -> None:
    """An object remembers the values that it has been asked for."""
    pairs = defaultdict(list)
    for s, p, o in added:
        if p != rdf_type:
            pairs[p].append((s, o))
    for storid, ends in pairs.items():
        prop = world._get_by_storid(storid)
        inverse = getattr(prop, "inverse_property", None)
        backwards = [f"INVERSE_{prop.python_name}", *([inverse.python_name] if inverse else [])]
        for names, storids in zip(
            ([prop.python_name], backwards), zip(*ends, strict=True), strict=True
        ):
            for each in loaded.keys() & storids:
                if isinstance(loaded[each], owlready2.Thing):
                    for name in names:
                        vars(loaded[each]).pop(name, None)
