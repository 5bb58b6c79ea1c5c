"""Queries run in processes of their own, since only a process can be stopped wherever it is."""

import os
import subprocess
import sys
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from threading import Event
from typing import Any, BinaryIO

import anyio
import psutil

from thence._server.jobs import IDLE_SECONDS, Job, Rows, Written
from thence._server.limits import Limits, in_bytes
from thence.errors import LimitError, ServiceError, ThenceError

Reply = Rows | tuple[Written, BinaryIO]

_WATCH_SECONDS = 0.05
_START_SECONDS = 120
_MOST_KEPT = 0.75
"""A process that holds more than this share of its memory is not given another query."""


class ClientLeftError(ServiceError):
    pass


class Pool:
    """Processes start when they are needed."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._turns = anyio.Semaphore(limits.queries_at_once)
        self._threads = anyio.CapacityLimiter(limits.queries_at_once)
        self._idle: list[_Process] = []

    async def answer(self, job: Job, departure: Callable[[], Awaitable[None]]) -> Reply:
        """`departure` returns when the client has left."""
        left = Event()
        outcome: Reply | ThenceError = ClientLeftError("the client left")

        async def watch() -> None:
            await departure()
            left.set()
            tasks.cancel_scope.cancel()

        async with anyio.create_task_group() as tasks:
            tasks.start_soon(watch)
            try:
                outcome = await self._in_turn(job, left)
            except ThenceError as error:
                outcome = error
            tasks.cancel_scope.cancel()
        if isinstance(outcome, ThenceError):
            raise outcome
        return outcome

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()

    async def _in_turn(self, job: Job, left: Event) -> Reply:
        with anyio.move_on_after(self.limits.timeout) as waiting:
            await self._turns.acquire()
        if waiting.cancelled_caught:
            raise LimitError(
                f"other queries kept the server busy for {self.limits.timeout:g} s: try again"
            )
        try:
            return await anyio.to_thread.run_sync(self._run, job, left, limiter=self._threads)
        finally:
            left.set()  # A server that shuts down cancels this task, but not its thread.
            self._turns.release()

    def _run(self, job: Job, left: Event) -> Reply:
        process = self._take()
        try:
            reply = process.answer(job, left)
        except BaseException:
            process.stop()
            raise
        if process.memory > _MOST_KEPT * in_bytes(self.limits.memory):
            process.stop()
        else:
            self._idle.append(process)
        if isinstance(reply, ThenceError):
            raise reply
        return reply

    def _take(self) -> "_Process":
        with suppress(IndexError):
            while not (process := self._idle.pop()).is_usable:
                process.stop()
            return process
        return _Process(self.limits)


class _Process:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._output = Path(mkdtemp(prefix="thence-query-"), "answer")
        self._connection, theirs = Pipe()
        environment = {
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            "TMPDIR": str(self._output.parent),  # What the engine spills goes with this folder.
            "OPENBLAS_NUM_THREADS": "1",
        }
        with theirs:
            self._process = psutil.Popen(
                [sys.executable, "-P", "-m", "thence._server.worker", str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                env=os.environ | environment,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        self._last_used: float | None = None

    @property
    def memory(self) -> int:
        try:
            return int(self._process.memory_info().rss)
        except psutil.Error:
            return 0

    @property
    def is_usable(self) -> bool:
        is_about_to_end = time.monotonic() - (self._last_used or 0) > 0.9 * IDLE_SECONDS
        return self._process.poll() is None and not is_about_to_end

    def answer(self, job: Job, left: Event) -> Reply | ThenceError:
        """An error that is returned, and not raised, leaves the process fit for another query."""
        if self._last_used is None:
            self._ask((os.getpid(), self._limits, self._output), left, _START_SECONDS)
        reply: Written | Rows | ThenceError = self._ask(job, left, self._limits.timeout)
        self._last_used = time.monotonic()
        try:
            return (reply, self._output.open("rb")) if isinstance(reply, Written) else reply
        finally:
            self._output.unlink(missing_ok=True)

    def stop(self) -> None:
        with suppress(psutil.Error):
            self._process.kill()
        self._process.wait()
        self._connection.close()
        rmtree(self._output.parent, ignore_errors=True)

    def _ask(self, message: object, left: Event, seconds: float) -> Any:
        deadline, memory = time.monotonic() + seconds, self._limits.memory
        try:
            self._connection.send(message)
            while not self._connection.poll(_WATCH_SECONDS):
                if left.is_set():
                    raise ClientLeftError("the client left")
                if time.monotonic() > deadline:
                    raise LimitError(
                        f"the query was stopped after {seconds:g} s: narrow it, or raise --timeout"
                    )
                if self.memory > in_bytes(memory):
                    raise LimitError(
                        f"the query needs more memory than {memory}: narrow it, or raise --memory"
                    )
            return self._connection.recv()
        except (EOFError, OSError) as error:
            raise ServiceError("the query's process ended: the server's log says why") from error
