"""What came of writing an answer as a table. It is public, so it imports nothing heavy."""

from typing import NamedTuple


class SavedTable(NamedTuple):
    output: str
    rows: int
    changed: bool
    """False if the output held these rows already, and was left alone."""
    digest: str
    """The same for as long as the table's columns and rows are."""
