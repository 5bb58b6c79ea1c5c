"""The Python environment that does a task's work: the task's own, or another one.

Another environment runs this module as a program, for as long as the task lasts. Calls go to its
standard input, and log records and results come back on its standard output, all pickled. So no
secret is on a command line or in a file, and the program ends when its task does, however it ends.
"""

import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, NoReturn, ParamSpec, TypeVar

from thence._version import __version__
from thence.errors import InputError, ServiceError, ThenceError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

logger = logging.getLogger("thence")

# It says which Thence it has before it imports more, which another release may not have.
_PROGRAM = f"""
import sys
try:
    from thence._version import __version__ as release
except ImportError:
    release = "none"
sys.stdout.buffer.write(b"thence " + release.encode() + b"\\n")
sys.stdout.flush()
if release == {__version__!r}:
    from {__name__} import serve
    serve()
"""
_STOP_SECONDS = 5

interruptions: list[Callable[[], object]] = []
"""What stops this process's work elsewhere, such as its queries on Spark, if the task is killed."""


class Environment:
    """The task's own process."""

    def call(
        self,
        function: Callable[Arguments, Result],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Result:
        """The function is a module's, and takes and returns values that can be pickled.

        Airflow's side imports that module too, so the function imports what is not in the standard
        library, and the module does not.
        """
        try:
            return function(*arguments, **keywords)
        except ModuleNotFoundError as error:
            raise _incomplete(error) from None

    def interrupt(self) -> None:
        for interruption in interruptions:
            interruption()

    def close(self) -> None:
        """Nothing was started."""


class OtherEnvironment(Environment):
    def __init__(self, python: str) -> None:
        self._python = python
        self._process: subprocess.Popen[bytes] | None = None

    def call(
        self,
        function: Callable[Arguments, Result],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Result:
        process = self._process or self._start()
        assert process.stdin and process.stdout
        with suppress(BrokenPipeError, EOFError, pickle.UnpicklingError):
            _send(process.stdin, (function, arguments, keywords))
            while True:
                match pickle.load(process.stdout):
                    case "log", level, message:
                        logger.log(level, "%s", message)
                    case "secret", text:
                        hide_secret(text)
                    case "raised", error:
                        raise error
                    case "returned", result:
                        return result  # type: ignore[no-any-return]
        self.close()
        raise ServiceError(f"{self._python} ended with status {process.returncode} during a step")

    def interrupt(self) -> None:
        if self._process and self._process.stdin:
            with suppress(OSError, RuntimeError):
                self._process.stdin.close()

    def close(self) -> None:
        self.interrupt()
        if process := self._process:
            self._process = None
            with suppress(subprocess.TimeoutExpired):
                process.wait(_STOP_SECONDS)
            process.kill()
            with suppress(BrokenPipeError), process:
                pass

    def _start(self) -> subprocess.Popen[bytes]:
        try:
            self._process = process = subprocess.Popen(
                [self._python, "-P", "-c", _PROGRAM], stdin=subprocess.PIPE, stdout=subprocess.PIPE
            )
        except OSError as error:
            raise InputError(f"python is {self._python!r}: {error.strerror}") from None
        assert process.stdout
        # A site's own start-up code may print first.
        greetings = (line for line in process.stdout if line.startswith(b"thence "))
        release = next(greetings, b"thence none").split()[1].decode()
        if release != __version__:
            self.close()
            found = "no Thence" if release == "none" else f"Thence {release}"
            raise InputError(
                f"python is {self._python!r}, which has {found}: "
                f"it needs Thence {__version__}, as Airflow has, on Python 3.11 or newer"
            )
        return process


def hide_secret(text: str) -> None:
    """Keep a text out of the task's log, from either side."""
    if _replies:
        _replies.send("secret", text)
    else:
        from airflow.sdk.log import mask_secret

        mask_secret(text)


def _incomplete(error: ModuleNotFoundError) -> InputError:
    return InputError(
        f"{sys.executable} has no {error.name}: install Thence there with its dependencies, "
        "or give the argument python another environment that has them"
    )


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, protocol=5))
    pipe.flush()


class _Replies(logging.Handler):
    """The way back to the task. Whatever else is printed goes to standard error instead."""

    def __init__(self) -> None:
        super().__init__()
        self._pipe = os.fdopen(os.dup(1), "wb")
        self._sending = threading.Lock()
        os.dup2(2, 1)

    def send(self, *message: object) -> None:
        with self._sending:
            _send(self._pipe, message)

    def emit(self, record: logging.LogRecord) -> None:
        self.send("log", record.levelno, self.format(record))


_replies: _Replies | None = None


def serve() -> NoReturn:
    global _replies
    _replies = _Replies()
    logger.addHandler(_replies)
    logger.setLevel(logging.INFO)
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    while True:
        function, arguments, keywords = calls.get()
        try:
            _replies.send("returned", Environment().call(function, *arguments, **keywords))
        except ThenceError as error:
            _replies.send("raised", error)
        except Exception:  # Its class may be of a library that Airflow's side lacks.
            _replies.send("raised", ServiceError(traceback.format_exc()))


def _listen(calls: "queue.SimpleQueue[Any]") -> NoReturn:
    try:
        with suppress(EOFError):
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        Environment().interrupt()
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)
