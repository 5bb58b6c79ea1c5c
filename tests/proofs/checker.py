"""Replay proofs against the input files, with no code of the search, the planner or the compiler.

The standard rules come from the `.rules` files by a reader of its own, and the rules over lists
and equality are stated below. SWRL rules are read from the inputs' triples, and the common
built-ins are worked out in `built_ins.py`.

It does trust Thence to parse the files, to give literals their values, to classify, and to run
any other built-in. Those have tests of their own.
"""

import os
import re
from functools import cached_property
from hashlib import sha256
from itertools import combinations, product
from pathlib import Path

import thence
from tests.proofs import built_ins
from thence._builtins import by_position, solve
from thence._classifier import classify
from thence._formats.reading import read_triples
from thence._terms.datatypes import DATATYPES, is_ill_typed, read_range, value_term
from thence._terms.graph import Graph
from thence._terms.text import is_literal, literal
from thence._terms.vocabulary import OWL, RDF, RDFS, STANDARD_PREFIXES, SWRL, XSD

_DIFFERENT_VALUES = "<urn:thence:differentValues>"
_MORE_RULES = """
eq-ref: -> ?x owl:sameAs ?x .
eq-sym: ?x owl:sameAs ?y -> ?y owl:sameAs ?x .
eq-trans: ?x owl:sameAs ?y, ?y owl:sameAs ?z -> ?x owl:sameAs ?z .
eq-rep-s: ?s owl:sameAs ?t, ?s ?p ?o -> ?t ?p ?o .
eq-rep-p: ?p owl:sameAs ?q, ?s ?p ?o -> ?s ?q ?o .
eq-rep-o: ?o owl:sameAs ?t, ?s ?p ?o -> ?s ?p ?t .
dt-eq: ?s ?p ?o -> ?s ?p ?o .
thing: -> ?x a owl:Thing .
rdfs4: -> ?x a rdfs:Resource .
"""


def _term(word):
    if word == "a":
        return RDF.type
    if word[0] == "?":
        return word
    prefix, _, name = word.partition(":")
    if name:
        return f"<{STANDARD_PREFIXES[prefix]}{name}>"
    return literal(word, XSD.integer if word.isdigit() else XSD.boolean)


def _atoms(text):
    """Each atom as its alternatives. A guard only narrows a rule, and is left out."""
    atoms = (atom.split() for atom in text.split(",") if "(" not in atom)
    return [
        [
            tuple(map(_term, (o, p[1:], s) if p[0] == "^" else (s, p, o)))
            for p in predicates.split("|")
        ]
        for s, predicates, o in (atom for atom in atoms if len(atom) == 3)
    ]


def _standard_rules():
    files = Path(thence.__file__).parent.glob("_rules/sets/*.rules")
    text = re.sub("#.*", "", "".join(map(Path.read_text, files))) + _MORE_RULES
    rules = {}
    for name, body, head in re.findall(r"([\w-]+):\s(.*?)->(.*?) \.\n", text, re.DOTALL):
        for premises in product(*_atoms(body)):
            rules.setdefault(name, []).append((premises, [a for (a,) in _atoms(head)], []))
    return rules


_STANDARD = _standard_rules()


def _a(member, kind):
    return member, RDF.type, kind


def _over_list(name, owner, predicate, members):
    """The rules of one name that a list gives, each without the list's own triples."""
    pairs = [(a, b) for i, a in enumerate(members) for j, b in enumerate(members) if i != j]
    is_union = predicate in (OWL.unionOf, OWL.disjointUnionOf)
    is_disjoint = predicate in (OWL.disjointUnionOf, OWL.AllDisjointClasses)
    if name == "cls-int1" and predicate == OWL.intersectionOf:
        yield [_a("?x", member) for member in members], [_a("?x", owner)]
    elif name == "scm-int" and predicate == OWL.intersectionOf:
        yield [], [(owner, RDFS.subClassOf, member) for member in members]
    elif name == "scm-uni" and is_union:
        yield [], [(member, RDFS.subClassOf, owner) for member in members]
    elif name == "cls-oo" and predicate == OWL.oneOf:
        yield [], [_a(member, owner) for member in members]
    elif name == "prp-spo2" and predicate == OWL.propertyChainAxiom:
        body = [(f"?{n}", link, f"?{n + 1}") for n, link in enumerate(members)]
        yield body, [("?0", owner, f"?{len(members)}")]
    elif name == "prp-key" and predicate == OWL.hasKey:
        keys = [(x, key, f"?{n}") for n, key in enumerate(members) for x in ("?x", "?y")]
        yield [_a("?x", owner), _a("?y", owner), *keys], [("?x", OWL.sameAs, "?y")]
    elif name == "cax-adc" and is_disjoint:
        yield from (([_a("?x", a), _a("?x", b)], []) for a, b in pairs)
    elif name == "prp-adp" and predicate == OWL.AllDisjointProperties:
        yield from (([("?x", a, "?y"), ("?x", b, "?y")], []) for a, b in pairs)
    elif name in ("eq-diff2", "eq-diff3") and predicate == OWL.AllDifferent:
        yield from (([], []) for a, b in pairs if a == b)
    elif name == "all-different" and predicate == OWL.AllDifferent:
        yield [], [(a, OWL.differentFrom, b) for a, b in pairs]
    elif name == "different-classes" and is_disjoint:
        for a, b in pairs:
            yield [_a("?x", a), _a("?y", b)], [("?x", OWL.differentFrom, "?y")]
    elif name == "disjoint-complement" and is_disjoint:
        for a, b in pairs:
            for complement in _complements("?c", b):
                yield [complement], [(a, RDFS.subClassOf, "?c")]
    elif name == "union-remainder" and is_union:
        for member in members:
            others = {f"?{n}": m for n, m in enumerate(dict.fromkeys(members)) if m != member}
            for axioms in product(*(_complements(*other) for other in others.items())):
                yield [*axioms, _a("?x", owner), *(_a("?x", c) for c in others)], [_a("?x", member)]


