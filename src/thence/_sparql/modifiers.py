"""Grouping, order, projection and slices.

SQL keeps no order, so ordered solutions carry their rank in a hidden variable. It survives a
subquery, and so orders the outer query's rows and its GROUP_CONCAT. Ids break every tie.
"""

from itertools import islice

import numpy as np
import pyarrow.compute as pc

from thence._builtins.expressions.aggregates import fold
from thence._builtins.expressions.operators import sort_key
from thence._sparql.relations import Relation, columns, term_column
from thence._sparql.workspace import Workspace, distinct, integers, with_numbers
from thence._syntax.sparql.tree import Aggregate, Group, Select, Variable, fresh, is_hidden
from thence._terms.datatypes.values import term_of
from thence._terms.text import Term

_RANK = "?.rank"


def _ranks(relation: Relation) -> list[Variable]:
    return [variable for variable in relation.variables if variable.startswith(_RANK)]


def row_order(relation: Relation) -> str:
    """The ORDER BY clause that puts solutions in their one order."""
    keys = dict.fromkeys([*_ranks(relation), *relation.variables])
    return f"ORDER BY {', '.join(f'r.{term_column(key)}' for key in keys)}" if keys else ""


def select(space: Workspace, relation: Relation, clause: Select) -> Relation:
    bindings = relation.bindings(clause.variables)
    if clause.order or _ranks(relation):
        rank = fresh(_RANK)
        relation = _ranked(space, relation, clause, rank)
        position = f"r.{term_column(rank)}"
        if clause.distinct:
            keys = columns(each for each in clause.variables if each in relation.variables)
            grouping = f"GROUP BY {', '.join(f'r.{key}' for key in keys)}" if keys else ""
            least = f"MIN({position})"
            relation = relation.select(
                {**bindings, rank: (least, least)}, f"{grouping} HAVING COUNT(*) > 0"
            )
        else:
            relation = relation.select({**bindings, rank: (position, position)})
    else:
        relation = relation.select(bindings, distinct=clause.distinct)
    if clause.limit is None and not clause.offset:
        return relation
    limit = "" if clause.limit is None else f"LIMIT {clause.limit}"
    sliced = f"{row_order(relation)} {limit} OFFSET {clause.offset}"
    return relation.select(relation.bindings(relation.variables), sliced)


def _ranked(space: Workspace, relation: Relation, clause: Select, rank: Variable) -> Relation:
    selected = [each for each in clause.variables if each in relation.variables]
    ties = [*_ranks(relation), *selected]
    rows = space.rows(relation.project([*ties, *(key for key, _ in clause.order)]))
    keys = []
    for key, descends in clause.order:
        ids, places = distinct(integers(rows[term_column(key)]))
        sort_keys = [sort_key(term) if term else () for term in space.texts(ids).to_pylist()]
        positions = {each: position for position, each in enumerate(sorted(set(sort_keys)))}
        ranks = np.array([positions[each] for each in sort_keys], np.int64)[places]
        keys.append(-ranks if descends else ranks)
    keys += [integers(rows[term_column(each)]) for each in ties]
    numbers = np.empty(len(rows), np.int64)
    numbers[np.lexsort(keys[::-1])] = np.arange(len(rows))
    return space.load(with_numbers(rows, rank, numbers), [*selected, rank])


def group(space: Workspace, relation: Relation, clause: Group) -> Relation:
    """SQL counts. For any other aggregate it lists each group's terms."""
    relation = relation.project(dict.fromkeys([*relation.variables, *clause.keys]))
    keys = columns(clause.keys)
    names = [f"aggregate_{number}" for number, _ in enumerate(clause.aggregates)]
    gathered = (
        f"{_gather(relation, aggregate)} AS {name}"
        for aggregate, name in zip(clause.aggregates, names, strict=True)
    )
    grouping = f"GROUP BY {', '.join(keys)}" if keys else ""
    query = f"SELECT {', '.join([*keys, *gathered])} FROM ({relation.sql}) AS r {grouping}"
    groups = space.fetch(query, keys + names)
    rows = groups
    for aggregate, name in zip(clause.aggregates, names, strict=True):
        results: list[Term | None]
        if aggregate.name == "COUNT" or not len(groups):
            counts, places = distinct(integers(groups[name]))
            results = [term_of(count) for count in counts.tolist()]
            rows = space.with_terms(rows, aggregate.result, results, places)
        else:
            members = iter(space.terms(pc.list_flatten(groups[name])))
            sizes = integers(pc.list_value_length(groups[name])).tolist()
            results = [fold(aggregate, list(islice(members, size))) for size in sizes]
            rows = space.with_terms(rows, aggregate.result, results)
    variables = [*clause.keys, *(aggregate.result for aggregate in clause.aggregates)]
    return space.load(rows.drop_columns(names), variables)


def _gather(relation: Relation, aggregate: Aggregate) -> str:
    if aggregate.argument is None:
        if not aggregate.distinct:
            return "COUNT(*)"
        visible = [term_column(each) for each in relation.variables if not is_hidden(each)]
        return f"COUNT(DISTINCT [{', '.join(['0', *visible])}])"
    column = term_column(aggregate.argument)
    if aggregate.name == "COUNT":
        return f"COUNT({'DISTINCT ' * aggregate.distinct}{column})"
    if aggregate.name == "GROUP_CONCAT" and (ranks := _ranks(relation)):
        return f"LIST({column} ORDER BY {', '.join([*map(term_column, ranks), column])})"
    members = f"DISTINCT {column}" if aggregate.name in ("MIN", "MAX", "SAMPLE") else column
    return f"LIST_SORT(LIST({members}))"
