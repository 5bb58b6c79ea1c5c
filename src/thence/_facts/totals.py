"""Count the new version's inferences, and how it differs from the last.

A group of n equal terms stands for n² triples, which are counted here without being listed.
"""

from thence._facts.equality import mentioning
from thence._facts.store import FactStore
from thence._facts.tables import TRIPLE_COLUMNS
from thence._store import views
from thence._store.manifest import ASSERTED, DataFile, Manifest
from thence._store.views import SHOWN, SHOWN_IF_DIFFERENT, canonical
from thence._terms.ids import BLANKS

_VISIBLE = f"(rule = {ASSERTED} OR {SHOWN})"
_BASE = "base_"
_REGROUPED = f"""
    SELECT UNNEST([alias, representative]) AS term FROM (
        SELECT * FROM (SELECT * FROM aliases UNION ALL SELECT * FROM {_BASE}aliases) AS either
        GROUP BY alias, representative HAVING COUNT(*) = 1
    ) AS changed"""


def count_totals(facts: FactStore, base: Manifest, *, is_incremental: bool) -> tuple[int, int]:
    """Set the manifest's count of inferences, and give those of added and retracted triples."""
    manifest, change = facts.manifest, facts.change
    has_groups = facts.has_aliases or change.regroupings > 0
    # Two aliases of a literal can stand for one triple, so their counts do not add up.
    is_additive = not (base.has_literal_aliases or manifest.has_literal_aliases)
    if base.version and (has_groups or not is_incremental):
        views.attach(facts.engine, facts.folder, base, _BASE)
    before, after = f"{_BASE}stored", "stored"
    if is_incremental and is_additive:
        before, after = _differing_rows(facts, base)
    if has_groups:
        manifest.inferred = _inferred(facts, manifest, after)
        if after != "stored":
            manifest.inferred += base.inferred - _inferred(facts, base, before, _BASE)
    growth = manifest.asserted + manifest.inferred - base.asserted - base.inferred

    if base.version == 0 or (is_incremental and not change.removed):
        retracted = 0
    elif not (has_groups or base.files["aliases"]):
        retracted = _count_missing(facts, before, after, _VISIBLE)
    elif is_additive:
        retracted = _retracted(facts, base, before, after)
    else:
        views.attach_output(facts.engine, base, _BASE)
        views.attach_output(facts.engine, manifest)
        retracted = _count_missing(facts, f"{_BASE}triples", "triples", "TRUE")
    return growth + retracted, retracted


def _differing_rows(facts: FactStore, base: Manifest) -> tuple[str, str]:
    """Views of the rows of each version that the other lacks, or that mention a changed group."""
    facts.attach("taken_out", facts.change.removed.files)
    steady: list[DataFile] = []
    if facts.change.regroupings:
        about = mentioning("stored", _REGROUPED)
        steady = facts.write(f"SELECT * FROM ({about}) AS f WHERE step <= {base.step}", "steady")
    facts.attach("steady", steady)
    for view, own in (("held", "taken_out WHERE step <="), ("put_in", "stored WHERE step >")):
        facts.engine.view(view, f"SELECT * FROM {own} {base.step} UNION ALL SELECT * FROM steady")
    return "held", "put_in"


def _inferred(facts: FactStore, version: Manifest, rows: str, prefix: str = "") -> int:
    """What some of a version's stored rows add to its count of inferences."""
    shown = _count_shown(facts, _sampled(facts, version, rows, prefix))
    return shown - facts.count(f"{rows} WHERE rule = {ASSERTED} AND {SHOWN}")


def _retracted(facts: FactStore, base: Manifest, before: str, after: str) -> int:
    kept = ", f.s AS old_s, f.p AS old_p, f.o AS old_o, s_weight, p_weight, o_weight"
    gone = f"""(
        WITH renamed AS ({canonical(_sampled(facts, base, before, _BASE), keeping=kept)})
        SELECT old_s AS s, old_p AS p, old_o AS o, s_weight, p_weight, o_weight FROM renamed
        ANTI JOIN (SELECT * FROM facts SEMI JOIN renamed USING (s)) AS f USING ({TRIPLE_COLUMNS})
    )"""
    self_evident = f"rule = {ASSERTED} AND NOT {SHOWN}"
    return _count_shown(facts, gone) + _count_missing(facts, before, after, self_evident)


def _sampled(facts: FactStore, version: Manifest, rows: str, prefix: str = "") -> str:
    """The facts in a version's rows, with one alias for all that are alike, and their number.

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
    source = f"({views.without_aliases(rows, version, prefix)})"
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
