"""What a built-in is: a relation over terms, with one mode for each way that it can be run."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from thence._terms.text import Term

if TYPE_CHECKING:
    from thence._builtins.native import Native

Lists = Mapping[Term, tuple[Term, Term]]
"""Each cell of an RDF list, with its first and its rest."""
Row = tuple[Term, ...]
Constants = Sequence[Term | None]
"""A call's arguments, with None for each whose term is not known."""

UNBOUND = "UNDEF"
"""In place of a term, for a variable of a SPARQL expression that has no value."""

NOTHING = slice(0, 0)
FIRST = slice(0, 1)
SECOND = slice(1, 2)
ALL_BUT_FIRST = slice(1, None)


class BuiltinError(Exception):
    """A type error, overflow or zero divisor. It drops one match, not the run."""


class Mode(NamedTuple):
    binds: slice
    """The arguments that it computes from the others."""
    run: Callable[[Sequence[Term], Lists], list[Row]]
    """From those others to each row of computed terms. A test that passes gives one empty row."""
    natives: Sequence[Native] = ()


class Builtin(NamedTuple):
    iri: Term
    parameters: tuple[str, ...]
    """Their names. One that is optional ends in `?`, and one that repeats in `...`."""
    description: str
    modes: tuple[Mode, ...]
    reads_lists: bool = False
    builds_list: bool = False
    check: Callable[[Constants], object] | None = None
    """Raises BuiltinError if these constants can never work."""

    @property
    def arity(self) -> tuple[int, int | None]:
        least = sum(not name.endswith(("?", "...")) for name in self.parameters)
        return least, None if self.parameters[-1].endswith("...") else len(self.parameters)

    def mode(self, bound: Sequence[bool]) -> Mode | None:
        """The first mode that binds every argument that is not bound yet."""
        free = {position for position, known in enumerate(bound) if not known}
        return next((m for m in self.modes if free.issubset(range(len(bound))[m.binds])), None)
