"""What the server and its query processes say to each other."""

from typing import NamedTuple

from thence._server.negotiation import Format
from thence._terms.text import Term
from thence.errors import InputError

ROWS_SHOWN = 500
IDLE_SECONDS = 600
"""A process that has had no query for this long ends, and so gives back its memory."""


class Job(NamedTuple):
    store: str
    at: str | None
    query: str
    accept: str | None
    """None asks for the first rows, and no file."""
    raw: bool = True
    """False guards a CSV file's cells against spreadsheets."""


class Written(NamedTuple):
    """The answer is in the process's file."""

    version: int
    format: Format


class Rows(NamedTuple):
    version: int
    form: str
    variables: tuple[str, ...]
    first: list[tuple[Term | None, ...]]
    total: int
    prefixes: dict[str, str]


class NotAcceptableError(InputError):
    """The client takes none of the formats that this answer comes in."""
