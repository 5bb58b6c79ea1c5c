"""From the sources that came and went, work out which triples were gained and lost."""

from collections.abc import Sequence

from thence._evaluation.progress import Progress
from thence._facts.change import Batch
from thence._facts.dictionary import add_terms, term_rows
from thence._facts.store import FactStore
from thence._facts.tables import TRIPLE_COLUMNS, as_facts
from thence._rules.standard import vocabulary
from thence._stages.context import facts_of
from thence._stages.guard import guard_retraction
from thence._stages.run import Run, logger
from thence._stages.withdrawal import withdraw
from thence._store.manifest import ASSERTED, COLUMNS, DataFile

# Deleting and rederiving a fact costs several times what deriving it does.
_LARGEST_SHARE_RETRACTED = 0.25
_ALWAYS_RETRACTED = 50_000


def reconcile(run: Run, dictionaries: Sequence[str], gone_origins: Sequence[str]) -> None:
    logger.info("Storing the triples")
    base, manifest, state = run.base, run.manifest, run.state
    facts = facts_of(run)
    parts = [DataFile(path, 0) for path in dictionaries]
    if manifest.settings != base.settings or not manifest.files["terms"]:
        parts += facts.write_rows(term_rows(vocabulary()), "vocabulary")
    if parts:
        facts.attach("read_terms", parts, COLUMNS["terms"])
        add_terms(facts, "read_terms")
    withdrawn = withdraw(run, facts, gone_origins)
    state.lost = _lost(facts, _drop_old_sources(run, facts), withdrawn)
    guard_retraction(run, state.lost.files, withdrawn)

    changed = [
        name for name, value in manifest.settings.items() if base.settings.get(name) != value
    ]
    if base.version == 0:
        start_over(run, facts, None)
    elif run.options.full:
        start_over(run, facts, "a full run was asked for")
    elif changed:
        start_over(run, facts, f"a setting changed: {', '.join(changed)}")
    elif len(state.lost) > max(_LARGEST_SHARE_RETRACTED * base.asserted, _ALWAYS_RETRACTED):
        start_over(run, facts, "so many triples were retracted that it is quicker")
    else:
        run.record["mode"] = "incremental"
        state.gained = _gained(run, facts)


def start_over(run: Run, facts: FactStore, reason: str | None) -> None:
    """Make this a full run: the change from nothing."""
    run.record["mode"], run.record["recomputed_because"] = "full", reason
    run.state.gained, run.state.progress, run.state.applied_plan = Batch(), Progress(), ""
    facts.start_over()


def _drop_old_sources(run: Run, facts: FactStore) -> str | None:
    """Rewrite the files that hold sources which are gone, and return a query for their triples."""
    files = run.manifest.files
    gone = {source.id for source in run.base.sources} - {s.id for s in run.manifest.sources}
    stale = [f for f in run.base.files["assertions"] if any(f.low <= n <= f.high for n in gone)]
    if not stale:
        return None
    facts.attach("stale", stale, COLUMNS["assertions"])
    is_gone = f"source IN ({', '.join(map(str, gone))})"
    files["assertions"] = [file for file in files["assertions"] if file not in stale]
    bounds = min(file.low for file in stale), max(file.high for file in stale)
    if any(f.low <= s.id <= f.high for f in stale for s in run.manifest.sources):
        query = f"SELECT * FROM stale WHERE NOT {is_gone}"
        files["assertions"] += facts.write(query, "assertions", keep=True, bounds=bounds)
    return f"SELECT {TRIPLE_COLUMNS} FROM stale WHERE {is_gone}"


def _lost(facts: FactStore, dropped: str | None, withdrawn: Sequence[DataFile]) -> Batch:
    """Those of the dropped and the withdrawn triples that no source asserts now."""
    parts = [dropped] if dropped else []
    if withdrawn:
        facts.attach("going", withdrawn, COLUMNS["withdrawn"])
        parts.append(f"SELECT {TRIPLE_COLUMNS} FROM going")
    if not parts:
        return Batch()
    facts.engine.view("gone", f"SELECT DISTINCT * FROM ({' UNION ALL '.join(parts)}) AS parts")
    lost = f"""gone ANTI JOIN (
        SELECT {TRIPLE_COLUMNS} FROM assertions SEMI JOIN gone USING (s)
    ) AS kept USING ({TRIPLE_COLUMNS})"""
    return facts.write_facts(as_facts(lost, 0, ASSERTED), "lost")


def _gained(run: Run, facts: FactStore) -> Batch:
    files, earlier = run.manifest.files, set(run.base.files["traced"])
    arrivals = [file for file in files["assertions"] if file.low > run.base.last_source]
    arrivals += [file for file in files["traced"] if file not in earlier]
    if not arrivals:
        return Batch()
    facts.attach("arrivals", arrivals, COLUMNS["assertions"])
    facts.engine.view("arrived", f"SELECT DISTINCT {TRIPLE_COLUMNS} FROM arrivals")
    gained = f"""arrived ANTI JOIN (
        SELECT {TRIPLE_COLUMNS} FROM stored SEMI JOIN arrived USING (s) WHERE rule = {ASSERTED}
    ) AS known USING ({TRIPLE_COLUMNS})"""
    query = as_facts(gained, facts.next_step(), ASSERTED)
    return facts.write_facts(query, "asserted", keep=True)
