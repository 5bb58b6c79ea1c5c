"""What the statements of `random_graphs` mean, by the slowest method there is.

It imports nothing of Thence. Every rule is tried on every fact until nothing is new, and facts are
copied across `sameAs`. A term is written as the tests' listings write it.
"""

from decimal import Decimal
from itertools import count

from tests.random_graphs import EX

TYPE, SAME = "rdf:type", "owl:sameAs"
_WORDS = {"a": TYPE, "=": SAME}
_LITERALS = {
    **{digit: f'"{digit}"^^xsd:integer' for digit in "123"},
    "2.0": '"2.0"^^xsd:decimal',
}


def _number(term):
    return Decimal(term.split('"')[1]) if "^^" in term else None


def _value(term):
    return term if _number(term) is None else _number(term)


def _plus_one(term):
    datatype = "decimal" if term.endswith("decimal") else "integer"
    return _number(term) is not None and f'"{int(_number(term)) + 1}"^^xsd:{datatype}'


def _text(term):
    return term.startswith(":") and f'"{EX}{term[1:]}"'


def _is_between(term, low, high):
    return _number(term) is not None and low < _number(term) < high


def _holds(test):
    return lambda match: [match] if test(match) else []


def _binds(variable, compute):
    return lambda match: [{**match, variable: compute(match)}] if compute(match) else []


