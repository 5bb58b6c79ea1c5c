"""Expressions over many solutions: in SQL if ids decide them, else once for each distinct input."""

from itertools import repeat

import numpy as np
import pyarrow as pa

from thence._builtins.expressions.rows import NOW, SOLUTION, attempt, compile_expression, varies
from thence._sparql.dictionary import Integers
from thence._sparql.relations import Binding, Relation, term_column
from thence._sparql.workspace import Workspace, classify
from thence._syntax.sparql.tree import Call, Expression, Variable, is_variable, mentioned
from thence._terms.datatypes.values import FALSE, TRUE
from thence._terms.ids import BLANKS, term_id
from thence._terms.text import Term, is_literal

ANSWERED = "?.exists"
"""How the variables start that hold the answer to an EXISTS."""

_MAX_DEPTH = 6
_KINDS = {
    "ISIRI": f"BETWEEN 1 AND {BLANKS.start - 1}",
    "ISURI": f"BETWEEN 1 AND {BLANKS.start - 1}",
    "ISBLANK": f">= {BLANKS.start}",
    "ISLITERAL": "< 0",
}


def restrict(space: Workspace, relation: Relation, condition: Expression) -> Relation:
    is_conjunction = isinstance(condition, Call) and condition.name == "&&"
    parts = condition.arguments if isinstance(condition, Call) and is_conjunction else [condition]
    tests = {part: _test(space, relation, part) for part in parts}
    if in_sql := [test for test in tests.values() if test]:
        relation = relation.where(" AND ".join(in_sql))
    if all(tests.values()):
        return relation
    rows = space.rows(relation)
    for part in (part for part, test in tests.items() if not test):
        results, places = _compute(space, rows, relation, Call("!", (part,)))
        rows = rows.filter(np.array([result == FALSE for result in results], bool)[places])
    return space.load(rows, relation.variables)


def extend(
    space: Workspace, relation: Relation, variable: Variable, expression: Expression
) -> Relation:
    if isinstance(expression, str):
        extended = relation.extend(variable, operand(space, relation, expression))
        return extended if is_variable(expression) else extended.surely([variable])
    rows = space.rows(relation)
    if varies(expression) and not rows.schema.metadata:
        # Sorted, so that new blank nodes get the same labels every time. The number stays with
        # the rows, so that `BNODE("a")` gives one node throughout a solution.
        rows = rows.sort_by([(name, "ascending") for name in rows.column_names])
        rows = rows.replace_schema_metadata({SOLUTION: str(next(space.blanks))})
    rows = space.with_terms(rows, variable, *_compute(space, rows, relation, expression))
    return space.load(rows, [*relation.variables, variable])


def _compute(
    space: Workspace, rows: pa.Table, relation: Relation, expression: Expression
) -> tuple[list[Term | None], Integers]:
    """The different results, and each row's place among them."""
    variables = sorted(mentioned(expression).intersection(relation.variables))
    inputs: dict[str, list[Term | None]] = {}
    if varies(expression):
        places = examples = np.arange(len(rows))
        batch = (rows.schema.metadata or {}).get(SOLUTION.encode(), b"").decode()
        inputs[SOLUTION] = [f"{batch}r{number}" for number in range(len(rows))]
    else:
        places, examples = classify(rows, variables)
    inputs[NOW] = list(repeat(space.now, len(examples)))
    for variable in variables:
        inputs[variable] = space.terms(rows[term_column(variable)].take(examples))
    evaluator = compile_expression(expression, space.blanks)
    solutions = (
        dict(zip(inputs, each, strict=True)) for each in zip(*inputs.values(), strict=True)
    )
    return [attempt(evaluator, solution) for solution in solutions], places


def operand(space: Workspace, relation: Relation, node: str) -> Binding:
    if is_variable(node):
        return relation.bindings([node])[node]
    value, term = space.identify(node)
    return f"CAST({value} AS BIGINT)", f"CAST({term} AS BIGINT)"


def _test(
    space: Workspace, relation: Relation, condition: Expression, depth: int = 0
) -> str | None:
    """The condition in SQL, where NULL is an error, or None if it depends on the text of terms."""
    if isinstance(condition, str) and condition.startswith(ANSWERED):
        return f"{term_column(condition)} = {term_id(TRUE)}"
    if not isinstance(condition, Call) or depth > _MAX_DEPTH:
        return None
    name, arguments = condition.name, condition.arguments
    if name in ("!", "&&", "||"):
        tests = [_test(space, relation, argument, depth + 1) for argument in arguments]
        if not all(tests):
            return None
        joined = (" OR " if name == "||" else " AND ").join(filter(None, tests))
        return f"(NOT ({joined}))" if name == "!" else f"({joined})"
    nodes = [argument for argument in arguments if isinstance(argument, str)]
    if not nodes or len(nodes) < len(arguments):
        return None
    first, *others = (
        relation.bindings([node])[node][1] if is_variable(node) else str(term_id(node))
        for node in nodes
    )
    if name == "BOUND":
        return f"{first} IS NOT NULL"
    if name in _KINDS:
        return f"{first} {_KINDS[name]}"
    if name == "SAMETERM":
        return f"{first} = {others[0]}"
    if name not in ("=", "!=", "IN") or not others:
        return None
    # Two literals can be equal without being the same term.
    if doubtful := [
        f"{other} < 0"
        for node, other in zip(nodes[1:], others, strict=True)
        if is_variable(node) or is_literal(node)
    ]:
        if any(map(is_literal, nodes)):
            return None
        if not space.is_empty(relation.where(f"{first} < 0 AND ({' OR '.join(doubtful)})")):
            return None
    return f"{first} IN ({', '.join(others)})" if name == "IN" else f"{first} {name} {others[0]}"
