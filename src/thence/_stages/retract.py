"""Retract: the deleting half of delete-and-rederive.

Whatever has a derivation that leans on a lost triple, axiom or rule is put in doubt and taken out.
The first round then derives again whatever still follows.
"""

from collections.abc import Sequence

from thence._algebra import trees
from thence._compiler.heads import Mark
from thence._compiler.scans import Scan
from thence._compiler.schema import representatives, stored_planner
from thence._compiler.statements import Statements
from thence._planning.closure import dependents
from thence._planning.plan import Family, Plan, families_of
from thence._planning.planner import Planner
from thence._stages import tables
from thence._stages.assertions import start_over
from thence._stages.derivation import Derivation
from thence._stages.documents import load_ontology, load_plan
from thence._stages.run import Run, logger, stage
from thence._stages.state import Batch
from thence._stages.tables import TRIPLE_COLUMNS
from thence._store.counts import Counts
from thence._store.manifest import ASSERTED, TRIPLE
from thence._store.views import canonical, sql
from thence._terms.graph import Graph
from thence._terms.text import Triple
from thence._terms.vocabulary import RDF


class _NeedsFullRunError(Exception):
    """The change cannot be made by deleting and rederiving."""


@stage
def retract(run: Run) -> None:
    if run.record["mode"] == "full":
        return
    state = run.state
    tables.refresh(run)
    try:
        state.doubted = _doubt(run)
        _take_out(run)
    except _NeedsFullRunError as reason:
        start_over(run, str(reason))
        return
    tables.admit(run, state.gained)
    state.needs_plan |= tables.has_schema(state.doubted)
    state.needs_equality |= bool(run.manifest.files["aliases"])


def _doubt(run: Run) -> Batch:
    lost = run.state.lost
    if lost.equalities:
        raise _NeedsFullRunError("a sameAs triple was retracted, which may split its group")
    if lost and run.manifest.files["aliases"]:
        tables.attach(run, "lost", lost.files)
        restated = f"(SELECT DISTINCT * FROM ({canonical('lost')}) AS f) AS restated"
        lost = tables.write_facts(run, tables.as_facts(restated, 0, 0), "doubted", keep=False)
    plan = load_plan(run, run.base.plan)
    axioms, withdrawn = (
        _doubt_schema(run, plan) if run.manifest.schema != run.base.schema else (Batch(), [])
    )
    doubted = latest = lost + axioms
    while latest or withdrawn:
        logger.info("Retracting: %s facts in doubt", f"{len(doubted):,}")
        latest = _consequences(run, plan, latest, doubted, withdrawn)
        run.record["retraction_rounds"].append(len(latest))
        if tables.has_schema(latest):
            raise _NeedsFullRunError("the retraction reached axioms that were derived from data")
        doubted, withdrawn = doubted + latest, []
    return doubted


def _doubt_schema(run: Run, plan: Plan) -> tuple[Batch, list[Family]]:
    """The derived axioms in doubt, and the rule instances that lean on those or are gone."""
    old, new = (load_ontology(run, version.schema) for version in (run.base, run.manifest))
    changed = set(old.triples).symmetric_difference(new.triples)
    if plan.lists and any(p in (RDF.first, RDF.rest) for _, p, _ in changed):
        raise _NeedsFullRunError("a list changed, and a built-in reads lists")
    before = stored_planner(run.engine, run.manifest, old)
    aliases = dict(before.aliases)
    if run.manifest.files["aliases"]:
        terms = {term for triple in changed for term in triple} | new.named_terms
        aliases |= representatives(run.engine, terms)

    def restated(triples: set[Triple]) -> set[Triple]:
        return {(aliases.get(s, s), aliases.get(p, p), aliases.get(o, o)) for s, p, o in triples}

    lost = restated(changed.intersection(old.triples))
    unclassified = restated(set(old.classified).difference(new.classified))
    # With aliases an asserted triple may hide a stale restatement, so doubt passes through it.
    asserted = Graph() if run.manifest.files["aliases"] else new.graph
    unclassified = {triple for triple in unclassified if triple not in asserted}
    doubted = dependents(before.schema, old.profile, lost | unclassified, asserted)
    kept = [triple for triple in before.schema if triple not in doubted]
    after = Planner(
        new, Graph([*kept, *sorted(restated(changed.intersection(new.triples)))]), aliases
    )
    remaining = set(after.instances())
    withdrawn = families_of(
        each for each in before.instances() if each.head and each not in remaining
    )
    return _as_batch(run, [t for t in doubted - lost if t in before.schema]), withdrawn


