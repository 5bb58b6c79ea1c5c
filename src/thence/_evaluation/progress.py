"""How far a plan has been run over the facts."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from thence._facts.change import Batch


@dataclass
class Progress:
    stratum: int = 0
    """The rules of this stratum and of all lower ones are running."""
    is_entering: bool = False
    """Whether the stratum has had no round yet."""
    steps: list[int] = field(default_factory=list)
    """How many facts each of its rounds has derived."""
    goals: Batch = field(default_factory=Batch)
    """What was overdeleted, and the next round must try to derive again."""
    keeps_upper: bool = False
    """Whether what the upper strata derived in the version before is still stored."""
    distrusts_upper: bool = False
    """Whether it must all go before they run, since comparing the two versions would miss some."""
    feedback: list[int] = field(default_factory=list)
    """The rules that derived a `sameAs` or an axiom once an upper stratum had begun."""

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Progress:
        return cls(**{**fields, "goals": Batch.from_json(fields["goals"])})
