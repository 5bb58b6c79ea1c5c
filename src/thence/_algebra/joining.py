"""The order in which a join takes its parts."""

from collections.abc import Sequence
from dataclasses import replace

from sqlglot import exp

from thence._algebra.relations import (
    Group,
    Join,
    LeftJoin,
    Relation,
    Scan,
    SemiJoin,
    Table,
    Union,
    filtered,
    is_key,
    only,
)
from thence._algebra.trees import column

# A scan with this many times the first part's rows, and this many in all, is sieved by that part.
_SIEVE = 20
_SMALLEST_SIEVED = 100_000
# Below this many rows, even the square of a hub's degree is bearable.
_SMALLEST_SKEWED = 5_000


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
    if sieve and (cycle := _cycle(sequence, constants)):
        before, *sides = cycle
        rest = [part for part in sequence[before:] if part not in sides]
        return join([_by_degree(join(sequence[:before], parameters), *sides), *rest])
    if parameters and constants:
        users = (n for n, part in enumerate(sequence, 1) if constants.intersection(part.columns))
        sequence.insert(next(users, len(sequence)), parameters)
    if len(sequence) < 2:
        return sequence[0] if sequence else Table()
    providers: dict[str, Relation] = {}
    for part in (*map(sieved.__getitem__, parts), *sequence):
        for name in part.columns:
            providers.setdefault(name, part)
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
        for name in first.columns if is_large else ():
            if is_key(name) and name in part.outputs and name not in constants:
                return replace(part, sieve=(name, first))
    return part


def _cycle(
    ordered: Sequence[Relation], constants: frozenset[str]
) -> tuple[int, Relation, Relation] | None:
    """The place of two large parts that reach the same new keys from different ends, and they."""
    keys = [set(filter(is_key, part.columns)) - constants for part in ordered]
    for place in range(1, len(ordered) - 1):
        known = set().union(*keys[:place])
        first, second = keys[place : place + 2]
        ends = first & known, second & known
        is_apart = all(ends) and not (ends[0] <= ends[1] or ends[1] <= ends[0])
        is_large = min(part.size for part in ordered[place : place + 2]) >= _SMALLEST_SKEWED
        if is_apart and is_large and first - known and first - known == second - known:
            return place, ordered[place], ordered[place + 1]
    return None


def _by_degree(rows: Relation, first: Relation, second: Relation) -> Relation:
    """Each row goes on by the part in which it has fewer partners, and the other only checks.

    In a fixed order, the n neighbours of a hub would make n² rows, however few cycles there are.
    """
    names = "first_degree", "second_degree"
    degrees = [
        Group(part, _shared(rows, part), {name: exp.Count(this=exp.Star())})
        for part, name in zip((first, second), names, strict=True)
    ]
    counted = _joined(rows, *degrees)
    branches = []
    for compare, near, far in ((exp.LTE, first, second), (exp.GT, second, first)):
        chosen = filtered(counted, compare(this=column(names[0]), expression=column(names[1])))
        reached = _joined(only(chosen, rows.columns), near)
        # An engine may reorder inner joins, and would undo the choice.
        closed: Relation = SemiJoin(reached, far, _shared(reached, far))
        if not set(far.columns) <= set(reached.columns):
            closed = LeftJoin(closed, far, _shared(reached, far))
        branches.append(closed)
    return Union(branches)


def _shared(left: Relation, right: Relation) -> list[str]:
    return [name for name in right.columns if is_key(name) and name in left.columns]


def _joined(*parts: Relation) -> Relation:
    providers = {name: part for part in reversed(parts) for name in part.columns}
    return Join(parts, providers)
