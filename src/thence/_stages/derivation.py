"""Run a set of statements as one query: what rounds and retraction have in common."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.ids import term_id_sql
from thence._compiler.heads import has_builtins
from thence._compiler.parameters import Target
from thence._compiler.scans import facts_with_keys
from thence._planning.plan import Family, Plan
from thence._stages import tables
from thence._stages.dictionary import add_terms
from thence._stages.run import Run
from thence._stages.tables import TRIPLE_COLUMNS
from thence._store.counts import ANY, Counts, Key
from thence._store.manifest import COLUMNS, TRIPLE, DataFile
from thence._store.views import sql

_DERIVED = {**TRIPLE, "rule": "BIGINT", "mark": "INT"}
_COMPUTED = {**_DERIVED, "minted": "VARCHAR[]"}
# An optimiser's time grows faster than its query, and statements with built-ins are long.
_MOST_AT_ONCE = 48
_MOST_COMPUTED_AT_ONCE = 4


class Derivation:
    def __init__(self, run: Run, plan: Plan) -> None:
        self.target = Target(run.engine.name)
        self.errors: list[tuple[int, int]] = []
        """How many matches each rule lost to an error in a built-in."""
        self._run, self._plan = run, plan
        self._plain: list[exp.Query] = []
        self._computed: list[exp.Query] = []
        self._written: set[Key] = set()

    def __bool__(self) -> bool:
        return bool(self._plain or self._computed)

    def add(self, family: Family, statements: Callable[[Family], Iterable[exp.Query]]) -> None:
        if family and (queries := list(statements(family))):
            (self._computed if has_builtins(family.shape) else self._plain).extend(queries)
            self._written.update(key for keys in family.writes for key in keys)

    def candidates(self, *, store_terms: bool) -> dict[str, exp.Query]:
        """Named steps that end in `candidates`: each derived triple once, with rule and mark."""
        tables.provide(self._run, self.target)
        queries = list(self._plain)
        if len(queries) > _MOST_AT_ONCE:
            self._stage("joined", queries, _DERIVED, _MOST_AT_ONCE)
            queries = [sql("SELECT * FROM joined")]
        if self._computed:
            queries.append(self._compute(store_terms=store_terms))
        distinct = sql(f"""
            SELECT {TRIPLE_COLUMNS}, MIN(rule) AS rule, MAX(mark) AS mark
            FROM derived GROUP BY {TRIPLE_COLUMNS}""")
        return {"derived": trees.union(queries), "candidates": distinct}

    def lookalikes(self) -> exp.Query:
        """The stored facts that a candidate could equal."""
        run = self._run
        if run.record["mode"] == "incremental":
            # The engines can sieve a scan by a few subjects, though not by a few whole triples.
            return sql("SELECT * FROM stored SEMI JOIN candidates USING (s)")
        stored = Counts(run.manifest.counts).by_key
        keys = [key for key in self._written if key in stored or key[0] == ANY]
        return facts_with_keys("stored", keys, *TRIPLE)

    def _compute(self, *, store_terms: bool) -> exp.Query:
        """Built-ins give facts, new terms and errors at once, so their results go to a file."""
        run = self._run
        define_builtins(run, self._plan)
        self._stage("computed", self._computed, _COMPUTED, _MOST_COMPUTED_AT_ONCE)
        summary = run.engine.rows(
            "SELECT rule, COUNT_IF(s IS NULL), COUNT(minted) FROM computed GROUP BY rule"
        )
        self.errors = [(rule, errors) for rule, errors, _ in summary if errors]
        if store_terms and any(minted for _, _, minted in summary):
            texts = "SELECT DISTINCT term FROM (SELECT UNNEST(minted) AS term FROM computed) AS t"
            term = trees.column("term")
            identified = {"id": term_id_sql(term, run.engine.name), "term": term}
            minted = trees.select(
                {**identified, "ill_typed": exp.false()}, trees.nested(sql(texts), "texts")
            )
            files = tables.write(run, minted, "minted", keep=False)
            tables.attach(run, "minted_terms", files, COLUMNS["terms"])
            add_terms(run, "minted_terms")
        return sql(f"SELECT {', '.join(_DERIVED)} FROM computed WHERE s IS NOT NULL")

    def _stage(
        self, view: str, queries: Sequence[exp.Query], columns: Mapping[str, str], at_once: int
    ) -> None:
        typed = ", ".join(f"CAST({name} AS {kind}) AS {name}" for name, kind in columns.items())
        files: list[DataFile] = []
        for start in range(0, len(queries), at_once):
            results = {"results": trees.union(queries[start : start + at_once])}
            query = trees.with_steps(results, sql(f"SELECT {typed} FROM results"))
            files += tables.write(self._run, query, view, keep=False)
        tables.attach(self._run, view, files, columns)


def define_builtins(run: Run, plan: Plan) -> None:
    from thence._algebra.calls import functions

    if run.documents.get("built-ins") is not plan:
        for function in functions(plan.lists):
            run.engine.define(function)
        run.documents["built-ins"] = plan
