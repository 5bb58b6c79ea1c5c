"""Parsed terms as canonical text. Slips that other tools accept are mended, with a warning."""

import re
from collections.abc import Sequence
from urllib.parse import quote

import pyoxigraph as ox

from thence._formats.faults import ContentError, excerpt
from thence._formats.locations import base_iri
from thence._formats.report import Report
from thence._terms.iris import SCHEME, is_valid, resolved
from thence._terms.text import Term, Triple, address_of, iri, is_iri, literal
from thence._terms.vocabulary import RDF

NO_SCHEME = "an IRI with no scheme was resolved against the file's location"
TRIPLE_TERM = (
    "it has a triple term (RDF 1.2, RDF-star), which OWL gives no meaning; "
    "use rdf:Statement or an OWL axiom annotation"
)

_RUNAWAY = re.compile(r"[\n\r]|\s<|<\w+://")
_PARTS = re.compile(r"([^:]*:)(//[^/?#]*)?([^#]*)(#?)(.*)", re.DOTALL)
_FORBIDDEN = re.compile(
    r"%(?![0-9A-Fa-f]{2})|[^-A-Za-z0-9._~!$&'()*+,;=:@/?%"
    "\xa0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef\U00010000-\U0001fffd\U00020000-\U0002fffd]"
)
_SUBTAG = re.compile(r"[A-Za-z0-9]{1,8}")
_PLAIN_LABEL = re.compile(r"[A-Za-z0-9_](\.?[-A-Za-z0-9_])*")


class Mender:
    def __init__(self, location: str, report: Report) -> None:
        self.location = location
        self.base = base_iri(location)
        self.report = report
        self.named_graph_count = 0

    def warn(self, kind: str, example: str, count: int = 1) -> None:
        self.report.warn(f"{self.location}: {kind}", example, count)

    def note_named_graphs(self, count: int) -> None:
        self.named_graph_count += count
        if count:
            kind = f"{self.location}: triples in named graphs were merged into the one graph"
            self.report.warn(kind, None, count)

    def triple(self, quad: ox.Quad) -> Triple:
        return self.term(quad.subject), self.term(quad.predicate), self.term(quad.object)

    def triples(self, quads: Sequence[ox.Quad]) -> list[Triple]:
        triples = [self.triple(quad) for quad in quads]
        self.note_named_graphs(sum(quad.graph_name != ox.DefaultGraph() for quad in quads))
        return triples

    def term(self, node: ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple) -> Term:
        if isinstance(node, ox.NamedNode):
            return self.iri(node.value)
        if isinstance(node, ox.BlankNode):
            return blank(node.value)
        if isinstance(node, ox.Triple):
            raise ContentError(TRIPLE_TERM, near="<<")
        if node.direction is not None:
            raise ContentError(
                "it has a literal with a text direction (RDF 1.2), which OWL gives no meaning",
                near=f"--{node.direction}",
            )
        if node.language is not None:
            return self.tagged(node.value, node.language)
        return self.typed(node.value, self.iri(node.datatype.value))

    def mended(self, term: Term) -> Term:
        return self.iri(address_of(term)) if is_iri(term) else term

    def tagged(self, lexical: str, tag: str) -> Term:
        return literal(lexical, language=tag and self._language(tag))

    def typed(self, lexical: str, datatype: Term) -> Term:
        if datatype in (RDF.langString, RDF.dirLangString):
            self.warn("an rdf:langString with no language was read as a string", lexical)
            return literal(lexical)
        return literal(lexical, datatype)

    def iri(self, address: str) -> Term:
        if is_valid(address):
            return iri(address)
        if runaway := _RUNAWAY.search(address):
            start = address[: runaway.start()]
            raise ContentError(
                f"the IRI <{excerpt(start)} runs on; its closing > may be missing",
                near=re.split(r"[/#]", start)[-1] + runaway[0],
            )
        mended = address
        if not SCHEME.match(address):
            self.warn(NO_SCHEME, address)
            mended = resolved(self.base, address)
        if not is_valid(mended):
            self.warn("characters that an IRI cannot hold were percent-encoded", address)
            mended = _encoded(mended)
        return iri(mended)

    def _language(self, tag: str) -> str:
        if _is_language_tag(tag):
            return tag
        mended = tag.strip().replace("_", "-")
        if not _is_language_tag(mended):
            mended = "-".join(["x", *_SUBTAG.findall(tag)])  # BCP 47's private use
        if not _is_language_tag(mended):
            raise ContentError(f"{excerpt(tag)!r} is no language tag", near=tag)
        self.warn("a malformed language tag was mended", f"{tag} as {mended}")
        return mended


def blank(label: str) -> Term:
    """A label that every syntax accepts. Two labels never become one: no plain label has `·`."""
    if _PLAIN_LABEL.fullmatch(label):
        return f"_:{label}"
    return f"_:x·{label.encode().hex()}"


def legal_iri(address: str) -> str:
    """The nearest IRI that a reader leaves as it is."""
    address = address if SCHEME.match(address) else f"urn:relative:{address}"
    return address if is_valid(address) else _encoded(address)


def _is_language_tag(tag: str) -> bool:
    try:
        ox.Literal("", language=tag)
    except ValueError:
        return False
    return True


def _encoded(address: str) -> str:
    def encode(part: str) -> str:
        return _FORBIDDEN.sub(lambda match: quote(match[0], safe=""), part)

    [(scheme, authority, path, mark, fragment)] = _PARTS.findall(address)
    if not is_valid(scheme + authority):
        authority = encode(authority)
    if not is_valid(scheme + authority):
        authority = authority.replace(":", "%3A").replace("@", "%40")
    return f"{scheme}{authority}{encode(path)}{mark}{encode(fragment)}"
