"""The rows that a version has in Cassandra, as SQL over term ids, on either engine.

A row is (tbl, k, bucket, a, b, inferred): its table's number, its key, and its other terms or 0.
"""

from collections.abc import Sequence
from math import inf

import pyarrow as pa

from thence._cassandra import schema, tbox
from thence._cassandra.keyspace import Layout
from thence._cassandra.schema import LONGEST_KEY, TABLES, Table
from thence._cassandra.scratch import Scratch
from thence._compiler.encoding import arrow_schema
from thence._engines import Engine
from thence._planning.planner import Ontology
from thence._store import views
from thence._store.counts import ANY, Counts
from thence._store.manifest import ASSERTED, FACT, Manifest, unshared_facts
from thence._store.store import Store
from thence._store.views import SHOWN, TYPE, WRITTEN_OBJECT
from thence._terms.ids import RESERVED, term_id

ROW = {
    "tbl": "INT",
    "k": "BIGINT",
    "bucket": "INT",
    "a": "BIGINT",
    "b": "BIGINT",
    "inferred": "BOOLEAN",
}
MOST_ROWS_IN_A_PARTITION = 100_000

_EXPRESSIONS = arrow_schema({"node": "BIGINT", "id": "BIGINT", "term": "VARCHAR"})
_PUBLISHED = {"s": "BIGINT", "p": "BIGINT", "written": "BIGINT", "inferred": "BOOLEAN"}
_LAYOUT = arrow_schema({"tbl": "INT", "k": "BIGINT", "buckets": "INT"})


def attach_touched(
    engine: Engine, store: Store, wanted: Manifest, held: Sequence[Manifest], scratch: Scratch
) -> bool:
    """Define `touched`, the triples in which some versions may differ, if they are few."""
    aliases = {tuple(file.path for file in each.files["aliases"]) for each in (wanted, *held)}
    if len(aliases) > 1 or (unshared := unshared_facts([wanted, *held])) is None:
        return False
    engine.attach("unshared", list(map(store.folder.url, unshared)), FACT)
    triples = f"SELECT DISTINCT s, p, {WRITTEN_OBJECT} AS written FROM unshared"
    scratch.keep(engine, "touched", triples, dict.fromkeys(("s", "p", "written"), "BIGINT"))
    return True


