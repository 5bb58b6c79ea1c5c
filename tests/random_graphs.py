"""Random axioms, rules and data over a few names, so that cycles and equalities are common.

Each function takes a `random.Random` and gives one statement. `write` puts statements in a file.
"""

EX = "http://example.org/"
PREFIXES = f"""\
@prefix : <{EX}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix swrlb: <http://www.w3.org/2003/11/swrlb#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""

_NAMES = {
    **dict.fromkeys("ABC", (":A", ":B", ":C", ":D")),
    **dict.fromkeys("pqr", (":p", ":q", ":r")),
    **dict.fromkeys("abc", (":a", ":b", ":c", ":d", ":e", ":f")),
    **dict.fromkeys("mn", (":m", ":n")),
    "v": ["1", "2", "3", '"02"^^xsd:int', "2.0", '"x"'],
}

_FACTS = {
    "{a} a {A} .": 6,
    "{a} {p} {b} .": 12,
    "{a} {m} {v} .": 4,
    "{a} owl:sameAs {b} .": 1,
    "{a} owl:differentFrom {b} .": 0.3,
    "{a} {p} [ a {A} ] .": 1,
}
_AXIOMS = {
    "{A} rdfs:subClassOf {B} .": 4,
    "{A} owl:equivalentClass {B} .": 1,
    "{p} rdfs:subPropertyOf {q} .": 2,
    "{m} rdfs:subPropertyOf {n} .": 1,
    "{p} rdfs:domain {A} .": 2,
    "{p} rdfs:range {A} .": 2,
    "{m} rdfs:range xsd:integer .": 0.5,
    "{p} owl:inverseOf {q} .": 1,
    "{p} a owl:SymmetricProperty .": 1,
    "{p} a owl:TransitiveProperty .": 4,
    "{p} a owl:FunctionalProperty .": 0.7,
    "{p} a owl:InverseFunctionalProperty .": 0.5,
    "{p} owl:propertyChainAxiom ({q} {r}) .": 2,
    "{A} owl:hasKey ({m}) .": 0.7,
    "{A} owl:equivalentClass [ owl:intersectionOf ({B} {C}) ] .": 2,
    "[ owl:unionOf ({B} {C}) ] rdfs:subClassOf {A} .": 1,
    "[ owl:oneOf ({a} {b}) ] rdfs:subClassOf {A} .": 0.5,
    "[ owl:onProperty {p} ; owl:someValuesFrom {B} ] rdfs:subClassOf {A} .": 2,
    "{A} rdfs:subClassOf [ owl:onProperty {p} ; owl:allValuesFrom {B} ] .": 2,
    "{A} owl:equivalentClass [ owl:onProperty {p} ; owl:hasValue {a} ] .": 1,
    "{A} owl:equivalentClass [ owl:onProperty {m} ; owl:hasValue {v} ] .": 1,
    "{A} rdfs:subClassOf [ owl:onProperty {p} ; owl:maxCardinality 1 ] .": 0.5,
    "{A} owl:disjointWith {B} .": 0.5,
    "{A} owl:sameAs {B} .": 0.2,
    "owl:Thing rdfs:subClassOf {A} .": 0.2,
    "{p} rdfs:subPropertyOf rdfs:subClassOf . {A} {p} {B} .": 0.2,
    "[ a owl:AllDifferent ; owl:members ({a} {b} {c}) ] .": 0.4,
}
_RULES = {
    "{A}(?x) -> {B}(?x)": 1,
    "{A}(?x) ^ {p}(?x, ?y) -> {B}(?y) ^ {q}(?y, ?x)": 2,
    "{p}(?x, ?y) ^ {q}(?y, ?z) -> {r}(?x, ?z)": 2,
    "{p}(?x, ?y) ^ {q}(?y, ?z) ^ {r}(?z, ?x) -> {p}(?y, ?x)": 1,
    "{p}(?x, {a}) -> {q}({b}, ?x)": 1,
    "{p}(?x, ?y) ^ sameAs(?x, ?y) -> {A}(?x)": 0.5,
    "{p}(?x, ?y) ^ differentFrom(?x, ?y) -> {A}(?x)": 0.5,
    "{A}(?x) ^ {p}(?x, ?y) ^ {q}(?x, ?y) -> sameAs(?x, ?y)": 0.4,
    "{m}(?x, ?v) ^ {n}(?y, ?v) -> {p}(?x, ?y)": 1,
    "{m}(?x, ?v) ^ swrlb:greaterThan(?v, 1) -> {A}(?x)": 1,
    "{m}(?x, ?v) ^ swrlb:lessThan(?v, 4) ^ swrlb:add(?w, ?v, 1) -> {n}(?x, ?w)": 2,
    "{m}(?x, ?v) ^ swrlb:add(?w, ?v, 1) ^ {n}(?y, ?w) -> {p}(?x, ?y)": 1,
    "{m}(?x, ?v) ^ xsd:integer(?v) -> {A}(?x)": 0.5,
    "-> {A}({a})": 0.5,
    "{A}(?x) -> sameAs({a}, {b})": 0.4,
    "{p}(?x, ?y) ^ {p}(?z, ?y) ^ swrlb:notEqual(?x, ?z) -> {q}(?x, ?z)": 1.5,
    "{p}(?x, ?y) ^ swrlb:equal(?y, {a}) -> {A}(?x)": 1,
    "{p}(?x, ?y) ^ sameAs(?y, ?z) ^ swrlb:notEqual(?y, ?z) -> {A}(?x)": 1,
}
_NAME_TESTS = {
    "RULE {{ ?x a {A} }} WHERE {{ ?x {p} ?y FILTER(STR(?y) = STR({a})) }}": 1,
    "RULE {{ ?x a {A} }} WHERE {{ ?x {p} ?y FILTER(?x != ?y) }}": 1,
    "RULE {{ ?x {m} ?s }} WHERE {{ ?x a {A} SET(?s := STR(?x)) }}": 1,
    "RULE {{ ?x {q} ?z }} WHERE {{ ?x a {A} SET(?y := IRI(STR({a}))) ?y {p} ?z }}": 1,
    "RULE {{ ?x a {A} }} WHERE {{ ?x {m} ?v FILTER(STR(?v) = '02') }}": 1,
    "RULE {{ ?x a {A} }} WHERE {{ ?x {m} ?v FILTER(DATATYPE(?v) = xsd:decimal) }}": 1,
}


class Statement(str):
    """It knows the `template` and the `slots` that it was made from."""


def fact(random):
    return _filled(random, _FACTS)


def axiom(random):
    return _filled(random, _AXIOMS)


def rule(random):
    """For a `.swrl` file."""
    return _filled(random, _RULES)


def name_test(random):
    """For a `.srl` file: a rule that looks at how a term is named or spelled."""
    return _filled(random, _NAME_TESTS)


def write(path, statements):
    prefixes = PREFIXES
    if path.suffix == ".srl":
        prefixes = PREFIXES.replace("@prefix", "PREFIX").replace(" .\n", "\n")
    path.write_text(prefixes + "".join(f"{statement}\n" for statement in statements))
    return path


def _filled(random, templates):
    (template,) = random.choices(list(templates), list(templates.values()))
    slots = {slot: random.choice(names) for slot, names in _NAMES.items()}
    statement = Statement(template.format(**slots))
    statement.template, statement.slots = template, slots
    return statement
