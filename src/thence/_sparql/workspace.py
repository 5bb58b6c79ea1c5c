"""One query's temporary tables and new terms, and the way between SQL and Python."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count
from typing import Self

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thence._sparql.dataset import Dataset
from thence._sparql.dictionary import Integers
from thence._sparql.relations import (
    Relation,
    columns,
    select_list,
    term_column,
    union,
    value_column,
)
from thence._syntax.sparql.tree import Values, Variable
from thence._terms.datatypes import value_term
from thence._terms.ids import term_id
from thence._terms.text import Term, literal
from thence._terms.vocabulary import XSD

_MAX_DEPTH = 12
_MAX_BRANCHES = 32


def integers(column: pa.ChunkedArray | pa.Array) -> Integers:
    """With 0, which is no term's id, for null."""
    return np.asarray(column.fill_null(0) if column.null_count else column, np.int64)


def distinct(numbers: Integers) -> tuple[Integers, Integers]:
    """The different numbers, and each number's place among them."""
    encoded = pc.dictionary_encode(numbers)
    return integers(encoded.dictionary), integers(encoded.indices)


def classify(rows: pa.Table, variables: Iterable[Variable]) -> tuple[Integers, Integers]:
    """Number the different combinations of terms. Gives each row's number, and a row of each."""
    numbers = np.zeros(rows.num_rows, np.int64)
    for variable in variables:
        ids, places = distinct(integers(rows[term_column(variable)]))
        _, numbers = distinct(numbers * len(ids) + places)
    examples = np.empty(numbers.max(initial=-1) + 1, np.int64)
    examples[numbers] = np.arange(rows.num_rows)
    return numbers, examples


def with_numbers(rows: pa.Table, variable: Variable, numbers: Integers) -> pa.Table:
    """The rows with a variable that holds plain numbers in place of terms."""
    for name in columns([variable]):
        rows = rows.append_column(name, pa.array(numbers))
    return rows


class Workspace:
    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        with dataset.lock:
            self.view = dataset.working_copy.for_next_query()
        self.now = literal(datetime.now(UTC).isoformat().replace("+00:00", "Z"), XSD.dateTime)
        self.blanks = count()
        self._tables: list[str] = []
        self._made: dict[int, Term] = {}

    def __enter__(self) -> Self:
        self.dataset.lock.acquire()
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(duckdb.Error):  # They go with the connection in any case.
            for name in self._tables:
                self.dataset.engine.connection.execute(f"DROP TABLE IF EXISTS {name}")
        self.dataset.lock.release()

    def fetch(self, query: str, names: Sequence[str]) -> pa.Table:
        """The result of a query. If it is empty, its columns are integers of these names."""
        batches = list(self.dataset.engine.batches(query, 1_000_000))
        if batches:
            return pa.Table.from_batches(batches)
        return pa.table({name: pa.nulls(0, pa.int64()) for name in names or ["unit"]})

    def rows(self, relation: Relation) -> pa.Table:
        if relation.rows is not None:
            return relation.rows
        return self.fetch(relation.sql, columns(relation.variables))

    def is_empty(self, relation: Relation) -> bool:
        return not self.dataset.engine.rows(f"SELECT 1 FROM ({relation.sql}) AS r LIMIT 1")

    def load(self, rows: pa.Table, variables: Iterable[Variable]) -> Relation:
        name = f"solutions_{len(self._tables)}"
        self._tables.append(name)
        self.dataset.engine.table(name, rows)
        bindings = {each: (value_column(each), term_column(each)) for each in variables}
        certain = frozenset(each for each in bindings if not rows[value_column(each)].null_count)
        query = f"SELECT {select_list(bindings)} FROM {name}"
        return Relation(query, tuple(bindings), certain, rows.num_rows, rows=rows)

    def hold(self, relation: Relation) -> Relation:
        """Evaluate it now, so that it can be used twice and its size is known."""
        if relation.rows is not None:
            return relation
        return self.load(self.rows(relation), relation.variables)

    def shallow(self, relation: Relation) -> Relation:
        """Parsers and planners do badly on SQL that is nested without end."""
        return self.hold(relation) if relation.depth > _MAX_DEPTH else relation

    def union(self, parts: list[Relation]) -> Relation:
        while len(parts) > _MAX_BRANCHES:
            parts = [*parts[_MAX_BRANCHES:], self.hold(union(parts[:_MAX_BRANCHES]))]
        return union(parts)

    def values(self, values: Values) -> Relation:
        rows = pa.table({"unit": np.ones(len(values.rows), np.int64)})
        for place, variable in enumerate(values.variables):
            rows = self.with_terms(rows, variable, [row[place] for row in values.rows])
        return self.load(rows, values.variables)

    def identify(self, term: Term) -> tuple[int, int]:
        """The ids of a term's value and of the term, which the dataset need not have."""
        self._made[written := term_id(term)] = term
        return term_id(value_term(term)), written

    def with_terms(
        self,
        rows: pa.Table,
        variable: Variable,
        terms: Sequence[Term | None],
        places: Integers | None = None,
    ) -> pa.Table:
        """The rows with a new variable. Row n gets `terms[places[n]]`, or else `terms[n]`."""
        known = {term: self.identify(term) if term else (0, 0) for term in set(terms)}
        pairs = np.array([known[term] for term in terms], np.int64).reshape(-1, 2)
        for name, ids in zip(columns([variable]), pairs.T, strict=True):
            chosen = ids if places is None else ids[places]
            rows = rows.append_column(name, pa.array(chosen, mask=chosen == 0))
        return rows

    def texts(self, ids: Integers) -> pa.Array:
        """The terms of these ids, with null for 0."""
        if not self._made:
            return self.dataset.dictionary.terms(ids)
        made = pa.array([self._made.get(each) for each in ids.tolist()], pa.large_string())
        if made.null_count == np.count_nonzero(ids == 0):
            return made
        return pc.coalesce(made, self.dataset.dictionary.terms(ids))

    def text_batches(
        self, relation: Relation, names: Sequence[str], order: str
    ) -> Iterator[list[pa.Array]]:
        """The terms in these columns, of however many rows."""
        made = pa.array(self._made, pa.int64()), pa.array(self._made.values(), pa.string())
        self.dataset.engine.table("made_terms", pa.table(made, ["id", "term"]))
        known = (
            "(FROM made_terms UNION ALL SELECT id, term FROM terms ANTI JOIN made_terms USING (id))"
        )
        joins = " ".join(f"LEFT JOIN {known} AS {n}_text ON {n}_text.id = r.{n}" for n in names)
        texts = ", ".join(f"{name}_text.term" for name in names)
        query = f"SELECT {texts} FROM ({relation.sql}) AS r {joins} {order}"
        for batch in self.dataset.engine.batches(query):
            yield batch.columns

    def terms(self, column: pa.ChunkedArray | pa.Array) -> list[Term | None]:
        ids, places = distinct(integers(column))
        texts = self.texts(ids).to_pylist()
        return [texts[place] for place in places.tolist()]
