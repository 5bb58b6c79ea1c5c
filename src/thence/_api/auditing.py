"""The verbs that account for a store. They return what the commands print with `--json`."""

import os
from typing import Any, Literal, cast

from thence._api.inputs import Location
from thence._store.store import At, Store
from thence.errors import InputError, NotFoundError


def explain(
    s: str, p: str, o: str, store: Location, *, at: At = None, life: bool = False
) -> dict[str, Any]:
    """The proof of a fact, or why it does not hold. `life` adds its comings and goings.

    A term is an IRI, a prefixed name, a literal as in Turtle, or an rdflib term. Raises
    NotFoundError if no kept version holds the fact; its `explanation` says what the fact lacks.
    """
    from thence._audit.explaining import explain_fact
    from thence._audit.why_not import why_not_lines

    found = explain_fact(
        Store(os.fspath(store)), list(map(term_word, (s, p, o))), at, with_life=life
    )
    if not found["holds"] and not found["life"]:
        error = NotFoundError("\n".join(why_not_lines(found)))
        error.explanation = dict(found)
        raise error
    return cast(dict[str, Any], found)


def history(store: Location) -> list[dict[str, Any]]:
    """The record of every run, failed and empty ones too, oldest first."""
    return cast(list[dict[str, Any]], Store(os.fspath(store)).records())


def diff(
    start: At,
    end: At,
    store: Location,
    *,
    only: Literal["asserted", "inferred"] | None = None,
    limit: int | None = None,
) -> dict[str, Any]:
    """What was added and retracted from one version or time to another. Version 0 is empty.

    `limit` bounds how many added, and how many retracted, triples are listed. All are counted.
    """
    from thence._audit.changes import Comparison

    if only not in (None, "asserted", "inferred"):
        raise InputError(f"only is {only!r}: choose asserted or inferred")
    if limit is not None and (not isinstance(limit, int) or limit < 0):
        raise InputError(f"limit is {limit!r}: give a whole number, 0 or more")
    with Comparison(Store(os.fspath(store)), start, end, only) as comparison:
        return cast(dict[str, Any], comparison.diff(limit))


def term_word(term: Any) -> str:
    if hasattr(term, "n3"):
        from thence._terms.rdflib_nodes import from_node

        return from_node(term)
    if not isinstance(term, str):
        raise InputError(f"{term!r} is no term: give text, as in Turtle, or an rdflib term")
    return term
