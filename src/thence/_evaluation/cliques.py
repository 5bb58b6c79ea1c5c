"""A symmetric and transitive property relates all members of each connected component.

Putting an edge before a path finds each pair once for every edge of its subject. So where much is
new, the components are found first, and each pair is written once. Steps follow the contraction,
so that a pair is proved through its component's least member.
"""

from collections.abc import Sequence

from thence._compiler.heads import Mark
from thence._compiler.scans import View
from thence._evaluation.gauge import TooManyFactsError
from thence._facts.change import Batch
from thence._facts.components import TRAIL, contract
from thence._facts.store import FactStore
from thence._facts.tables import as_facts
from thence._planning.plan import Family
from thence._planning.shapes import Kind

# Contraction takes some twenty statements over all edges, which few new facts do not repay.
_FEWEST_NEW, _LEAST_SHARE_NEW = 10_000, 0.02

_MEMBERS = """
    SELECT alias AS member, representative FROM links
    UNION ALL SELECT DISTINCT representative, representative FROM links"""
# As a join's condition, the equal representatives would invite an optimiser to list all pairs.
_INCOMPLETE = """
    SELECT representative, size * size - known AS lacking
    FROM (SELECT representative, COUNT(*) AS size FROM linked GROUP BY 1) AS sizes JOIN (
        SELECT a.representative, COUNT_IF(a.representative = b.representative) AS known
        FROM related JOIN linked AS a ON s = a.member JOIN linked AS b ON o = b.member GROUP BY 1
    ) AS counted USING (representative) WHERE known < size * size"""
_LACKING = """
    SELECT s, {predicate} AS p, o, 0 AS spelling, COALESCE(turn, {turns}) AS turn FROM (
        SELECT a.member AS s, b.member AS o
        FROM (SELECT * FROM linked SEMI JOIN incomplete USING (representative)) AS a
        JOIN linked AS b ON a.representative = b.representative
    ) AS pairs ANTI JOIN related USING (s, o) LEFT JOIN (
        SELECT alias, representative, MIN(turn) AS turn FROM trail GROUP BY 1, 2
    ) AS spanned ON alias = GREATEST(s, o) AND representative = LEAST(s, o)"""


def equivalences(families: Sequence[Family]) -> dict[int, int]:
    """The predicates that are symmetric and transitive, each with its rule of transitivity."""
    symmetric = {
        written
        for family in families
        if family.shape.kind is Kind.EDGES and family.shape.body[0].s == family.shape.head[0].o
        for read, written in zip(family.reads, family.writes, strict=True)
        if read == written
    }
    return {
        written[0][0]: row.rule
        for family in families
        if family.shape.kind is Kind.TRANSITIVE and not family.stratum
        for row, written in zip(family.rows, family.writes, strict=True)
        if written in symmetric
    }


def due(facts: FactStore, families: Sequence[Family], new: View) -> dict[int, int]:
    """The equivalences with enough new facts. Pairs do not tell a literal's spellings apart."""
    stored = facts.world().facts

    def is_due(p: int) -> bool:
        enough = max(_FEWEST_NEW, _LEAST_SHARE_NEW * stored.size([(p, 0)]))
        is_large = new.size([(p, 0)]) >= enough
        return is_large and not facts.count(f"{stored.name} WHERE p = {p} AND spelling <> 0")

    return {p: rule for p, rule in equivalences(families).items() if is_due(p)}


def complete(facts: FactStore, predicate: int, rule: int, most: float) -> Batch:
    """The pairs that the property lacks. An edge counts once its reverse is stored."""
    facts.engine.view("related", f"SELECT * FROM {facts.world().facts.name} WHERE p = {predicate}")
    is_edge = "TRUE" if facts.has_aliases else f"mark < {Mark.PATH.value}"
    turns = contract(
        facts,
        f"""SELECT DISTINCT GREATEST(s, o) AS alias, LEAST(s, o) AS representative
        FROM related AS back SEMI JOIN (SELECT * FROM related WHERE {is_edge} AND s <> o) AS edge
        ON back.s = edge.o AND back.o = edge.s""",
    )
    if not turns:
        return Batch()
    facts.engine.view("linked", _MEMBERS)
    columns = {"representative": "BIGINT", "lacking": "BIGINT"}
    facts.attach("incomplete", facts.write(_INCOMPLETE, "incomplete"), columns)
    ((lacking,),) = facts.rows("SELECT SUM(lacking) FROM incomplete")
    if not lacking:
        return Batch()
    if lacking > most:
        raise TooManyFactsError(rule)
    facts.attach("trail", [file for files in turns for file in files], TRAIL)
    before = facts.manifest.step
    facts.manifest.step += len(turns)
    pairs = _LACKING.format(predicate=predicate, turns=len(turns))
    query = as_facts(f"({pairs}) AS pairs", f"{before} + turn", rule, Mark.PATH.value)
    bounds = before + 1, facts.manifest.step
    return facts.tally(facts.write(query, "cliques", keep=True, bounds=bounds))


def largest_touched(facts: FactStore, families: Sequence[Family], going: Batch) -> int:
    """How many pairs lean on some facts: each leans on every other of its component."""
    predicates = equivalences(families).keys() & {p for p, _, _ in going.counts}
    if not predicates:
        return 0
    facts.attach("going", going.files)
    ((size,),) = facts.rows(f"""
        SELECT COALESCE(MAX(size), 0) FROM (
            SELECT COUNT(*) AS size FROM facts SEMI JOIN going USING (s, p)
            WHERE p IN ({", ".join(map(str, predicates))}) GROUP BY s, p
        ) AS sizes""")
    return int(size) ** 2
