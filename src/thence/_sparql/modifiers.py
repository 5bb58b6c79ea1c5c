"""Grouping, order, projection and slices.

A relation keeps no order, so ordered solutions carry their rank in a hidden variable. It survives a
subquery, and so orders the outer query's rows and its GROUP_CONCAT. Ids break every tie.
"""

from dataclasses import replace

from sqlglot import exp

from thence._algebra import relations
from thence._algebra.aggregates import aggregated, reads_text
from thence._algebra.calls_templates import fill
from thence._algebra.relations import TEXT, Sorted
from thence._algebra.sorting import sort_key_sql
from thence._algebra.trees import column, constant
from thence._rules.model import Aggregate
from thence._sparql.solutions import Solutions, column_of, numbered
from thence._sparql.workspace import Workspace
from thence._syntax.sparql.tree import Group, Select, Variable, fresh, is_hidden

_RANK = "?.rank"


def _ranks(solutions: Solutions) -> list[Variable]:
    return [variable for variable in solutions.variables if variable.startswith(_RANK)]


def row_order(solutions: Solutions) -> list[Variable]:
    """The variables whose terms put solutions in their one order."""
    return list(dict.fromkeys([*_ranks(solutions), *solutions.variables]))


def select(space: Workspace, solutions: Solutions, clause: Select) -> Solutions:
    if clause.order or _ranks(solutions):
        solutions = _ranked(space, solutions, clause)
    else:
        solutions = solutions.project(clause.variables, distinct=clause.distinct)
    if clause.limit is None and not clause.offset:
        return solutions
    keys = list(map(solutions.term, row_order(solutions)))
    return replace(
        solutions, relation=Sorted(solutions.relation, keys, clause.offset, clause.limit)
    )


def _ranked(space: Workspace, solutions: Solutions, clause: Select) -> Solutions:
    rank = fresh(_RANK)
    keys: list[exp.Expr] = [
        exp.Ordered(
            this=sort_key_sql(column(column_of(key) + TEXT)),
            desc=descends,
            nulls_first=not descends,
        )
        for key, descends in clause.order
    ]
    keys += map(solutions.term, [*_ranks(solutions), *clause.variables])
    with_texts = space.with_texts(solutions, (key for key, _ in clause.order))
    selected = {variable: variable for variable in clause.variables}
    ranked = replace(solutions, relation=with_texts).select(
        {**selected, rank: numbered("ROW_NUMBER", keys)}
    )
    if not clause.distinct:
        return ranked
    first = {column_of(rank): exp.Min(this=ranked.term(rank))}
    groups = relations.Group(ranked.relation, ranked.columns(selected), first, fill("COUNT(*) > 0"))
    return replace(ranked, relation=groups)


def group(space: Workspace, solutions: Solutions, clause: Group) -> Solutions:
    whole = fresh()
    if any(each.distinct and not each.argument for each in clause.aggregates):
        visible = [solutions.term(each) for each in solutions.variables if not is_hidden(each)]
        solutions = solutions.extend({whole: (exp.Array(expressions=[constant(0), *visible]),)})
    aggregates, read = [], []
    for each in clause.aggregates:
        argument = column_of(each.argument or whole) if each.argument or each.distinct else "*"
        result = column_of(each.result)
        aggregates.append(Aggregate(result, each.name, argument, each.distinct, each.separator))
        read += [each.argument] if each.argument and reads_text(aggregates[-1]) else []
    solutions = solutions.project([*solutions.variables, *clause.keys])
    keys, order = solutions.columns(clause.keys), solutions.columns(_ranks(solutions))
    groups = aggregated(space.with_texts(solutions, read), keys, aggregates, order)
    relation = space.with_ids(groups, keys, [each.result for each in clause.aggregates])
    return Solutions(relation, solutions.certain.intersection(clause.keys))
