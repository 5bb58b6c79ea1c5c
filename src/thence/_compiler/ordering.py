"""When a pattern's built-ins are called: between the joins of its connected parts."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from thence._rules import safety
from thence._rules.model import Aggregation, Argument, Atom, Call, Pattern, variables
from thence._rules.standard import GUARDS
from thence._terms.digraphs import connected
from thence._terms.vocabulary import SWRLB, THENCE

Part = tuple[Atom, ...] | Aggregation


class Stage(NamedTuple):
    """Some connected atoms or an aggregation, and the calls that can run once that is joined."""

    part: Part
    calls: tuple[Call, ...]


@cache
def stages(pattern: Pattern, given: frozenset[Argument] = frozenset()) -> tuple[Stage, ...]:
    """Which call binds a variable can show in a result, so this depends on the pattern alone."""
    groups = connected({atom: variables([atom]) for atom in pattern.atoms})
    parts: dict[Part, set[Argument]] = {tuple(each): set(variables(each)) for each in groups}
    parts |= {each: set(each.bound) for each in pattern.aggregations}
    firsts = [()] if given or not parts else parts
    attempts = [_from(first, parts, pattern, given) for first in firsts]
    return min(attempts, key=lambda attempt: attempt[0])[1]


def _from(
    part: Part, parts: Mapping[Part, set[Argument]], pattern: Pattern, given: frozenset[Argument]
) -> tuple[int, tuple[Stage, ...]]:
    """The number of cross products, and the stages, when one part goes first."""
    waiting, calls, known = dict(parts), list(pattern.calls), set(given)
    found: list[Stage] = []
    crossings = 0

    def free(call: Call) -> set[Argument]:
        return set(variables([call.arguments])) - known

    def is_ready(call: Call) -> bool:
        if call.builtin == THENCE.same:
            return any(each not in free(call) for each in call.arguments)
        if call.builtin in GUARDS:
            return not free(call)
        # As a join, `equal` would compare identity, under which 1 is not 1.0e0.
        if call.builtin == SWRLB.equal and free(call) & joined_later:
            return False
        return safety.is_ready(call, known)

    while True:
        known |= waiting.pop(part, set())
        joined_later = {variable for names in waiting.values() for variable in names}
        ready: list[Call] = []
        while known.isdisjoint(joined_later) and (candidates := list(filter(is_ready, calls))):
            call = min(
                candidates,
                key=lambda c: (
                    bool(free(c) & joined_later),
                    bool(free(c)),
                    c.builtin not in GUARDS,
                ),
            )
            calls.remove(call)
            ready.append(call)
            known |= free(call)
        found.append(Stage(part, tuple(ready)))
        if not waiting:
            return crossings, tuple(found)
        part = min(waiting, key=lambda each: known.isdisjoint(waiting[each]))
        crossings += known.isdisjoint(waiting[part])
