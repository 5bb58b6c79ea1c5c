"""Count the new version's inferences, and how it differs from the last.

A group of n equal terms stands for n² triples, which are counted here without being listed.
"""

from thence._facts.store import FactStore
from thence._facts.tables import TRIPLE_COLUMNS
from thence._store import views
from thence._store.manifest import ASSERTED, Manifest
from thence._store.views import SHOWN, SHOWN_IF_DIFFERENT, canonical
from thence._terms.ids import BLANKS

_VISIBLE = f"(rule = {ASSERTED} OR {SHOWN})"
_BASE = "base_"


def count_totals(facts: FactStore, base: Manifest, *, is_incremental: bool) -> tuple[int, int]:
    """Set the manifest's count of inferences, and give those of added and retracted triples."""
    manifest = facts.manifest
    if facts.has_aliases or facts.change.regroupings:
        shown = _count_shown(facts, _sampled(facts, manifest, "facts"))
        manifest.inferred = shown - facts.count(f"stored WHERE rule = {ASSERTED} AND {SHOWN}")
    growth = manifest.asserted + manifest.inferred - base.asserted - base.inferred
    retracted = _retracted(facts, base, is_incremental)
    return growth + retracted, retracted


def _retracted(facts: FactStore, base: Manifest, is_incremental: bool) -> int:
    manifest, change = facts.manifest, facts.change
    if base.version == 0 or (is_incremental and not change.removed):
        return 0
    facts.attach("taken_out", change.removed.files + change.exposed.files)
    if is_incremental and not (facts.has_aliases or change.regroupings):
        facts.engine.view("put_in", f"SELECT * FROM stored WHERE step > {base.step}")
        held = f"(SELECT * FROM taken_out WHERE step <= {base.step}) AS held"
        return _count_missing(facts, held, "put_in", _VISIBLE)

    views.attach(facts.engine, facts.folder, base, _BASE)
    if base.has_literal_aliases or manifest.has_literal_aliases:
        views.attach_output(facts.engine, base, _BASE)
        views.attach_output(facts.engine, manifest)
        return _count_missing(facts, f"{_BASE}triples", "triples", "TRUE")
    suspects = f"{_BASE}facts"
    if is_incremental:
        touched = canonical("taken_out", _BASE)
        suspects = f"(SELECT * FROM {suspects} SEMI JOIN ({touched}) AS t USING ({TRIPLE_COLUMNS}))"
    sampled = _sampled(facts, base, suspects, _BASE)
    kept = ", f.s AS old_s, f.p AS old_p, f.o AS old_o, s_weight, p_weight, o_weight"
    gone = f"""(
        SELECT old_s AS s, old_p AS p, old_o AS o, s_weight, p_weight, o_weight
        FROM ({canonical(sampled, keeping=kept)}) AS renamed
        ANTI JOIN facts USING ({TRIPLE_COLUMNS})
    )"""
    self_evident = f"rule = {ASSERTED} AND NOT {SHOWN}"
    return _count_shown(facts, gone) + _count_missing(
        facts, f"{_BASE}stored", "stored", self_evident
    )


def _sampled(facts: FactStore, version: Manifest, source: str, prefix: str = "") -> str:
    """A version's facts, with one alias standing for all that are alike, and their number.

    Aliases are alike if they are of one kind, and have one representative both then and now.
    """
    samples = f"{prefix}samples"
    facts.engine.view(
        samples,
        f"""SELECT a.representative, MIN(a.alias) AS member, COUNT(*) AS weight
        FROM {prefix}aliases AS a LEFT JOIN aliases AS b ON a.alias = b.alias
        GROUP BY a.representative, COALESCE(b.representative, a.alias), a.alias >= {BLANKS.start}
        UNION ALL SELECT DISTINCT representative, representative, 1 FROM {prefix}aliases""",
    )
    weights = "".join(f", COALESCE(m{c}.weight, 1) AS {c}_weight" for c in "spo")
    return f"({views.spelled_out(source, samples, version, keeping=weights)})"


def _count_shown(facts: FactStore, sampled: str) -> int:
    # Of the n² pairs that a sample makes with itself, only n have one term as subject and object.
    ((shown,),) = facts.engine.rows(f"""
        SELECT COALESCE(SUM(p_weight * s_weight * CASE
            WHEN {SHOWN} THEN o_weight WHEN {SHOWN_IF_DIFFERENT} THEN o_weight - 1 ELSE 0 END), 0)
        FROM {sampled} AS sampled""")
    return int(shown)


def _count_missing(facts: FactStore, before: str, after: str, condition: str) -> int:
    return facts.count(
        f"""(SELECT * FROM {before} WHERE {condition}) AS earlier
        ANTI JOIN (SELECT * FROM {after} WHERE {condition}) AS later USING ({TRIPLE_COLUMNS})""",
    )
