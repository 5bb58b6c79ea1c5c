"""Terms as rdflib nodes, and back. A literal keeps its lexical form both ways."""

from collections.abc import Callable
from functools import partial

from rdflib.term import BNode, Literal, Node, URIRef

from thence._terms.text import Term, address_of, iri, is_blank, is_iri, literal, split_literal
from thence._terms.vocabulary import XSD
from thence.errors import InputError

uri_ref: Callable[[str], URIRef] = partial(str.__new__, URIRef)
"""Unlike the constructor, it does not check the IRI again."""


def to_node(term: Term) -> URIRef | BNode | Literal:
    if is_iri(term):
        return uri_ref(address_of(term))
    if is_blank(term):
        return BNode(term[2:])
    lexical, datatype, language = split_literal(term)
    if language or datatype == XSD.string:
        return Literal(lexical, lang=language)
    node = Literal(lexical, datatype=URIRef(address_of(datatype)), normalize=False)
    if str(node) == lexical:
        return node
    # rdflib tidies the spaces of an xsd:token or xsd:normalizedString whatever it is told.
    exact = str.__new__(Literal, lexical)
    for slot in Literal.__slots__:
        setattr(exact, slot, getattr(node, slot))
    return exact


def from_node(node: Node) -> Term:
    if isinstance(node, URIRef):
        return iri(node)
    if isinstance(node, BNode):
        return f"_:{node}"
    if isinstance(node, Literal):
        datatype = iri(node.datatype) if node.datatype else XSD.string
        return literal(str(node), datatype, node.language)
    raise InputError(f"{node!r} is no RDF term; use an rdflib URIRef, BNode or Literal")