def _complements(first, second):
    return (first, OWL.complementOf, second), (second, OWL.complementOf, first)


def _list_rules(name, premises):
    """The premises must open with an axiom and the whole of its list."""
    typed = bool(premises) and premises[0][1] == RDF.type
    if len(premises) <= typed:
        return
    owner, predicate, cell = premises[typed]
    if typed:
        if premises[0][0] != owner or predicate not in (OWL.members, OWL.distinctMembers):
            return
        predicate = premises[0][2]
    members, used = [], typed + 1
    while cell != RDF.nil:
        links = premises[used : used + 2]
        if [link[:2] for link in links] != [(cell, RDF.first), (cell, RDF.rest)]:
            return
        members.append(links[0][2])
        cell, used = links[1][2], used + 2
    for body, head in _over_list(name, owner, predicate, members):
        yield [*premises[:used], *body], head, []


def _counting_rule(premises, of_literals):
    (node, predicate, count), qualifier = premises[0], premises[2]
    values = [f"?{n}" for n in range(int(count.split('"')[1]))]
    body = [(node, predicate, count), (node, OWL.onProperty, "?p")]
    facts = [("?x", "?p", value) for value in values]
    if predicate != OWL.minCardinality:
        assert predicate == OWL.minQualifiedCardinality
        assert qualifier[1] in (OWL.onClass, OWL.onDataRange)
        body.append((node, qualifier[1], "?c"))
        facts += [_a(value, "?c") for value in values]
    pairs = list(combinations(values, 2))
    if of_literals:
        return body + facts, [_a("?x", node)], [(_DIFFERENT_VALUES, *pair) for pair in pairs]
    return body + facts + [(a, OWL.differentFrom, b) for a, b in pairs], [_a("?x", node)], []


def _unify(patterns, facts, binding):
    """Literals compare by value."""
    if list(map(len, patterns)) != list(map(len, facts)):
        return None
    binding = dict(binding)
    for pattern, fact in zip(patterns, facts, strict=True):
        for argument, term in zip(pattern, fact, strict=True):
            wanted = binding.setdefault(argument, term) if argument[0] == "?" else argument
            if value_term(wanted) != value_term(term):
                return None
    return binding


def _applies(rule, premises, uses, conclusion):
    body, head, calls = rule
    binding = _unify([*body, *calls], [*premises, *uses], {})
    if binding is None or conclusion is None:
        return binding is not None and not head
    return any(_unify([atom], [conclusion], binding) is not None for atom in head)


