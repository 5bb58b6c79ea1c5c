"""Stop a single statement that derives far more than a run may store, before it fills the disk.

The statement passes a sample of its results, chosen by their hash, to a function that counts the
distinct ones. Spark's executors could not add up their counts, so there the limit binds per round.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
from sqlglot import exp

from thence._compiler.round import GAUGE, SAMPLED, gauged
from thence._engines import Engine
from thence._engines.base import BatchFunction
from thence.errors import LimitError

# With these, an estimate is too high by the margin less than once in a hundred million.
_FEWEST_SAMPLES, _MARGIN = 400, 1.3


class TooManyFactsError(Exception):
    """Its argument is the rule that would derive the most."""


class Gauge:
    def __init__(self, engine: Engine, most_facts: float) -> None:
        self._engine = engine
        self._most = _MARGIN * max(most_facts / SAMPLED, _FEWEST_SAMPLES)
        self._rules: dict[int, int] = {}
        self._is_on = engine.name == "duckdb" and most_facts < float("inf")

    def over(self, results: exp.Query) -> exp.Query:
        return gauged(results) if self._is_on else results

    @contextmanager
    def watching(self) -> Iterator[None]:
        if self._is_on:
            self._engine.define(BatchFunction(GAUGE, self._note, ("UBIGINT", "BIGINT"), "BIGINT"))
        try:
            yield
        except LimitError:
            if len(self._rules) > self._most:
                raise TooManyFactsError(Counter(self._rules.values()).most_common()[0][0]) from None
            raise

    def _note(self, hashes: pa.Array, rules: pa.Array) -> pa.Array:
        self._rules.update(zip(hashes.to_pylist(), rules.to_pylist(), strict=True))
        if len(self._rules) > self._most:
            raise LimitError("too many facts")
        return rules
