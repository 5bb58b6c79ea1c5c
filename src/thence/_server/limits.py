"""What one request may take."""

import os
import re
from dataclasses import dataclass

from thence.errors import InputError

LONGEST_REQUEST = 1_000_000
"""In bytes, of an address or a body."""

_SIZE = re.compile(r"(\d+(?:\.\d+)?) *(?:([KMGT])(i?))?B?", re.IGNORECASE)


@dataclass(frozen=True)
class Limits:
    timeout: float = 60
    """Seconds that a query may run, and also that it may wait for its turn."""
    memory: str = "2GB"
    max_result: str = "256MB"
    workers: int | None = None

    def __post_init__(self) -> None:
        if not 0 < self.timeout < float("inf"):
            raise InputError(f"the timeout is {self.timeout}: give a number of seconds above 0")
        if self.workers is not None and self.workers < 1:
            raise InputError(f"{self.workers} workers can answer nothing: give 1 or more")
        for size in (self.memory, self.max_result):
            in_bytes(size)

    @property
    def queries_at_once(self) -> int:
        return self.workers or min(max(os.cpu_count() or 1, 4), 8)


def in_bytes(size: str) -> int:
    match = _SIZE.fullmatch(str(size).strip())
    if not match or not float(match[1]):
        raise InputError(f"{size!r} is no size; write it like 500MB or 4GB")
    power = "KMGT".index(match[2].upper()) + 1 if match[2] else 0
    return int(float(match[1]) * (1024 if match[3] else 1000) ** power)