def _as_batch(run: Run, triples: Sequence[Triple]) -> Batch:
    if not triples:
        return Batch()
    rows = tables.fact_rows((triple, ASSERTED, 0) for triple in triples)
    return tables.tally(run, tables.write_rows(run, rows, "doubted", keep=False))


def _consequences(
    run: Run, plan: Plan, latest: Batch, doubted: Batch, withdrawn: Sequence[Family]
) -> Batch:
    """The stored facts, not yet in doubt, that follow in one step from the latest in doubt."""
    has_aliases = bool(run.manifest.files["aliases"])
    tables.attach(run, "delta", latest.files)
    tables.attach(run, "doubted", doubted.files)
    derivation = Derivation(run, plan)
    facts = Scan("facts", Counts(run.manifest.counts).by_key)
    delta = Scan("delta", Counts(latest.counts).by_key)
    statements = Statements(derivation.target, facts, delta, facts, has_aliases, retracting=True)
    for family in plan.derivations:
        derivation.add(family, statements.from_delta)
    for family in withdrawn:
        derivation.add(family, statements.from_scratch)
    if not derivation:
        return Batch()
    steps = derivation.candidates(store_terms=False)
    steps["known"] = derivation.lookalikes()
    # An asserted fact needs no derivation. But one about a representative may stand for a
    # derived one about an alias, which does.
    grouped = (
        f"{c} IN (SELECT representative FROM aliases)" for c in ("s", "p", "o") if has_aliases
    )
    found = f"""(
        SELECT {TRIPLE_COLUMNS}, CASE WHEN k.mark < {Mark.PATH.value} THEN 0 ELSE c.mark END AS mark
        FROM candidates AS c JOIN known AS k USING ({TRIPLE_COLUMNS})
        WHERE {" OR ".join([f"k.rule <> {ASSERTED}", *grouped])}
    ) AS found ANTI JOIN doubted USING ({TRIPLE_COLUMNS})"""
    query = trees.with_steps(steps, sql(tables.as_facts(found, 0, 0, "mark")))
    return tables.write_facts(run, query, "doubted", keep=False)


def _take_out(run: Run) -> None:
    """Remove the lost facts, and the derived ones that are in doubt or are now asserted."""
    state = run.state
    changes = state.lost + state.doubted + state.gained
    if not changes:
        return
    for view, batch in (("lost", state.lost), ("doubted", state.doubted), ("gained", state.gained)):
        tables.attach(run, view, batch.files)
    if run.manifest.files["aliases"]:
        originals = ", ".join(f"f.{name} AS stored_{name}" for name in "spo")
        named = canonical("stored", keeping=f", {originals}, f.rule")
        in_doubt = f"""
            SELECT stored_s, stored_p, stored_o, spelling FROM ({named}) AS named
            SEMI JOIN doubted USING ({TRIPLE_COLUMNS})"""
    else:
        in_doubt = f"SELECT {TRIPLE_COLUMNS} FROM doubted"
    going = f"""
        WITH unwanted AS (
            SELECT {TRIPLE_COLUMNS}, TRUE AS asserted FROM lost
            UNION ALL SELECT {TRIPLE_COLUMNS}, FALSE FROM gained
            UNION ALL SELECT *, FALSE FROM ({in_doubt}) AS in_doubt
        )
        SELECT * FROM (SELECT * FROM stored SEMI JOIN unwanted USING (s)) AS f
        SEMI JOIN unwanted AS u
        ON {" AND ".join(f"f.{name} = u.{name}" for name in TRIPLE)}
            AND (f.rule = {ASSERTED}) = u.asserted"""
    files = tables.write(run, going, "removed", keep=True)
    batch = tables.tally(run, files)
    if batch.equalities:
        raise _NeedsFullRunError("the retraction reached a sameAs, which may split its group")
    tables.expel(run, batch)
