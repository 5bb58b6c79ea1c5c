"""Ingest: find which inputs changed, and read only those."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from thence._cassandra import Target, is_cassandra
from thence._formats.discovery import InputFile, digest, discover
from thence._formats.imports import resolve_imports
from thence._stages.run import Run, logger, stage
from thence._store.manifest import Manifest, Source
from thence._store.record import InputRecord

# Raise this when a change to the planner changes what follows from the same inputs.
_PLANNER_REVISION = 1
_LONG_READ_BYTES = 16 << 20


@stage
def ingest(run: Run) -> None:
    logger.info("Looking for changes")
    base, manifest = run.base, run.manifest
    files, notices = _discover(run)
    _warm_up_classifier(run, files)
    if run.options.full:
        manifest.files, manifest.has_ill_typed = Manifest().files, False
    sources: list[Source] = []
    dictionaries: list[str] = []
    missing: list[str] = []
    while files:
        unchanged = _unchanged(run, files)
        sources += unchanged.values()
        if changed := [file for file in files if file.location not in unchanged]:
            from thence._stages.loading import load

            sources += load(run, changed, dictionaries)
        files, missing = resolve_imports(
            {source.location: source.imports for source in sources if source.imports},
            {ontology for source in sources for ontology in source.ontologies},
            {source.location for source in sources},
            run.options.reading,
            exclude=run.state.excluded,
        )
    manifest.sources = sorted(sources, key=lambda source: source.location)
    manifest.settings = _settings(run)

    for warning in (*notices, *missing):
        run.warn(warning)
    for source in manifest.sources:
        if source.run == run.id:
            for warning in source.warnings:
                run.warn(warning)
    run.record["inputs"] = _input_records(run)
    run.record["bad_lines"] = sum(source.bad_lines for source in sources)
    if manifest.settings == base.settings and {s.id for s in sources} == {
        s.id for s in base.sources
    }:
        run.record["mode"] = "unchanged"
    else:
        from thence._stages.assertions import reconcile

        reconcile(run, dictionaries)


def _discover(run: Run) -> tuple[list[InputFile], list[str]]:
    """A Cassandra table counts as a file whose stamp never vouches for its content."""
    names = [name for name in run.state.inputs if not is_cassandra(name)]
    tables = {"{}/{}".format(*Target.parse_table(n)) for n in run.state.inputs if is_cassandra(n)}
    files, notices = (
        discover(names, exclude=run.state.excluded) if names or not tables else ([], [])
    )
    return files + [InputFile(table, 0, "", settled=False) for table in sorted(tables)], notices


def _warm_up_classifier(run: Run, files: Sequence[InputFile]) -> None:
    """Java starts while Python imports. In a large first run, it costs little if it goes unused."""
    is_large = run.base.version == 0 and sum(file.size for file in files) > _LONG_READ_BYTES
    if is_large and not run.is_handed_over and run.options.classifier_mode != "never":
        run.hermit.warm_up()


def _unchanged(run: Run, files: Sequence[InputFile]) -> dict[str, Source]:
    """The stored sources that still stand for these files. Only a new stamp costs a read."""
    stored = {
        source.location: source
        for source in run.base.sources
        if not run.options.full and (run.options.skip_bad_lines or not source.bad_lines)
    }
    candidates = [
        (file, source)
        for file in files
        if (source := stored.get(file.location)) and source.size == file.size
    ]
    unchanged = {file.location: source for file, source in candidates if source.stamp == file.stamp}
    touched = [(file, source) for file, source in candidates if file.location not in unchanged]
    with ThreadPoolExecutor() as pool:
        paths = [file.location for file, _ in touched if not is_cassandra(file.location)]
        digests = dict(zip(paths, pool.map(digest, paths), strict=True))
        for file, source in touched:
            if (digests.get(file.location) or _table_digest(run, file.location)) == source.sha256:
                unchanged[file.location] = replace(
                    source, stamp=file.stamp if file.settled else None
                )
    return unchanged


def _table_digest(run: Run, location: str) -> str:
    from thence._cassandra.source import table_digest

    return table_digest(location, run.engine)


def _settings(run: Run) -> dict[str, object]:
    rule_sets = sorted(Path(__file__).parent.parent.glob("_rules/sets/*.rules"))
    checksum = sha256(b"".join(path.read_bytes() for path in rule_sets)).hexdigest()[:12]
    return {
        "profile": run.options.profile,
        "classifier": run.options.classifier,
        "skip_invalid_rules": run.options.skip_invalid_rules,
        "built-in rules": f"{_PLANNER_REVISION}.{checksum}",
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
