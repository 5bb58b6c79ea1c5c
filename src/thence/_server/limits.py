"""What one request may take."""

import os
from contextlib import suppress
from dataclasses import dataclass

from thence._stages.sizes import bytes_in
from thence.errors import InputError

LONGEST_REQUEST = 1_000_000
"""In bytes, of an address or a body."""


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
    """Here a number alone is so many bytes."""
    text = str(size).strip()
    with suppress(InputError):
        if amount := bytes_in(f"{text}B" if text[-1:].isdigit() else text):
            return int(amount)
    raise InputError(f"{size!r} is no size; write it like 500MB or 4GB")
