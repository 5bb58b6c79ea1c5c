"""What reading a file tells, besides its triples."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from thence._formats.faults import ContentError, excerpt
from thence._formats.limits import MAX_BAD_LINES
from thence._terms.text import Term


def total(checksums: Iterable[str]) -> str:
    """The same in any order, and however the input was divided. A file has only one."""
    return f"{sum(int(each, 16) for each in checksums if each) % 2**256:064x}"


class BadLine(NamedTuple):
    line: int
    cause: str
    text: str


@dataclass
class Report:
    triples: int = 0
    checksums: list[str] = field(default_factory=list)
    unkept: list[str] = field(default_factory=list)
    """The digests of pieces that must be read again whenever their source has changed."""
    prefixes: dict[str, str] = field(default_factory=dict)
    borrowed: dict[str, str] = field(default_factory=dict)
    """The prefixes that it took from its `ReadOptions`."""
    imports: list[str] = field(default_factory=list)
    ontologies: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    bad_lines: list[BadLine] = field(default_factory=list)
    lines: dict[Term, int] = field(default_factory=dict)
    """The line on which each rule begins, by the node that states it, if the reader can tell."""
    _tallies: dict[str, tuple[int, str, int]] = field(default_factory=dict, repr=False)

    def warn(self, kind: str, example: str | None, count: int = 1) -> None:
        """Keep one warning of each kind, with its first example and a count."""
        if kind not in self._tallies:
            self._tallies[kind] = (len(self.warnings), excerpt(example or ""), 0)
            self.warnings.append(kind)
        position, first, total = self._tallies[kind]
        total += count
        self._tallies[kind] = (position, first, total)
        more = f" and {total - 1:,} more" if total > 1 else ""
        detail = f"{total:,} in all" if example is None else first + more
        self.warnings[position] = f"{kind}: {detail}"

    def set_aside(self, line: int, cause: str, text: str) -> None:
        if len(self.bad_lines) == MAX_BAD_LINES:
            raise ContentError(f"over {MAX_BAD_LINES:,} lines are bad; this one: {cause}", line)
        self.bad_lines.append(BadLine(line, excerpt(cause), excerpt(text)))
