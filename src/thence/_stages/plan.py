"""Plan: close the schema, and turn the rules into families of SQL statements."""

import pyarrow as pa
import pyarrow.compute as pc

from thence._compiler.schema import stored_planner
from thence._stages import documents, tables
from thence._stages.dictionary import add_terms, term_rows
from thence._stages.equality import equate
from thence._stages.findings import enforce_strictness, note_yields
from thence._stages.planned import Planned, plan_asserted
from thence._stages.run import Run, logger, stage
from thence._store.counts import Counts
from thence._store.store import PLANS


@stage
def plan(run: Run) -> None:
    enforce_strictness(run)
    tables.refresh(run)
    settle(run)


def settle(run: Run) -> None:
    """Bring the representatives, and then the plan, up to date with the delta."""
    state = run.state
    while state.needs_equality:
        equate(run)
    if state.needs_plan:
        _replan(run)
        state.needs_plan = False


def _replan(run: Run) -> None:
    logger.info("Planning")
    manifest = run.manifest
    ontology = documents.load_ontology(run, manifest.schema)
    if manifest.asserted == Counts(manifest.counts).total and not manifest.files["aliases"]:
        planned = plan_asserted(ontology, manifest.schema)
    else:
        planned = Planned.by(stored_planner(run.engine, manifest, ontology))
    manifest.plan = run.record["plan"] = run.store.put_document(PLANS, planned.document)
    manifest.findings["unsatisfiable"] = planned.unsatisfiable
    if planned.new_terms:
        run.engine.table("planned_terms", term_rows(planned.new_terms))
        add_terms(run, "planned_terms")
    if planned.derived:
        _store(run, planned.derived)


def _store(run: Run, derived: pa.Table) -> None:
    last_step = run.manifest.step
    steps = pc.add(derived["step"], last_step)
    rows = derived.set_column(derived.column_names.index("step"), "step", steps)
    run.manifest.step = pc.max(steps).as_py()
    bounds = (last_step + 1, run.manifest.step)
    batch = tables.tally(run, tables.write_rows(run, rows, "schema", keep=True, bounds=bounds))
    tables.admit(run, batch)
    note_yields(run, batch)
    run.state.uncounted += len(batch)
