"""Commit: make the run the store's next version, in one Delta transaction."""

from contextlib import suppress

from thence._cassandra import is_cassandra
from thence._formats.locations import absolute
from thence._stages.findings import enforce_consistency, enforce_strictness
from thence._stages.run import Run, logger
from thence._stages.violations import enforce_shapes
from thence._store import log
from thence._store.checksums import add_checksums, check_files
from thence._store.record import Record, Request, now
from thence._store.upkeep import end_run, expire, sweep_overtaken_runs
from thence.errors import LimitError, ThenceError


def commit(run: Run) -> Record:
    """A run that found no change is recorded, and makes no version."""
    store = run.store
    if run.is_idle:
        enforce_findings(run)
        with run.working("commit"):
            _complete_record(run)
        with run.working("commit"):
            record = store.seal({**run.record, "status": "unchanged"})
    else:
        try:
            if not store.has_committed(run.record):
                _make_version(run)
        except Exception:
            if not store.has_committed(run.record):  # Else another try won, and swept this one.
                raise
        with run.working("commit"):
            record = store.record_of(run.manifest.version)
    run.state.record = record
    # The outcome is settled, and the next run makes up for whatever fails from here on.
    with suppress(OSError, ThenceError):
        end_run(store, record)
        sweep_overtaken_runs(store)
        expire(store, run.options.keep_versions, run.options.keep_days)
    return record


def _make_version(run: Run) -> None:
    with run.working("commit"):
        _prepare(run)
        if run.record["mode"] == "incremental":
            # Rewriting an altered file would give its rows a checksum that holds.
            kept = run.manifest.paths
            check_files(run.folder, [f for f in run.base.data_files if f.path not in kept])
        add_checksums(run.folder, run.manifest, lambda: run.engine)
        _complete_record(run)
    with run.working("commit"):
        before = run.base
        if run.record.get("repair"):
            before = log.replay(run.folder, run.record["base_version"])
        run.store.commit(before, run.manifest, run.record)


def enforce_findings(run: Run) -> None:
    """Unchanged inputs are as inconsistent as they were, though an earlier run let that pass."""
    with run.working("check"):
        enforce_strictness(run)
        enforce_consistency(run)
        enforce_shapes(run)


def _prepare(run: Run) -> None:
    from thence._facts.compaction import compact
    from thence._facts.totals import count_totals
    from thence._stages.context import facts_of

    if "check" not in run.state.done:
        raise LimitError("the run has not converged and been checked, so it cannot commit")
    logger.info("Committing")
    facts, is_incremental = facts_of(run), run.record["mode"] == "incremental"
    added, retracted = count_totals(facts, run.base, is_incremental=is_incremental)
    run.record["added"], run.record["retracted"] = added, retracted
    compact(facts)


def _complete_record(run: Run) -> None:
    manifest = run.manifest
    run.record.update(
        {
            "plan": manifest.plan,
            "asserted": manifest.asserted,
            "inferred": manifest.inferred,
            "request": _request(run),
            "finished": now(),
        }
    )


def _request(run: Run) -> Request:
    def anywhere(name: str) -> str:
        return name if is_cassandra(name) else absolute(name)

    return Request(
        inputs=list(map(anywhere, run.state.inputs)),
        excluded=[absolute(name) for name in run.state.excluded if name != run.folder.location],
    )
