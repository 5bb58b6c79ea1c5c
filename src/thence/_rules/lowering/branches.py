"""One alternative of a pattern, and the ways to combine two."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple, Self

from thence._rules.expressions import bind_call
from thence._rules.model import Argument, Call, Pattern, UnusableRuleError, is_variable, variables
from thence._syntax.sparql.tree import Expression, Variable, fresh, is_hidden, substituted
from thence._terms.vocabulary import SWRLB

MAX_BRANCHES = 1000


class Branch(NamedTuple):
    pattern: Pattern
    values: Mapping[Variable, Expression]
    """Each SPARQL variable that it binds, as a term, a variable of `pattern` or an expression.

    A BIND that fails only leaves its variable unbound, whereas a call that fails costs the match.
    So its expression stays here, and becomes a call only where the variable must have a value.
    """

    def having(self, pattern: Pattern) -> Self:
        return self._replace(pattern=conjunction(self.pattern, pattern))

    def calling(self, *calls: Call) -> Self:
        return self.having(Pattern(calls=calls))

    def binding(self, values: Mapping[Variable, Expression]) -> Self:
        return self._replace(values={**self.values, **values})

    def only(self, kept: Collection[Variable]) -> Self:
        return self._replace(values={v: value for v, value in self.values.items() if v in kept})

    def emptied(self) -> Self:
        """Where a pattern that sees this one's variables starts from."""
        return self._replace(pattern=Pattern())

    def substituted(self, names: Mapping[Argument, Argument]) -> "Branch":
        values = {variable: substituted(value, names) for variable, value in self.values.items()}
        return Branch(self.pattern.substituted(names), values)

    def apart(self, shared: Collection[Argument]) -> "Branch":
        """With a name that occurs nowhere else for each of its variables but these."""
        own = [name for name in all_variables(self.pattern) if name not in shared]
        return self.substituted({name: namesake(name) for name in own})

    def forced(self, variable: Variable) -> Self:
        """Only the matches in which the variable's expression has a value."""
        if isinstance(value := self.values[variable], str):
            return self
        return self.calling(bind_call(variable, value)).binding({variable: variable})

    def negating(self, others: Iterable["Branch"], bound: Collection[Argument]) -> list["Branch"]:
        """Its matches that none of the others extends. They share the `bound` variables."""
        negations = tuple(other.apart(bound).pattern for other in others)
        return [] if Pattern() in negations else [self.having(Pattern(negations=negations))]


def namesake(variable: Variable) -> Variable:
    """A new variable that prints like this one. No variable in SPARQL has a dot."""
    return fresh(variable.partition(".")[0] + ".")


def conjunction(left: Pattern, right: Pattern) -> Pattern:
    parts = (tuple(dict.fromkeys((*a, *b))) for a, b in zip(left, right, strict=True))
    return Pattern(*parts)  # type: ignore[arg-type]


def all_variables(pattern: Pattern) -> list[Argument]:
    """Those of the patterns inside it too."""
    return variables(
        (*part.bound, *(each.argument for group in part.aggregations for each in group.aggregates))
        for part in pattern.walk()
    )


def limited(branches: Iterable[Branch]) -> list[Branch]:
    found = []
    for branch in branches:
        found.append(branch)
        if len(found) > MAX_BRANCHES:
            raise UnusableRuleError(
                f"its UNION, OPTIONAL, VALUES and paths combine in over {MAX_BRANCHES:,} ways; "
                "split it into rules that each conclude one step"
            )
    return found


def join(left: Branch, right: Branch, outer: Collection[Argument]) -> list[Branch]:
    """The matches of both that agree, unless there can be none. `outer` is bound around them."""
    both = Branch(conjunction(left.pattern, right.pattern), {**right.values, **left.values})
    pairs: list[tuple[Argument, Argument]] = []
    for variable in left.values:
        values = (left.values[variable], right.values.get(variable))
        if values[1] is not None and values[0] != values[1]:
            simple = [value for value in values if isinstance(value, str)] or [variable]
            computed = [value for value in values if value and not isinstance(value, str)]
            both = both.calling(*(bind_call(simple[0], value) for value in computed))
            both = both.binding({variable: simple[0]})
            pairs.append((simple[0], simple[-1]))
    return unified(both, pairs, outer)


def unified(
    branch: Branch, pairs: list[tuple[Argument, Argument]], outer: Collection[Argument]
) -> list[Branch]:
    """The branch in which the two of each pair are the same, unless they cannot be."""
    groups = (group for part in branch.pattern.walk() for group in part.aggregations)
    fixed = {*outer, *(name for group in groups for name in group.bound)}
    while pairs := [(a, b) for a, b in pairs if a != b]:
        a, b = pairs.pop()
        if free := [name for name in (b, a) if is_variable(name) and name not in fixed]:
            old = max(free, key=is_hidden)
            names = {old: a if old == b else b}
            branch = branch.substituted(names)
            pairs = [(names.get(x, x), names.get(y, y)) for x, y in pairs]
        elif is_variable(a) or is_variable(b):
            branch = branch.calling(Call(SWRLB.equal, (a, b)))
        else:
            return []
    return [branch]
