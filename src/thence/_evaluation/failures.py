"""The matches that rules lost to errors in built-ins: how many, and why one of them failed."""

from collections.abc import Sequence
from typing import NamedTuple

from thence._builtins import BuiltinError, Lists, solve
from thence._facts.tables import Tables
from thence._rules.model import Call
from thence._rules.printing import atom_text


class Failure(NamedTuple):
    rule: int
    matches: int
    example: str


def failures(tables: Tables, view: str, result: str, lists: Lists) -> tuple[list[Failure], int]:
    """Those in a view whose `result` is null for a failure, and how many other rows have texts."""
    summary = tables.rows(f"""
        SELECT rule, COUNT_IF({result} IS NULL), MIN(CASE WHEN {result} IS NULL THEN texts END),
            COUNT_IF({result} IS NOT NULL AND texts IS NOT NULL)
        FROM {view} GROUP BY rule""")
    found = [Failure(rule, n, _example(calls, lists)) for rule, n, calls, _ in summary if n]
    return found, sum(row[3] for row in summary)


def _example(calls: Sequence[str], lists: Lists) -> str:
    """Make the calls of a match again, up to the one that fails."""
    for builtin, *arguments in (call.split("\n") for call in calls):
        try:
            solve(builtin, [argument or None for argument in arguments], lists)
        except BuiltinError as error:
            call = Call(builtin, tuple(argument or "?_" for argument in arguments))
            return f"{atom_text(call)[:300]}: {error.__cause__ or error}"
    return ""
