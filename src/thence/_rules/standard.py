"""The built-in rule sets, read from `sets/`.

A rule is `name: atom, atom -> atom, atom .`, and `false` is the empty head. A predicate may be
`p|q|^r`, which gives one rule for each choice, `^r` with subject and object swapped.
`test(?x ?y)` is one of the GUARDS.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path

from thence._rules.model import Argument, Atom, Call, Rule, is_variable
from thence._terms.datatypes import DATATYPES
from thence._terms.text import Term, iri, literal
from thence._terms.vocabulary import RDF, STANDARD_PREFIXES, THENCE, XSD

PROFILES = {"owl-rl": ("owl-rl", "beyond-rl"), "rdfs": ("rdfs",), "none": ()}
GUARDS = frozenset({THENCE.literal, THENCE.unreserved, THENCE.different, THENCE.same})
"""Tests that a term's id alone can answer."""

CLASSIFIER = Rule("classifier", (), (), origin="HermiT")
EQUALITY = Rule("eq-rep", (), ())
"""The two sources of facts that have no body of their own."""

_W3C_NAME = re.compile(r"(eq|prp|cls|cax|dt|scm)-|rdf")


def profile_rules(profile: str) -> list[Rule]:
    return [rule for name in PROFILES[profile] for rule in rule_set(name)]


@cache
def rule_set(name: str) -> tuple[Rule, ...]:
    text = (Path(__file__).parent / "sets" / f"{name}.rules").read_text()
    statements = re.sub(r"#.*", "", text).split(" .\n")
    return tuple(
        rule for statement in statements if statement.strip() for rule in _parse(statement)
    )


def standard_rule(
    name: str, body: tuple[Atom, ...], head: tuple[Atom, ...], calls: tuple[Call, ...] = ()
) -> Rule:
    return Rule(name, body, head, calls, origin="W3C" if _W3C_NAME.match(name) else "Thence")


def _parse(statement: str) -> Iterator[Rule]:
    name, rest = statement.strip().split(":", 1)
    body, head = (
        [atom.strip() for atom in side.split(",") if atom.strip() not in ("", "false")]
        for side in rest.split("->")
    )
    tests = (atom.removesuffix(")").split("(") for atom in body if "(" in atom)
    calls = tuple(Call(THENCE[test], tuple(arguments.split())) for test, arguments in tests)
    conclusions = tuple(choice for atom in head for choice in _choices(atom))
    for premises in product(*(_choices(atom) for atom in body if "(" not in atom)):
        yield standard_rule(name, premises, conclusions, calls)


def _choices(atom: str) -> list[Atom]:
    s, predicates, o = atom.split()
    return [
        Atom(*map(_argument, (o, p[1:], s) if p.startswith("^") else (s, p, o)))
        for p in predicates.split("|")
    ]


def _argument(word: str) -> Argument:
    if word.startswith("?"):
        return word
    if word == "a":
        return RDF.type
    if ":" not in word:
        return literal(word, XSD.integer if word.isdigit() else XSD.boolean)
    prefix, name = word.split(":")
    return iri(STANDARD_PREFIXES[prefix] + name)


def vocabulary() -> set[Term]:
    """The terms that built-in rules name, which every dictionary holds from the start."""
    names = ("on-demand", *(name for names in PROFILES.values() for name in names))
    atoms = (atom for name in names for rule in rule_set(name) for atom in rule.body + rule.head)
    return {
        argument for atom in atoms for argument in atom if not is_variable(argument)
    } | DATATYPES
