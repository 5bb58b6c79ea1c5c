"""Parse a query, and answer it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pyarrow as pa

from thence._sparql import computing
from thence._sparql.answer import Answer
from thence._sparql.dataset import Dataset
from thence._sparql.modifiers import row_order
from thence._sparql.relations import Relation, select_list, term_column
from thence._sparql.solving import solve
from thence._sparql.workspace import Workspace, distinct, integers
from thence._store.views import WRITTEN_OBJECT
from thence._syntax.sparql.queries import QueryParser
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.sparql.tree import Call, Join, Node, Query, Values, Variable, is_variable
from thence._syntax.sparql.triples import BLANK
from thence._terms.datatypes.values import term_of
from thence._terms.ids import BLANKS
from thence._terms.text import Term
from thence.errors import InputError, LimitError

__all__ = ["Answer", "Query", "evaluate", "parse", "streamed"]

_SPO = ("?s", "?p", "?o")


@contextmanager
def _within_limits() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InputError(
            "the query has too many clauses or operators in a row; split it, or use VALUES or IN"
        ) from None
    except MemoryError:
        raise LimitError("the query's rows do not fit in memory; ask for fewer") from None


def parse(
    text: str,
    prefixes: Mapping[str, str] | None = None,
    *,
    location: str = "query",
    base: str = "",
    bindings: Mapping[str, Term] | None = None,
) -> Query:
    """`prefixes` and the standard ones need no declaration. `location` names the text in errors.

    `bindings`, by variable name, act like a VALUES clause at the start of the WHERE clause.
    """
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"{location}: character {error.start + 1} is not valid UTF-8") from None
    tokens = QueryTokens(text, location, prefixes or {})
    tokens.base = base
    given = bindings and Values(tuple(f"?{name}" for name in bindings), (tuple(bindings.values()),))
    with _within_limits():
        return QueryParser(tokens).query(given or Join())


def evaluate(dataset: Dataset, query: Query) -> Answer:
    with _within_limits(), Workspace(dataset) as space:
        return _answer(space, query, *_result(space, query))


@contextmanager
def streamed(
    dataset: Dataset, query: Query
) -> Iterator[tuple[list[str], Iterator[list[pa.Array]]]]:
    """The names of the answer's columns, and their terms a batch at a time."""
    if query.form == "ASK":
        yield ["answer"], iter([[pa.array([term_of(bool(evaluate(dataset, query)))])]])
        return
    with _within_limits(), Workspace(dataset) as space:
        relation, variables = _result(space, query)
        names = [term_column(variable) for variable in variables]
        batches = space.text_batches(relation, names, row_order(relation))
        yield [variable[1:] for variable in variables], batches


def _result(space: Workspace, query: Query) -> tuple[Relation, Sequence[Variable]]:
    if query.form == "ASK":
        return solve(space, replace(query.select, variables=())).select({}, "LIMIT 1"), ()
    solutions = solve(space, query.select)
    if query.form == "SELECT":
        return solutions, query.select.variables
    build = _construct if query.form == "CONSTRUCT" else _describe
    return build(space, query, space.hold(solutions)), _SPO


def _answer(
    space: Workspace, query: Query, relation: Relation, variables: Sequence[Variable]
) -> Answer:
    names = [term_column(variable) for variable in variables]
    selected = ", ".join(names) or "1 AS unit"
    rows = space.fetch(f"SELECT {selected} FROM ({relation.sql}) AS r {row_order(relation)}", names)
    ids, places = distinct(np.array([integers(rows[name]) for name in names], np.int64).ravel())
    return Answer(
        query.form,
        tuple(variable[1:] for variable in variables),
        space.texts(ids),
        places.reshape(len(names), len(rows)),
        query.prefixes,
    )


def _instances(
    space: Workspace, solutions: Relation, names: Sequence[Variable], nodes: Sequence[Node]
) -> Relation:
    bound = (computing.operand(space, solutions, node) for node in nodes)
    return solutions.select(dict(zip(names, bound, strict=True)))


def _construct(space: Workspace, query: Query, solutions: Relation) -> Relation:
    if not query.template:
        return space.values(Values(_SPO, ()))
    for node in dict.fromkeys(node for triple in query.template for node in triple):
        if node.startswith(BLANK):
            solutions = computing.extend(space, solutions, node, Call("BNODE", ()))
    parts = [_instances(space, solutions, _SPO, list(triple)) for triple in query.template]
    s, p, o = map(term_column, _SPO)
    is_legal = f"{s} > 0 AND {p} BETWEEN 1 AND {BLANKS.start - 1} AND {o} IS NOT NULL"
    return space.union(parts).where(is_legal).project(_SPO, distinct=True)


def _describe(space: Workspace, query: Query, solutions: Relation) -> Relation:
    """What is said of each resource, and of the blank nodes that this leads to."""
    constants = tuple((node,) for node in query.described if not is_variable(node))
    parts = [
        _instances(space, solutions, ["?s"], [node])
        for node in filter(is_variable, query.described)
    ]
    resources = space.union([space.values(Values(("?s",), constants)), *parts])
    view = space.view
    bindings = {"?s": ("s", "s"), "?p": ("p", "p"), "?o": ("o", WRITTEN_OBJECT)}
    description = f"""
        WITH RECURSIVE described(node) AS (
            SELECT {term_column("?s")} FROM ({resources.sql}) AS r
            UNION SELECT o FROM described JOIN {view} ON s = node WHERE o >= {BLANKS.start})
        SELECT {select_list(bindings)} FROM {view} SEMI JOIN described ON s = node"""
    return Relation(description, _SPO)
