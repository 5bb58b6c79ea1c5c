"""Which syntax a file is in. Its first lines decide; its extension settles what they leave open."""

import re
from typing import NamedTuple

from thence._formats.content import HEAD_BYTES, text_blocks
from thence._formats.faults import ContentError
from thence._formats.locations import open_location
from thence._formats.syntaxes import (
    EXTENSIONS,
    GENERAL_EXTENSIONS,
    LINE_BASED,
    RDF_EXTENSIONS,
    SPREADSHEET_EXTENSIONS,
    Syntax,
    extension_of,
    triple_columns,
)

_COMMENTS = re.compile(r"(?:\s++|#[^\n]*+)*+")
_XML = re.compile(r"<[?!]|<[\w.:-]+\s+[\w.:-]+\s*=\s*[\"']|<(?i:html)>")
_XML_ROOT = re.compile(r"<!--.*?-->|<(?:[\w.-]+:)?(\w[\w.-]*)([^>]*)", re.DOTALL)
_JSON = re.compile(r'\{\s*"|\[\s*\{\s*["}]|(?:\[\s*\]|\{\s*\})\s*\Z')
_JSON_LD_KEYWORD = re.compile(r'"@(?:context|id|graph)"\s*:')
_FUNCTIONAL = re.compile(r"(?:Prefix|Ontology)\s*\(")
_MANCHESTER = re.compile(r"Prefix:\s*[\w.-]*:\s*<|Ontology:(?:\s|<|\Z)")
_DIRECTIVE = re.compile(r"@prefix\s|@base\s|(?i:prefix\s+[\w.-]*:\s*<|base\s*<)")
_NODE = r"(?:<[^<>\n]*+>|_:[^\s<\"]+(?=\s))[ \t]*+"
_LITERAL = r'"(?:[^"\\\n]|\\.)*+"(?:@[\w-]++|\^\^<[^<>\n]*+>)?+[ \t]*+'
_STATEMENT = re.compile(rf"{_NODE}{_NODE}(?:{_NODE}|{_LITERAL})(?P<graph>{_NODE})?\.")
_ARCHIVES = {"PK\x03\x04": "a zip archive", "\ufffd7zXZ": "xz-compressed"}
_NEVER_EMPTY = {
    Syntax.RDF_XML,
    Syntax.OWL_XML,
    Syntax.JSON_LD,
    Syntax.FUNCTIONAL,
    Syntax.MANCHESTER,
}
_HEADER_LINES = 10


class TableHeader(NamedTuple):
    line: int
    delimiter: str
    columns: list[int]
    width: int
    is_quoted: bool


def syntax_of(location: str) -> Syntax:
    named = EXTENSIONS.get(extension_of(location))
    if named is Syntax.DELTA:
        return named
    head = head_of(location)
    if extension_of(location) in SPREADSHEET_EXTENSIONS and not _shown_syntax(head):
        raise ContentError("it is a spreadsheet; save each sheet as CSV")
    for magic, kind in _ARCHIVES.items():
        if head.startswith(magic):
            raise ContentError(f"it is {kind}; unpack it, or use gzip, bzip2 or zstd")
    if head.startswith("version https://git-lfs"):
        raise ContentError("it is a Git LFS pointer, not the file itself; run `git lfs pull`")
    if not head.strip() and named in _NEVER_EMPTY:
        raise ContentError(f"the file is empty, which {named} cannot be; an export may have failed")
    if named is Syntax.SPARQL_RL:
        return named
    shown = _shown_syntax(head)
    if named is Syntax.SWRL and (
        shown is None or (shown in (Syntax.TURTLE, Syntax.MANCHESTER) and _has_arrow(head))
    ):
        return named
    if shown is Syntax.N_TRIPLES:
        return named if named in (*LINE_BASED, Syntax.N3) else Syntax.TURTLE
    if shown is Syntax.TURTLE and named is Syntax.N3:
        return named
    if shown is None and named in (None, Syntax.RDF_XML):
        return Syntax.TURTLE
    return shown or named or Syntax.TURTLE


def holds_rdf(location: str) -> bool:
    """Whether a file that was found, not named, is meant as an input."""
    extension = extension_of(location)
    if extension in RDF_EXTENSIONS:
        return True
    if extension and extension not in GENERAL_EXTENSIONS:
        return False
    head = head_of(location)
    match _shown_syntax(head):
        case Syntax.RDF_XML:
            return "http://www.w3.org/1999/02/22-rdf-syntax-ns#" in head and _root(head)[0] == "RDF"
        case Syntax.OWL_XML:
            return "http://www.w3.org/2002/07/owl#" in head
        case Syntax.JSON_LD:
            return _JSON_LD_KEYWORD.search(head) is not None
        case Syntax.PARQUET:
            return _is_parquet_of_triples(location)
        case shown:
            return shown is not None


def head_of(location: str) -> str:
    return next(text_blocks(location, HEAD_BYTES)).decode(errors="replace")


def table_header(head: str) -> TableHeader | None:
    """The row that names the columns of triples. A title may stand above it."""
    for number, line in enumerate(head.split("\n", _HEADER_LINES)[:_HEADER_LINES], 1):
        for delimiter in ",\t;|":
            names = line.split(delimiter)
            if not line.startswith("# ") and (columns := triple_columns(names)):
                # Between tabs, quotes are usually a literal's own, as in SPARQL's results.
                is_quoted = delimiter != "\t" or '"' in line or '\t"""' in head
                return TableHeader(number, delimiter, columns, len(names), is_quoted)
    return None


def is_web_page(head: str) -> bool:
    return _root(head)[0].lower() == "html"


def _shown_syntax(head: str) -> Syntax | None:
    if head.startswith("PAR1"):
        return Syntax.PARQUET
    text = _COMMENTS.sub("", head, count=1)
    if _XML.match(text):
        name, attributes = _root(text)
        is_owl = name == "Ontology" and not re.search(r":about\s*=", attributes)
        return Syntax.OWL_XML if is_owl else Syntax.RDF_XML
    if _JSON.match(text):
        return Syntax.JSON_LD
    if _FUNCTIONAL.match(text):
        return Syntax.FUNCTIONAL
    if _MANCHESTER.match(text):
        return Syntax.MANCHESTER
    if _DIRECTIVE.match(text):
        return Syntax.TURTLE
    if statement := _STATEMENT.match(text):
        return Syntax.N_QUADS if statement["graph"] else Syntax.N_TRIPLES
    return Syntax.CSV if table_header(head) else None


def _root(head: str) -> tuple[str, str]:
    """The local name and the attributes of the first XML element."""
    elements = (match for match in _XML_ROOT.finditer(head) if match[1])
    return next(((match[1], match[2]) for match in elements), ("", ""))


def _has_arrow(head: str) -> bool:
    """Whether a `.swrl` file holds rules as text. Some hold them in RDF or Manchester syntax."""
    outside_quotes = re.sub(r'"[^"\n]*"|<[^<>\s]*>|#[^\n]*', "", head)
    if "Rule:" in outside_quotes and "Ontology:" in outside_quotes:
        return False
    return "->" in outside_quotes or "→" in outside_quotes or "swrl#" not in head


def _is_parquet_of_triples(location: str) -> bool:
    import pyarrow as pa
    import pyarrow.parquet as pq

    with open_location(location) as stream:
        try:
            schema = pq.read_schema(stream)
        except pa.ArrowInvalid:
            return True  # Broken, so reading it must fail: it may have held facts before.
    columns = triple_columns(schema.names)
    return columns is not None and not pa.types.is_integer(schema.types[columns[1]])
