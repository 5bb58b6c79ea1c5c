"""What a query runs on, and which of its triples a query can touch."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from threading import RLock
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from thence._sparql.dictionary import Dictionary
from thence._sparql.reflexive import with_reflexive_facts
from thence._sparql.working_copy import WorkingCopy
from thence._store.counts import Counts
from thence._syntax.sparql.tree import Closure, Join, Node, Query, Triple, is_variable, walk
from thence._terms.text import Term, is_literal

if TYPE_CHECKING:
    from thence._engines.duckdb import DuckDB
    from thence._store.snapshot import Snapshot

TriplePattern = tuple[Term | None, Term | None, Term | None]

EVERYTHING: TriplePattern = (None, None, None)
_locks: WeakKeyDictionary[DuckDB, RLock] = WeakKeyDictionary()


@dataclass(frozen=True)
class Dataset:
    """Keep one for as long as its views stay the same: later queries reuse what it has read."""

    engine: DuckDB
    """It has `terms(id, term)`."""
    view: str = "triples"
    """The name of a view with `s`, `p`, `o` and `spelling`."""
    prefixes: Mapping[str, str] = field(default_factory=dict)
    counts: Counts | None = None
    profile: str = "none"
    """The rules that made its triples, which decide the reflexive facts that a query sees."""

    @classmethod
    def of(cls, snapshot: Snapshot, compact: bool = False) -> Dataset:
        manifest = snapshot.manifest
        view = "compact" if compact else "triples"
        profile = manifest.settings.get("profile", "none")
        return cls(snapshot.engine, view, manifest.prefixes, Counts(manifest.counts), profile)

    @cached_property
    def dictionary(self) -> Dictionary:
        return Dictionary(self.engine)

    @cached_property
    def working_copy(self) -> WorkingCopy:
        return WorkingCopy(self.engine, self.view, self.counts.total if self.counts else None)

    @property
    def lock(self) -> RLock:
        """An engine has one connection, so threads take turns."""
        return _locks.setdefault(self.engine, RLock())


def patterns(query: Query) -> list[TriplePattern]:
    """The query has the same answer on any graph that has all the triples that match these.

    None matches anything. It also stands for a literal, which matches other spellings too.
    """
    items = list(walk(with_reflexive_facts(query, "owl-rl").select))
    # A path of length zero matches every node, unless one of its ends is already tied down.
    untied = {item for item in items if isinstance(item, Closure) and item.reflexive}
    for parts in (item.parts for item in items if isinstance(item, Join)):
        tied = {end for part in parts if isinstance(part, Triple) for end in (part.s, part.o)}
        untied -= {part for part in parts if isinstance(part, Closure) and {part.s, part.o} & tied}
    if query.form == "DESCRIBE" or any(is_variable(c.s) and is_variable(c.o) for c in untied):
        return [EVERYTHING]
    found = {(_fixed(t.s), _fixed(t.p), _fixed(t.o)) for t in items if isinstance(t, Triple)}
    return [EVERYTHING] if EVERYTHING in found else sorted(found, key=str)


def _fixed(node: Node) -> Term | None:
    return None if is_variable(node) or is_literal(node) else node
