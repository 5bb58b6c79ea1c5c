"""Run a set of statements as one query: what rounds and retraction have in common."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from math import inf

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.ids import term_id_sql
from thence._algebra.relations import Relation
from thence._algebra.sql import Target
from thence._builtins import Lists
from thence._compiler.round import candidates, existing, new_facts
from thence._compiler.scans import View
from thence._evaluation.failures import Failure, failures
from thence._evaluation.gauge import Gauge
from thence._facts.change import Batch
from thence._facts.dictionary import add_terms
from thence._facts.store import FactStore
from thence._facts.tables import as_facts
from thence._planning.plan import Family
from thence._store.counts import ANY, Key
from thence._store.manifest import COLUMNS, TRIPLE, DataFile
from thence._store.views import sql

_DERIVED = {**TRIPLE, "rule": "BIGINT", "mark": "INT"}
_COMPUTED = {**_DERIVED, "texts": "VARCHAR[]"}
# An optimiser's time grows faster than its query, and statements with built-ins are long.
_MOST_AT_ONCE = 48
_MOST_COMPUTED_AT_ONCE = 4
# An engine overrates the results of joins, and may hash the store to look a few up. Beyond this
# many facts, the results go to a file first, whose size it knows.
_LARGEST_HASHED = 1_000_000


class Derivation:
    def __init__(
        self, facts: FactStore, lists: Lists, *, is_small: bool, most_facts: float = inf
    ) -> None:
        """`is_small` expects few results, beside the facts that there are."""
        self._gauge = Gauge(facts.engine, most_facts)
        self.failures: list[Failure] = []
        self.has_minted = False
        self._facts, self._lists, self._is_small = facts, lists, is_small
        self._target = Target(facts.engine.name)
        self._plain: list[exp.Query] = []
        self._computed: list[exp.Query] = []
        self._written: set[Key] = set()

    def __bool__(self) -> bool:
        return bool(self._plain or self._computed)

    def add(self, family: Family, statements: Callable[[Family], Iterable[Relation]]) -> None:
        if family and (queries := list(map(self._target.sql, statements(family)))):
            (self._computed if family.shape.computes else self._plain).extend(queries)
            self._written.update(key for keys in family.writes for key in keys)

    def add_facts(self, view: View) -> None:
        """Some that were derived in another way."""
        if view.counts:
            self._plain.append(sql(f"SELECT {', '.join(_DERIVED)} FROM {view.name}"))
            self._written.update(view.counts)

    def new_facts(self) -> Batch:
        """Those that are not stored yet, as the next step. Their terms go into the dictionary."""
        if not self:
            return Batch()
        with self._gauge.watching():
            steps = self._steps(store_terms=True) | {"new_facts": new_facts()}
            query = sql(as_facts("new_facts", self._facts.next_step(), "rule", "mark"))
            return self._facts.write_facts(trees.with_steps(steps, query), "round", keep=True)

    def select(self, source: str, purpose: str) -> Batch:
        """Triples and marks from a source that reads `candidates`, and the `existing` facts."""
        if not self:
            return Batch()
        steps = self._steps(store_terms=False)
        query = trees.with_steps(steps, sql(as_facts(source, 0, 0, "mark")))
        return self._facts.write_facts(query, purpose)

    def staged_results(self) -> int:
        """How many results, duplicates included, went to a file. A small query needs none."""
        return self._facts.count("joined") if self._is_staged else 0

    @cached_property
    def _is_staged(self) -> bool:
        self._target.prepare(self._facts.engine, self._lists)
        is_lopsided = self._is_small and self._facts.counts.total > _LARGEST_HASHED
        is_staged = len(self._plain) > (0 if is_lopsided else _MOST_AT_ONCE)
        if is_staged:
            self._stage("joined", self._plain, _DERIVED, _MOST_AT_ONCE)
        return is_staged

    def _steps(self, *, store_terms: bool) -> dict[str, exp.Query]:
        queries = [sql("SELECT * FROM joined")] if self._is_staged else list(self._plain)
        if self._computed:
            queries.append(self._compute(store_terms=store_terms))
        stored = self._facts.counts.by_key
        keys = [key for key in self._written if key in stored or key[0] == ANY]
        return {
            "derived": self._gauge.over(trees.union(queries)),
            "candidates": candidates(),
            "existing": existing(keys, by_subject=self._is_small),
        }

    def _compute(self, *, store_terms: bool) -> exp.Query:
        """Built-ins give facts, new terms and errors at once, so their results go to a file."""
        facts = self._facts
        self._stage("computed", self._computed, _COMPUTED, _MOST_COMPUTED_AT_ONCE)
        if store_terms:
            self.failures, texts = failures(facts, "computed", "s", self._lists)
            self.has_minted = texts > 0
        if self.has_minted:
            minted = """
                SELECT DISTINCT term
                FROM (SELECT UNNEST(texts) AS term FROM computed WHERE s IS NOT NULL) AS t"""
            term = trees.column("term")
            identified = {"id": term_id_sql(term, facts.engine.name), "term": term}
            query = trees.select(
                {**identified, "ill_typed": exp.false()}, trees.nested(sql(minted), "minted")
            )
            facts.attach("minted_terms", facts.write(query, "minted"), COLUMNS["terms"])
            add_terms(facts, "minted_terms")
        return sql(f"SELECT {', '.join(_DERIVED)} FROM computed WHERE s IS NOT NULL")

    def _stage(
        self, view: str, queries: Sequence[exp.Query], columns: Mapping[str, str], at_once: int
    ) -> None:
        typed = ", ".join(f"CAST({name} AS {kind}) AS {name}" for name, kind in columns.items())
        files: list[DataFile] = []
        for start in range(0, len(queries), at_once):
            results = {"results": self._gauge.over(trees.union(queries[start : start + at_once]))}
            query = trees.with_steps(results, sql(f"SELECT {typed} FROM results"))
            files += self._facts.write(query, view)
        self._facts.attach(view, files, columns)
