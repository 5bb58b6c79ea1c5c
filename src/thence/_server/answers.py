"""An answer in each of the protocol's formats."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import BinaryIO
from xml.sax.saxutils import quoteattr

import pyarrow as pa

from thence._formats.rdf_xml_writer import NOT_IN_XML
from thence._formats.serializers import SERIALIZERS
from thence._formats.syntaxes import Syntax
from thence._formats.writing import triple_batch
from thence._formats.xml_events import escaped_text, start_tag
from thence._sparql import results
from thence._sparql.answer import Answer
from thence._terms.text import Term
from thence.errors import InputError

_SYNTAXES = {
    "ttl": Syntax.TURTLE,
    "nt": Syntax.N_TRIPLES,
    "rdf": Syntax.RDF_XML,
    "jsonld": Syntax.JSON_LD,
}
_ROWS_AT_ONCE = 10_000


def write(answer: Answer, format: str, stream: BinaryIO, *, raw: bool) -> None:
    if answer.is_graph:
        SERIALIZERS[_SYNTAXES[format]](_batches(answer), stream, answer.prefixes)
    elif format == "xml":
        lines = _xml(answer)
        while some := "".join(islice(lines, _ROWS_AT_ONCE)):
            stream.write(some.encode())
    else:
        results.write(answer, format, stream, raw=raw)


def _batches(answer: Answer) -> Iterator[pa.RecordBatch]:
    rows = answer.rows()
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        yield triple_batch(some)


def _xml(answer: Answer) -> Iterator[str]:
    """https://www.w3.org/TR/rdf-sparql-XMLres/"""
    names = [quoteattr(name) for name in answer.variables]
    yield '<?xml version="1.0"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n'
    yield f"<head>{''.join(f'<variable name={name}/>' for name in names)}</head>\n"
    if answer.form == "ASK":
        yield f"<boolean>{'true' if len(answer) else 'false'}</boolean>\n</sparql>\n"
        return
    element = lru_cache(maxsize=_ROWS_AT_ONCE)(_xml_term)
    yield "<results>\n"
    for row in answer.rows():
        bound = ((name, term) for name, term in zip(names, row, strict=True) if term)
        bindings = (f"<binding name={name}>{element(term)}</binding>" for name, term in bound)
        yield f"<result>{''.join(bindings)}</result>\n"
    yield "</results>\n</sparql>\n"


def _xml_term(term: Term) -> str:
    if found := NOT_IN_XML.search(term):
        raise InputError(
            f"the answer has the character U+{ord(found[0]):04X}, which XML cannot hold: "
            "ask for application/sparql-results+json"
        )
    fields = results.term_fields(term)
    kind, text = fields.pop("type"), fields.pop("value")
    return f"{start_tag(kind, fields)}{escaped_text(text)}</{kind}>"
