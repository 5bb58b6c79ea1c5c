"""The fast path: split N-Triples and N-Quads into terms without a loop over the lines.

Each line is cut at its first two spaces and its last, the pieces are dictionary-encoded, and only
the distinct pieces are checked. A line is taken only if it is beyond doubt legal and already
canonical. Every other line is left to the full parser, so a wrong cut costs time and nothing else.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from thence._formats.batches import Indexes, Mask, Rows, matching, rows_using
from thence._terms.vocabulary import RDF, XSD

# A subset of RFC 3987 and of BCP 47 that nearly all data keeps to.
_LETTERS = r"\x{A0}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFEF}"
_NAME = rf"[-A-Za-z0-9._~!$&'()*+,;={_LETTERS}]|%[0-9A-Fa-f][0-9A-Fa-f]"
_PATH = rf"(?:{_NAME}|[:@/?])*"
_AFTER_SCHEME = rf"//(?:{_NAME})*(?::[0-9]*)?(?:[/?]{_PATH})?|/?(?:{_NAME}|[:@?]){_PATH}|"
_IRI = rf"<[A-Za-z][-A-Za-z0-9+.]*:(?:{_AFTER_SCHEME})(?:#{_PATH})?>"
_BLANK = r"_:[A-Za-z0-9_](?:\.?[-A-Za-z0-9_])*"
_LANGUAGE = r"@[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2}|-[0-9]{3})?"
_LITERAL = rf'"(?:[^"\\\n\r]|\\["\\nr])*"(?:{_LANGUAGE}|\^\^{_IRI})?'
_UNSAID_DATATYPES = (f"^^{XSD.string}", f"^^{RDF.langString}", f"^^{RDF.dirLangString}")

_SPACE, _TAB, _LINE_FEED, _DOT = b" \t\n."
_IRI_START, _BLANK_START, _QUOTE = b'<_"'


class Tokenized(NamedTuple):
    rows: Rows
    line_count: int
    other_lines: NDArray[np.intp]
    """Which lines were not taken, counting from 0."""
    named_graph_count: int


def tokenize(block: bytes, *, quads: bool = False) -> Tokenized:
    """Take the canonical lines of a block that ends in a line feed."""
    data = np.frombuffer(block, np.uint8)
    cuts, regular = _cuts(data, quads)
    pieces = pa.Array.from_buffers(
        pa.binary(), cuts.size - 1, [None, pa.py_buffer(cuts), pa.py_buffer(block)]
    ).dictionary_encode()
    indexes = pieces.indices.to_numpy().reshape(len(regular), -1).T
    terms = _as_text(pc.binary_slice(pieces.dictionary, 0, -1))
    kinds = term_kinds(terms)
    regular &= well_placed(kinds, indexes[:3])
    named = np.zeros_like(regular)
    if quads:
        named = cuts[3::5] != cuts[4::5]
        regular &= ~named | np.isin(kinds[indexes[3]], (_IRI_START, _BLANK_START))
    rows = rows_using(terms, indexes[:3] if regular.all() else indexes[:3, regular])
    if b"\t" in block:
        rows = rows.renamed(rows.terms)  # A term may have been cut once at a tab, once at a space.
    return Tokenized(rows, len(regular), np.flatnonzero(~regular), int((named & regular).sum()))


def term_kinds(terms: pa.Array) -> NDArray[np.uint8]:
    """The first byte of each canonical term, and 0 for any other text."""
    canonical = matching(terms, f"{_IRI}|{_BLANK}|{_LITERAL}")
    for datatype in _UNSAID_DATATYPES:
        canonical &= ~pc.ends_with(terms, datatype).to_numpy(zero_copy_only=False)
    _, offsets, text = terms.buffers()
    starts = np.frombuffer(offsets, np.int32, len(terms), 4 * terms.offset)
    kinds = np.zeros(len(terms), np.uint8)
    kinds[canonical] = np.frombuffer(text or b"", np.uint8)[starts[canonical]]
    return kinds


def well_placed(kinds: NDArray[np.uint8], indexes: Indexes) -> Mask:
    """Which triples have three canonical terms, each of a kind that may stand where it does."""
    s, p, o = kinds.take(indexes)
    placed: Mask = (s != 0) & (s != _QUOTE) & (p == _IRI_START) & (o != 0)
    return placed


def _cuts(data: NDArray[np.uint8], quads: bool) -> tuple[Indexes, Mask]:
    """Where the pieces begin, and which lines have the usual shape.

    A line's pieces are its terms, each with the space after it, and then the final dot.
    """
    gaps = np.flatnonzero(data <= _SPACE)
    found = data[gaps]
    wanted = (found == _SPACE) | (found == _LINE_FEED) | (found == _TAB)
    if not wanted.all():
        gaps, found = gaps[wanted], found[wanted]
    last = np.flatnonzero(found == _LINE_FEED)
    first = np.concatenate([[0], last[:-1] + 1])
    ends = gaps[last]

    def after(gap: NDArray[np.intp]) -> NDArray[np.intp]:
        return gaps[np.clip(gap, first, last)] + 1

    columns = [after(first), after(first + 1), after(np.maximum(last - 1, first + 1)), ends + 1]
    regular = (last - first >= 3) & (columns[2] == ends - 1) & (data[ends - 1] == _DOT)
    if quads:
        graph = after(np.maximum(last - 2, first + 1))
        opening, closing = data[np.minimum(graph, ends)], data[np.maximum(columns[2] - 2, 0)]
        named = (last - first >= 4) & np.isin(opening, (_IRI_START, _BLANK_START))
        columns.insert(2, np.where(named & (closing != _QUOTE), graph, columns[2]))
    cuts = np.zeros(len(ends) * len(columns) + 1, np.int32)
    for position, column in enumerate(columns, 1):
        cuts[position :: len(columns)] = column
    return cuts, regular


def _as_text(pieces: pa.Array) -> pa.Array:
    """Pieces that are not UTF-8 become empty, which no check lets pass."""
    try:
        return pieces.cast(pa.string())
    except pa.ArrowInvalid:
        texts = ((piece.decode(errors="replace"), piece) for piece in pieces.to_pylist())
        return pa.array([text if text.encode() == piece else "" for text, piece in texts])
