"""Names that make a rule legal and yet keep it from ever firing."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from thence._rules.model import Atom, Rule
from thence._rules.printing import local_name
from thence._terms.ids import is_reserved
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import RDF, THENCE

_SHORTEST_COMPARED = 5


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
        return f"{self.rule.place}: rule {self.rule.name}: {name} {cause}; {advice}"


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


def _names(atoms: Sequence[Atom]) -> Iterator[tuple[Term, bool]]:
    """The user's own IRIs, and whether each is an argument."""
    for s, p, o in atoms:
        for term, is_argument in ((s, True), (p, False), (o, p != RDF.type)):
            is_own = is_iri(term) and not is_reserved(term) and term not in THENCE
            if is_own:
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