# Each statement as rules: a body and a head, and perhaps what to do with a match in between.
MEANINGS = {
    "{a} a {A} .": ["-> {a} a {A}"],
    "{a} {p} {b} .": ["-> {a} {p} {b}"],
    "{a} {m} {v} .": ["-> {a} {m} {v}"],
    "{a} owl:sameAs {b} .": ["-> {a} = {b}"],
    "{a} owl:differentFrom {b} .": [],
    "{a} {p} [ a {A} ] .": ["-> {a} {p} {new}, {new} a {A}"],
    "{A} rdfs:subClassOf {B} .": ["?x a {A} -> ?x a {B}"],
    "{A} owl:equivalentClass {B} .": ["?x a {A} -> ?x a {B}", "?x a {B} -> ?x a {A}"],
    "{p} rdfs:subPropertyOf {q} .": ["?x {p} ?y -> ?x {q} ?y"],
    "{m} rdfs:subPropertyOf {n} .": ["?x {m} ?y -> ?x {n} ?y"],
    "{p} rdfs:domain {A} .": ["?x {p} ?y -> ?x a {A}"],
    "{p} rdfs:range {A} .": ["?x {p} ?y -> ?y a {A}"],
    "{m} rdfs:range xsd:integer .": [],
    "{p} owl:inverseOf {q} .": ["?x {p} ?y -> ?y {q} ?x", "?x {q} ?y -> ?y {p} ?x"],
    "{p} a owl:SymmetricProperty .": ["?x {p} ?y -> ?y {p} ?x"],
    "{p} a owl:TransitiveProperty .": ["?x {p} ?y, ?y {p} ?z -> ?x {p} ?z"],
    "{p} a owl:FunctionalProperty .": ["?x {p} ?y, ?x {p} ?z -> ?y = ?z"],
    "{p} a owl:InverseFunctionalProperty .": ["?y {p} ?x, ?z {p} ?x -> ?y = ?z"],
    "{p} owl:propertyChainAxiom ({q} {r}) .": ["?x {q} ?y, ?y {r} ?z -> ?x {p} ?z"],
    "{A} owl:hasKey ({m}) .": ["?x a {A}, ?x {m} ?v, ?y {m} ?v, ?y a {A} -> ?x = ?y"],
    "{A} owl:equivalentClass [ owl:intersectionOf ({B} {C}) ] .": [
        "?x a {A} -> ?x a {B}, ?x a {C}",
        "?x a {B}, ?x a {C} -> ?x a {A}",
    ],
    "[ owl:unionOf ({B} {C}) ] rdfs:subClassOf {A} .": [
        "?x a {B} -> ?x a {A}",
        "?x a {C} -> ?x a {A}",
    ],
    "[ owl:oneOf ({a} {b}) ] rdfs:subClassOf {A} .": ["-> {a} a {A}, {b} a {A}"],
    "[ owl:onProperty {p} ; owl:someValuesFrom {B} ] rdfs:subClassOf {A} .": [
        "?x {p} ?y, ?y a {B} -> ?x a {A}"
    ],
    "{A} rdfs:subClassOf [ owl:onProperty {p} ; owl:allValuesFrom {B} ] .": [
        "?x a {A}, ?x {p} ?y -> ?y a {B}"
    ],
    "{A} owl:equivalentClass [ owl:onProperty {p} ; owl:hasValue {a} ] .": [
        "?x a {A} -> ?x {p} {a}",
        "?x {p} {a} -> ?x a {A}",
    ],
    "{A} owl:equivalentClass [ owl:onProperty {m} ; owl:hasValue {v} ] .": [
        "?x a {A} -> ?x {m} {v}",
        "?x {m} {v} -> ?x a {A}",
    ],
    "{A} rdfs:subClassOf [ owl:onProperty {p} ; owl:maxCardinality 1 ] .": [
        "?x a {A}, ?x {p} ?y, ?x {p} ?z -> ?y = ?z"
    ],
    "{A} owl:disjointWith {B} .": [],
    "{A} owl:sameAs {B} .": ["-> {A} = {B}"],
    "[ a owl:AllDifferent ; owl:members ({a} {b} {c}) ] .": [],
    "{A}(?x) -> {B}(?x)": ["?x a {A} -> ?x a {B}"],
    "{A}(?x) ^ {p}(?x, ?y) -> {B}(?y) ^ {q}(?y, ?x)": [
        "?x a {A}, ?x {p} ?y -> ?y a {B}, ?y {q} ?x"
    ],
    "{p}(?x, ?y) ^ {q}(?y, ?z) -> {r}(?x, ?z)": ["?x {p} ?y, ?y {q} ?z -> ?x {r} ?z"],
    "{p}(?x, ?y) ^ {q}(?y, ?z) ^ {r}(?z, ?x) -> {p}(?y, ?x)": [
        "?x {p} ?y, ?y {q} ?z, ?z {r} ?x -> ?y {p} ?x"
    ],
    "{p}(?x, {a}) -> {q}({b}, ?x)": ["?x {p} {a} -> {b} {q} ?x"],
    "{p}(?x, ?y) ^ sameAs(?x, ?y) -> {A}(?x)": ["?x {p} ?x -> ?x a {A}"],
    "{A}(?x) ^ {p}(?x, ?y) ^ {q}(?x, ?y) -> sameAs(?x, ?y)": [
        "?x a {A}, ?x {p} ?y, ?x {q} ?y -> ?x = ?y"
    ],
    "{m}(?x, ?v) ^ {n}(?y, ?v) -> {p}(?x, ?y)": ["?x {m} ?v, ?y {n} ?v -> ?x {p} ?y"],
    "{m}(?x, ?v) ^ swrlb:greaterThan(?v, 1) -> {A}(?x)": [
        ("?x {m} ?v -> ?x a {A}", _holds(lambda m: _is_between(m["?v"], 1, 99)))
    ],
    "{m}(?x, ?v) ^ swrlb:lessThan(?v, 4) ^ swrlb:add(?w, ?v, 1) -> {n}(?x, ?w)": [
        (
            "?x {m} ?v -> ?x {n} ?w",
            _binds("?w", lambda m: _is_between(m["?v"], 0, 4) and _plus_one(m["?v"])),
        )
    ],
    "{m}(?x, ?v) ^ swrlb:add(?w, ?v, 1) ^ {n}(?y, ?w) -> {p}(?x, ?y)": [
        (
            "?x {m} ?v, ?y {n} ?w -> ?x {p} ?y",
            _holds(lambda m: _plus_one(m["?v"]) and _value(_plus_one(m["?v"])) == _value(m["?w"])),
        )
    ],
    "{m}(?x, ?v) ^ xsd:integer(?v) -> {A}(?x)": [
        ("?x {m} ?v -> ?x a {A}", _holds(lambda m: _number(m["?v"]) is not None))
    ],
    "-> {A}({a})": ["-> {a} a {A}"],
    "{A}(?x) -> sameAs({a}, {b})": ["?x a {A} -> {a} = {b}"],
    "{p}(?x, ?y) ^ {p}(?z, ?y) ^ swrlb:notEqual(?x, ?z) -> {q}(?x, ?z)": [
        ("?x {p} ?y, ?z {p} ?y -> ?x {q} ?z", _holds(lambda m: m["?x"] != m["?z"]))
    ],
    "{p}(?x, ?y) ^ swrlb:equal(?y, {a}) -> {A}(?x)": ["?x {p} {a} -> ?x a {A}"],
    "{p}(?x, ?y) ^ sameAs(?y, ?z) ^ swrlb:notEqual(?y, ?z) -> {A}(?x)": [
        ("?x {p} ?y, ?y = ?z -> ?x a {A}", _holds(lambda m: m["?y"] != m["?z"]))
    ],
    "RULE {{ ?x a {A} }} WHERE {{ ?x {p} ?y FILTER(STR(?y) = STR({a})) }}": [
        "?x {p} {a} -> ?x a {A}"
    ],
    "RULE {{ ?x a {A} }} WHERE {{ ?x {p} ?y FILTER(?x != ?y) }}": [
        ("?x {p} ?y -> ?x a {A}", _holds(lambda m: m["?x"] != m["?y"]))
    ],
    "RULE {{ ?x {m} ?s }} WHERE {{ ?x a {A} SET(?s := STR(?x)) }}": [
        ("?x a {A} -> ?x {m} ?s", _binds("?s", lambda m: _text(m["?x"])))
    ],
    "RULE {{ ?x {q} ?z }} WHERE {{ ?x a {A} SET(?y := IRI(STR({a}))) ?y {p} ?z }}": [
        "?x a {A}, {a} {p} ?z -> ?x {q} ?z"
    ],
    "RULE {{ ?x a {A} }} WHERE {{ ?x {m} ?v FILTER(STR(?v) = '02') }}": [
        ("?x {m} ?v -> ?x a {A}", _holds(lambda m: m["?v"].startswith('"02"')))
    ],
    "RULE {{ ?x a {A} }} WHERE {{ ?x {m} ?v FILTER(DATATYPE(?v) = xsd:decimal) }}": [
        ("?x {m} ?v -> ?x a {A}", _holds(lambda m: m["?v"].endswith("decimal")))
    ],
}
_EQUALITY = [
    "?x = ?y -> ?y = ?x",
    "?x = ?y, ?x ?p ?o -> ?y ?p ?o",
    "?x = ?y, ?s ?p ?x -> ?s ?p ?y",
]


