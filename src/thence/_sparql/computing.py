"""FILTER and BIND: on ids where those decide, and otherwise by the algebra's call of a built-in."""

from dataclasses import replace

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.calls import Free, Known, text_sql
from thence._algebra.calls_templates import fill
from thence._algebra.relations import FAILED, TEXT, Apply, Project, Relation, extended
from thence._algebra.trees import column, constant
from thence._builtins.native import as_integer
from thence._rules import model
from thence._rules.expressions import bind_call, filter_call, seeded
from thence._sparql.solutions import Solutions, column_of, numbered
from thence._sparql.workspace import Workspace
from thence._syntax.sparql.tree import Call, Expression, Variable, is_variable, mentioned
from thence._terms.datatypes.values import TRUE
from thence._terms.ids import BLANKS, RESERVED, term_id
from thence._terms.text import is_literal
from thence._terms.vocabulary import THENCE

ANSWERED = "?.exists"
"""How the variables start that hold the answer to an EXISTS."""
SOLUTION = "?.solution"
"""A solution's number. It stays through BINDs, so that `BNODE("a")` gives one node in them all."""

_MAX_DEPTH = 6
_IS_IRI = f"t0 BETWEEN 1 AND {BLANKS.start - 1}"
_TESTS_OF_IDS = {
    "ISIRI": _IS_IRI,
    "ISURI": _IS_IRI,
    "ISBLANK": f"t0 >= {BLANKS.start}",
    "ISLITERAL": "t0 < 0",
    THENCE.unreserved: f"t0 >= {RESERVED.stop}",
    "BOUND": "t0 IS NOT NULL",
    "SAMETERM": "t0 = t1",
}


def restrict(space: Workspace, solutions: Solutions, condition: Expression) -> Solutions:
    is_conjunction = isinstance(condition, Call) and condition.name == "&&"
    parts = condition.arguments if isinstance(condition, Call) and is_conjunction else [condition]
    tests = {part: _test_of_ids(space, solutions, part) for part in parts}
    solutions = solutions.where(*filter(None, tests.values()))
    if not (rest := tuple(part for part, test in tests.items() if not test)):
        return solutions
    inputs, condition = _seeded(space, solutions, Call("&&", rest) if rest[1:] else rest[0])
    rows = _called(space, inputs, filter_call(condition))
    kept = trees.columns(*solutions.relation.columns)
    return replace(solutions, relation=Project(rows, kept, [exp.Not(this=column(FAILED))]))


def extend(
    space: Workspace, solutions: Solutions, variable: Variable, expression: Expression
) -> Solutions:
    if isinstance(expression, str):
        if not is_variable(expression):
            return solutions.extend({variable: space.binding(expression)}).surely([variable])
        if expression in space.matched:
            space.matched.add(variable)
        return solutions.extend({variable: expression})
    solutions, expression = _seeded(space, solutions, expression)
    rows = _called(space, solutions, bind_call(variable, expression), variable)
    return replace(solutions, relation=space.with_ids(rows, solutions.relation.columns, [variable]))


def _seeded(
    space: Workspace, solutions: Solutions, expression: Expression
) -> tuple[Solutions, Expression]:
    """Solutions are numbered in order, so that new blank nodes get the same labels every time."""
    expression = seeded(expression, [SOLUTION], space.sites, space.salt)
    if SOLUTION in mentioned(expression) and SOLUTION not in solutions.variables:
        (place,) = numbered("ROW_NUMBER", map(solutions.term, solutions.variables))
        number = fill(f"t0 + {next(space.sites) << 40}", place)
        solutions = solutions.extend({SOLUTION: (number,)})
    return solutions, expression


def _called(
    space: Workspace, solutions: Solutions, call: model.Call, result: Variable | None = None
) -> Relation:
    def known(argument: str) -> Known:
        if argument in solutions.variables:
            return Known(column(column_of(argument) + TEXT))
        if is_variable(argument):
            return Known(fill("CAST(NULL AS TEXT)"))
        term = space.now if argument == model.NOW else argument
        return Known(text_sql(term), term)

    inputs = [each for each in call.arguments[2:] if each in solutions.variables]
    rows = space.with_texts(solutions, (each for each in inputs if each != SOLUTION))
    added: dict[str, exp.Expr] = {FAILED: exp.false()}
    if SOLUTION in inputs:
        added[column_of(SOLUTION) + TEXT] = fill(as_integer("t0"), solutions.term(SOLUTION))
    first = Free(column_of(result) + TEXT) if result else known(TRUE)
    return Apply(extended(rows, added), call.builtin, [first, *map(known, call.arguments[1:])])


def _test_of_ids(
    space: Workspace, solutions: Solutions, condition: Expression, depth: int = 0
) -> exp.Expr | None:
    """The condition in SQL, where NULL is an error, or None if it depends on the text of terms."""
    if isinstance(condition, str) and condition.startswith(ANSWERED):
        return trees.equal(solutions.term(condition), constant(term_id(TRUE)))
    if not isinstance(condition, Call) or depth > _MAX_DEPTH:
        return None
    name, arguments = condition.name, condition.arguments
    if name in ("!", "&&", "||"):
        tests = [_test_of_ids(space, solutions, argument, depth + 1) for argument in arguments]
        if not all(tests):
            return None
        joined = exp.Paren(this=(exp.or_ if name == "||" else exp.and_)(*tests, copy=False))
        return exp.Not(this=joined) if name == "!" else joined
    nodes = [argument for argument in arguments if isinstance(argument, str)]
    if not nodes or len(nodes) < len(arguments):
        return None
    ids = [solutions.term(node) if is_variable(node) else constant(term_id(node)) for node in nodes]
    if name in _TESTS_OF_IDS:
        return fill(_TESTS_OF_IDS[name], *ids)
    if name not in ("=", "!=", "IN") or not ids[1:] or any(map(is_literal, nodes)):
        return None
    # Two literals can be equal without being the same term.
    variables = [each for node, each in zip(nodes[1:], ids[1:], strict=True) if is_variable(node)]
    if variables and is_variable(nodes[0]):
        both_literals = fill("t0 < 0 AND t1 < 0", ids[0], exp.func("LEAST", *variables))
        if not space.is_empty(solutions.where(both_literals)):
            return None
    test = exp.In(this=ids[0], expressions=ids[1:])
    return exp.Not(this=exp.Paren(this=test)) if name == "!=" else test
