"""One program per peer or baseline. Each reasons over the files it is given, and calls `report`."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

DONE = "done"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
_STANDARD = re.compile(r"http://www\.w3\.org/(1999/02|2000/01|2001/XMLSchema|2002/07|2003/11)")


@cache
def stop_clock() -> None:
    print(DONE, flush=True)


def report(triples: Iterable[tuple[str | None, str | None, str | None]]) -> None:
    """Stop the clock, and only then count the result. A term is its address, or None if no IRI."""
    stop_clock()
    print(json.dumps(census(triples)))


def census(triples: Iterable[tuple[str | None, str | None, str | None]]) -> Counter[str]:
    """Named individuals' assertions, by class or property. Reasoners differ only in the rest."""
    keys = (o if p == TYPE else p for s, p, o in triples if s and not _STANDARD.match(s))
    return Counter(key for key in keys if key and not _STANDARD.match(key))


def address(term: str) -> str | None:
    return term[1:-1] if term.startswith("<") else None
