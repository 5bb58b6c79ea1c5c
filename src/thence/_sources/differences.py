"""Compare tables' rows with those that the store has, and map only the ones that are new."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from thence._algebra.relations import AntiJoin, Relation, Scan
from thence._algebra.sql import Target
from thence._mappings.iris import IRI_SAFE
from thence._mappings.lowering import Projection, Slot, Views, joined_rows, own_rows
from thence._mappings.terms import Context
from thence._sources.mapped import MappedTable, Use
from thence._sources.projections import Part, ProjectionSplit, splits_of
from thence._sources.protocol import Update, Workspace
from thence._sources.snapshots import Layout
from thence._store.manifest import Source

_ORIGIN = {"origin": "BIGINT"}


def map_differences(
    changes: Sequence[tuple[MappedTable, Source | None, Update]], work: Workspace
) -> None:
    """Give each update its splits, and the rows that are gone. The source is what the store had."""
    work.engine.define(IRI_SAFE)
    parents = {use.parent for table, _, _ in changes for use in table.uses}
    views: dict[MappedTable, Views] = {}
    for n, (table, before, update) in enumerate(changes):
        is_compared = bool(update.source.id) or table in parents
        views[table] = _compare(f"table_{n}", table, before if is_compared else None, update, work)
    for table, _, update in changes:
        own = views[table] if update.source.id else replace(views[table], added=views[table].whole)
        plain = [use for use in table.uses if not use.parent]
        work_list = [(plain, own_rows([use.map for use in plain], own))]
        work_list += [
            ([u], joined_rows(u.map, own, views[u.parent])) for u in table.uses if u.parent
        ]
        for uses, projection in work_list:
            update.splits += _splits(table, uses, projection, work) if projection else ()


def _compare(
    name: str, table: MappedTable, before: Source | None, update: Update, work: Workspace
) -> Views:
    def scan(view: str, paths: Collection[str], columns: Mapping[str, str]) -> Relation:
        work.engine.attach(view, sorted(map(work.folder.url, paths)), columns)
        return Scan(view, {column: column for column in columns})

    columns = Layout.of(table).stored
    new = {piece.path for piece in update.source.pieces}
    whole = scan(name, new, columns)
    if before is None:
        return Views(table.columns, name, name)
    old = {piece.path for piece in before.pieces}
    if old - new:
        gone = AntiJoin(scan(f"{name}_stale", old - new, _ORIGIN), whole, ["origin"])
        update.gone = _written(gone, "gone", work)
    if not new - old:
        return Views(table.columns, name, None)
    fresh, earlier = scan(f"{name}_fresh", new - old, columns), scan(f"{name}_old", old, _ORIGIN)
    scan(f"{name}_added", _written(AntiJoin(fresh, earlier, ["origin"]), "added", work), columns)
    return Views(table.columns, name, f"{name}_added")


def _splits(
    table: MappedTable, uses: Sequence[Use], projection: Projection, work: Workspace
) -> list[ProjectionSplit]:
    def term(slot: Slot, use: Use) -> Part:
        return slot, Context(use.mapping.base, use.scope, table.dialect)

    triples = [
        (table.uses.index(use), term(s, use), term(p, use), term(o, use))
        for use, (s, p, o) in zip(uses, projection.triples, strict=True)
    ]
    paths = _written(projection.relation, "mapped", work)
    return [s for path in paths for s in splits_of(table.location, work.folder.url(path), triples)]


def _written(relation: Relation, purpose: str, work: Workspace) -> list[str]:
    path = work.new_path(purpose, keep=False)
    work.engine.write(Target(work.engine.name).sql(relation), work.folder.url(path))
    return sorted(work.folder.results(path))