class Checker:
    """It reads each file once, so make one for each state of the inputs."""

    def __init__(self, locations):
        self._asserted = {str(location): _read(str(location)) for location in locations}
        self._hashes = {f: sha256(Path(f).read_bytes()).hexdigest() for f in self._asserted}
        self._swrl = {}
        self.rules_seen = set()

    def check(self, proof, conclusion=None):
        """A conclusion of None is a clash."""
        steps = proof["steps"]
        assert steps[0]["fact"] == (conclusion and list(conclusion))
        reached = {0}
        for number, step in enumerate(steps):
            assert step["id"] == number
            assert number in reached, "a step is not needed"
            assert all(premise > number for premise in step["premises"]), "it may be circular"
            assert step["fact"] or number == 0
            reached.update(step["premises"])
            premises = [tuple(steps[premise]["fact"]) for premise in step["premises"]]
            assert self._is_valid(step, premises), f"{step} does not follow from {premises}"
            self.rules_seen.add(step["rule"])

    def _is_valid(self, step, premises):
        fact, name = step["fact"] and tuple(step["fact"]), step["rule"]
        if step["kind"] == "asserted":
            files = {f: self._hashes[f] for f, triples in self._asserted.items() if fact in triples}
            named = {source["location"]: source["sha256"] for source in step["sources"]}
            return bool(files) and named == files and not premises
        if step["kind"] == "classifier":
            return fact in self._classified
        uses = [(use["name"], *use["arguments"]) for use in step.get("builtins", ())]
        if not all(self._holds(builtin, arguments) for builtin, *arguments in uses):
            return False
        if step["origin"] in self._asserted:
            rules = self._swrl_rules(step["origin"], name)
        elif name in ("dt-type1", "dt-type2", "dt-diff", "dt-not-type", "rdfs1"):
            return _holds_of_datatypes(name, fact, premises)
        elif name == "min-n":
            rules = [_counting_rule(premises, of_literals=bool(uses))]
        elif name == "different-literals":
            [(body, head, _)] = _STANDARD[name]
            rules = [(body, head, [(_DIFFERENT_VALUES, "?v", "?w")])]
        elif name == "rdfs-axioms" and premises:
            is_member = re.fullmatch(rf"<{RDF.address}_[1-9]\d*>", premises[0][1])
            return is_member and fact == _a(premises[0][1], RDFS.ContainerMembershipProperty)
        else:
            rules = [*_STANDARD.get(name, ()), *_list_rules(name, premises)]
        return any(_applies(rule, premises, uses, fact) for rule in rules)

    def _holds(self, builtin, arguments):
        own = built_ins.holds(builtin, arguments, self._lists)
        return solve(builtin, arguments, self._lists) if own is None else own

    @cached_property
    def _graph(self):
        return Graph(sorted(set().union(*self._asserted.values())))

    @cached_property
    def _classified(self):
        return classify(self._graph, mode="always", timeout=120).triples

    @cached_property
    def _lists(self):
        firsts = self._graph.with_predicate(RDF.first)
        return {cell: (first, self._graph.value(cell, RDF.rest)) for cell, _, first in firsts}

    def _swrl_rules(self, location, name):
        if location not in self._swrl:
            graph = Graph(sorted(self._asserted[location]))
            nodes = [node for node, _, _ in graph.with_predicate(SWRL.head)]
            self._swrl[location] = [(graph.objects(n, RDFS.label), _swrl(graph, n)) for n in nodes]
        return [
            rule
            for labels, rule in self._swrl[location]
            if not any(label != '""' for label in labels) or any(name in label for label in labels)
        ]


def _read(location):
    """With blank nodes named as a store names them."""
    digest = sha256(os.fsencode(location)).hexdigest()
    alone, stored = f"_:d{digest[:8]}", f"_:b{digest[:12]}"
    return {
        tuple(term.replace(alone, stored) if term[0] == "_" else term for term in triple)
        for triple in read_triples(location)
    }


def _swrl(graph, node):
    def argument(term):
        is_variable = _a(term, SWRL.Variable) in graph or term.startswith("<urn:swrl")
        return "?" + re.split("[#/:]", term[:-1])[-1] if is_variable else term

    def atoms(part):
        found, calls = [], []
        for atom in graph.members(graph.value(node, part) or RDF.nil):
            about = {predicate: value for _, predicate, value in graph.about(atom)}
            if builtin := about.get(SWRL.builtin):
                arguments = list(map(argument, graph.members(about[SWRL.arguments])))
                calls.append((builtin, *by_position(builtin, arguments)))
                continue
            first = argument(about[SWRL.argument1])
            if kind := about.get(SWRL.classPredicate) or about.get(SWRL.dataRange):
                found.append(_a(first, kind))
                continue
            is_same = _a(atom, SWRL.SameIndividualAtom) in graph
            equality = OWL.sameAs if is_same else OWL.differentFrom
            predicate = about.get(SWRL.propertyPredicate, equality)
            found.append((first, predicate, argument(about[SWRL.argument2])))
        return list(dict.fromkeys(found)), list(dict.fromkeys(calls))

    (body, tests), (head, more_tests) = atoms(SWRL.body), atoms(SWRL.head)
    return body, head, tests + more_tests


def _holds_of_datatypes(name, fact, premises):
    """A data range is read from the premises alone."""
    if name in ("dt-type1", "rdfs1"):
        return fact[0] in DATATYPES and fact == _a(fact[0], RDFS.Datatype)
    if name == "dt-diff":
        ((first, predicate, second),) = premises
        differ = value_term(first) != value_term(second)
        return fact is None and predicate == OWL.sameAs and differ and is_literal(first)
    if name == "dt-not-type" and is_ill_typed(premises[0][2]):
        return fact is None
    value, predicate, node = fact or premises[0]
    data_range = read_range(Graph(premises), node, with_own=True)
    is_so = data_range.contains(value) if fact else data_range.excludes(value)
    return predicate == RDF.type and is_so and name == ("dt-type2" if fact else "dt-not-type")
