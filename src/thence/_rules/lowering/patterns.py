"""The branches of each kind of pattern.

A pattern is lowered in a `scope`: the variables that have values before it starts, as `$this` has
and as those around an EXISTS have, with the pattern that gives those values. Where `counted` is
set an aggregate will read the matches, so each solution must have exactly one.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import count, product

from thence._rules.expressions import seeded
from thence._rules.lowering.branches import Branch, conjunction, join, limited, namesake, unified
from thence._rules.lowering.conditions import ERROR, MAX_OPERATIONS, resolved, settled, tested
from thence._rules.lowering.groups import grouped
from thence._rules.lowering.names import renamed
from thence._rules.lowering.paths import NODE, closure_rules
from thence._rules.model import Atom, Implication, Pattern, UnusableRuleError, variables
from thence._syntax.sparql import tree
from thence._syntax.sparql.signatures import VARYING
from thence._syntax.sparql.tree import (
    THIS,
    Call,
    Exists,
    Expression,
    Variable,
    apply,
    in_scope,
    is_hidden,
    is_variable,
    mentioned,
    substituted,
    walk,
)
from thence._terms.datatypes.values import FALSE, TRUE
from thence._terms.ids import text_hash
from thence._terms.text import literal

NOTHING = Branch(Pattern(), {})
"""The scope of a pattern that stands alone."""

_DUALS = {"&&": "||", "||": "&&"}
_HIDDEN_NUMBER = re.compile(r"(?<=\?\.)[0-9]+|(?<=\?_:\.)[0-9]+")


class Lowering:
    def __init__(self, where: tree.Pattern, wanted: list[Variable], head: list[Atom]) -> None:
        """`wanted` are the variables that the rule concludes with."""
        self.helpers: dict[Implication, None] = {}
        self._query = (where, head)
        self._uses = _uses(where) + Counter(wanted)

    def branches(self, pattern: tree.Pattern, scope: Branch, counted: bool = False) -> list[Branch]:
        return limited(self._branches(pattern, scope, counted))

    def _branches(self, pattern: tree.Pattern, scope: Branch, counted: bool) -> Iterator[Branch]:
        match pattern:
            case tree.Join(parts):
                found, outer = [scope.emptied()], scope.pattern.bound
                for part in parts:
                    pairs = product(found, self.branches(part, scope, counted))
                    found = limited(both for a, b in pairs for both in join(a, b, outer))
                yield from found
            case tree.Union(parts):
                yield from (each for part in parts for each in self.branches(part, scope, counted))
            case tree.Filter(inner, condition):
                for branch in self.branches(inner, scope, counted):
                    yield from self._filtered(branch, condition, scope, counted)
            case tree.Extend(inner):
                for branch in self.branches(inner, scope, counted):
                    yield from self._extended(branch, pattern, scope, counted)
            case tree.LeftJoin():
                yield from self._optional(pattern, scope, counted)
            case tree.Minus():
                yield from self._minus(pattern, scope, counted)
            case _:
                for branch in self._operand(pattern, scope, counted):
                    yield from join(scope.emptied(), branch, scope.pattern.bound)

    def _operand(self, pattern: tree.Pattern, scope: Branch, counted: bool) -> Iterator[Branch]:
        match pattern:
            case tree.Triple():
                yield _atom(Atom(*pattern))
            case tree.Values(names, rows):
                for row in rows:
                    yield Branch(Pattern(), {v: t for v, t in zip(names, row, strict=True) if t})
            case tree.Closure():
                yield from self._closure(pattern, scope, counted)
            case tree.Group(inner):
                yield from grouped(pattern, self.branches(inner, scope, counted=True), scope)
            case tree.Select():
                yield from self._subquery(pattern, scope, counted)

    def _closure(self, closure: tree.Closure, scope: Branch, counted: bool) -> Iterator[Branch]:
        s, o = closure.s, closure.o
        predicate, rules = closure_rules(closure, self.branches(closure.step, NOTHING))
        self.helpers.update(dict.fromkeys(rules))
        steps = _atom(Atom(s, predicate, o))
        if closure.reflexive:
            # In a cycle, a path of some steps leads where the path of none does.
            empty = Pattern((Atom(s, NODE, s),), negations=(steps.pattern,) if counted else ())
            yield from unified(Branch(empty, steps.values), [(s, o)], scope.pattern.bound)
        yield steps

    def _subquery(self, select: tree.Select, scope: Branch, counted: bool) -> Iterator[Branch]:
        if select.limit is not None or select.offset:
            raise UnusableRuleError(
                "it uses LIMIT or OFFSET, whose result depends on an order; use MIN or MAX"
            )
        visible = {*select.variables, *({THIS} & scope.values.keys())}
        inner = renamed(select.pattern, {v: namesake(v) for v in mentioned(select) - visible})
        if select.distinct and counted:
            group = tree.Group(inner, select.variables or (tree.fresh(),), ())
            return grouped(group, self.branches(inner, scope), scope)
        return (branch.only(visible) for branch in self.branches(inner, scope, counted))

    def _optional(self, pattern: tree.LeftJoin, scope: Branch, counted: bool) -> Iterator[Branch]:
        condition = pattern.condition or TRUE
        own_uses = _uses(pattern.right) + _uses(condition)
        for left in self.branches(pattern.left, scope, counted):
            new = [v for v in in_scope(pattern.right) if not isinstance(left.values.get(v), str)]
            if not counted and all(self._uses[v] == own_uses[v] for v in new):
                yield left  # Nothing reads what it binds.
                continue
            around = _within(scope, left)
            matches: list[Branch] = []
            for right in self.branches(pattern.right, scope, counted):
                for both in join(left, right, scope.pattern.bound):
                    yield from self._filtered(both, condition, scope, counted)
                for match in join(left.emptied(), right, around.pattern.bound):
                    matches += self._filtered(match, condition, around, counted=False)
            yield from left.negating(matches, around.pattern.bound)

    def _minus(self, pattern: tree.Minus, scope: Branch, counted: bool) -> Iterator[Branch]:
        shared = in_scope(pattern.right)
        rights = [
            each.apart(scope.pattern.bound).only(shared)
            for right in self.branches(pattern.right, scope)
            for each in settled(right, shared)
        ]
        for branch in self.branches(pattern.left, scope, counted):
            for left in settled(branch, shared):
                bound = _within(scope, left).pattern.bound
                overlapping = (right for right in rights if right.values.keys() & left.values)
                matches = [each for r in overlapping for each in join(left.emptied(), r, bound)]
                yield from left.negating(matches, bound)

    def _extended(
        self, branch: Branch, pattern: tree.Extend, scope: Branch, counted: bool
    ) -> Iterator[Branch]:
        variable = pattern.variable
        for case, expression in self._cases(branch, pattern.expression, scope, counted):
            value = resolved(self._seeded(expression, case), case)
            if value == ERROR:
                yield case
            elif variable in case.values:
                yield from join(case, Branch(Pattern(), {variable: value}), scope.pattern.bound)
            elif isinstance(value, str) and is_hidden(value) and value not in scope.pattern.bound:
                yield case.binding({variable: value}).substituted({value: namesake(variable)})
            else:
                yield case.binding({variable: value})

    def _filtered(
        self, branch: Branch, condition: Expression, scope: Branch, counted: bool
    ) -> list[Branch]:
        """An EXISTS under `&&`, `||` and `!` needs a negation only if it is itself negated."""
        match condition:
            case Call("&&", parts):
                found = [branch]
                for part in parts:
                    found = limited(
                        each for one in found for each in self._filtered(one, part, scope, counted)
                    )
                return found
            case Call("!", [Exists(inner)]):
                return self._exists(branch, inner, scope, counted, holds=False)
            case Exists(inner):
                return self._exists(branch, inner, scope, counted, holds=True)
            case Call("!", [Call("!", [inner])]):
                return self._filtered(branch, inner, scope, counted)
            case Call("!", [Call("&&" | "||" as name, parts)]) if _first_exists(condition):
                dual = Call(_DUALS[name], tuple(apply("!", part) for part in parts))
                return self._filtered(branch, dual, scope, counted)
            case Call("||", parts) if _first_exists(condition) and not counted:
                return [each for p in parts for each in self._filtered(branch, p, scope, counted)]
        cases = self._cases(branch, condition, scope, counted)
        return limited(
            each for case, rest in cases for each in tested(case, self._seeded(rest, case))
        )

    def _exists(
        self, branch: Branch, inner: tree.Pattern, scope: Branch, counted: bool, *, holds: bool
    ) -> list[Branch]:
        found: list[Branch] = []
        for left in settled(branch, in_scope(inner)):
            around = _within(scope, left)
            bound, matches = around.pattern.bound, self.branches(inner, around)
            if not holds:
                found += left.negating(matches, bound)
            elif counted:
                found += left.negating(NOTHING.negating(matches, bound), bound)
            else:
                found += [left.having(match.apart(bound).pattern) for match in matches]
        return found

    def _cases(
        self, branch: Branch, expression: Expression, scope: Branch, counted: bool
    ) -> Iterator[tuple[Branch, Expression]]:
        """The branch split by the answer to each EXISTS, and the expression with those answers."""
        if not (exists := _first_exists(expression)):
            yield branch, expression
            return
        for answer in (TRUE, FALSE):
            rest = substituted(expression, {exists: answer})
            for case in self._exists(branch, exists.pattern, scope, counted, holds=answer == TRUE):
                yield from self._cases(case, rest, scope, counted)

    def _seeded(self, expression: Expression, branch: Branch) -> Expression:
        """A new term follows from the rule's text and the values that are bound so far."""
        names = {part.name for part in walk(expression) if isinstance(part, Call)}
        if "RAND" in names:
            raise UnusableRuleError("it uses RAND(), so no two runs would agree")
        if names.isdisjoint(VARYING):
            return expression
        bound = sorted(
            (name.partition(".")[0], name)
            for name, value in branch.values.items()
            if isinstance(value, str) and not is_hidden(name)
        )
        rule = _HIDDEN_NUMBER.sub("", repr((self._query, [stem for stem, _ in bound])))
        solution = [literal(f"{text_hash(rule):x}"), *(name for _, name in bound)]
        # Each BIND adds a value, so no two of them number their calls alike.
        return seeded(expression, solution, count(len(branch.values) * MAX_OPERATIONS))


def _atom(atom: Atom) -> Branch:
    return Branch(Pattern((atom,)), {name: name for name in variables([atom])})


def _within(scope: Branch, branch: Branch) -> Branch:
    return branch._replace(pattern=conjunction(scope.pattern, branch.pattern))


def _first_exists(expression: Expression) -> Exists | None:
    return next((part for part in walk(expression) if isinstance(part, Exists)), None)


def _uses(part: tree.Pattern | Expression) -> Counter[Variable]:
    return Counter(node for node in walk(part) if isinstance(node, str) and is_variable(node))
