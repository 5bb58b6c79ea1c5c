"""Progress and warnings on standard error, and text that is safe to show."""

import logging
import re
import shutil
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TextIO

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_INDENT = re.compile(r"[ │├└─]*")
_QUIET_SECONDS = 5


def inert(text: str) -> str:
    """Data must not move the cursor or recolour the screen."""
    return _CONTROL.sub(lambda match: f"\\u{ord(match[0]):04X}", text)


def fitted(text: str, stream: TextIO | None = None) -> str:
    """A terminal would break a long line in mid-word. A file or a pipe gets it as it is."""
    if not (stream or sys.stdout).isatty():
        return text
    width = shutil.get_terminal_size().columns
    return "\n".join(_wrapped(line, width) for line in inert(text).split("\n"))


def _wrapped(line: str, width: int) -> str:
    """The lines of a proof's tree go on beside the wrapped text."""
    if len(line) <= width:
        return line
    indent = _INDENT.findall(line)[0].replace("├", "│").replace("└", " ").replace("─", " ")
    return textwrap.fill(
        line,
        width,
        subsequent_indent=f"{indent}    ",
        break_long_words=False,
        break_on_hyphens=False,
    )


class _Reporter(logging.Handler):
    """A terminal gets a spinner. A log gets a line now and then, so short work stays silent."""

    def __init__(self) -> None:
        super().__init__()
        self._spinning = ExitStack()
        self._spinner: object = None
        self._last_line = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        message = inert(record.getMessage())
        if record.levelno >= logging.WARNING:
            self.pause()
            print(fitted(f"warning: {message}", sys.stderr), file=sys.stderr)
        elif sys.stderr.isatty():
            self._spin(message)
        elif time.monotonic() - self._last_line > _QUIET_SECONDS:
            self._last_line = time.monotonic()
            print(f"{message}...", file=sys.stderr)

    def pause(self) -> None:
        self._spinning.close()
        self._spinner = None

    def _spin(self, message: str) -> None:
        from rich.console import Console
        from rich.status import Status
        from rich.text import Text

        if isinstance(self._spinner, Status):
            self._spinner.update(Text(message))
        else:
            spinner = Status(Text(message), console=Console(stderr=True))
            self._spinner = self._spinning.enter_context(spinner)


@contextmanager
def reporting() -> Iterator[None]:
    logger, reporter = logging.getLogger("thence"), _Reporter()
    logger.addHandler(reporter)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        reporter.pause()
        logger.removeHandler(reporter)


def show(text: str) -> None:
    """Print a result, once the spinner is out of the way."""
    end_progress()
    print(inert(text))


def end_progress() -> None:
    for handler in logging.getLogger("thence").handlers:
        if isinstance(handler, _Reporter):
            handler.pause()
