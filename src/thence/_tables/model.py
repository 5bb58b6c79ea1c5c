"""How a mapping names a table and its columns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal, TypeAlias

from thence._formats.faults import ContentError, excerpt

Format: TypeAlias = Literal["csv", "parquet", "jsonl", "delta"]

_NAMES_SHOWN = 20


@dataclass(frozen=True, order=True)
class Column:
    name: str
    identifier: Literal["", "regular", "delimited"] = ""
    """In R2RML a column is named as in SQL. Elsewhere, case and padding do not matter."""

    def places_in(self, names: Sequence[str], *, folds_case: bool = False) -> list[int]:
        """Where the best matches are. With `folds_case`, `Name` means `name`, and not `"Name"`."""
        if folds_case and self.identifier == "regular":
            folded = (self.name.lower(), self.name.upper())
            return [n for n, name in enumerate(names) if name in folded][:1]
        exact = [n for n, name in enumerate(names) if name == self.name]
        if exact or self.identifier == "delimited":
            return exact
        return [n for n, name in enumerate(names) if _plain(name) == _plain(self.name)]

    def place_in(self, names: Sequence[str], *, folds_case: bool = False) -> int:
        places = self.places_in(names, folds_case=folds_case)
        if len(places) > 1:
            raise ContentError(f"{len(places)} columns are called {self.name!r}")
        if not places and self.name in names:
            raise ContentError(f'SQL folds the case of {self.name}: write it as "{self.name}"')
        if not places:
            raise ContentError(f"there is no column {self.name!r}{suggestion(self.name, names)}")
        return places[0]


@dataclass(frozen=True)
class Dialect:
    """How a CSV file was saved. What is None is found out, or is the standard's."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal_mark: str = "."
    date_format: str | None = None
    nulls: tuple[str, ...] = ()
    """What stands for a missing value, besides an empty cell."""


@dataclass(frozen=True)
class FileTable:
    path: str
    """A file, a folder or a glob."""
    format: Format | None = None
    dialect: Dialect = Dialect()


@dataclass(frozen=True)
class DatabaseTable:
    database: str = ""
    """Its name in `--database`, if the mapping gives one."""
    name: str | None = None
    query: str | None = None


Table: TypeAlias = FileTable | DatabaseTable


def suggestion(wanted: str, names: Iterable[str]) -> str:
    """The end of a message that something was not found."""
    known = {_plain(name): excerpt(name, 60) for name in names if name.strip()}
    if near := get_close_matches(_plain(wanted), known, 1):
        return f"; did you mean {known[near[0]]!r}?"
    listed = ", ".join(list(known.values())[:_NAMES_SHOWN])
    return f"; there are {listed}{'…' * (len(known) > _NAMES_SHOWN)}" if known else ""


def row_text(number: int | None, key: str | None) -> str:
    return f"row {number} ({key})" if number and key else f"row {number or key}"


@lru_cache
def _plain(name: str) -> str:
    return " ".join(name.replace("\ufeff", "").split()).casefold()
