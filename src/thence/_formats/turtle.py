"""Turtle, TriG, and N3 that is plain RDF."""

from collections.abc import Iterator

import pyoxigraph as ox

from thence._formats.batches import Rows
from thence._formats.content import parser_input, text_blocks, whole_text
from thence._formats.faults import ContentError
from thence._formats.limits import MAX_NESTING
from thence._formats.quads import cause_of, read_quads_as_text, refuse_triple_terms
from thence._formats.slips import Mender

_N3_ONLY = "it has N3 formulas or variables, which are not RDF; write its rules in SWRL"
_ADVICE = {
    "Unexpected end": "a quotation mark or a bracket is never closed, or the file is cut short",
    "A dot is expected": "look for a missing '.', ';' or ',' here or on the line before",
    "has not been declared": "add a @prefix line for it above",
}
_SLIPS = ("IRI", "scheme", "subtag", "language", "percent encoding", "port")


def read_turtle(mender: Mender) -> Iterator[Rows]:
    """TriG is Turtle with graphs, so one parser reads both."""
    try:
        yield from read_quads_as_text(_parser(ox.RdfFormat.TRIG, mender, lenient=True), mender)
    except SyntaxError as error:
        raise _first_fault(error, mender) from error


def read_n3(mender: Mender) -> Iterator[Rows]:
    try:
        for rows in read_quads_as_text(_parser(ox.RdfFormat.N3, mender, lenient=True), mender):
            if mender.named_graph_count:
                raise ContentError(_N3_ONLY, near="{")
            yield rows
    except SyntaxError as error:
        if "variables" in error.msg:
            raise ContentError(_N3_ONLY, near="{") from error
        raise ContentError(cause_of(error), error.lineno) from error


def _parser(syntax: ox.RdfFormat, mender: Mender, *, lenient: bool) -> ox.QuadParser:
    text = parser_input(_guarded_blocks(mender.location))
    return ox.parse(text, syntax, base_iri=mender.base, lenient=lenient)


def _guarded_blocks(location: str) -> Iterator[bytes]:
    openings = 0
    for block in text_blocks(location):
        if openings <= MAX_NESTING:
            openings += block.count(b"<<(")
            if openings > MAX_NESTING:
                refuse_triple_terms(whole_text(location))
        yield block


def _first_fault(lenient_error: SyntaxError, mender: Mender) -> ContentError:
    """The lenient parser reads past an unclosed string and fails later. The strict one does not."""
    error = lenient_error
    try:
        for _ in _parser(ox.RdfFormat.TRIG, mender, lenient=False):
            pass
    except SyntaxError as strict_error:
        is_slip = any(word in strict_error.msg for word in _SLIPS)
        if not is_slip or strict_error.lineno != strict_error.end_lineno:
            error = strict_error
    cause = cause_of(error)
    advice = next((f"; {text}" for sign, text in _ADVICE.items() if sign in cause), "")
    return ContentError(cause + advice, error.lineno)
