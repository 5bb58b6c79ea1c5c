"""Read a mapping's file, in whichever language it is."""

from thence._formats.content import whole_text
from thence._formats.faults import ContentError
from thence._formats.locations import absolute, access_to, is_web
from thence._formats.options import ReadOptions
from thence._formats.syntaxes import SPREADSHEET_EXTENSIONS, YARRRML_EXTENSIONS, extension_of
from thence._mappings.model import Mapping
from thence._mappings.rml import read_rml
from thence.errors import InputError

_TABLES = (".csv", ".tsv", ".parquet", ".jsonl", ".delta", *SPREADSHEET_EXTENSIONS)


def read_mapping(name: str, options: ReadOptions) -> Mapping:
    if is_web(name):
        raise InputError(f"{name}: a mapping cannot be a web address; download it first")
    mapping = Mapping(absolute(name))
    try:
        if extension_of(name) in YARRRML_EXTENSIONS:
            from thence._mappings.yarrrml import read_yarrrml

            with access_to(mapping.location):
                read_yarrrml(whole_text(mapping.location), mapping)
        elif extension_of(name) in _TABLES:
            raise ContentError("it is a table; --mapping takes a YARRRML or RML file that names it")
        else:
            from thence._formats.reading import read_document

            triples, report = read_document(mapping.location, options)
            mapping.prefixes = report.prefixes
            read_rml(sorted(triples), mapping)
        if not mapping.maps:
            raise ContentError("it maps nothing: it has no R2RML, RML or YARRRML mapping")
    except ContentError as error:
        raise error.in_file(mapping.location) from error
    return mapping
