"""Parse a query, and answer it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from thence._algebra.calls_templates import fill
from thence._algebra.relations import (
    TEXT,
    Fixpoint,
    Latest,
    Project,
    Relation,
    SemiJoin,
    Sorted,
    only,
)
from thence._algebra.trees import column
from thence._sparql import computing, joins
from thence._sparql.answer import Answer
from thence._sparql.dataset import Dataset
from thence._sparql.modifiers import row_order
from thence._sparql.reflexive import with_reflexive_facts
from thence._sparql.solutions import Binding, Solutions, column_of
from thence._sparql.solving import solve
from thence._sparql.workspace import Workspace
from thence._syntax.sparql.queries import QueryParser
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.sparql.tree import (
    Call,
    Join,
    Node,
    Query,
    Triple,
    Values,
    Variable,
    is_variable,
)
from thence._syntax.sparql.triples import BLANK
from thence._terms.datatypes.values import term_of
from thence._terms.ids import BLANKS
from thence._terms.text import Term
from thence.errors import InputError, LimitError

__all__ = ["Answer", "Query", "evaluate", "parse", "streamed"]

_SPO = ("?s", "?p", "?o")
_IS_LEGAL = f"t0 > 0 AND t1 BETWEEN 1 AND {BLANKS.start - 1} AND t2 IS NOT NULL"
_ROWS_AT_ONCE = 100_000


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
        solutions, variables = _result(space, query)
        order = row_order(solutions)
        terms = Project(solutions.relation, {column_of(v): solutions.term(v) for v in order})
        ids = space.ids(Sorted(terms, [*map(column, terms.columns)]))
        selected = ids[[order.index(variable) for variable in variables]]
        encoded = pc.dictionary_encode(selected.ravel())
        return Answer(
            query.form,
            tuple(variable[1:] for variable in variables),
            space.texts(encoded.dictionary.to_numpy()),
            encoded.indices.to_numpy().reshape(selected.shape),
            query.prefixes,
        )


@contextmanager
def streamed(
    dataset: Dataset, query: Query
) -> Iterator[tuple[list[str], Iterator[list[pa.Array]]]]:
    """The names of the answer's columns, and their terms a batch at a time."""
    if query.form == "ASK":
        yield ["answer"], iter([[pa.array([term_of(bool(evaluate(dataset, query)))])]])
        return
    with _within_limits(), Workspace(dataset) as space:
        solutions, variables = _result(space, query)
        keys = [*map(solutions.term, row_order(solutions))]
        batches = space.batches(Sorted(space.with_texts(solutions, variables), keys), _ROWS_AT_ONCE)
        texts = ([batch[column_of(each) + TEXT] for each in variables] for batch in batches)
        yield [variable[1:] for variable in variables], texts


def _result(space: Workspace, query: Query) -> tuple[Solutions, Sequence[Variable]]:
    query = with_reflexive_facts(query, space.dataset.profile)
    if query.form == "ASK":
        found = solve(space, replace(query.select, variables=())).project(())
        return Solutions(Sorted(found.relation, (), limit=1)), ()
    solutions = solve(space, query.select)
    if query.form == "SELECT":
        return solutions, query.select.variables
    space.matched.update(_SPO)
    build = _construct if query.form == "CONSTRUCT" else _describe
    return build(space, query, space.hold(solutions)), _SPO


def _construct(space: Workspace, query: Query, solutions: Solutions) -> Solutions:
    if not query.template:
        return space.values(Values(_SPO, ()))
    sources: dict[Node, Variable | Binding] = {}
    for node in dict.fromkeys(node for triple in query.template for node in triple):
        sources[node] = node if is_variable(node) else space.binding(node)
        if node.startswith(BLANK):
            solutions = computing.extend(space, solutions, node, Call("BNODE", ()))
    instances = (
        {v: sources[node] for v, node in zip(_SPO, each, strict=True)} for each in query.template
    )
    triples = space.union(list(map(solutions.select, instances)))
    return triples.project(_SPO, fill(_IS_LEGAL, *map(triples.term, _SPO)), distinct=True)


def _describe(space: Workspace, query: Query, solutions: Solutions) -> Solutions:
    """What is said of each resource, and of the blank nodes that this leads to."""
    constants = tuple((node,) for node in query.described if not is_variable(node))
    parts = [solutions.select({"?s": node}) for node in filter(is_variable, query.described)]
    resources = space.union([space.values(Values(("?s",), constants)), *parts])
    subject = [column_of("?s")]

    def about(subjects: Relation, triples: Solutions) -> Solutions:
        return replace(triples, relation=SemiJoin(triples.relation, subjects, subject))

    triples, links = (joins.scan(space, Triple(*_SPO)) for _ in range(2))
    links = links.project(["?s", "?o"], fill(f"t0 >= {BLANKS.start}", links.binding("?o")[0]))
    latest = Latest(only(resources.relation, subject))
    blanks = about(latest, links).select({"?s": links.binding("?o")[:1]})
    return about(space.hold(Solutions(Fixpoint(latest, blanks.relation))).relation, triples)
