"""Take back the traced triples whose row, chunk or source is gone, without rewriting the others."""

from collections.abc import Sequence

from thence._facts.tables import Tables
from thence._stages.run import Run
from thence._store.assertions import attach_assertions
from thence._store.manifest import COLUMNS, DataFile

_ALL = ", ".join(COLUMNS["traced"])


def withdraw(run: Run, tables: Tables, origins: Sequence[str]) -> list[DataFile]:
    """The files of what was withdrawn. `origins` has the paths of lists of those that are gone."""
    base, manifest, engine = run.base, run.manifest, run.engine
    sources = {source.id: source for source in manifest.sources}
    gone = [str(source.id) for source in base.sources if source.pieces and source.id not in sources]
    if not (base.files["traced"] and (gone or origins)):
        return []
    attach_assertions(engine, run.folder, base, "earlier_")
    engine.attach("gone_origins", list(map(run.folder.url, origins)), {"origin": "BIGINT"})
    stays = f"source NOT IN ({', '.join(gone or ['0'])})"
    parts = [f"SELECT {_ALL} FROM earlier_traced WHERE NOT ({stays})"] if gone else []
    if origins:
        rest = f"SELECT {_ALL} FROM (SELECT * FROM earlier_traced WHERE {stays}) AS t"
        parts.append(f"{rest} SEMI JOIN gone_origins USING (origin)")
        if any(parent for source in base.sources for *_, parent in source.maps):
            partners = "(SELECT origin AS partner FROM gone_origins) AS partners"
            parts.append(
                f"{rest} SEMI JOIN {partners} USING (partner) ANTI JOIN gone_origins USING (origin)"
            )
    files = tables.write(" UNION ALL ".join(parts), "withdrawn", keep=not run.options.full)
    tables.attach("going", files, COLUMNS["withdrawn"])
    counts = engine.rows("SELECT source, COUNT(*) FROM going GROUP BY source")
    for source, count in counts:
        if source in sources:
            sources[source].triples -= count
    if counts and not run.options.full:
        manifest.files["withdrawn"] += files
    return files if counts else []
