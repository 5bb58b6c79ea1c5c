"""Blank nodes belong to their file, and get the same labels whenever it is read."""

import pyarrow as pa
import pyarrow.compute as pc

from thence._formats.batches import Rows, matching, starting
from thence._terms.text import Term, is_blank

# pyoxigraph labels an anonymous node with a random 128-bit number.
_RANDOM_LABEL = "_:[0-9a-f]{20,32}"


class BlankLabels:
    """`_:x` becomes `_:SCOPE_x`, and the nth anonymous node becomes `_:SCOPE-n`."""

    def __init__(self, scope: str, *, has_anonymous_nodes: bool) -> None:
        self._scope = scope
        self._has_anonymous_nodes = has_anonymous_nodes
        self._numbers: dict[str, int] = {}

    def scoped_term(self, term: Term) -> Term:
        """For a term whose label, if it has one, is not the parser's."""
        return f"_:{self._scope}_{term[2:]}" if is_blank(term) else term

    def scoped(self, rows: Rows) -> Rows:
        blank = starting(rows.terms, "_:")
        if not blank.any():
            return rows
        labels = rows.terms.filter(blank)
        scoped = pc.binary_replace_slice(labels, 0, 2, f"_:{self._scope}_")
        if self._has_anonymous_nodes and (random := matching(labels, _RANDOM_LABEL)).any():
            numbered = [
                f"_:{self._scope}-{self._numbers.setdefault(label, len(self._numbers))}"
                for label in labels.filter(random).to_pylist()
            ]
            scoped = pc.replace_with_mask(scoped, random, pa.array(numbered, pa.string()))
        return Rows(pc.replace_with_mask(rows.terms, blank, scoped), rows.indexes)
