"""Functions of strings, which keep a language tag where the standard says so.

https://www.w3.org/TR/sparql11-query/#func-strings
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from thence._builtins.arguments import read_number
from thence._builtins.expressions.operators import value
from thence._builtins.library import regular_expressions
from thence._builtins.library import strings as xpath
from thence._terms.datatypes.texts import Tagged
from thence._terms.text import Term, literal
from thence.errors import LimitError


def tagged(term: Term) -> Tagged:
    """A string and its language, which may be empty."""
    found = value(term)
    if isinstance(found, str):
        return Tagged(found, "")
    if isinstance(found, Tagged):
        return found
    raise ValueError(term)


def simple(term: Term) -> str:
    if not isinstance(found := value(term), str):
        raise ValueError(term)
    return found


def changed(change: Callable[[str], str], term: Term) -> Term:
    text, language = tagged(term)
    return literal(change(text), language=language)


def compatible(whole: Term, part: Term) -> tuple[str, str]:
    (text, language), (sought, sought_language) = tagged(whole), tagged(part)
    if sought_language not in ("", language):
        raise ValueError(part)
    return text, sought


def beside(cut: Callable[[str, str], str], whole: Term, part: Term) -> Term:
    text, sought = compatible(whole, part)
    return changed(lambda _: cut(text, sought), whole) if sought in text else literal("")


def substring(term: Term, *bounds: Term) -> Term:
    return changed(lambda text: xpath.substring(text, *map(read_number, bounds)), term)


def concatenate(*terms: Term) -> Term:
    parts = [tagged(term) for term in terms]
    languages = {part.language for part in parts}
    language = languages.pop() if len(languages) == 1 else None
    return literal("".join(part.text for part in parts), language=language)


def language_matches(tag: Term, wanted: Term) -> bool:
    language, prefix = simple(tag).lower(), simple(wanted).lower()
    return bool(language) if prefix == "*" else f"{language}-".startswith(f"{prefix}-")


@contextmanager
def _timed(pattern: Term) -> Iterator[None]:
    try:
        yield
    except TimeoutError:
        raise LimitError(
            f"the regular expression {pattern} takes too long on one string; "
            "look for repetition inside repetition"
        ) from None


def matches(term: Term, *arguments: Term) -> bool:
    with _timed(arguments[0]):
        return regular_expressions.matches(tagged(term).text, *map(simple, arguments))


def replace(term: Term, *arguments: Term) -> Term:
    with _timed(arguments[0]):
        return changed(
            lambda text: regular_expressions.replace(text, *map(simple, arguments)), term
        )
