"""Where one query runs: its temporary tables, and the terms that it makes.

A term that a query names or computes gets an id like any other, and goes into a dictionary of the
query's own. So every operator sees only ids.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count
from typing import Self
from uuid import uuid4

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thence._algebra.calls import functions
from thence._algebra.relations import SPELLING, TEXT, LookUp, Project, Relation, Scan, only
from thence._algebra.sorting import SORT_KEY
from thence._algebra.sql import Target
from thence._algebra.terms import with_ids, written
from thence._algebra.trees import column, constant
from thence._sparql.dataset import Dataset
from thence._sparql.dictionary import Dictionary, Integers
from thence._sparql.solutions import Binding, Solutions, as_id, column_of, union
from thence._syntax.sparql.tree import Values, Variable
from thence._terms.ids import spelling_id, term_id, value_id
from thence._terms.text import Term, is_literal, literal
from thence._terms.vocabulary import XSD

# The time that DuckDB takes to plan a statement grows steeply with its size.
_MAX_OPERATORS = 80
_MAX_BRANCHES = 32

_HELD = "solutions_"
_MADE_TERMS = f"{_HELD}terms"
_ALL_TERMS = f"""
    FROM {_MADE_TERMS} UNION ALL SELECT id, term FROM terms ANTI JOIN {_MADE_TERMS} USING (id)"""


class Workspace:
    def __init__(self, dataset: Dataset) -> None:
        self.dataset, self._engine = dataset, dataset.engine
        with dataset.lock:
            self.view = dataset.working_copy.for_next_query()
        self.now = literal(datetime.now(UTC).isoformat().replace("+00:00", "Z"), XSD.dateTime)
        self.salt, self.sites = literal(uuid4().hex), count()
        self.matched: set[Variable] = set()
        """The variables that may have a term of the dataset. The others' are all made here."""
        self._tables: list[str] = []
        self._constants: dict[int, Term] = {}
        self._undefined = {each.name: each for each in (*functions({}), SORT_KEY)}

    def __enter__(self) -> Self:
        self.dataset.lock.acquire()
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(duckdb.Error):  # They go with the connection in any case.
            for name in self._tables:
                self._engine.connection.execute(f"DROP TABLE IF EXISTS {name}")
        self.dataset.lock.release()

    def batches(self, relation: Relation, size: int = 1_000_000) -> Iterator[pa.RecordBatch]:
        return self._engine.batches(self._sql(relation), size)

    def ids(self, relation: Relation) -> Integers:
        """A row for each column of the relation, with 0, which is no term's id, for null."""
        names = relation.columns
        blocks = [np.empty((len(names), 0), np.int64)]
        for batch in self.batches(relation):
            blocks.append(np.empty((len(names), len(batch)), np.int64))
            for row, name in zip(blocks[-1], names, strict=True):
                row[:] = batch[name].fill_null(0).to_numpy()
        return np.hstack(blocks)

    def is_empty(self, solutions: Solutions) -> bool:
        return not self._engine.rows(f"SELECT 1 FROM ({self._sql(solutions.relation)}) LIMIT 1")

    def hold(self, solutions: Solutions) -> Solutions:
        """Evaluate them now, so that they can be used twice and their number is known."""
        return replace(solutions, relation=self._held(solutions.relation))

    def shallow(self, solutions: Solutions) -> Solutions:
        is_large = _operators(solutions.relation) > _MAX_OPERATORS
        return self.hold(solutions) if is_large else solutions

    def union(self, parts: list[Solutions]) -> Solutions:
        while len(parts) > _MAX_BRANCHES:
            parts = [*parts[_MAX_BRANCHES:], self.hold(union(parts[:_MAX_BRANCHES]))]
        return union(parts)

    def values(self, values: Values) -> Solutions:
        data, certain = {}, []
        for place, variable in enumerate(values.variables):
            terms = [row[place] for row in values.rows]
            pairs = [self._identify(term) if term else (None, None) for term in terms]
            for part, suffix in enumerate(("", SPELLING)):
                data[column_of(variable) + suffix] = pa.array([p[part] for p in pairs], pa.int64())
            certain += [variable] if all(terms) else []
        self._engine.table(
            name := self._new_table(), pa.table(data or {"found": [1] * len(values.rows)})
        )
        scan = Scan(name, {each: each for each in data}, rows=len(values.rows))
        return Solutions(scan, frozenset(certain))

    def binding(self, term: Term) -> Binding:
        return tuple(as_id(constant(each)) for each in self._identify(term)[: 1 + is_literal(term)])

    def with_texts(self, solutions: Solutions, variables: Iterable[Variable]) -> Relation:
        relation, has_made = solutions.relation, self._stores_made_terms()
        for variable in dict.fromkeys(variables):
            view = "terms"
            if has_made and variable in self.matched:
                self._engine.view(view := "all_terms", _ALL_TERMS)
            elif has_made:
                view = _MADE_TERMS
            text, may_lack = {column_of(variable) + TEXT: "term"}, variable not in solutions.certain
            relation = LookUp(relation, solutions.term(variable), view, "id", text, may_lack)
        return relation

    def with_ids(
        self, relation: Relation, kept: Sequence[str], variables: Sequence[Variable]
    ) -> Relation:
        """The kept columns, and the ids of variables of which the relation has only the text."""
        names = list(map(column_of, variables))
        columns = [*kept, *(name + suffix for name in names for suffix in ("", SPELLING))]
        texts = [name + TEXT for name in names]
        held = self._held(only(with_ids(relation, names, "duckdb"), columns + texts))
        for name, text in zip(names, texts, strict=True):
            terms = Project(held, {"id": written(held, name), "term": column(text)})
            self._store_made_terms(f"FROM ({self._sql(terms)}) WHERE id IS NOT NULL")
        return replace(held, outputs={each: each for each in columns})

    def texts(self, ids: Integers) -> pa.Array:
        """The terms of these ids, with null for 0."""
        if not self._stores_made_terms():
            return self.dataset.dictionary.terms(ids)
        made = Dictionary(self._engine, _MADE_TERMS).terms(ids)
        if made.null_count == np.count_nonzero(ids == 0):
            return made
        return pc.coalesce(made, self.dataset.dictionary.terms(ids))

    def _identify(self, term: Term) -> tuple[int, int]:
        """The id of a term's value, and its spelling. The dataset need not have either."""
        self._constants[term_id(term)] = term
        return value_id(term), spelling_id(term)

    def _stores_made_terms(self) -> bool:
        """Bring the query's dictionary up to date, and say whether it has one."""
        if self._constants:
            ids, terms = pa.array(self._constants, pa.int64()), [*self._constants.values()]
            self._engine.table(name := self._new_table(), pa.table({"id": ids, "term": terms}))
            self._store_made_terms(f"FROM {name}")
            self._constants = {}
        return _MADE_TERMS in self._tables

    def _store_made_terms(self, query: str) -> None:
        if _MADE_TERMS in self._tables:
            self._engine.rows(f"INSERT INTO {_MADE_TERMS} ({query} EXCEPT FROM {_MADE_TERMS})")
        else:
            self._tables.append(_MADE_TERMS)
            self._engine.rows(
                f"CREATE TEMP TABLE {_MADE_TERMS} AS SELECT DISTINCT * FROM ({query})"
            )

    def _held(self, relation: Relation) -> Scan:
        if isinstance(relation, Scan) and relation.view in self._tables:
            return relation
        query, name = self._sql(relation), self._new_table()
        [(rows,)] = self._engine.rows(f"CREATE OR REPLACE TEMP TABLE {name} AS {query}")
        return Scan(name, {each: each for each in relation.columns}, rows=rows)

    def _new_table(self) -> str:
        self._tables.append(f"{_HELD}{len(self._tables)}")
        return self._tables[-1]

    def _sql(self, relation: Relation) -> str:
        query = Target("duckdb").sql(relation).sql("duckdb", copy=False)
        for name in [name for name in self._undefined if name in query.lower()]:
            self._engine.define(self._undefined.pop(name))
        return query


def _operators(relation: Relation) -> int:
    return 1 + sum(map(_operators, relation.inputs))
