"""Plan: close the schema, and turn the rules into strata of families of SQL statements."""

from concurrent.futures import ThreadPoolExecutor

import pyarrow as pa
import pyarrow.compute as pc

from thence._compiler.schema import stored_planner
from thence._facts.dictionary import add_terms, term_rows
from thence._facts.store import FactStore
from thence._stages.context import facts_of, load_ontology
from thence._stages.findings import enforce_strictness
from thence._stages.garbage import collection_paused
from thence._stages.limits import limits_of
from thence._stages.planned import Planned, plan_asserted
from thence._stages.run import Run, logger, stage
from thence._store.store import PLANS


@stage
def plan(run: Run) -> None:
    enforce_strictness(run)
    update_plan(run, facts_of(run))


@collection_paused()
def update_plan(run: Run, facts: FactStore) -> None:
    """Plan again if the axioms, the rules or the representatives have changed."""
    manifest, state = run.manifest, run.state
    is_as_before = manifest.schema == run.base.schema and not state.change.schema_revision
    if is_as_before or state.planned_revision == state.change.schema_revision:
        return
    logger.info("Planning")
    ontology = load_ontology(run, manifest.schema)
    with ThreadPoolExecutor(1) as beside:
        if manifest.asserted == facts.counts.total and not facts.has_aliases:
            planned = plan_asserted(ontology, manifest.schema, limits_of(run), beside)
        else:
            planned = Planned.by(stored_planner(facts.engine, manifest, ontology), limits_of(run))
        _keep(run, facts, planned)
    state.planned_revision = state.change.schema_revision


def _keep(run: Run, facts: FactStore, planned: Planned) -> None:
    manifest = run.manifest
    manifest.plan = run.record["plan"] = run.store.put_document(PLANS, planned.document)
    if planned.plan:
        run.documents.setdefault(manifest.plan, planned.plan)
    manifest.findings["unsatisfiable"] = planned.unsatisfiable
    if planned.new_terms:
        facts.engine.table("planned_terms", term_rows(planned.new_terms))
        add_terms(facts, "planned_terms")
    if planned.derived:
        _insert_closure(facts, planned.derived)


def _insert_closure(facts: FactStore, derived: pa.Table) -> None:
    last_step = facts.manifest.step
    steps = pc.add(derived["step"], last_step)
    rows = derived.set_column(derived.column_names.index("step"), "step", steps)
    facts.manifest.step = pc.max(steps).as_py()
    bounds = (last_step + 1, facts.manifest.step)
    facts.insert(facts.tally(facts.write_rows(rows, "schema", keep=True, bounds=bounds)))
