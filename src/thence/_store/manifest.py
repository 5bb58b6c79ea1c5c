"""What one version of a store consists of. docs/store-format.md describes every field."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from thence._terms.vocabulary import STANDARD_PREFIXES

Part = Literal["facts", "removed", "assertions", "terms", "aliases", "traced", "withdrawn", "rows"]

TRIPLE = {"s": "BIGINT", "p": "BIGINT", "o": "BIGINT", "spelling": "BIGINT"}
FACT = {**TRIPLE, "rule": "BIGINT", "step": "BIGINT", "mark": "INT"}
_TRACED = TRIPLE | dict.fromkeys(("source", "since", "origin", "partner", "mapping"), "BIGINT")
COLUMNS: dict[Part, dict[str, str]] = {
    "facts": FACT,
    "removed": FACT,
    "assertions": {**TRIPLE, "source": "BIGINT"},
    "terms": {"id": "BIGINT", "term": "VARCHAR", "ill_typed": "BOOLEAN"},
    "aliases": {"alias": "BIGINT", "representative": "BIGINT"},
    "traced": _TRACED,
    "withdrawn": _TRACED,
    "rows": {"origin": "BIGINT", "piece": "VARCHAR", "ordinal": "BIGINT", "label": "VARCHAR"},
}
ASSERTED = 0
"""The `rule` of a fact that a source asserts."""


@dataclass(frozen=True)
class DataFile:
    path: str
    size: int
    low: int = 0
    high: int = 0
    """Bounds on the file's steps or, in the assertions, its sources."""
    rows: int | None = None
    sha256: str = ""
    """Both are added by the commit. Format 1 had neither."""


@dataclass(frozen=True)
class Piece:
    """A part of a source that comes and goes on its own."""

    name: str
    stamp: str | None
    digest: str
    path: str = ""
    """Where the store has the rows of a table's piece."""


@dataclass
class Source:
    """One input, with the content that it had when it was read."""

    id: int
    location: str
    size: int
    stamp: str | None
    """None when the stamp cannot vouch for the content."""
    sha256: str
    run: str
    triples: int = 0
    prefixes: dict[str, str] = field(default_factory=dict)
    imports: list[str] = field(default_factory=list)
    ontologies: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    bad_lines: int = 0
    borrowed: dict[str, str] = field(default_factory=dict)
    """The prefixes that it took from other inputs."""
    lines: dict[str, int] = field(default_factory=dict)
    """The line of each rule, by the node that states it."""
    pieces: list[Piece] = field(default_factory=list)
    """If it has any, it changes in place, and its triples are traced."""
    fingerprint: str = ""
    """All that a table's triples depend on, besides its rows."""
    version: str = ""
    """A Delta table's, or when a database was read."""
    maps: list[list[str]] = field(default_factory=list)
    """For each of a table's maps: its file, its name, and the table that it joins or ""."""

    def __post_init__(self) -> None:
        self.pieces = [Piece(**each) if isinstance(each, dict) else each for each in self.pieces]


@dataclass
class Manifest:
    version: int = 0
    run: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    """The options that decide what follows from the inputs."""
    files: dict[Part, list[DataFile]] = field(default_factory=lambda: {p: [] for p in COLUMNS})
    sources: list[Source] = field(default_factory=list)
    last_source: int = 0
    step: int = 0
    """The last step taken. Steps count on from run to run, and premises come before results."""
    counts: list[list[int]] = field(default_factory=list)
    """Stored facts as rows of (predicate, class or 0, count)."""
    asserted: int = 0
    inferred: int = 0
    removed: int = 0
    has_ill_typed: bool = False
    has_literal_aliases: bool = False
    plan: str = ""
    schema: str = ""
    """The names of two documents: see `Store.put_document`."""
    findings: dict[str, Any] = field(default_factory=dict)
    """The parts of a run's record that stay true until the inputs change."""

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Manifest:
        files = {part: [DataFile(**f) for f in files] for part, files in fields["files"].items()}
        sources = [Source(**source) for source in fields["sources"]]
        return cls(**{**fields, "files": cls().files | files, "sources": sources})

    def copy(self) -> Manifest:
        """Files and sources are shared: a run replaces them, and never edits them."""
        files = {part: list(files) for part, files in self.files.items()}
        return replace(self, files=files, sources=list(self.sources), findings=dict(self.findings))

    @property
    def data_files(self) -> list[DataFile]:
        return [file for files in self.files.values() for file in files]

    @property
    def paths(self) -> set[str]:
        return {file.path for file in self.data_files}

    @property
    def prefixes(self) -> dict[str, str]:
        """The inputs' prefixes. Where they disagree, the first file by name wins."""
        found: dict[str, str] = {}
        for source in sorted(self.sources, key=lambda source: source.location, reverse=True):
            found |= source.prefixes
        return found

    @property
    def known_prefixes(self) -> dict[str, str]:
        """Those and the standard ones, by which terms are shown."""
        return {**STANDARD_PREFIXES, **self.prefixes}


def unshared_facts(versions: Sequence[Manifest]) -> list[str] | None:
    """The files of facts and removals that some version lacks. None if they outweigh the others.

    With the same aliases, the versions can differ only in the triples of these.
    """
    parts = [
        {file.path: file.size for file in (*each.files["facts"], *each.files["removed"])}
        for each in versions
    ]
    shared = set(parts[0]).intersection(*parts)
    unshared = {path: size for part in parts for path, size in part.items() if path not in shared}
    return (
        sorted(unshared)
        if sum(unshared.values()) <= sum(map(parts[0].__getitem__, shared))
        else None
    )
