"""The order in which a join takes its parts."""

from collections.abc import Sequence
from dataclasses import replace

from thence._algebra.relations import Join, Relation, Scan, Table, is_key

# A scan with this many times the first part's rows, and this many in all, is sieved by that part.
_SIEVE = 20
_SMALLEST_SIEVED = 100_000


def join(
    parts: Sequence[Relation], parameters: Table | None = None, *, sieve: bool = True
) -> Relation:
    """The natural join. A spelling or a text is taken from the first of `parts` that has it.

    `parameters` says which combinations of constants are wanted. Sharing one of its columns does
    not count as a link between two parts, since a great many rows have each constant.
    """
    constants = frozenset(parameters.columns if parameters else ())
    parts = [part for part in parts if part.columns or not isinstance(part, Table)]
    ordered = in_order(parts, constants)
    sieved = {part: _sieved(part, ordered[0], constants) if sieve else part for part in ordered}
    sequence = list(sieved.values())
    if parameters and constants:
        users = (n for n, part in enumerate(sequence, 1) if constants.intersection(part.columns))
        sequence.insert(next(users, len(sequence)), parameters)
    if len(sequence) < 2:
        return sequence[0] if sequence else Table()
    providers: dict[str, Relation] = {}
    for part in (*map(sieved.__getitem__, parts), *sequence):
        for column in part.columns:
            providers.setdefault(column, part)
    return Join(sequence, providers)


def in_order(parts: Sequence[Relation], constants: frozenset[str] = frozenset()) -> list[Relation]:
    """Start small, then always take the smallest linked part, and filters before all."""
    keys = {part: set(filter(is_key, part.columns)) - constants for part in parts}
    known: set[str] = set()
    ordered: list[Relation] = []

    def cost(part: Relation) -> tuple[bool, bool, float]:
        return bool(known) and known.isdisjoint(keys[part]), not keys[part] <= known, part.size

    while keys:
        ordered.append(min(keys, key=cost))
        known |= keys.pop(ordered[-1])
    return ordered


def _sieved(part: Relation, first: Relation, constants: frozenset[str]) -> Relation:
    """The engines can sieve a scan by one column of a small table, though not by several."""
    if isinstance(part, Scan) and part is not first:
        is_large = part.size > max(_SIEVE * first.size, _SMALLEST_SIEVED)
        for column in first.columns if is_large else ():
            if is_key(column) and column in part.outputs and column not in constants:
                return replace(part, sieve=(column, first))
    return part
