"""Which reader takes which syntax. Each is imported only when a file needs it."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from thence._formats.batches import Rows, rows_of
from thence._formats.content import check_encoding, whole_text
from thence._formats.faults import ContentError
from thence._formats.options import ReadOptions
from thence._formats.slips import Mender
from thence._formats.sniffing import head_of
from thence._formats.syntaxes import YARRRML_EXTENSIONS, Syntax, extension_of
from thence._terms.text import Triple

_TRIPLES_AT_ONCE = 100_000
_JENA_RULE = re.compile(
    r"^[^#\n\"(]*\(\s*\?\w+,?\s[^()]{1,400}\)[^\[\]{}]{0,2000}?(?:->|<-)", re.MULTILINE
)
_NOT_JENA = (
    "it holds rules in Jena's syntax, which Thence does not read; write them in SWRL (.swrl) "
    "or SPARQL-RL (.srl), or as SPIN or SHACL rules"
)


def read_whole(syntax: Syntax, mender: Mender, options: ReadOptions) -> Iterator[Rows]:
    """Read a file in a syntax that cannot be split at lines."""
    try:
        yield from _reader(syntax, mender, options)
    except ContentError:
        if syntax not in (Syntax.PARQUET, Syntax.DELTA):
            check_encoding(mender.location)  # A parser would blame the syntax.
            if extension_of(mender.location) in YARRRML_EXTENSIONS:
                raise ContentError("it is not RDF; a mapping is given with --mapping") from None
            if _JENA_RULE.search(head_of(mender.location)):
                raise ContentError(_NOT_JENA) from None
        raise


def _reader(syntax: Syntax, mender: Mender, options: ReadOptions) -> Iterator[Rows]:
    match syntax:
        case Syntax.TURTLE | Syntax.TRIG | Syntax.N3:
            from thence._formats.turtle import read_n3, read_turtle

            return read_n3(mender) if syntax is Syntax.N3 else read_turtle(mender)
        case Syntax.RDF_XML:
            from thence._formats.rdf_xml import read_rdf_xml

            return read_rdf_xml(mender)
        case Syntax.JSON_LD:
            from thence._formats.json_ld import read_json_ld

            return read_json_ld(mender, options)
        case Syntax.OWL_XML | Syntax.FUNCTIONAL | Syntax.MANCHESTER:
            return _in_rows(_owl_triples(syntax, mender))
        case Syntax.SWRL:
            return _in_rows(_swrl_triples(mender, options))
        case Syntax.SPARQL_RL:
            from thence._formats.sparql_rl import read_sparql_rl

            return _in_rows(read_sparql_rl(mender))
    from thence._formats.tables import TableReader

    table = TableReader(mender, skip_bad_rows=options.skip_bad_lines)
    return {Syntax.PARQUET: table.parquet, Syntax.DELTA: table.delta}.get(syntax, table.delimited)()


def _owl_triples(syntax: Syntax, mender: Mender) -> Iterator[Triple]:
    from thence._formats.owl.functional import parse_functional
    from thence._formats.owl.manchester import parse_manchester
    from thence._formats.owl.mapping import ontology_triples
    from thence._formats.owl.owl_xml import parse_owl_xml

    parsers = {
        Syntax.OWL_XML: parse_owl_xml,
        Syntax.FUNCTIONAL: parse_functional,
        Syntax.MANCHESTER: parse_manchester,
    }
    return ontology_triples(parsers[syntax](mender), mender.report.lines)


def _swrl_triples(mender: Mender, options: ReadOptions) -> list[Triple]:
    from thence._formats.swrl_text import parse_swrl

    text = whole_text(mender.location)
    triples, prefixes = parse_swrl(text, mender.location, mender.report, options.prefixes)
    mender.report.prefixes.update(prefixes)
    return [(mender.mended(s), mender.mended(p), mender.mended(o)) for s, p, o in triples]


def _in_rows(triples: Iterable[Triple]) -> Iterator[Rows]:
    remaining = iter(triples)
    while chunk := list(islice(remaining, _TRIPLES_AT_ONCE)):
        yield rows_of(chunk)
