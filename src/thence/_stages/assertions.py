"""From the sources that came and went, work out which triples were gained and lost."""

from collections.abc import Sequence

from thence._rules.standard import vocabulary
from thence._stages import tables
from thence._stages.dictionary import add_terms, term_rows
from thence._stages.guard import guard_retraction
from thence._stages.run import Run, logger
from thence._stages.state import Batch
from thence._stages.tables import TRIPLE_COLUMNS
from thence._store.manifest import ASSERTED, COLUMNS, DataFile

# Deleting and rederiving a fact costs several times what deriving it does.
_LARGEST_SHARE_RETRACTED = 0.25
_ALWAYS_RETRACTED = 50_000


def reconcile(run: Run, dictionaries: Sequence[str]) -> None:
    logger.info("Storing the triples")
    base, manifest, state = run.base, run.manifest, run.state
    parts = [DataFile(path, 0) for path in dictionaries]
    if manifest.settings != base.settings or not manifest.files["terms"]:
        parts += tables.write_rows(run, term_rows(vocabulary()), "vocabulary", keep=False)
    if parts:
        tables.attach(run, "read_terms", parts, COLUMNS["terms"])
        add_terms(run, "read_terms")
    state.lost = _drop_old_sources(run)
    guard_retraction(run, state.lost.files)

    changed = [
        name for name, value in manifest.settings.items() if base.settings.get(name) != value
    ]
    if base.version == 0:
        start_over(run, None)
    elif run.options.full:
        start_over(run, "a full run was asked for")
    elif changed:
        start_over(run, f"a setting changed: {', '.join(changed)}")
    elif len(state.lost) > max(_LARGEST_SHARE_RETRACTED * base.asserted, _ALWAYS_RETRACTED):
        start_over(run, "so many triples were retracted that it is quicker")
    else:
        run.record["mode"] = "incremental"
        state.applied_plan = base.plan
        state.gained = _gained(run)


def start_over(run: Run, reason: str | None) -> None:
    """Forget every inference, and make all asserted triples the delta."""
    manifest, state = run.manifest, run.state
    run.record["mode"], run.record["recomputed_because"] = "full", reason
    for part in ("facts", "removed", "aliases"):
        manifest.files[part] = []
    manifest.counts, manifest.has_literal_aliases = [], False
    manifest.asserted = manifest.inferred = manifest.removed = 0
    state.gained = state.removed = state.doubted = state.delta = Batch()
    state.applied_plan = ""
    tables.refresh(run)
    distinct = f"(SELECT DISTINCT {TRIPLE_COLUMNS} FROM assertions) AS triples"
    query = tables.as_facts(distinct, tables.next_step(run), ASSERTED)
    tables.admit(run, tables.write_facts(run, query, "asserted", keep=True))
    state.needs_plan = True


def _drop_old_sources(run: Run) -> Batch:
    """Rewrite the files that hold sources which are gone, and return what only those asserted."""
    files = run.manifest.files
    gone = {source.id for source in run.base.sources} - {s.id for s in run.manifest.sources}
    stale = [f for f in run.base.files["assertions"] if any(f.low <= n <= f.high for n in gone)]
    if not stale:
        return Batch()
    tables.attach(run, "stale", stale, COLUMNS["assertions"])
    is_gone = f"source IN ({', '.join(map(str, gone))})"
    files["assertions"] = [file for file in files["assertions"] if file not in stale]
    bounds = min(file.low for file in stale), max(file.high for file in stale)
    if any(f.low <= s.id <= f.high for f in stale for s in run.manifest.sources):
        query = f"SELECT * FROM stale WHERE NOT {is_gone}"
        files["assertions"] += tables.write(run, query, "assertions", keep=True, bounds=bounds)
    tables.refresh(run)
    run.engine.view("gone", f"SELECT DISTINCT {TRIPLE_COLUMNS} FROM stale WHERE {is_gone}")
    lost = f"""gone ANTI JOIN (
        SELECT {TRIPLE_COLUMNS} FROM assertions SEMI JOIN gone USING (s)
    ) AS kept USING ({TRIPLE_COLUMNS})"""
    return tables.write_facts(run, tables.as_facts(lost, 0, ASSERTED), "lost", keep=False)


def _gained(run: Run) -> Batch:
    if run.manifest.last_source == run.base.last_source:
        return Batch()
    tables.refresh(run)
    arrivals = [f for f in run.manifest.files["assertions"] if f.low > run.base.last_source]
    tables.attach(run, "arrivals", arrivals, COLUMNS["assertions"])
    run.engine.view("arrived", f"SELECT DISTINCT {TRIPLE_COLUMNS} FROM arrivals")
    gained = f"""arrived ANTI JOIN (
        SELECT {TRIPLE_COLUMNS} FROM stored SEMI JOIN arrived USING (s) WHERE rule = {ASSERTED}
    ) AS known USING ({TRIPLE_COLUMNS})"""
    query = tables.as_facts(gained, tables.next_step(run), ASSERTED)
    return tables.write_facts(run, query, "asserted", keep=True)
