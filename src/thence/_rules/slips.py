"""Names that make a rule legal and yet keep it from ever firing."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from thence._builtins import is_builtin
from thence._rules.model import Atom, Rule
from thence._rules.printing import local_name
from thence._terms.graph import Graph
from thence._terms.ids import is_reserved, term_id
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import OWL, RDF, RDFS, SWRLB, THENCE

_SHORTEST_COMPARED = 5
_OF_CLASSES = (RDFS.subClassOf, OWL.equivalentClass, OWL.intersectionOf, OWL.unionOf)
_OF_PROPERTIES = (RDFS.subPropertyOf, OWL.equivalentProperty, OWL.inverseOf, OWL.onProperty)


class Suspect(NamedTuple):
    """A name that the other rules do not account for. It is a slip if no triple has it either."""

    term: Term
    rule: Rule
    is_argument: bool
    is_read: bool

    def warning(self, known: Collection[Term]) -> str:
        """Empty for a name that is only concluded, unless it is one letter from a known one."""
        name = local_name(self.term)
        guess = _nearest(self.term, known, 0.75 if self.is_read else 0.85)
        if self.is_read and not (guess or self.is_argument) and is_builtin(SWRLB[name]):
            return f"{_place(self.rule)}: {name} occurs nowhere else; did you mean swrlb:{name}?"
        if not self.is_read and not (guess and _is_typo(name, local_name(guess))):
            return ""
        if guess and local_name(guess) == name:  # Only the namespaces differ.
            name = self.term
        elif guess:
            guess = local_name(guess)
        if self.is_argument:
            cause = "is read as a constant, since it is no swrl:Variable, and occurs nowhere else"
            advice = "for a variable, declare it one in RDF, or put ? before it in text"
        else:
            cause, advice = "occurs nowhere else", "check its spelling and its prefix"
        advice = f"did you mean {guess}?" if guess else advice
        return f"{_place(self.rule)}: {name} {cause}; {advice}"


def suspects(rules: Sequence[Rule]) -> list[Suspect]:
    statements = {(rule.node, term) for rule in rules for term, _ in _names(rule.body + rule.head)}
    uses = Counter(term for _, term in statements)
    concluded = {term for rule in rules for term, _ in _names(rule.head)}
    introduced = {
        term for rule in rules for term in dict(_names(rule.head)).keys() - dict(_names(rule.body))
    }
    found: dict[Term, Suspect] = {}
    for rule in rules:
        read = dict(_names(rule.body))
        for term, is_argument in (dict(_names(rule.head)) | read).items():
            if term not in read:
                is_suspect = uses[term] == 1 and not is_argument
            elif is_argument:  # Rules share their variables, and a head repeats its body's.
                is_suspect = term not in introduced
            else:
                is_suspect = uses[term] == 1 and term not in concluded
            if is_suspect:
                found.setdefault(term, Suspect(term, rule, is_argument, term in read))
    return list(found.values())


def misused(
    rules: Sequence[Rule], graph: Graph, classes: Collection[int], properties: Collection[int]
) -> Iterator[str]:
    """A property that a body reads as a class, or the reverse. The ids are those in the data."""
    concluded = {_predicate(atom) for rule in rules for atom in rule.head}
    for rule in rules:
        for term, as_class in dict.fromkeys(map(_predicate, rule.body)):
            if not _is_own(term) or (term, as_class) in concluded:
                continue
            own, other = (classes, properties) if as_class else (properties, classes)
            if term_id(term) in other and term_id(term) not in own:
                if as_class and not _is_punned(graph, term, _OF_CLASSES):
                    yield f"{_place(rule)}: {local_name(term)} is a property; give it two arguments"
                elif not as_class and not _is_punned(graph, term, _OF_PROPERTIES):
                    yield f"{_place(rule)}: {local_name(term)} is a class; give it one argument"


def meant_instead(term: Term, known: Collection[Term]) -> Term | None:
    """A known name that differs by a typo, or only in its namespace."""
    guess, name = _nearest(term, known, 0.85), local_name(term)
    is_alike = guess and (local_name(guess) == name or _is_typo(name, local_name(guess)))
    return guess if is_alike else None


def _place(rule: Rule) -> str:
    return f"{rule.place}: rule {rule.name}"


def _predicate(atom: Atom) -> tuple[Term, bool]:
    return (atom.o, True) if atom.p == RDF.type else (atom.p, False)


def _is_punned(graph: Graph, term: Term, axioms: Sequence[Term]) -> bool:
    return any(graph.objects(term, p) or graph.subjects(p, term) for p in axioms)


def _is_own(term: Term) -> bool:
    return is_iri(term) and not is_reserved(term) and term not in THENCE


def _names(atoms: Sequence[Atom]) -> Iterator[tuple[Term, bool]]:
    """The user's own IRIs, and whether each is an argument."""
    for s, p, o in atoms:
        for term, is_argument in ((s, True), (p, False), (o, p != RDF.type)):
            if _is_own(term):
                yield term, is_argument


def _nearest(term: Term, known: Collection[Term], cutoff: float) -> Term | None:
    from difflib import get_close_matches

    by_name = {local_name(other): other for other in sorted(known) if other != term}
    close = get_close_matches(local_name(term), by_name, n=1, cutoff=cutoff)
    return by_name[close[0]] if close else None


def _is_typo(name: str, other: str) -> bool:
    """`Parent` and `parent`, or `level1` and `level2`, are meant to differ."""
    letters = ["".join(filter(str.isalpha, each)).lower() for each in (name, other)]
    is_close = len(name) >= _SHORTEST_COMPARED and abs(len(name) - len(other)) <= 1
    return is_close and letters[0] != letters[1]
