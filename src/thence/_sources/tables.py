"""Mapped tables as sources: read the pieces that changed, and find the rows that did."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256

from thence._formats.discovery import digest
from thence._formats.options import ReadOptions
from thence._formats.report import Report
from thence._sources.mapped import MappedTable
from thence._sources.protocol import Update, Workspace
from thence._store.manifest import Piece, Source
from thence._store.record import now
from thence._tables import pieces as read
from thence._tables.pieces import DatabasePiece, FilePiece


@dataclass
class _Snapshot:
    """A table's pieces as the store is to hold them."""

    table: MappedTable
    before: Source | None
    is_remapped: bool
    """Whether all its triples are made anew, under a new id."""
    pieces: dict[str, Piece] = field(default_factory=dict)
    reports: dict[str, Report] = field(default_factory=dict)
    """Of the pieces that were read, and differ."""


def update_tables(
    tables: Sequence[MappedTable],
    stored: Mapping[str, Source],
    work: Workspace,
    options: ReadOptions,
) -> list[Update]:
    snapshots = [_kept(table, stored.get(table.location), options) for table in tables]
    unread = [
        (s, piece) for s in snapshots for piece in s.table.pieces if piece.name not in s.pieces
    ]
    if unread:
        _copy(unread, work, options)
    changes = [(each.table, each.before, _update(each, work, options)) for each in snapshots]
    if any(_paths(before) != _paths(update.source) for _, before, update in changes):
        from thence._sources.differences import map_differences

        map_differences(changes, work)
    return [update for _, _, update in changes]


def _kept(table: MappedTable, before: Source | None, options: ReadOptions) -> _Snapshot:
    known = {piece.name: piece for piece in before.pieces} if before else {}
    snapshot = _Snapshot(table, before, not before or before.fingerprint != table.fingerprint)
    for piece in table.pieces:
        if (old := known.get(piece.name)) and _stands(piece, old):
            snapshot.pieces[piece.name] = replace(old, stamp=piece.stamp)
    if before and before.bad_lines:  # Bad rows are not kept, so any change looks for them again.
        is_same = snapshot.pieces.keys() == known.keys() and len(known) == len(table.pieces)
        snapshot.is_remapped |= not (options.skip_bad_lines and is_same)
    if snapshot.is_remapped:
        snapshot.pieces.clear()
    return snapshot


def _stands(piece: read.Piece, old: Piece) -> bool:
    if piece.stamp is not None and piece.stamp == old.stamp:
        return True
    return isinstance(piece, FilePiece) and digest(piece.name) == old.digest


def _copy(
    unread: Sequence[tuple[_Snapshot, read.Piece]], work: Workspace, options: ReadOptions
) -> None:
    from thence._sources.snapshots import Copy, Layout, Task, perform

    groups: dict[object, list[tuple[_Snapshot, Copy]]] = {}
    layouts = {id(snapshot): Layout.of(snapshot.table) for snapshot, _ in unread}
    for n, (snapshot, each) in enumerate(unread):
        copy = Copy(each, layouts[id(snapshot)], f"{work.new_path('rows', keep=True)}/0.parquet")
        groups.setdefault(each.url if isinstance(each, DatabasePiece) else n, []).append(
            (snapshot, copy)
        )
    tasks = [Task([copy for _, copy in group], work.folder, options) for group in groups.values()]
    for group, reports in zip(groups.values(), work.engine.map(perform, tasks), strict=True):
        for (snapshot, copy), report in zip(group, reports, strict=True):
            name, before = copy.piece.name, snapshot.before
            piece = Piece(name, copy.piece.stamp, report.checksums.pop(), copy.path)
            kept = () if snapshot.is_remapped or not before else before.pieces
            if same := [old for old in kept if (old.name, old.digest) == (name, piece.digest)]:
                piece = replace(piece, path=same[0].path)
            else:
                snapshot.reports[name] = report
            snapshot.pieces[name] = piece


def _update(snapshot: _Snapshot, work: Workspace, options: ReadOptions) -> Update:
    table, before = snapshot.table, snapshot.before
    pieces = [snapshot.pieces[piece.name] for piece in table.pieces]
    prefixes = {k: v for use in table.uses for k, v in use.mapping.prefixes.items()}
    content = (table.fingerprint, prefixes, [(piece.name, piece.digest) for piece in pieces])
    checksum = sha256(ascii(content).encode()).hexdigest()
    if before and before.sha256 == checksum and (options.skip_bad_lines or not before.bad_lines):
        stamps = {piece.name: piece.stamp for piece in pieces}
        same = [replace(piece, stamp=stamps[piece.name]) for piece in before.pieces]
        return Update(replace(before, pieces=same))
    source = Source(0, table.location, 0, None, checksum, work.id, prefixes=prefixes, pieces=pieces)
    if before and not snapshot.is_remapped:
        source.id, source.triples = before.id, before.triples
    source.fingerprint = table.fingerprint
    source.version = now() if isinstance(table.pieces[0], DatabasePiece) else table.version
    source.maps = [
        [use.mapping.location, use.map.name, use.parent.location if use.parent else ""]
        for use in table.uses
    ]
    return Update(source, reports=snapshot.reports)


def _paths(source: Source | None) -> list[str]:
    return [piece.path for piece in source.pieces] if source else []
