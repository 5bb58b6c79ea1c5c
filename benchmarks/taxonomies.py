"""Seeded generators of large schemas. Each yields Turtle statements."""

from collections.abc import Iterator
from random import Random

_BRANCHES = 5
# A terminology's hierarchies, each with its share of the classes.
_PRIMITIVE = {"Structure": 0.1, "Morphology": 0.02, "Substance": 0.15, "Organism": 0.13}
_DEFINED = {
    "Finding": (0.38, {":site": "Structure", ":morphology": "Morphology", ":agent": "Organism"}),
    "Procedure": (0.22, {":directSite": "Structure", ":uses": "Substance"}),
}


def subclass_chain(classes: int) -> Iterator[str]:
    yield ":member a :C0 ."
    yield from (f":C{n} rdfs:subClassOf :C{n + 1} ." for n in range(classes))


def class_tree(classes: int) -> Iterator[str]:
    """A tree of classes, with a member for every fifth."""
    random = Random(0)
    yield from _tree("C", classes)
    yield from (f":m{n} a :C{random.randrange(classes)} ." for n in range(classes // 5))


def partonomy(classes: int) -> Iterator[str]:
    """A tree in which every second class is `partOf some` another, with two members a class."""
    random = Random(0)
    yield ":partOf a owl:ObjectProperty, owl:TransitiveProperty ."
    yield from _tree("C", classes)
    for n in range(1, classes, 2):
        yield f":C{n} rdfs:subClassOf {_some(':partOf', f':C{random.randrange(n)}')} ."
    for n in range(2 * classes):
        yield f":m{n} a :C{random.randrange(classes)} ."
        if n % 4:
            yield f":m{n} :partOf :m{n - 1} ."


def repeated_restriction(members: int) -> Iterator[str]:
    """Every member has its own copy of one restriction, as Protégé saves them."""
    yield ":mountedIn a owl:ObjectProperty . :Rack a owl:Class ."
    yield from (f":unit{n} a {_some(':mountedIn', ':Rack')} ." for n in range(members))


def terminology(classes: int) -> Iterator[str]:
    """OWL 2 EL in the shape of a medical terminology.

    Findings and procedures refine the attributes of their parents, in role groups. Half of them
    are defined by those attributes, so that classification gives them more parents.
    """
    random = Random(0)
    sizes = {name: max(int(share * classes), 1) for name, share in _PRIMITIVE.items()}
    yield ":directSite rdfs:subPropertyOf :procedureSite . :partOf a owl:TransitiveProperty ."
    for name, size in sizes.items():
        yield from _tree(name, size)
    for n in range(1, sizes["Structure"], 3):
        whole = f":Structure{random.randrange(n)}"
        yield f":Structure{n} rdfs:subClassOf {_some(':partOf', whole)} ."
    for name, (share, attributes) in _DEFINED.items():
        yield f":{name}0 a owl:Class ."
        fillers = [dict.fromkeys(attributes, 0)]
        for n in range(1, int(share * classes)):
            parent = (n - 1) // _BRANCHES
            own = dict(fillers[parent])
            for attribute in random.sample(list(attributes), random.randint(1, 2)):
                narrower = own[attribute] * _BRANCHES + random.randint(1, _BRANCHES)
                if narrower < sizes[attributes[attribute]]:
                    own[attribute] = narrower
            fillers.append(own)
            parts = [_some(p, f":{attributes[p]}{value}") for p, value in own.items() if value]
            group = _some(":group", _all_of(parts or [f":{name}0"]))
            if n % 2:
                genus = f":{name}{parent if n % 4 == 1 else 0}"
                yield f":{name}{n} a owl:Class ; owl:equivalentClass {_all_of([genus, group])} ."
            else:
                yield f":{name}{n} a owl:Class ; rdfs:subClassOf :{name}{parent}, {group} ."


def _tree(name: str, classes: int) -> Iterator[str]:
    yield f":{name}0 a owl:Class ."
    for n in range(1, classes):
        yield f":{name}{n} a owl:Class ; rdfs:subClassOf :{name}{(n - 1) // _BRANCHES} ."


def _some(link: str, filler: str) -> str:
    return f"[ a owl:Restriction ; owl:onProperty {link} ; owl:someValuesFrom {filler} ]"


def _all_of(parts: list[str]) -> str:
    return f"[ a owl:Class ; owl:intersectionOf ({' '.join(parts)}) ]" if parts[1:] else parts[0]
