"""RDF/XML. pyoxigraph reads its plain form, and any other document is first rewritten into that.

Left to itself, pyoxigraph accepts a file that is cut off, gives no line for an error, refuses
several legal forms, drops some XML literals and puts no limit on entities.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import BinaryIO, NamedTuple
from xml.etree.ElementTree import ParseError, canonicalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyoxigraph as ox
from numpy.typing import NDArray

from thence._formats.batches import Rows
from thence._formats.content import HEAD_BYTES, as_stream, parser_input, text_blocks
from thence._formats.faults import ContentError
from thence._formats.limits import MAX_TERM_BYTES, MAX_XML_NESTING
from thence._formats.quads import cause_of, read_quads, read_quads_as_text
from thence._formats.slips import TRIPLE_TERM, Mender
from thence._formats.sniffing import head_of, is_web_page
from thence._formats.xml_events import XmlReader, escaped_text, start_tag, without_declaration
from thence._terms.iris import resolved
from thence._terms.vocabulary import RDF

# Signs that a document may not be plain. A false alarm only costs time.
_NOT_PLAIN = "|".join(
    [
        r"<![^-]|<\?|>[^<]*>",
        r"[^>\s]\s*<!--|-->\s*[^<\s]",
        r"""=\s|\s=|='|="[^"<]*(?:[\n\t>\\]|&gt;|&#)""",
        r'lang="(?:[^A-Za-z]|[-A-Za-z0-9]*(?:[^-A-Za-z0-9"]|-"))',
        r'\s(?:about|ID|resource|parseType|type)="',
        r'parseType="(?:[^RC]|R[^e]|C[^o])',
        r'parseType="\w*"\s+[^\s/>]|"\s+[\w.-]+:parseType=',
        r'ID="(?:[^A-Za-z_]|[\w.-]*[^\w."-])',
    ]
)
_PLAIN_END = re.compile(rb"</[\w.-]+:RDF>\s*(?:<!--(?:(?!-->).)*-->\s*)*\Z", re.DOTALL)
_ID = re.compile(rb':ID="([^"]*)"')
_OVERLAP = 1 << 12
_OLD_ATTRIBUTES = {"about", "ID", "resource", "parseType", "type"}
_XML_NAME = re.compile(r"[^\W\d][\w.-]*")
_RDF = "thence-rdf"


def read_rdf_xml(mender: Mender) -> Iterator[Rows]:
    location = mender.location
    if is_web_page(head_of(location)):
        raise ContentError("it is a web page, not RDF; a download may have failed")
    try:
        if _is_plain(location):
            yield from read_quads_as_text(
                _parser(parser_input(_as_it_is(location)), mender), mender
            )
        else:
            yield from read_quads(_parser(as_stream(_rewritten(mender)), mender), mender)
    except SyntaxError as error:
        raise ContentError(cause_of(error), _line_of_error(mender)) from error
    mender.report.prefixes.pop(_RDF, None)


def _parser(text: bytes | BinaryIO, mender: Mender) -> ox.QuadParser:
    return ox.parse(text, ox.RdfFormat.RDF_XML, base_iri=mender.base, lenient=True)


def _as_it_is(location: str) -> Iterator[bytes]:
    blocks = text_blocks(location)
    return chain([without_declaration(next(blocks))], blocks)


def _is_plain(location: str) -> bool:
    tail, depth = b"", 0
    ids: set[bytes] = set()
    for block in _as_it_is(location):
        depths = depth + _depths(tail[-1:] + block)
        if depths.max() > MAX_XML_NESTING:
            return False
        depth = int(depths[-1])
        pieces = pa.array([tail + block[:_OVERLAP], block], pa.binary())
        if pc.match_substring_regex(pieces, _NOT_PLAIN).true_count:
            return False
        new_ids = _ID.findall(tail + block)[len(_ID.findall(tail)) :]
        expected = len(ids) + len(new_ids)
        ids.update(new_ids)
        if len(ids) < expected:
            return False
        tail = (tail + block[-_OVERLAP:])[-_OVERLAP:]
    return _PLAIN_END.search(tail) is not None


def _depths(text: bytes) -> NDArray[np.int64]:
    """How the depth of elements changes along plain XML."""
    data = np.frombuffer(text, np.uint8)
    opens, closes = np.flatnonzero(data[:-1] == ord("<")), np.flatnonzero(data[1:] == ord(">"))
    following = data[opens + 1]
    steps = np.zeros(len(opens) + 1, np.int64)
    steps[1:] = np.where(following == ord("/"), -1, following != ord("!"))
    steps[np.searchsorted(opens, closes[data[closes] == ord("/")])] -= 1
    return np.cumsum(steps)


def _rewritten(mender: Mender) -> Iterator[bytes]:
    for pieces in _Rewriter(mender).pieces():
        yield "".join([text for _, text in pieces]).encode()


def _line_of_error(mender: Mender) -> int:
    """Feed the parser one tag at a time, until it fails again."""
    line = 1

    def one_by_one() -> Iterator[bytes]:
        nonlocal line
        for place, text in chain.from_iterable(_Rewriter(mender).pieces()):
            line = place
            yield text.encode()

    with suppress(SyntaxError):
        for _ in _parser(as_stream(one_by_one()), mender):
            pass
    return line


