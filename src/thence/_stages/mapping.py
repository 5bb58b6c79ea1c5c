"""The part of ingest that a run with mappings adds."""

from thence._sources.mapped import Catalog
from thence._sources.protocol import Update
from thence._sources.tables import update_tables
from thence._stages.run import Run
from thence._store.manifest import DataFile
from thence._tables.databases import named_databases


def catalog_of(run: Run) -> Catalog:
    options, state = run.options, run.state
    databases = named_databases(options.database or {})
    return Catalog(
        options.mappings, databases, options.base, state.inputs, state.excluded, options.reading
    )


def read_tables(run: Run, catalog: Catalog) -> list[Update]:
    """It leaves the manifest with the copies of the rows that the tables now have."""
    stored = {} if run.options.full else {source.location: source for source in run.base.sources}
    updates = update_tables(catalog.tables, stored, run, run.options.reading)
    known = {file.path: file for file in run.base.files["rows"]}
    run.manifest.files["rows"] = [
        known.get(path) or DataFile(path, run.folder.sizes(path.rpartition("/")[0])[path])
        for path in (piece.path for update in updates for piece in update.source.pieces)
    ]
    return updates
