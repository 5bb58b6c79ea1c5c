"""The syntaxes and compressions, and the extensions that name them."""

import posixpath
from enum import StrEnum


class Syntax(StrEnum):
    N_TRIPLES = "N-Triples"
    N_QUADS = "N-Quads"
    TURTLE = "Turtle"
    TRIG = "TriG"
    N3 = "N3"
    RDF_XML = "RDF/XML"
    JSON_LD = "JSON-LD"
    OWL_XML = "OWL/XML"
    FUNCTIONAL = "OWL functional syntax"
    MANCHESTER = "Manchester syntax"
    SWRL = "SWRL text"
    SPARQL_RL = "SPARQL-RL"
    CSV = "CSV"
    TSV = "TSV"
    PARQUET = "Parquet"
    DELTA = "Delta"


LINE_BASED = frozenset({Syntax.N_TRIPLES, Syntax.N_QUADS})

RDF_EXTENSIONS = {
    ".nt": Syntax.N_TRIPLES,
    ".ntriples": Syntax.N_TRIPLES,
    ".nq": Syntax.N_QUADS,
    ".nquads": Syntax.N_QUADS,
    ".ttl": Syntax.TURTLE,
    ".turtle": Syntax.TURTLE,
    ".trig": Syntax.TRIG,
    ".n3": Syntax.N3,
    ".rdf": Syntax.RDF_XML,
    ".rdfs": Syntax.RDF_XML,
    ".owl": Syntax.RDF_XML,
    ".jsonld": Syntax.JSON_LD,
    ".owx": Syntax.OWL_XML,
    ".ofn": Syntax.FUNCTIONAL,
    ".omn": Syntax.MANCHESTER,
    ".swrl": Syntax.SWRL,
    ".srl": Syntax.SPARQL_RL,
    ".delta": Syntax.DELTA,
}
# A file with one of these may as well hold something that is not RDF.
GENERAL_EXTENSIONS = {
    ".xml": Syntax.RDF_XML,
    ".json": Syntax.JSON_LD,
    ".csv": Syntax.CSV,
    ".tsv": Syntax.TSV,
    ".parquet": Syntax.PARQUET,
}
EXTENSIONS = RDF_EXTENSIONS | GENERAL_EXTENSIONS
YARRRML_EXTENSIONS = (".yml", ".yaml", ".yarrrml", ".yarrr")
SPREADSHEET_EXTENSIONS = (".xlsx", ".xls", ".ods")
COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".zst": "zstd", ".zstd": "zstd"}

_COLUMN_NAMES = (("s", "p", "o"), ("subject", "predicate", "object"))


def compression_of(location: str) -> str | None:
    return COMPRESSIONS.get(posixpath.splitext(location)[1].lower())


def extension_of(location: str) -> str:
    """In lower case, looking past a compression suffix: `.ttl` for `A.TTL.gz`."""
    stem, extension = posixpath.splitext(location.lower())
    return posixpath.splitext(stem)[1] if extension in COMPRESSIONS else extension


def triple_columns(header: list[str]) -> list[int] | None:
    """Where a table keeps its subjects, predicates and objects, if it is a table of triples."""
    names = [name.strip(" \t\xa0\"'?").lower() for name in header]
    for wanted in _COLUMN_NAMES:
        if all(names.count(name) == 1 for name in wanted):
            return [names.index(name) for name in wanted]
    return None