class _Element(NamedTuple):
    holds_nodes: bool
    namespaces: dict[str, str]
    base: str


class _Rewriter(XmlReader):
    """Writes elements, attributes and text again, and nothing else."""

    def __init__(self, mender: Mender) -> None:
        super().__init__()
        self._mender = mender
        self._ids: set[tuple[str, str]] = set()
        self._pieces: list[tuple[int, str]] = []
        self._open: list[_Element] = []
        self._text_size = 0
        self._literal: list[str] = []
        self._literal_depth = 0

    def pieces(self) -> Iterator[list[tuple[int, str]]]:
        """The new text, each piece with the line that it comes from."""
        for _ in self.steps(text_blocks(self._mender.location, 16 * HEAD_BYTES)):
            pieces, self._pieces = self._pieces, []
            yield pieces

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) + self._literal_depth > MAX_XML_NESTING:
            cause = f"elements are nested deeper than the limit of {MAX_XML_NESTING:,}"
            raise ContentError(cause, self.line)
        if self._literal_depth:
            self._literal_depth += 1
            self._literal.append(start_tag(name, attributes))
            return
        self._text_size = 0
        if not self._open:
            attributes[f"xmlns:{_RDF}"] = RDF.address
        namespaces = self._open[-1].namespaces if self._open else {}
        if declared := {key: value for key, value in attributes.items() if key[:5] == "xmlns"}:
            namespaces = namespaces | declared
        is_node = self._open[-1].holds_nodes if self._open else name.split(":")[-1] != "RDF"
        holds_nodes = not is_node
        base = self._open[-1].base if self._open else self._mender.base
        base = resolved(base, attributes["xml:base"]) if "xml:base" in attributes else base
        plain = {}
        for key, value in attributes.items():
            prefix, _, local = key.rpartition(":")
            if key in _OLD_ATTRIBUTES:
                key, prefix = f"{_RDF}:{key}", _RDF
            is_rdf = namespaces.get(f"xmlns:{prefix}") == RDF.address
            if local == "ID" and is_rdf:
                self._note_id(base, value)
            if local == "parseType" and is_rdf:
                self._check_beside_parse_type(name, attributes)
                holds_nodes = value == "Collection"
                if value == "Triple":
                    raise ContentError(TRIPLE_TERM, self.line)
                if value not in ("Collection", "Resource"):
                    key, value = f"{prefix}:datatype", f"{RDF.address}XMLLiteral"
                    self._literal_depth = 1
            elif local == "ID" and is_node and is_rdf:
                key, value = f"{prefix}:about", f"#{value}"
            elif local == "nodeID" and not _XML_NAME.fullmatch(value):
                value = f"x·{value.encode().hex()}"
            plain[key] = value
        self._open.append(_Element(holds_nodes, namespaces, base))
        self._pieces.append((self.line, start_tag(name, plain)))

    def end(self, name: str) -> None:
        if self._literal_depth > 1:
            self._literal_depth -= 1
            self._literal.append(f"</{name}>")
            return
        content = escaped_text(self._canonical_literal()) if self._literal_depth else ""
        self._literal_depth = self._text_size = 0
        self._open.pop()
        self._pieces.append((self.line, f"{content}</{name}>"))

    def text(self, text: str) -> None:
        self._text_size += len(text)
        if self._text_size > MAX_TERM_BYTES:
            cause = f"a literal is longer than the limit of {MAX_TERM_BYTES:,} bytes"
            raise ContentError(cause, self.line)
        if self._literal_depth:
            self._literal.append(escaped_text(text))
        else:
            self._pieces.append((self.line, escaped_text(text)))

    def _note_id(self, base: str, name: str) -> None:
        if (base, name) in self._ids:
            kind = "an rdf:ID is used again, so its elements were read as one resource"
            self._mender.warn(kind, f"{name} on line {self.line}")
        self._ids.add((base, name))

    def _check_beside_parse_type(self, element: str, attributes: dict[str, str]) -> None:
        for key in attributes:
            local = key.rpartition(":")[2]
            if key.startswith("xml") or local in ("parseType", "ID", "datatype"):
                continue
            if local in ("resource", "nodeID", "about"):
                raise ContentError(
                    f"{element} has both rdf:parseType and {key}, and RDF/XML allows only one; "
                    "remove one, or describe the resource in an rdf:Description of its own",
                    self.line,
                )
            kind = "RDF/XML allows no property attribute beside rdf:parseType, so it may be lost"
            self._mender.warn(kind, f"{key} on line {self.line}")

    def _canonical_literal(self) -> str:
        namespaces = self._open[-1].namespaces
        opening = start_tag("thence-:_", namespaces | {"xmlns:thence-": "urn:thence:literal"})
        content, self._literal = "".join(self._literal), []
        try:
            canonical = canonicalize(f"{opening}{content}</thence-:_>")
        except ParseError as error:
            raise ContentError("an XML literal uses an undeclared prefix", self.line) from error
        return canonical[canonical.index(">") + 1 : canonical.rindex("<")]
