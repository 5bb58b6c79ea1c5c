"""Equality by representatives: each group of equal terms is known by its least id.

Facts that mention an alias stay in the store, for proofs and retraction, but rules no longer see
them. Literals and the standard's own terms are never aliases: two equal literals are a clash.
"""

from thence._facts.change import Batch
from thence._facts.components import LINKS, contract
from thence._facts.tables import TRIPLE_COLUMNS, Tables, as_facts
from thence._rules.standard import EQUALITY
from thence._store.manifest import DataFile
from thence._store.snapshot import look_up
from thence._store.views import SAME_AS, canonical
from thence._terms.ids import RESERVED

_EQUALITIES = f"""
    SELECT DISTINCT GREATEST(s, o) AS alias, LEAST(s, o) AS representative FROM facts
    WHERE p = {SAME_AS} AND s <> o"""


def merge(tables: Tables) -> list[DataFile]:
    """Merge the terms that `sameAs` facts link. Returns the new aliases."""
    pairs = f"SELECT * FROM ({_EQUALITIES}) AS equalities WHERE alias >= {RESERVED.stop}"
    if not (turns := contract(tables, pairs)):
        return []
    _replace_aliases(
        tables,
        f"""
        WITH new AS (SELECT * FROM links WHERE alias >= {RESERVED.stop})
        SELECT * FROM new
        UNION ALL
        SELECT old.alias, COALESCE(new.representative, old.representative)
        FROM aliases AS old LEFT JOIN new ON old.representative = new.alias""",
    )
    return turns[-1]


def split(tables: Tables, representatives: list[DataFile]) -> Batch:
    """Dissolve some groups. Returns the stored facts that mention any of their members."""
    tables.attach("split", representatives, {"representative": "BIGINT"})
    members = "SELECT member AS term FROM members SEMI JOIN split USING (representative)"
    exposed = tables.tally(tables.write(mentioning("stored", members), "exposed"))
    _replace_aliases(tables, "SELECT * FROM aliases ANTI JOIN split USING (representative)")
    return exposed


def restate(tables: Tables, view: str) -> Batch:
    """The facts of a view that mention an alias, said of representatives, unless that is stored."""
    query = f"""
        WITH outdated AS ({mentioning(view, "SELECT alias AS term FROM aliases")}),
        restated AS (SELECT DISTINCT * FROM ({canonical("outdated")}) AS f),
        existing AS (SELECT * FROM stored SEMI JOIN restated USING (s))"""
    unknown = f"restated ANTI JOIN existing USING ({TRIPLE_COLUMNS})"
    query += as_facts(unknown, tables.next_step(), EQUALITY.id)
    return tables.write_facts(query, "restated", keep=True)


def mentioning(view: str, terms: str) -> str:
    """The facts of a view that have, in any position, a `term` that a query lists.

    A join for each position lets the engine skip data, which one test of all three would not.
    """
    joins = (f"SELECT * FROM {view} SEMI JOIN ({terms}) AS t ON {name} = term" for name in "spo")
    return " UNION ".join(joins)


def unmerged(tables: Tables) -> list[str]:
    """The `sameAs` facts between two of the standard's own terms."""
    query = f"SELECT * FROM ({_EQUALITIES}) AS pairs WHERE alias BETWEEN 1 AND {RESERVED.stop - 1}"
    pairs = (look_up(tables.engine, pair).values() for pair in tables.rows(query))
    return [" owl:sameAs ".join(sorted(pair)) for pair in pairs]


def _replace_aliases(tables: Tables, query: str) -> None:
    tables.attach("next_aliases", files := tables.write(query, "aliases", keep=True), LINKS)
    ((least,),) = tables.rows("SELECT MIN(representative) FROM next_aliases")
    tables.manifest.files["aliases"] = [] if least is None else files
    tables.manifest.has_literal_aliases = (least or 0) < 0