class VersionRows:
    """Its views all begin with `prefix`, so that versions can stand side by side.

    If it `is_narrow`, it is compared only in the triples of `attach_touched`, and in its axioms.
    """

    def __init__(
        self,
        engine: Engine,
        store: Store,
        manifest: Manifest,
        prefix: str,
        scratch: Scratch,
        *,
        is_narrow: bool,
    ) -> None:
        self._engine, self._manifest, self._prefix = engine, manifest, prefix
        self._scratch = scratch
        self.dictionary = f"{prefix}dictionary"
        """A view (id, term) of the terms and class expressions in the rows."""
        views.attach(engine, store.folder, manifest, prefix)
        self._attach_expressions(store)
        published = f"{prefix}published"
        if manifest.files["aliases"] and not is_narrow:  # Every table would repeat its joins.
            scratch.keep(engine, published, self._published(), _PUBLISHED)
        else:
            engine.view(published, self._published())
        engine.view(f"{prefix}unbucketed", self._of_each_table(published))
        self._is_narrow = is_narrow
        if is_narrow:
            touched = f"""
                SELECT * FROM (SELECT * FROM {published} SEMI JOIN touched USING (s)) AS near
                SEMI JOIN touched USING (s, p, written)"""
            scratch.keep(engine, f"{prefix}touched", touched, _PUBLISHED)
            engine.view(f"{prefix}narrowed", self._of_each_table(f"{prefix}touched"))

    def grown(self, layout: Layout) -> Layout:
        """A key that outgrows its buckets gets room to double. None ever loses a bucket."""
        limit = MOST_ROWS_IN_A_PARTITION
        rows = " UNION ALL ".join(self._counted(each, layout) for each in TABLES if each.bucketed)
        sizes = self._engine.rows(
            f"SELECT tbl, k, COUNT(*) FROM ({rows}) AS r GROUP BY tbl, k HAVING COUNT(*) > {limit}"
        )
        return layout | {
            (table, key): 1 << (2 * size // limit).bit_length()
            for table, key, size in sizes
            if size > limit * layout.get((table, key), 1)
        }

    def select(self, layout: Layout, *, narrowly: bool) -> str:
        rows = self.bucketed(layout, narrowly=narrowly)
        prefix = self._prefix
        long = f"SELECT id FROM {self.dictionary} WHERE LENGTH(term) > {LONGEST_KEY}"
        if self._engine.rows(f"{long} LIMIT 1"):
            used = f"""
                SELECT {schema.LONG_TERMS.number} AS tbl, id AS k, 0 AS bucket, id AS a,
                    CAST(0 AS BIGINT) AS b, FALSE AS inferred
                FROM ({long}) AS long_terms SEMI JOIN (
                    SELECT k AS id FROM {prefix}unbucketed
                    UNION ALL SELECT id FROM {prefix}expressions
                ) AS used USING (id)"""
            self._scratch.keep(self._engine, f"{prefix}long", used, ROW)
            rows += f" UNION ALL SELECT * FROM {prefix}long"
        return rows

    def bucketed(self, layout: Layout, *, narrowly: bool) -> str:
        """The rows of all tables but that of long terms."""
        prefix = self._prefix
        rows = prefix + ("narrowed" if narrowly else "unbucketed")
        if not layout:
            return f"SELECT tbl, k, 0 AS bucket, a, b, inferred FROM {rows}"
        columns = zip(*((*key, count) for key, count in layout.items()), strict=True)
        self._engine.table(f"{prefix}layout", pa.table(list(columns), schema=_LAYOUT))
        bucket = "COALESCE((a % buckets + b % buckets + 2 * buckets) % buckets, 0)"
        return f"""
            SELECT tbl, k, CAST({bucket} AS INT) AS bucket, a, b, inferred
            FROM {rows} LEFT JOIN {prefix}layout USING (tbl, k)"""

    def _counted(self, table: Table, layout: Layout) -> str:
        """A table's rows, of at least the keys that may have outgrown their buckets."""
        rows = f"SELECT tbl, k FROM {self._prefix}unbucketed WHERE tbl = {table.number}"
        if not self._is_narrow:
            return rows
        keys = f"SELECT k FROM {self._prefix}narrowed WHERE tbl = {table.number}"
        if table in (schema.MEMBERS, schema.PAIRS):  # The store counts by class and by property.
            stored = Counts(self._manifest.counts).by_key

            def is_tight(k: int) -> bool:
                size = stored.get((TYPE, k) if table is schema.MEMBERS else (k, ANY), inf)
                return size > MOST_ROWS_IN_A_PARTITION * layout.get((table.number, k), 1)

            if not any(is_tight(k) for (k,) in self._engine.rows(f"{keys} GROUP BY k")):
                return f"{rows} AND FALSE"
        return f"SELECT * FROM ({rows}) AS own SEMI JOIN ({keys}) AS changed USING (k)"

    def _attach_expressions(self, store: Store) -> None:
        ontology = Ontology.stored(store, self._manifest.schema)
        rows = [
            {"node": term_id(node), "id": term_id(text), "term": text}
            for node, text in tbox.expressions(ontology.graph).items()
            if text != node
        ]
        self._engine.table(f"{self._prefix}expressions", pa.Table.from_pylist(rows, _EXPRESSIONS))
        self._engine.view(
            self.dictionary,
            f"SELECT id, term FROM {self._prefix}terms "
            f"UNION ALL SELECT DISTINCT id, term FROM {self._prefix}expressions",
        )

    def _published(self) -> str:
        """What is asserted, and what is inferred of representatives."""
        prefix = self._prefix
        columns = f"s, p, {WRITTEN_OBJECT} AS written, rule <> {ASSERTED} AS inferred"
        if not self._manifest.files["aliases"]:
            return f"SELECT {columns} FROM {prefix}stored WHERE rule = {ASSERTED} OR {SHOWN}"
        joins = " ".join(
            f"LEFT JOIN (SELECT DISTINCT representative FROM {prefix}aliases) AS by_{c} "
            f"ON f.{c} = by_{c}.representative"
            for c in "spo"
        )
        # `x sameAs x` says nothing, but with an alias for one `x` it does. Readers need it.
        has_aliases = f"""by_p.representative IS NOT NULL OR by_o.representative IS NOT NULL
            OR by_s.representative < {RESERVED.stop}"""
        return f"""
            SELECT {columns} FROM {prefix}stored WHERE rule = {ASSERTED}
            UNION ALL SELECT {columns} FROM {prefix}facts AS f {joins}
            WHERE rule <> {ASSERTED} AND ({SHOWN} OR {has_aliases})"""

    def _of_each_table(self, facts: str) -> str:
        aliases = f"{self._prefix}aliases"
        keyed = (f"SELECT * FROM {self._prefix}published WHERE {key}" for key in tbox.AXIOM_KEYS)
        axioms = f"""(
            SELECT COALESCE(of_s.id, s) AS s, p, COALESCE(of_o.id, written) AS written,
                BOOL_AND(inferred) AS inferred
            FROM ({" UNION ALL ".join(keyed)}) AS keyed
            LEFT JOIN {self._prefix}expressions AS of_s ON s = of_s.node
            LEFT JOIN {self._prefix}expressions AS of_o ON written = of_o.node
            WHERE {tbox.IS_AXIOM} GROUP BY 1, 2, 3) AS axioms"""
        selects = [
            _select(schema.MEMBERS, f"{facts} WHERE p = {TYPE}", "written", "s"),
            _select(schema.PAIRS, f"{facts} WHERE p <> {TYPE}", "p", "s", "written"),
            _select(schema.BY_SUBJECT, facts, "s", "p", "written"),
            _select(schema.BY_OBJECT, f"{facts} WHERE p <> {TYPE}", "written", "p", "s"),
            _select(schema.TBOX, axioms, "s", "p", "written"),
            _select(schema.ALIASES, aliases, "alias", "representative"),
            _select(schema.SAME_AS, aliases, "representative", "alias"),
        ]
        return " UNION ALL ".join(selects)


def _select(table: Table, source: str, key: str, first: str, second: str = "0") -> str:
    inferred = "inferred" if table.flagged else "FALSE"
    return f"""
        SELECT {table.number} AS tbl, {key} AS k, {first} AS a, CAST({second} AS BIGINT) AS b,
            {inferred} AS inferred
        FROM {source}"""
