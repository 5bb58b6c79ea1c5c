"""GROUP BY and DISTINCT, as aggregations."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from thence._rules.lowering.branches import Branch, conjunction, namesake
from thence._rules.lowering.conditions import settled
from thence._rules.lowering.paths import NODE
from thence._rules.model import Aggregate, Aggregation, Argument, Call, Pattern, variables
from thence._syntax.sparql.tree import Group, Variable, is_variable, mentioned
from thence._terms.datatypes.values import TRUE, term_of
from thence._terms.text import literal
from thence._terms.vocabulary import SWRLB

_OF_NOTHING = {**dict.fromkeys(("COUNT", "SUM", "AVG"), term_of(0)), "GROUP_CONCAT": literal("")}
_ANY_KEY = "?.key"
_CHOICES = ("MIN", "MAX", "SAMPLE")


def grouped(group: Group, branches: Sequence[Branch], scope: Branch) -> Iterator[Branch]:
    """The groups of the branches' matches, apart for each value of what they read of `scope`."""
    seen = sorted(mentioned(group.pattern).intersection(scope.values))
    shared = sorted({name for variable in seen for name in mentioned(scope.values[variable])})
    arguments = [each.argument for each in group.aggregates if each.argument]
    by_keys: dict[tuple[Variable, ...], list[Branch]] = defaultdict(list)
    for branch in branches:
        for each in settled(branch, [*group.keys, *arguments]):
            keys = tuple(key for key in group.keys if key in each.values)
            match = _self_contained(each, shared, scope)
            if group.keys and not keys:  # With no key at all, even no match would be a group.
                keys, match = (_ANY_KEY,), match.binding({_ANY_KEY: TRUE})
            by_keys[keys].append(match)
    for keys, members in by_keys.items():
        names = {variable: _name(variable, members) for variable in (*keys, *arguments)}
        aggregates = [
            Aggregate(a.result, a.name, names.get(a.argument or "", "*"), a.distinct, a.separator)
            for a in group.aggregates
        ]
        aggregation = Aggregation(
            tuple(dict.fromkeys((*shared, *(names[key] for key in keys)))),
            tuple(aggregates),
            tuple(member.pattern for member in members),
        )
        yield from _outcomes(aggregation, {key: names[key] for key in keys if key != _ANY_KEY})
    if not group.keys and (shared or not branches):
        values = {a.result: _OF_NOTHING[a.name] for a in group.aggregates if a.name in _OF_NOTHING}
        yield from Branch(Pattern(), values).negating(branches, shared)


def _self_contained(branch: Branch, shared: list[Argument], scope: Branch) -> Branch:
    """An aggregation sees nothing around it, so it must find the scope's values for itself."""
    if set(shared) <= set(variables(atom for atom in branch.pattern.atoms if atom.p != NODE)):
        return branch
    context = scope.apart(shared).pattern
    if context.aggregations or set(context.bound) != set(shared):
        context = Pattern(aggregations=(Aggregation(tuple(shared), (), (context,)),))
    return branch._replace(pattern=conjunction(context, branch.pattern))


def _name(variable: Variable, branches: list[Branch]) -> Argument:
    """A variable that has its value in each branch that binds it. They may gain a call for it."""
    values = {str(branch.values[variable]) for branch in branches if variable in branch.values}
    name = min(values, default=variable)
    is_elsewhere = any(variable not in b.values and name in b.pattern.bound for b in branches)
    if len(values) == 1 and is_variable(name) and not is_elsewhere:
        return name
    name = namesake(variable)
    branches[:] = [
        each.calling(Call(SWRLB.equal, (name, str(each.values[variable]))))
        if variable in each.values
        else each
        for each in branches
    ]
    return name


def _outcomes(aggregation: Aggregation, keys: dict[Variable, Argument]) -> Iterator[Branch]:
    """In SPARQL an aggregate with no value leaves its variable unbound, and keeps the group."""

    def of(aggregates: Sequence[Aggregate]) -> Branch:
        part = aggregation._replace(aggregates=tuple(aggregates))
        results = {each.result: each.result for each in aggregates}
        pattern = Pattern(aggregations=(part,)) if part.bound else Pattern()
        return Branch(pattern, {**keys, **results}).apart(part.bound)

    fallible = [each for each in aggregation.aggregates if _may_fail(each, aggregation)]
    for size in range(len(fallible) + 1):
        for failed in combinations(fallible, size):
            others = of([each for each in aggregation.aggregates if each not in failed])
            yield from others.negating((of([each]) for each in failed), aggregation.keys)


def _may_fail(aggregate: Aggregate, aggregation: Aggregation) -> bool:
    if aggregate.function not in _CHOICES:
        return aggregate.function != "COUNT"
    is_always_bound = all(aggregate.argument in each.bound for each in aggregation.alternatives)
    return not (aggregation.keys and is_always_bound)
