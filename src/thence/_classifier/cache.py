"""HermiT's outcomes in the user's cache, by the content of the axioms."""

import json

from thence._cache import Entry
from thence._classifier.hermit import Outcome

_FORMAT = "1"
_MOST_ENTRIES = 1000


def recall(axioms: list[str], timeout: float) -> Outcome | None:
    if content := _entry(axioms).read():
        limit, status, reason, pairs = json.loads(content)
        if status != "timed out" or timeout <= limit:
            return Outcome(status, reason, tuple(map(tuple, pairs)))
    return None


def remember(axioms: list[str], timeout: float, outcome: Outcome) -> None:
    _entry(axioms).write(json.dumps([timeout, *outcome]).encode(), most_entries=_MOST_ENTRIES)


def _entry(axioms: list[str]) -> Entry:
    return Entry("classifier", _FORMAT, *axioms)
