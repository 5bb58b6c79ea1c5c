"""What a stage may ask of an engine."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar

if TYPE_CHECKING:
    import pyarrow as pa
    from sqlglot import exp

Query: TypeAlias = "exp.Query | str"
"""A tree, or a template in DuckDB's dialect into which only names and integers were formatted."""

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class BatchFunction:
    """A Python function of Arrow arrays that SQL calls by name. Types are in DuckDB's spelling."""

    name: str
    function: Callable[..., pa.Array]
    parameters: tuple[str, ...]
    returns: str


class Engine(ABC):
    name: str
    """Also the sqlglot dialect that queries are rendered in."""
    memory: str | None = None
    """The limit that it was opened with."""

    @abstractmethod
    def attach(self, view: str, paths: Sequence[str], columns: Mapping[str, str]) -> None:
        """Name some Parquet files, or none, as a view with these columns and types."""

    @abstractmethod
    def view(self, view: str, query: Query) -> None:
        """Name a query. It is evaluated where it is used, with the views of that moment."""

    @abstractmethod
    def table(self, view: str, rows: pa.Table) -> None:
        """Name a table that is small enough to broadcast."""

    @abstractmethod
    def define(self, function: BatchFunction) -> None:
        """Make a batch function callable, in place of any earlier one of its name."""

    @abstractmethod
    def write(self, query: Query, folder: str) -> None:
        """Write a result as Parquet files in a new folder. ORDER BY holds within each file."""

    @abstractmethod
    def rows(self, query: Query) -> list[tuple[Any, ...]]:
        """Bring a small result to the driver."""

    @abstractmethod
    def columns(self, query: Query) -> pa.Table:
        """Bring a result to the driver, with no Python object for each row."""

    @abstractmethod
    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """Apply a picklable function to each item, in parallel where the engine works."""

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def string_sql(text: str) -> str:
    """A string constant of standard SQL. Spark reads backslashes otherwise, and needs a tree."""
    return "'" + text.replace("'", "''") + "'"
