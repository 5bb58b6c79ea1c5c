"""Time a whole process, and find its peak memory."""

import json
import math
import os
import signal
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from resource import RUSAGE_SELF, getrusage
from statistics import median
from tempfile import TemporaryFile
from threading import Event, Thread, Timer
from typing import Any

import psutil

from benchmarks.peers import DONE

ROOT = Path(__file__).parent.parent
_REFUSED = 4


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float
    output: Any
    """The JSON that the process printed."""
    over_limit: bool = False
    """Whether it was stopped, for its time or its memory."""
    refusal: str = ""
    """What Thence said, if one of its own limits ended the run."""

    def __str__(self) -> str:
        return f"over {self.seconds:.0f} s" if self.over_limit else f"{self.seconds:.2f} s"


def measure(
    command: Sequence[object],
    limit: float,
    environment: Mapping[str, str] | None = None,
    *,
    most_megabytes: float = math.inf,
    may_refuse: bool = False,
) -> Measure:
    """The clock stops when the process ends, or earlier if it prints the line `done`."""
    with TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            cwd=ROOT,
            env={**os.environ, **(environment or {})},
            start_new_session=True,
        )
        timer = Timer(limit, _kill, [process])
        memory = _MemoryWatch(process.pid, most_megabytes * 2**20, lambda: _kill(process))
        timer.start()
        try:
            lines, stopped = [], None
            for line in process.stdout or ():
                if line.strip() == DONE:
                    stopped = time.perf_counter()
                    timer.cancel()
                    memory.stop()
                else:
                    lines.append(line)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = (stopped or time.perf_counter()) - started
        finally:
            timer.cancel()
            memory.stop()
            _kill(process)
        # A child's high-water mark starts at its parent's, so only a higher one is its own.
        is_own = not stopped and usage.ru_maxrss > getrusage(RUSAGE_SELF).ru_maxrss
        megabytes = max(memory.peak / 2**20, usage.ru_maxrss / 2**10 if is_own else 0)
        if status and (seconds >= limit or megabytes > most_megabytes):
            return Measure(min(seconds, limit), megabytes, None, over_limit=True)
        if status:
            errors.seek(0)
            if may_refuse and os.waitstatus_to_exitcode(status) == _REFUSED:
                return Measure(seconds, megabytes, None, refusal=errors.readlines()[-1].strip())
            raise RuntimeError(f"{command[:4]} failed:\n{errors.read()[-3000:]}")
    return Measure(seconds, megabytes, json.loads("".join(lines) or "null"))


def median_of(measures: Sequence[Measure]) -> Measure:
    seconds = median(each.seconds for each in measures)
    megabytes = max(each.megabytes for each in measures)
    return replace(measures[-1], seconds=seconds, megabytes=megabytes)


def _kill(process: subprocess.Popen[str]) -> None:
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


class _MemoryWatch(Thread):
    """Samples the resident memory of a process together with its children, such as a JVM."""

    def __init__(self, pid: int, most: float, on_excess: Callable[[], None]) -> None:
        super().__init__(daemon=True)
        self.peak, self._most, self._on_excess = 0, most, on_excess
        self._process, self._stopped = psutil.Process(pid), Event()
        self.start()

    def run(self) -> None:
        while not self._stopped.wait(0.25):
            with suppress(psutil.Error):
                family = [self._process, *self._process.children(recursive=True)]
                self.peak = max(self.peak, sum(each.memory_info().rss for each in family))
            if self.peak > self._most:
                self._on_excess()

    def stop(self) -> None:
        self._stopped.set()
