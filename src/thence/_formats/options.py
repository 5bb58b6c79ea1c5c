"""What the user allows a reader to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ReadOptions:
    skip_bad_lines: bool = False
    """Set aside the bad lines of N-Triples, N-Quads and tables, where one would fail the run."""
    allow_network: bool = False
    """Fetch imports and JSON-LD contexts over HTTP."""
    allow_local_files: bool = False
    """Follow imports, catalog entries and JSON-LD contexts out of the inputs' folders."""
    prefixes: Mapping[str, str] = field(default_factory=dict, hash=False)
    """For rules in text that use a prefix without declaring it."""
