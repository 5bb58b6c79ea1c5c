"""All that one stage hands to the next. It is saved whole when a stage ends."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from thence._evaluation.progress import Progress
from thence._facts.change import Batch, Change
from thence._stages.options import Options
from thence._store.manifest import Manifest
from thence._store.record import Record


@dataclass
class State:
    inputs: list[str]
    excluded: list[str]
    options: Options
    record: Record
    manifest: Manifest
    """The next version, as far as it has come."""
    done: list[str] = field(default_factory=list)

    gained: Batch = field(default_factory=Batch)
    lost: Batch = field(default_factory=Batch)
    """The triples that no source asserted before this run, and that none asserts now."""
    change: Change = field(default_factory=Change)
    progress: Progress = field(default_factory=Progress)
    planned_revision: int = -1
    """The revision of the schema facts that this run last planned from."""
    applied_plan: str = ""
    """The plan of this run's last round."""
    is_preview: bool = False
    """Then blank nodes are named after their file's number, so a plan reads the same anywhere."""

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> State:
        parts: dict[str, Any] = {name: Batch.from_json(fields[name]) for name in ("gained", "lost")}
        parts["change"] = Change.from_json(fields["change"])
        parts["progress"] = Progress.from_json(fields["progress"])
        parts["options"] = Options(**fields["options"])
        parts["manifest"] = Manifest.from_json(fields["manifest"])
        return cls(**fields | parts)
