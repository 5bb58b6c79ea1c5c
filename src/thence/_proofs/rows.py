"""Where a mapping's triples come from: the table, the row, the version read, and the mapping."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from thence._algebra.relations import Group
from thence._algebra.sql import fetch
from thence._engines import Engine
from thence._proofs.fetching import with_facts, with_values
from thence._proofs.leads import Fact
from thence._proofs.proof import SourceFile, SourceRow
from thence._store.folder import Folder
from thence._store.manifest import COLUMNS, TRIPLE, Manifest, Source
from thence._store.views import sql

_Trace = tuple[int, int, int]
"""A row, the row that it was joined with or 0, and the number of the map."""


def described(
    engine: Engine, folder: Folder, manifest: Manifest, files: Mapping[Fact, Sequence[Source]]
) -> dict[Fact, list[SourceFile]]:
    """Of all rows of a table that give a triple, one is named."""
    traces = _traces(engine, [fact for fact, found in files.items() if any(s.maps for s in found)])
    by_id = {source.id: source for source in manifest.sources}
    by_location = {source.location: source for source in manifest.sources}

    def rows_behind(source: Source, trace: _Trace) -> list[tuple[str, int]]:
        origin, partner, number = trace
        pairs = (source.location, origin), (source.maps[number][2], partner)
        return [pair for pair in pairs if pair[1]]

    wanted: dict[str, set[int]] = defaultdict(set)
    for (_, number), trace in traces.items():
        for location, origin in rows_behind(by_id[number], trace) if by_id[number].maps else ():
            wanted[location].add(origin)
    rows = {name: _rows(engine, folder, by_location[name], each) for name, each in wanted.items()}

    def description(fact: Fact, source: Source) -> SourceFile:
        found = SourceFile(location=source.location, sha256=source.sha256)
        if source.maps:
            trace = traces[fact, source.id]
            found["mapping"], found["map"], _ = source.maps[trace[2]]
            found["rows"] = [rows[name][origin] for name, origin in rows_behind(source, trace)]
        return found

    return {fact: [description(fact, each) for each in found] for fact, found in files.items()}


def _traces(engine: Engine, facts: Collection[Fact]) -> dict[tuple[Fact, int], _Trace]:
    if not facts:
        return {}
    found = with_facts("traced", facts, "source", "origin", "partner", "mapping")
    least = sql("SELECT MIN({'a': origin, 'b': partner, 'c': mapping})").selects[0]
    grouped = fetch(engine, Group(found, [*TRIPLE, "source"], {"least": least}))
    return {
        (Fact(*fact), source): (trace["a"], trace["b"], trace["c"])
        for *fact, source, trace in grouped
    }


def _rows(
    engine: Engine, folder: Folder, source: Source, origins: set[int]
) -> dict[int, SourceRow]:
    engine.attach("copied", [folder.url(piece.path) for piece in source.pieces], COLUMNS["rows"])
    rows = with_values("copied", {"origin": sorted(origins)}, "piece", "ordinal", "label")
    first = sql("SELECT MIN({'a': piece, 'b': ordinal, 'c': label})").selects[0]
    found = Group(rows, ["origin"], {"place": first})
    digests = {piece.name: piece.digest for piece in source.pieces}
    return {
        origin: SourceRow(
            table=place["a"] or source.location,
            row=place["b"] or None,
            key=place["c"] or None,
            version=digests[place["a"]] if place["a"] else source.version,
        )
        for origin, place in fetch(engine, found)
    }
