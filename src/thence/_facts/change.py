"""Sets of facts in files, and what a run has done to the facts so far."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from thence._planning.schema import is_schema_key
from thence._store.counts import Counts
from thence._store.manifest import ASSERTED, DataFile


@dataclass(frozen=True)
class Batch:
    """Some facts in files, and what is known of them without reading them again."""

    files: list[DataFile] = field(default_factory=list)
    counts: list[list[int]] = field(default_factory=list)
    """Rows of (predicate, class or 0, count)."""
    by_rule: list[list[int]] = field(default_factory=list)
    """Rows of (rule, count)."""
    shown: int = 0
    """How many are inferred, and of a kind that users see."""
    equalities: int = 0
    """How many say that two different terms are the same."""

    def __len__(self) -> int:
        return sum(count for _, count in self.by_rule)

    def __add__(self, other: Batch) -> Batch:
        summed = Batch(*(mine + getattr(other, name) for name, mine in vars(self).items()))
        if self.counts and other.counts:
            summed.counts[:] = Counts(summed.counts).rows
        return summed

    @property
    def asserted(self) -> int:
        return sum(count for rule, count in self.by_rule if rule == ASSERTED)

    @property
    def has_schema(self) -> bool:
        return any(is_schema_key((predicate, kind)) for predicate, kind, _ in self.counts)

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Batch:
        return cls(**{**fields, "files": [DataFile(**file) for file in fields["files"]]})


@dataclass
class Change:
    """From the version that a run began with or, once it has started over, from nothing."""

    added: Batch = field(default_factory=Batch)
    removed: Batch = field(default_factory=Batch)
    """A fact that was removed and derived again is in both."""
    exposed: Batch = field(default_factory=Batch)
    """The asserted facts about the members of each group of equal terms that was split."""
    delta: Batch = field(default_factory=Batch)
    """The facts that no round has read yet."""
    unreported: Batch = field(default_factory=Batch)
    """Those that no round has counted yet."""
    merged: list[DataFile] = field(default_factory=list)
    """The aliases that no round has seen yet."""
    regroupings: int = 0
    """How often terms were merged or split."""
    schema_revision: int = 0
    """It rises whenever a plan may have become outdated."""

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Change:
        batches = ("added", "removed", "exposed", "delta", "unreported")
        parts: dict[str, Any] = {name: Batch.from_json(fields[name]) for name in batches}
        parts["merged"] = [DataFile(**file) for file in fields["merged"]]
        return cls(**fields | parts)
