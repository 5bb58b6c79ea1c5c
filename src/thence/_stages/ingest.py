"""Ingest: find which inputs changed, and read only those."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from thence._formats.imports import resolve_imports
from thence._sources.inputs import File, find
from thence._sources.protocol import Input, Update, scope_of
from thence._stages.lending import lent_prefixes, may_borrow, still_lent
from thence._stages.run import Run, logger, stage
from thence._stages.warming import warm_up_classifier
from thence._store.manifest import Manifest, Source
from thence._store.record import InputRecord

# Raise this when a change to the planner changes what follows from the same inputs.
_PLANNER_REVISION = 2


@stage
def ingest(run: Run) -> None:
    choose_engine(run)
    logger.info("Looking for changes")
    base, manifest = run.base, run.manifest
    catalog = None
    if run.options.mapping:
        from thence._stages.mapping import catalog_of, read_tables

        catalog = catalog_of(run)
    inputs, notices = find(run.state.inputs, run.state.excluded, catalog.files if catalog else ())
    warm_up_classifier(run, inputs)
    if run.options.full:
        manifest.files, manifest.has_ill_typed = Manifest().files, False
    sources: list[Source] = []
    dictionaries: list[str] = []
    updates: list[Update] = []
    missing: list[str] = []
    named = {each.location for each in inputs}
    borrowers = [each for each in inputs if may_borrow(each.location)]
    inputs = [each for each in inputs if not may_borrow(each.location)]
    while inputs or borrowers:
        if not inputs:
            inputs, borrowers = borrowers, []
        lent = lent_prefixes(sources, named)
        sources += _read(run, inputs, lent, updates, dictionaries)
        files, missing = resolve_imports(
            {source.location: source.imports for source in sources if source.imports},
            {ontology for source in sources for ontology in source.ontologies},
            named.union(source.location for source in sources),
            run.options.reading,
            exclude=run.state.excluded,
        )
        inputs = list(map(File, files))
    manifest.files["rows"] = []
    if catalog:
        tables = read_tables(run, catalog)
        sources += _apply(run, tables, dictionaries)
        updates += tables
    manifest.sources = sorted(sources, key=lambda source: source.location)
    manifest.settings = _settings(run)

    for warning in (*notices, *missing, *(catalog.notices if catalog else ())):
        run.warn(warning)
    for source in manifest.sources:
        if source.run == run.id:
            for warning in source.warnings:
                run.warn(warning)
    run.record["inputs"] = _input_records(run)
    run.record["bad_lines"] = sum(source.bad_lines for source in sources)
    is_on_time = base.findings.get("now") in (None, run.now)
    before, after = ({(s.id, s.sha256) for s in each.sources} for each in (base, manifest))
    if is_on_time and before == after and manifest.settings == base.settings:
        run.record["mode"] = "unchanged"
    else:
        from thence._stages.assertions import reconcile

        reconcile(run, dictionaries, [path for each in updates for path in each.gone])
        run.record["inputs"] = _input_records(run)  # Only now is it known what was withdrawn.


def choose_engine(run: Run) -> None:
    """Settle what `auto` means for this run. A DAG must know before it starts a stage."""
    if run.options.engine == "auto":
        from thence._stages.engine_choice import choose

        inputs, _ = find(run.state.inputs, run.state.excluded, _mapped_files(run))
        choose(run, inputs, is_full=run.options.full or _settings(run) != run.base.settings)


def _mapped_files(run: Run) -> Sequence[str]:
    if not run.options.mapping:
        return ()
    from thence._stages.mapping import catalog_of

    return catalog_of(run).files


def _read(
    run: Run,
    inputs: Sequence[Input],
    lent: Mapping[str, str],
    updates: list[Update],
    dictionaries: list[str],
) -> list[Source]:
    """The sources for these inputs. Only a new stamp costs a read."""
    stored = {
        source.location: source
        for source in run.base.sources
        if not run.options.full
        and still_lent(source, lent)
        and (run.options.skip_bad_lines or not source.bad_lines)
    }
    sources: list[Source] = []
    in_place: dict[Input, Update] = {}
    whole: list[Input] = []
    for new in inputs:
        old = stored.get(new.location)
        if old and new.stamp and new.stamp == old.stamp:
            sources.append(old)
        elif update := new.update(scope_of(new), old, run):
            in_place[new] = update
        else:
            whole.append(new)
    updates += in_place.values()
    sources += _apply(run, list(in_place.values()), dictionaries, list(in_place))
    unchanged = _unchanged(run, whole, stored)
    if changed := [each for each in whole if each.location not in unchanged]:
        from thence._stages.loading import load

        sources += load(run, changed, dictionaries, lent)
    return [*sources, *unchanged.values()]


def _apply(
    run: Run, updates: Sequence[Update], dictionaries: list[str], inputs: Sequence[Input] = ()
) -> list[Source]:
    if any(each.splits or each.reports or not each.source.id for each in updates):
        from thence._stages.loading import load_updates

        load_updates(run, updates, dictionaries, inputs)
    return [each.source for each in updates]


def _unchanged(
    run: Run, inputs: Sequence[Input], stored: Mapping[str, Source]
) -> dict[str, Source]:
    pairs = [(new, old) for new in inputs if (old := stored.get(new.location))]

    def stands(new: Input, old: Source) -> bool:
        return new.size == old.size and new.digest(lambda: run.engine) == old.sha256

    with ThreadPoolExecutor() as pool:  # What has no size is the engine's to scan, in this thread.
        jobs = [pool.submit(stands, new, old) if new.size else None for new, old in pairs]
        return {
            new.location: replace(old, stamp=new.stamp)
            for (new, old), job in zip(pairs, jobs, strict=True)
            if (job.result() if job else stands(new, old))
        }


def _settings(run: Run) -> dict[str, object]:
    rule_sets = sorted(Path(__file__).parent.parent.glob("_rules/sets/*.rules"))
    checksum = sha256(b"".join(path.read_bytes() for path in rule_sets)).hexdigest()[:12]
    return {
        "profile": run.options.profile,
        "classifier": run.options.classifier,
        "skip_invalid_rules": run.options.skip_invalid_rules,
        "built-in rules": f"{_PLANNER_REVISION}.{checksum}",
        **({"on_violation": "skip"} if run.options.on_violation == "skip" else {}),
    }


def _input_records(run: Run) -> list[InputRecord]:
    before = {source.location: source for source in run.base.sources}
    after = {source.location: source for source in run.manifest.sources}
    records = []
    for location, source in sorted((before | after).items()):
        record = InputRecord(
            location=location, sha256=source.sha256, triples=source.triples, change="unchanged"
        )
        if location not in before or location not in after:
            record["change"] = "added" if location in after else "removed"
        elif before[location].sha256 != source.sha256:
            record["change"] = "changed"
        records.append(record)
    return records
