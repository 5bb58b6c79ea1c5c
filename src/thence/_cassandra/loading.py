"""Triples from Cassandra as the views that a store's version has, in DuckDB."""

import numpy as np
import pyarrow as pa

from thence._cassandra.client import Row
from thence._compiler.encoding import TERMS, Encoder, arrow_schema
from thence._engines.duckdb import DuckDB
from thence._formats.batches import rows_of
from thence._store import views
from thence._store.manifest import ASSERTED, COLUMNS, TRIPLE, DataFile, Manifest
from thence._terms.ids import term_id
from thence._terms.text import Term, is_literal
from thence._terms.vocabulary import OWL

_FACTS = arrow_schema({**TRIPLE, "rule": "BIGINT"})
_ALIASES = arrow_schema(COLUMNS["aliases"])


class Loader:
    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self.engine = DuckDB()
        self.engine.table("read_facts", _FACTS.empty_table())
        self.engine.table("read_terms", TERMS.empty_table())

    def add(self, facts: list[Row]) -> None:
        """Rows (s, p, o, inferred). Any may come twice."""
        if not facts:
            return
        rows = rows_of([fact[:3] for fact in facts])
        encoded = self._encoder.encode(rows.terms)
        s, p, o = rows.indexes
        rule = np.array([ASSERTED + bool(fact[3]) for fact in facts])
        columns = [encoded.ids[s], encoded.ids[p], encoded.values[o], encoded.spellings[o], rule]
        self._append("read_facts", pa.table(columns, schema=_FACTS))
        self._append("read_terms", encoded.dictionary)

    def terms(self) -> list[Term]:
        return [term for (term,) in self.engine.rows("SELECT DISTINCT term FROM read_terms")]

    def finish(self, aliases: dict[Term, Term]) -> None:
        manifest = Manifest(has_literal_aliases=any(map(is_literal, aliases.values())))
        if aliases:
            manifest.files["aliases"] = [DataFile("", 0)]  # Views ask only if there is any.
            terms = pa.array([*aliases, *aliases.values(), OWL.sameAs], pa.string())
            self._append("read_terms", self._encoder.encode(terms).dictionary)
        links = [list(map(term_id, column)) for column in (aliases, aliases.values())]
        self.engine.table("aliases", pa.table(links, schema=_ALIASES))
        self.engine.connection.execute("""
            CREATE TEMP TABLE terms AS SELECT DISTINCT id, term FROM read_terms;
            CREATE TEMP TABLE stored AS
                SELECT s, p, o, spelling, MIN(rule) AS rule FROM read_facts GROUP BY ALL;
            DROP TABLE read_terms; DROP TABLE read_facts""")
        views.attach_facts(self.engine, manifest)
        views.attach_output(self.engine, manifest)

    def _append(self, table: str, rows: pa.Table) -> None:
        self.engine.connection.from_arrow(rows).insert_into(table)