def _atoms(text):
    words = [atom.split() for atom in text.split(",") if atom.strip()]
    return [tuple(_WORDS.get(w) or _LITERALS.get(w, w) for w in atom) for atom in words]


def _matches(atoms, facts, match):
    if not atoms:
        yield match
        return
    for fact in facts.get(atoms[0][1], facts[None] if atoms[0][1][0] == "?" else ()):
        extended = dict(match)
        for argument, term in zip(atoms[0], fact, strict=True):
            wanted = extended.setdefault(argument, term) if argument[0] == "?" else argument
            if _value(wanted) != _value(term):
                break
        else:
            yield from _matches(atoms[1:], facts, extended)


def closure(statements):
    """The triples, or None if a statement has no meaning here."""
    if any(statement.template not in MEANINGS for statement in statements):
        return None
    numbers = count()
    texts = [(text, None) for text in _EQUALITY]
    for statement in statements:
        for meaning in MEANINGS[statement.template]:
            text, then = (meaning, None) if isinstance(meaning, str) else meaning
            texts.append((text.format(**statement.slots, new=f"_:{next(numbers)}"), then))
    rules = [(*map(_atoms, text.split("->")), then or (lambda m: [m])) for text, then in texts]
    facts, size = set(), None
    while size != len(facts):
        size, index = len(facts), {None: list(facts)}
        for fact in facts:
            index.setdefault(fact[1], []).append(fact)
        for body, head, then in rules:
            for match in (m for found in _matches(body, index, {}) for m in then(found)):
                facts.update(tuple(match.get(each, each) for each in atom) for atom in head)
    return about_names(" ".join(fact) for fact in facts)


def about_names(lines):
    """The triples that both sides speak of: those of the data's own terms."""
    return {
        line
        for line in lines
        for s, p, o in [line.split(maxsplit=2)]
        if s[0] == ":" and o[0] in ':"' and (p[0] == ":" or p == TYPE or (p == SAME and s != o))
    }
