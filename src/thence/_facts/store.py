"""The fact store. It answers scans, and applies changes."""

from collections.abc import Callable
from typing import NamedTuple

from thence._compiler.scans import View, World
from thence._engines import Engine
from thence._facts import equality
from thence._facts.change import Batch, Change
from thence._facts.tables import TRIPLE_COLUMNS, Paths, Tables, as_facts
from thence._store import views
from thence._store.counts import Counts
from thence._store.folder import Folder
from thence._store.manifest import ASSERTED, TRIPLE, DataFile, Manifest

_LARGEST_COPIED = 100_000


class Views(NamedTuple):
    """The facts as rules see them, which is without those that mention an alias."""

    world: World
    new: View
    old: View


class FactStore(Tables):
    def __init__(
        self,
        engine: Callable[[], Engine],
        folder: Folder,
        manifest: Manifest,
        new_path: Paths,
        change: Change,
    ) -> None:
        super().__init__(engine, folder, manifest, new_path)
        self.change = change
        self._copied: object = None

    def insert(self, batch: Batch) -> None:
        """Store new facts, merge the terms that they equate, and restate what that concerns."""
        self._add(batch)
        self._equate(batch)

    def apply(self, lost: Batch, overdeleted: Batch, gained: Batch, split: list[DataFile]) -> None:
        """Take out the lost and the overdeleted facts. Those gained replace any derived copy.

        The groups of the representatives in `split` fall apart, and the links that remain merge
        their members again.
        """
        if not (lost or overdeleted or gained):
            return
        for view, batch in (("lost", lost), ("overdeleted", overdeleted), ("gained", gained)):
            self.attach(view, batch.files)
        self._drop(self.tally(self.write(self._going(only_derived=not lost), "removed", keep=True)))
        exposed = equality.split(self, split) if split else Batch()
        self.change.exposed += exposed
        self.change.delta += exposed
        if split:
            self._note_regrouping()
        self._add(gained)  # First, or one of them could be restated from an alias as well.
        self._equate(exposed + gained, everything=bool(overdeleted))

    def start_over(self) -> None:
        """Forget every inference, and store all asserted triples anew."""
        manifest = self.manifest
        for part in ("facts", "removed", "aliases"):
            manifest.files[part] = []
        manifest.counts, manifest.has_literal_aliases = [], False
        manifest.asserted = manifest.inferred = manifest.removed = 0
        vars(self.change).update(vars(Change(schema_revision=self.change.schema_revision + 1)))
        distinct = f"(SELECT DISTINCT {TRIPLE_COLUMNS} FROM assertions) AS triples"
        query = as_facts(distinct, self.next_step(), ASSERTED)
        self.insert(self.write_facts(query, "asserted", keep=True))

    def view(self, name: str, batch: Batch) -> View:
        if batch:
            self.attach(name, batch.files)
        return View(name, Counts(batch.counts).by_key)

    def world(self) -> World:
        """Leaving out aliases takes three joins for every atom, so a small store is copied."""
        counts, name = self.counts, "facts"
        if self.has_aliases and counts.total <= _LARGEST_COPIED:
            name = "current_facts"
            if self._copied != self._files:
                self.attach(name, self.write("SELECT * FROM facts ORDER BY p", name))
                self._copied = self._files
        return World(self.engine.name, View(name, counts.by_key), self.has_aliases)

    def take_delta(self) -> tuple[Views, list[DataFile]]:
        """The facts around the delta, and the new aliases. The next round will see neither."""
        change = self.change
        delta, merged = change.delta, change.merged
        change.delta, change.merged = Batch(), []
        steps = [file.low for file in delta.files if file not in change.exposed.files]
        first_step = min(steps, default=self.manifest.step + 1)
        facts = self.world().facts.name
        if facts != "facts" and len(steps) == len(delta.files):
            new = f"SELECT * FROM {facts} WHERE step >= {first_step}"
        else:
            self.attach("recent", delta.files)
            new = views.without_aliases("recent", self.manifest)
        old = self.counts + Counts(change.exposed.counts) - Counts(delta.counts)
        return self._views(("delta", "old"), new, first_step, Counts(delta.counts), old), merged

    def take_unreported(self) -> Batch:
        added, self.change.unreported = self.change.unreported, Batch()
        return added

    def since(self, step: int) -> Views:
        """The facts around those that were added after the last step of the version before."""
        new = f"SELECT * FROM {self.world().facts.name} WHERE step > {step}"
        added = Counts(self.change.added.counts)
        return self._views(("added", "earlier"), new, step + 1, added, self.counts)

    def _views(
        self, names: tuple[str, str], query: str, first_step: int, new: Counts, old: Counts
    ) -> Views:
        world = self.world()
        self.engine.view(names[0], query)
        self.engine.view(names[1], f"SELECT * FROM {world.facts.name} WHERE step < {first_step}")
        return Views(world, View(names[0], new.by_key), View(names[1], old.by_key))

    def _equate(self, latest: Batch, *, everything: bool = False) -> None:
        while latest or everything:
            if latest.equalities and (merged := equality.merge(self)):
                self.change.merged += merged
                self._note_regrouping()
                everything = True
            if not self.has_aliases:
                return
            self.attach("latest", latest.files)
            latest, everything = equality.restate(self, "stored" if everything else "latest"), False
            self._add(latest)

    def _note_regrouping(self) -> None:
        self.change.regroupings += 1
        self.change.schema_revision += 1

    def _add(self, batch: Batch) -> None:
        manifest, change = self.manifest, self.change
        manifest.files["facts"] += batch.files
        manifest.counts = Counts(manifest.counts + batch.counts).rows
        manifest.asserted += batch.asserted
        manifest.inferred += batch.shown
        change.added += batch
        change.delta += batch
        change.unreported += batch
        change.schema_revision += batch.has_schema

    def _drop(self, batch: Batch) -> None:
        """List stored facts as removed. Compaction deletes them later."""
        manifest, change = self.manifest, self.change
        manifest.files["removed"] += batch.files
        manifest.counts = (self.counts - Counts(batch.counts)).rows
        manifest.asserted -= batch.asserted
        manifest.inferred -= batch.shown
        manifest.removed += len(batch)
        change.removed += batch
        change.schema_revision += batch.has_schema

    def _going(self, *, only_derived: bool) -> str:
        stored = (
            f"(SELECT * FROM stored WHERE rule <> {ASSERTED}) AS f" if only_derived else "stored"
        )
        overdeleted = f"SELECT {TRIPLE_COLUMNS} FROM overdeleted"
        if self.has_aliases:  # Under whichever names they are stored.
            originals = "".join(f", f.{name} AS stored_{name}" for name in "spo")
            candidates = """(SELECT * FROM stored SEMI JOIN (
                SELECT COALESCE(member, s) AS s FROM overdeleted
                LEFT JOIN members ON s = representative) AS subjects USING (s))"""
            overdeleted = f"""
                SELECT stored_s, stored_p, stored_o, spelling
                FROM ({views.canonical(candidates, keeping=originals)}) AS named
                SEMI JOIN overdeleted USING ({TRIPLE_COLUMNS})"""
        return f"""
            WITH unwanted AS (
                SELECT {TRIPLE_COLUMNS}, TRUE AS asserted FROM lost
                UNION ALL SELECT {TRIPLE_COLUMNS}, FALSE FROM gained
                UNION ALL SELECT *, FALSE FROM ({overdeleted}) AS derived
            )
            SELECT * FROM (SELECT * FROM {stored} SEMI JOIN unwanted USING (s)) AS f
            SEMI JOIN unwanted AS u
            ON {" AND ".join(f"f.{name} = u.{name}" for name in TRIPLE)}
                AND (f.rule = {ASSERTED}) = u.asserted"""
