"""Running calls in Python and in SQL, with outcomes in the form of `notation.Case`."""

from collections import defaultdict
from uuid import uuid4

import pyarrow as pa
import pyarrow.parquet as pq
from sqlglot import exp

from tests.builtins.notation import ERROR, LISTS
from thence._algebra.calls import Free, Known, apply_call, functions
from thence._builtins import BuiltinError, solve

BRANCHES_IN_A_QUERY = 8


def in_python(builtin, arguments):
    try:
        rows = solve(builtin, arguments, LISTS)
    except BuiltinError:
        return ERROR
    return sorted(
        tuple(term for term, given in zip(row, arguments, strict=True) if not given) for row in rows
    )


def define_functions(engine):
    for function in functions(LISTS):
        engine.define(function)


def in_sql(engine, folder, calls, *, constants=False):
    """All the calls in a few queries, with a branch for each way in which a built-in is called."""
    width = max(len(arguments) for _, arguments in calls)
    groups, rows = {}, []
    for number, (builtin, arguments) in enumerate(calls):
        shape = arguments if constants else tuple(map(bool, arguments))
        group = groups.setdefault((builtin, shape), len(groups))
        rows.append((number, group, False, *arguments, *[None] * (width - len(arguments))))
    schema = pa.schema(
        {"n": pa.int64(), "g": pa.int64(), "failed": pa.bool_()}
        | {f"a{i}": pa.string() for i in range(width)}
    )
    path = str(folder / f"{uuid4()}.parquet")
    pq.write_table(pa.table(list(zip(*rows, strict=True)), schema=schema), path)
    kinds = {"n": "BIGINT", "g": "BIGINT", "failed": "BOOLEAN"}
    engine.attach("calls", [path], {name: kinds.get(name, "VARCHAR") for name in schema.names})

    branches = [
        _branch(group, builtin, shape, schema.names, engine.name)
        for (builtin, shape), group in groups.items()
    ]
    found = defaultdict(list)
    for start in range(0, len(branches), BRANCHES_IN_A_QUERY):
        first, *others = branches[start : start + BRANCHES_IN_A_QUERY]
        query = exp.union(first, *others, distinct=False, copy=False) if others else first
        for number, failed, bound in engine.rows(query):
            found[number].append(ERROR if failed else tuple(bound.split("\n")[1:]))
    return [ERROR if found[n] == [ERROR] else sorted(found[n]) for n in range(len(calls))]


def _branch(group, builtin, shape, columns, dialect):
    arguments = [
        Known(exp.column(f"a{i}"), None if given is True else given) if given else Free(f"f{i}")
        for i, given in enumerate(shape)
    ]
    relation = exp.select(*columns).from_("calls").where(f"g = {group}")
    solved = apply_call(relation, columns, builtin, arguments, dialect)
    bound = " || CHR(10) || ".join(["''", *(a.column for a in arguments if isinstance(a, Free))])
    return exp.select("n", "failed", bound).from_(solved.subquery("s", copy=False), copy=False)
