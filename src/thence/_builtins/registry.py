"""Finding a built-in by its IRI, and what the planner asks about it."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

from thence._builtins.model import Builtin, BuiltinError, Constants, Lists, Row
from thence._terms.text import Term, literal
from thence._terms.vocabulary import SWRLB, SWRLM, SWRLX, TEMPORAL, THENCE, shorten
from thence.errors import InputError

if TYPE_CHECKING:
    from thence._terms.datatypes import DataRange

ENTRY_POINT_GROUP = "thence.builtins"

REGISTERED: dict[Term, Builtin] = {}
"""The built-ins that users have added."""


def register_builtin(iri: str, function: Callable[..., object], *, test: bool = False) -> None:
    """Let rules call a Python function under this IRI.

    The built-in's first argument is the function's result, and the others are its parameters.
    Return None for no match, or yield several results. With `test=True` every argument is a
    parameter, and the built-in holds when the function returns true. An exception drops that one
    match, which the run's record counts. The function must depend on its parameters alone.

    Values arrive as bool, int, Decimal, float, str, date, time, datetime or timedelta, and
    anything else as an rdflib term. Results may be any of these.
    """
    from thence._builtins.custom import from_function

    term = f"<{iri.removeprefix('<').removesuffix('>')}>"
    if not re.fullmatch(r'<[A-Za-z][\w+.-]*:[^\x00-\x20<>"{}|^`\\]+>', term):
        raise InputError(f"cannot register the built-in {iri!r}: its name must be a full IRI")
    if _is_standard(term):
        raise InputError(f"cannot register {shorten(term)}: use a namespace of your own")
    REGISTERED[term] = from_function(term, function, test=test)


def _is_standard(iri: Term) -> bool:
    return iri in SWRLB or iri in SWRLM or iri in THENCE


@cache
def _standard() -> Mapping[Term, Builtin]:
    from thence._builtins.expressions import aggregates  # noqa: F401  (it defines built-ins)
    from thence._builtins.expressions.builtin import SPARQL
    from thence._builtins.library import BUILTINS

    return {**BUILTINS, SPARQL.iri: SPARQL}


@cache
def _load_plugins() -> None:
    from importlib.metadata import entry_points

    for plugin in entry_points(group=ENTRY_POINT_GROUP):
        try:
            if callable(loaded := plugin.load()):
                loaded()
        except Exception as error:
            raise InputError(
                f"the built-ins of {plugin.name} ({plugin.value}) failed to load: {error!r}; "
                "repair or uninstall that package"
            ) from error


def _find(iri: Term) -> Builtin | None:
    if _is_standard(iri):
        return _standard().get(iri)
    if iri not in REGISTERED:
        _load_plugins()
    return REGISTERED.get(iri) or (
        _standard().get(iri) if iri in TEMPORAL or iri in SWRLX else None
    )


def lookup(iri: Term) -> Builtin:
    if builtin := _find(iri):
        return builtin
    from difflib import get_close_matches

    def local_name(term: Term) -> str:
        return re.split("[#/:]", term[:-1])[-1].lower()

    if local_name(iri) in ("now", "today"):
        raise InputError(
            f"unknown built-in {shorten(iri)}; SWRL has none that reads the clock, so state the "
            "time as a fact, or use NOW() in SPARQL-RL"
        )
    candidates = sorted(
        (*_standard(), *REGISTERED), key=lambda c: (c in TEMPORAL) == (iri in TEMPORAL)
    )
    known = {local_name(other): other for other in candidates}
    near = [known[name] for name in get_close_matches(local_name(iri), known, cutoff=0.75)]
    if guess := next((other for other in near if other not in THENCE), None):
        raise InputError(f"unknown built-in {shorten(iri)}; did you mean {shorten(guess)}?")
    if _is_standard(iri):
        raise InputError(f"unknown built-in {shorten(iri)}; see the list in docs/builtins.md")
    raise InputError(
        f"unknown built-in {shorten(iri)}; add it with thence.register_builtin. "
        "If it is a property, give it two arguments"
    )


def is_builtin(iri: Term) -> bool:
    return _find(iri) is not None


def reads_lists(iri: Term) -> bool:
    return lookup(iri).reads_lists


def builds_list(iri: Term) -> bool:
    """Whether it binds its first argument to a list that only other built-ins can read."""
    return lookup(iri).builds_list


def can_run(iri: Term, bound: Sequence[bool]) -> bool:
    """Whether it can run when just these arguments are known, binding all the others."""
    return lookup(iri).mode(bound) is not None


def check_call(iri: Term, arguments: Sequence[str]) -> None:
    """Raise InputError if this call, of terms and `?variables`, can never work."""
    builtin = lookup(iri)
    least, most = builtin.arity
    if not least <= len(arguments) <= (most or len(arguments)):
        count = f"at least {least}" if not most else f"{least} to {most}" if least < most else most
        raise InputError(
            f"{shorten(iri)} takes {count} argument{'s' * ((most or least) > 1)} "
            f"({', '.join(builtin.parameters)}), but is given {len(arguments)}"
        )
    if builtin.check:
        try:
            builtin.check([None if a[0] == "?" else a for a in by_position(iri, arguments)])
        except BuiltinError as error:
            raise InputError(f"{shorten(iri)}: {error}") from None


def by_position(iri: Term, arguments: Sequence[str]) -> tuple[str, ...]:
    """The same call, made independent of what its variables are called.

    The expression of swrlm:eval names the rule's variables, and those names are gone by the time
    that it runs.
    """
    if iri != SWRLM.eval:
        return tuple(arguments)
    from thence._builtins.library.formulas import number_variables

    return number_variables(arguments)


def solve(iri: Term, arguments: Constants, lists: Lists) -> list[Row]:
    """The full argument tuples that satisfy a call. Raises BuiltinError."""
    from thence._builtins.solving import solve_call

    return solve_call(lookup(iri), arguments, lists)


def in_range_call(data_range: DataRange, argument: str) -> tuple[Term, tuple[str, ...]]:
    """A call that holds when the argument is a literal in the range."""
    return THENCE.inRange, (argument, _encode(data_range))


def outside_range_call(data_range: DataRange, argument: str) -> tuple[Term, tuple[str, ...]]:
    """A call that holds when the argument is a well-typed literal known to be outside the range."""
    return THENCE.outsideRange, (argument, _encode(data_range))


def _encode(data_range: DataRange) -> Term:
    """A plain datatype stands for itself, so that SQL can compare it with a literal's."""
    import json

    if data_range.literals or data_range.parts:
        return literal(json.dumps(data_range, separators=(",", ":")))
    return data_range.kind
