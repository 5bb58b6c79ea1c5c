"""Add terms to the dictionary, and see that no two share an id."""

from collections.abc import Collection

import pyarrow as pa

from thence._compiler.encoding import TERMS
from thence._facts.tables import Tables
from thence._store.manifest import COLUMNS
from thence._terms.datatypes import is_ill_typed, value_term
from thence._terms.ids import term_id
from thence._terms.text import Term
from thence.errors import LimitError


def add_terms(tables: Tables, view: str) -> None:
    """Store those rows (id, term, ill_typed) of a view that the dictionary lacks."""
    stored = tables.manifest.files["terms"]
    known = f"(SELECT id, term FROM terms SEMI JOIN {view} USING (id)) AS known"
    lacking = f"ANTI JOIN {known} USING (id, term)" if stored else ""
    query = f"SELECT DISTINCT id, term, ill_typed FROM {view} {lacking}"
    files = tables.write(query, "terms", keep=True)
    tables.attach("new_terms", files, COLUMNS["terms"])
    taken = "UNION ALL SELECT id, FALSE FROM terms SEMI JOIN new_terms USING (id)" if stored else ""
    ((count, collision, ill_typed),) = tables.rows(
        f"""
            SELECT COUNT(*), MAX(CASE WHEN owners > 1 THEN id END), BOOL_OR(ill_typed) FROM (
                SELECT id, COUNT(*) AS owners, BOOL_OR(ill_typed) AS ill_typed
                FROM (SELECT id, ill_typed FROM new_terms {taken}) AS ids GROUP BY id
            ) AS grouped"""
    )
    if count:
        stored += files
        tables.manifest.has_ill_typed |= ill_typed
    if collision is not None:
        owners = sorted(tables.rows(f"SELECT term FROM terms WHERE id = {collision}"))
        raise LimitError(
            f"the terms {owners[0][0]} and {owners[1][0]} have the same 64-bit id, so one store "
            "cannot hold both: rename one"
        )


def term_rows(terms: Collection[Term]) -> pa.Table:
    """Dictionary rows for terms that Thence itself names, and their values."""
    listed = sorted({*terms, *map(value_term, terms)})
    columns = [list(map(term_id, listed)), listed, list(map(is_ill_typed, listed))]
    return pa.table(columns, schema=TERMS)
