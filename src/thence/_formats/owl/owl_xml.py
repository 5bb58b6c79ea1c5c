"""OWL/XML, whose elements mirror functional syntax: https://www.w3.org/TR/owl2-xml-serialization/"""

from typing import NamedTuple

from thence._formats.content import text_blocks
from thence._formats.faults import ContentError, excerpt
from thence._formats.owl.tree import Names, Node, anonymous, check_depth
from thence._formats.slips import Mender
from thence._formats.xml_events import XmlReader
from thence._terms.iris import resolved
from thence._terms.text import Term, literal
from thence._terms.vocabulary import RDF, XSD

_HOLD_TEXT = {"Literal", "IRI", "AbbreviatedIRI", "Import"}


def parse_owl_xml(mender: Mender) -> Node:
    reader = _Reader(mender)
    reader.parse(text_blocks(mender.location))
    ontology = reader.document.arguments[0] if reader.document.arguments else None
    if not isinstance(ontology, Node) or ontology.name != "Ontology":
        raise ContentError("OWL/XML must begin with an Ontology element", 1)
    return ontology


class _Element(NamedTuple):
    node: Node
    attributes: dict[str, str]
    base: str
    text: list[str]


class _Reader(XmlReader):
    def __init__(self, mender: Mender) -> None:
        super().__init__()
        self.document = Node("", [], 1)
        self._mender = mender
        self._names = Names(mender)
        self._open = [_Element(self.document, {}, mender.base, [])]

    def start(self, name: str, attributes: dict[str, str]) -> None:
        check_depth(len(self._open), self.line)
        base = self._open[-1].base
        if self._open[-1].node is self.document:
            base = attributes.get("ontologyIRI", base)
        if "xml:base" in attributes:
            base = resolved(base, attributes["xml:base"])
        node = Node(name.rpartition(":")[2], [], self.line)
        self._open.append(_Element(node, attributes, base, []))

    def text(self, text: str) -> None:
        element = self._open[-1]
        if element.node.name in _HOLD_TEXT:
            element.text.append(text)
        elif text.strip():
            cause = f"{element.node.name} cannot hold the text {excerpt(text.strip(), 60)}"
            raise ContentError(cause, self.line)

    def end(self, name: str) -> None:
        element = self._open.pop()
        if element.node.name in _HOLD_TEXT and element.node.arguments:
            raise ContentError(f"{element.node.name} cannot hold elements", element.node.line)
        try:
            self._open[-1].node.arguments += self._arguments(element)
        except KeyError as error:
            raise ContentError(f"{name} needs the attribute {error}", element.node.line) from error

    def _arguments(self, element: _Element) -> list[Node | Term]:
        """What the element stands for among its parent's arguments."""
        node, attributes, base, pieces = element
        text = "".join(pieces)
        match node.name:
            case "Prefix":
                self._names.declare(attributes["name"].removesuffix(":"), attributes["IRI"])
                return []
            case "Literal":
                return [self._literal(text, element)]
            case "IRI":
                return [self._iri(text.strip(), base)]
            case "AbbreviatedIRI":
                return [self._names.expand(text.strip(), node.line)]
            case "AnonymousIndividual":
                return [anonymous(attributes["nodeID"])]
            case "FacetRestriction":
                return [self._iri(attributes["facet"], base), *node.arguments]
            case "Import":
                return [Node(node.name, [self._iri(text.strip(), base)], node.line)]
        first: list[Node | Term] = [
            self._iri(attributes[key], base)
            for key in ("IRI", "ontologyIRI", "versionIRI")
            if key in attributes
        ]
        if "abbreviatedIRI" in attributes:
            first.append(self._names.expand(attributes["abbreviatedIRI"], node.line))
        if "cardinality" in attributes:
            first.append(literal(attributes["cardinality"].strip(), XSD.nonNegativeInteger))
        node.arguments[:0] = first
        return [node]

    def _literal(self, text: str, element: _Element) -> Term:
        if language := element.attributes.get("xml:lang"):
            return self._mender.tagged(text, language)
        address = element.attributes.get("datatypeIRI")
        datatype = self._iri(address, element.base) if address else XSD.string
        return literal(text) if datatype == RDF.PlainLiteral else self._mender.typed(text, datatype)

    def _iri(self, reference: str, base: str) -> Term:
        if reference.startswith("#") or not reference:
            return self._mender.iri(base.partition("#")[0] + reference)
        if ":" in reference.partition("/")[0].partition("#")[0]:
            return self._mender.iri(reference)
        # The OWL API cuts the base off as text, where XML would resolve against it.
        if base.endswith(("#", "/")) or reference.startswith("/"):
            return self._mender.iri(base + reference)
        return self._mender.iri(resolved(base, reference))
