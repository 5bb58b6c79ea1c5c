"""Where a proof's leaves come from: the files that assert them, and the run that brought them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cache

from thence._algebra.sql import fetch
from thence._engines import Engine
from thence._proofs.fetching import with_facts
from thence._proofs.leads import Fact
from thence._store import views
from thence._store.manifest import ASSERTED, Manifest, Source
from thence._store.store import Store


def files_of(
    engine: Engine, manifest: Manifest, facts: Collection[Fact]
) -> dict[Fact, list[Source]]:
    sources = {source.id: source for source in manifest.sources}
    found: dict[Fact, dict[str, Source]] = defaultdict(dict)
    for *fact, source in fetch(engine, with_facts("assertions", facts, "source")) if facts else ():
        found[Fact(*fact)][sources[source].location] = sources[source]
    return {fact: [files[name] for name in sorted(files)] for fact, files in found.items()}


def arrivals(
    engine: Engine, store: Store, manifest: Manifest, steps: Mapping[Fact, int]
) -> dict[Fact, str]:
    """The run since which each fact has been asserted without a break, as far as versions go back.

    A fact's step tells which run stored it. But a full run stores everything anew, so the version
    before such a run is asked too.
    """
    versions = [*(v for v in store.kept_versions() if v < manifest.version), manifest.version]

    @cache
    def manifest_of(version: int) -> Manifest:
        return manifest if version == manifest.version else store.manifest(version)

    found: dict[Fact, str] = {}
    while steps:
        by_place: dict[int, list[Fact]] = defaultdict(list)
        for fact, step in steps.items():
            by_place[bisect_left(versions, step, key=lambda v: manifest_of(v).step)].append(fact)
        earlier: dict[Fact, int] = {}
        for place, facts in by_place.items():
            storing = manifest_of(versions[place])
            found |= dict.fromkeys(facts, storing.run)
            before = manifest_of(versions[place - 1]) if place else None
            if before and _starts_over(store, storing):
                views.attach(engine, store.folder, before, "earlier_")
                rows = fetch(engine, with_facts("earlier_stored", facts, "rule", "step"))
                earlier |= {Fact(*row[:4]): row[5] for row in rows if row[4] == ASSERTED}
        steps = earlier
    return found


def _starts_over(store: Store, manifest: Manifest) -> bool:
    record = store.record(manifest.run)
    return record is None or record["mode"] == "full"  # A running run's record still says so too.
