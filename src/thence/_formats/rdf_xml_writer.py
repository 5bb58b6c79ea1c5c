"""Write RDF/XML. pyoxigraph's writer makes broken XML of some graphs, and does not say so."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import groupby
from operator import itemgetter
from xml.parsers import expat

from thence._formats.faults import excerpt
from thence._formats.xml_events import escaped_attribute, escaped_text
from thence._terms.text import Term, Triple, address_of, is_blank, is_literal, split_literal
from thence._terms.vocabulary import RDF, XSD
from thence.errors import InputError

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_PLAIN_LABEL = re.compile(r"[A-Za-z0-9_.-]+")
_RESERVED = {
    *("RDF", "Description", "ID", "about", "parseType", "resource", "nodeID", "datatype", "li"),
    *("aboutEach", "aboutEachPrefix", "bagID"),
}


def rdf_xml_text(triples: Iterable[Triple], prefixes: Mapping[str, str]) -> Iterator[str]:
    declared = {
        name: address
        for name, address in prefixes.items()
        if (not name or _is_name(name)) and "/XML/1998/" not in address and "/xmlns/" not in address
    } | {"rdf": RDF.address}
    names = {address: name for name, address in declared.items()}

    @cache
    def tags(predicate: Term) -> tuple[str, str]:
        namespace, local = _split(predicate)
        if namespace not in names:
            return f'{local} xmlns="{escaped_attribute(namespace)}"', local
        name = f"{names[namespace]}:{local}".removeprefix(":")
        return name, name

    yield '<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF'
    for name, address in declared.items():
        yield f'\n    xmlns{name and ":"}{name}="{escaped_attribute(address)}"'
    yield ">\n"
    for subject, about in groupby(triples, itemgetter(0)):
        yield f"  <rdf:Description {_reference(subject, 'about')}>\n"
        for _, predicate, value in about:
            opening, closing = tags(predicate)
            if is_literal(value):
                yield f"    <{opening}{_literal(value)}</{closing}>\n"
            else:
                yield f"    <{opening} {_reference(value, 'resource')}/>\n"
        yield "  </rdf:Description>\n"
    yield "</rdf:RDF>\n"


def _reference(node: Term, attribute: str) -> str:
    if not is_blank(node):
        return f'rdf:{attribute}="{escaped_attribute(address_of(node))}"'
    label = node[2:]
    name = f"b{label}" if _PLAIN_LABEL.fullmatch(label) else f"x{label.encode().hex()}"
    return f'rdf:nodeID="{name}"'


def _literal(term: Term) -> str:
    lexical, datatype, language = split_literal(term)
    if NOT_IN_XML.search(lexical):
        raise _inexpressible(f"the control character in {excerpt(term)}")
    if language:
        return f' xml:lang="{language}">{escaped_text(lexical)}'
    if datatype == XSD.string:
        return f">{escaped_text(lexical)}"
    return f' rdf:datatype="{escaped_attribute(address_of(datatype))}">{escaped_text(lexical)}'


def _split(predicate: Term) -> tuple[str, str]:
    """A namespace, and the longest ending that XML takes as a name."""
    address = address_of(predicate)
    for start in range(max(map(address.rfind, "/#:")) + 1, len(address)):
        namespace, local = address[:start], address[start:]
        if namespace == RDF.address and local in _RESERVED:
            raise _inexpressible(f"the property {predicate}, whose name is part of its syntax")
        if "%" not in namespace[-2:] and _is_name(local):
            return namespace, local
    raise _inexpressible(f"the property {excerpt(predicate)}, which does not end in an XML name")


def _is_name(text: str) -> bool:
    try:
        expat.ParserCreate().Parse(f"<{text}/>", True)
    except expat.ExpatError:
        return False
    return True


def _inexpressible(what: str) -> InputError:
    return InputError(f"RDF/XML cannot express {what}; write Turtle (.ttl) or N-Triples (.nt)")
