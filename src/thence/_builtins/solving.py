"""Running a built-in in Python. These are the reference semantics that native SQL must match."""

from collections.abc import Sequence
from contextlib import suppress

from thence._builtins.arguments import equal_terms
from thence._builtins.model import Builtin, BuiltinError, Constants, Lists, Mode, Row
from thence._terms.text import Term
from thence._terms.vocabulary import shorten

_FAULTS = (BuiltinError, ArithmeticError, ValueError, TimeoutError)


def solve_call(builtin: Builtin, arguments: Constants, lists: Lists) -> list[Row]:
    mode = mode_for(builtin, [argument is not None for argument in arguments])
    try:
        rows = _accepted(mode, arguments, mode.run(_inputs(mode, arguments), lists))
    except _FAULTS as error:
        raise BuiltinError(f"{shorten(builtin.iri)}: {error}") from error
    return [tuple(given or next(found) for given in arguments) for found in map(iter, rows)]


def solve_calls(
    builtin: Builtin, calls: Sequence[Constants], lists: Lists
) -> list[list[Row] | None]:
    """For calls that leave the same arguments free: the rows of those, or None for an error."""
    mode = mode_for(builtin, [argument is not None for argument in calls[0]])
    outcomes: list[list[Row] | None] = [None] * len(calls)
    for index, arguments in enumerate(calls):
        with suppress(*_FAULTS):
            outcomes[index] = _accepted(mode, arguments, mode.run(_inputs(mode, arguments), lists))
    return outcomes


def mode_for(builtin: Builtin, bound: Sequence[bool]) -> Mode:
    if (mode := builtin.mode(bound)) is None:
        raise LookupError(f"{shorten(builtin.iri)} cannot run yet: ask can_run first")
    return mode


def _inputs(mode: Mode, arguments: Constants) -> list[Term]:
    inputs = list(arguments)
    del inputs[mode.binds]
    return list(filter(None, inputs))


def _accepted(mode: Mode, arguments: Constants, rows: list[Row]) -> list[Row]:
    """The free terms of each computed row that agrees with what was already known."""
    expected = arguments[mode.binds]
    if len(rows) == 1 and not any(expected):
        return [rows[0][: len(expected)]]
    accepted: dict[Row, None] = {}
    for row in rows:
        pairs = list(zip(expected, row, strict=False))
        if all(equal_terms(given, found) for given, found in pairs if given):
            accepted[tuple(found for given, found in pairs if not given)] = None
    return list(accepted)
