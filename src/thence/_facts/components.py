"""Connected components, after Kiveris et al., "Connected Components in MapReduce and Beyond".

Large-star and small-star steps, in turn, make each component a star around its least member. Every
link that a step makes spans two links of the step before.
"""

from thence._facts.tables import Tables
from thence._store.manifest import COLUMNS, DataFile

LINKS = COLUMNS["aliases"]
TRAIL = {**LINKS, "turn": "INT"}

_LARGE_STAR = """
    WITH both_ways AS (
        SELECT alias AS node, representative AS other FROM links
        UNION ALL SELECT representative, alias FROM links
    )
    SELECT DISTINCT other AS alias, lowest AS representative FROM (
        SELECT node, other, LEAST(node, MIN(other) OVER (PARTITION BY node)) AS lowest
        FROM both_ways
    ) AS neighbours WHERE other > node"""
_SMALL_STAR = """
    SELECT DISTINCT CASE WHEN other = lowest THEN node ELSE other END AS alias,
        lowest AS representative
    FROM (
        SELECT alias AS node, representative AS other,
            MIN(representative) OVER (PARTITION BY alias) AS lowest
        FROM links
    ) AS lesser"""
_UNSETTLED = """
    SELECT COUNT(*), COUNT(*) - COUNT(DISTINCT l.alias) + COUNT(r.alias)
    FROM links AS l
    LEFT JOIN (SELECT DISTINCT alias FROM links) AS r ON l.representative = r.alias"""


def contract(tables: Tables, pairs: str) -> list[list[DataFile]]:
    """The links of each turn, from a query's pairs of an alias and a lesser representative.

    The last are the stars, which the view `links` then holds. With no pair, there is no turn.
    """
    turns: list[list[DataFile]] = []
    queries = [pairs]
    while True:
        for query in queries:
            numbered = f"SELECT *, {len(turns)} AS turn FROM ({query}) AS links_now"
            turns.append(tables.write(numbered, "links"))
            tables.attach("links", turns[-1], LINKS)
        ((links, unsettled),) = tables.rows(_UNSETTLED)
        if not unsettled:
            return turns if links else []
        queries = [_LARGE_STAR, _SMALL_STAR]
