"""The Arrow batch functions behind `calls`. On Spark they are pickled and sent to the executors."""

from collections import defaultdict
from collections.abc import Mapping

import pyarrow as pa

from thence._builtins.model import Builtin, Constants, Lists
from thence._builtins.registry import lookup
from thence._terms.text import Term

Solutions = list[str] | list[None]

_REMEMBERED_CHARACTERS = 50_000_000
_ERROR = [None]


class Solver:
    """Answers requests: a built-in and its arguments, a line each, and empty where free."""

    def __init__(self, lists: Lists, registered: Mapping[Term, Builtin]) -> None:
        self._lists = lists
        self._registered = registered
        self._known: dict[str | None, Solutions] = {}
        self._characters = 0

    def solve(self, requests: pa.Array) -> pa.Array:
        if isinstance(requests, pa.ChunkedArray):
            requests = requests.combine_chunks()
        encoded = requests.dictionary_encode(null_encoding="encode")
        distinct = encoded.dictionary.to_pylist()
        # Engines call from several threads, so a full memory is replaced and never cleared.
        if self._characters > _REMEMBERED_CHARACTERS:
            self._known, self._characters = {}, 0
        known = self._known
        known.update(self._answers([request for request in distinct if request not in known]))
        solutions = pa.array([known[request] for request in distinct], pa.list_(pa.string()))
        return solutions.take(encoded.indices)

    def _answers(self, requests: list[str | None]) -> dict[str | None, Solutions]:
        from thence._builtins.solving import solve_calls

        answers: dict[str | None, Solutions] = {None: _ERROR}
        groups: dict[tuple[Term, tuple[bool, ...]], dict[str, Constants]] = defaultdict(dict)
        for request in filter(None, requests):
            iri, *arguments = request.split("\n")
            groups[iri, tuple(map(bool, arguments))][request] = [a or None for a in arguments]
        for (iri, _), calls in groups.items():
            builtin = self._registered.get(iri) or lookup(iri)
            outcomes = solve_calls(builtin, list(calls.values()), self._lists)
            for request, rows in zip(calls, outcomes, strict=True):
                solutions = ["\n".join(row) for row in rows or ()]
                answers[request] = _ERROR if rows is None else solutions
                self._characters += len(request) + sum(map(len, solutions))
        return answers


def value_terms(terms: pa.Array) -> pa.Array:
    import pyarrow.compute as pc

    from thence._terms.datatypes.batch import literal_values

    return pc.coalesce(literal_values(terms)[0], terms)
