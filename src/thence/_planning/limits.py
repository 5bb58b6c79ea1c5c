"""How large a schema's closure may grow."""

import math
from typing import NamedTuple

from thence.errors import LimitError

# Measured: a fact in a hierarchy and in a table, and a triple that also becomes an instance.
_BYTES_PER_FACT = 150
_BYTES_PER_TRIPLE = 700


class Limits(NamedTuple):
    facts: float = math.inf
    memory: float = math.inf
    """In bytes."""

    def check(self, facts: int, triples: int) -> None:
        if facts > self.facts:
            limit = f"{self.facts:,} derived facts (max_facts)"
        elif facts * _BYTES_PER_FACT + triples * _BYTES_PER_TRIPLE > self.memory:
            limit = f"{self.memory / 1e6:,.0f} MB (memory)"
        else:
            return
        raise LimitError(
            f"closing the schema reached the limit of {limit}. Every class is related to all "
            "that are above it, so a deep hierarchy has a large closure: raise the limit"
        )


UNLIMITED = Limits()
