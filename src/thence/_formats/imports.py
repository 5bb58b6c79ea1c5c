"""Find the files that `owl:imports` names: by Protégé's catalog, among siblings, or on the web."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from urllib.parse import unquote

from thence._formats.content import HEAD_BYTES, text_blocks
from thence._formats.discovery import CATALOG, InputFile, children, inspect, is_folder
from thence._formats.faults import ContentError, excerpt
from thence._formats.locations import absolute, access_to, base_iri, folder_of, is_web
from thence._formats.options import ReadOptions
from thence._formats.references import location_of, refusal
from thence._formats.sniffing import head_of, syntax_of
from thence._formats.syntaxes import RDF_EXTENSIONS, Syntax, compression_of, extension_of
from thence._formats.xml_events import XmlReader
from thence._terms.iris import resolved
from thence._terms.vocabulary import OWL, QUERY, RDF, RDFS, SQWRL, SWRL, SWRLA, SWRLB, SWRLM, XSD
from thence.errors import InputError

# Thence knows what these vocabularies mean without reading them.
_BUILT_IN = {
    namespace.address.rstrip("#")
    for namespace in (OWL, QUERY, RDF, RDFS, SQWRL, SWRL, SWRLA, SWRLB, SWRLM, XSD)
}
_MAY_DECLARE = re.compile(r"Ontology\b")


def resolve_imports(
    wanted: Mapping[str, Sequence[str]],
    declared: Collection[str],
    inputs: Collection[str],
    options: ReadOptions,
    *,
    exclude: Collection[str] = (),
) -> tuple[list[InputFile], list[str]]:
    """Further files to read, and a warning for each import that is still missing.

    `wanted` maps the location of each importing file to its imports. `declared` has the ontology
    IRIs of the files read so far, and `inputs` their locations. Call it until it finds no file.
    `exclude` has the run's output, which may lie beside the inputs and declares all that they do.
    """
    known = _BUILT_IN | {_key(address) for address in declared}
    finder = _Finder(inputs, options, {absolute(name) for name in exclude})
    found: dict[str, str] = {}
    missing: dict[str, str] = {}
    for importer, addresses in sorted(wanted.items()):
        for address in addresses:
            if _key(address) in known or address in found:
                continue
            try:
                found[address] = finder.locate(address, importer)
            except _MissingImportError as error:
                warning = f"{importer}: the import <{excerpt(address)}> was not read: {error}"
                missing.setdefault(address, warning)
    further = sorted(set(found.values()).difference(inputs))
    warnings = [warning for address, warning in missing.items() if address not in found]
    return [inspect(location) for location in further], warnings


class _MissingImportError(Exception):
    pass


class _Finder:
    def __init__(self, inputs: Collection[str], options: ReadOptions, excluded: set[str]) -> None:
        self._excluded = excluded
        self._inputs = set(inputs)
        self._folders = {folder_of(location) for location in inputs if not is_web(location)}
        self._options = options
        self._catalog = cache(_catalog)
        self._siblings = cache(_siblings)
        self._declared_in = cache(_declared_in)

    def locate(self, address: str, importer: str) -> str:
        reason = "no input, catalog entry or sibling file provides it; add its file to the inputs"
        for location in self._candidates(address, importer):
            if location in self._inputs:
                return location
            if refused := refusal(location, importer, self._folders, self._options):
                reason = f"no input provides it, and {refused}"
            elif is_web(location) or is_folder(location) is False:
                return location
        raise _MissingImportError(reason)

    def _candidates(self, address: str, importer: str) -> Iterator[str]:
        target = location_of(address)
        if target is not None and target in self._inputs:
            yield target
        if not is_web(importer):
            folder = folder_of(importer)
            listed = self._catalog(folder).get(_key(address))
            if listed and not is_web(listed):
                yield listed
            target = listed or target
            others = sorted(self._siblings(folder) - self._excluded - {importer})
            for location in others:
                if location not in self._inputs and _key(address) in self._declared_in(location):
                    yield location
            # A file that calls itself something else is not taken on the strength of its stem.
            name = unquote(_key(address)).rpartition("/")[2]
            for location in [*others, *sorted(self._inputs - {importer})]:
                own_name = location.rpartition("/")[2]
                if compression_of(own_name):
                    own_name = own_name.rpartition(".")[0]
                if own_name == name or (
                    own_name.rpartition(".")[0] == name and not self._declared_in(location)
                ):
                    yield location
        if target is not None:
            yield target


def _key(address: str) -> str:
    return address.rstrip("#/")


def _siblings(folder: str) -> set[str]:
    return {
        location
        for location, is_subfolder in children(folder).items()
        if not is_subfolder
        and extension_of(location) in RDF_EXTENSIONS
        and not location.startswith(f"{folder}/.")
    }


def _declared_in(location: str) -> set[str]:
    """The ontology IRIs at the start of a file. A broken file that is no input declares none."""
    from thence._formats.reading import Report, Split, read

    report = Report()
    try:
        with access_to(location):
            if syntax_of(location) is Syntax.SWRL or not _MAY_DECLARE.search(head_of(location)):
                return set()
        next(read(Split(location, HEAD_BYTES, "probe"), ReadOptions(), report), None)
    except (ContentError, InputError):
        return set()
    # A file that imports what it declares is an export that merges the importer and the imported.
    return set(map(_key, report.ontologies)) - set(map(_key, report.imports))


def _catalog(folder: str) -> dict[str, str]:
    """The locations that the folder's catalog gives to ontology IRIs."""
    location = f"{folder}/{CATALOG}"
    if is_folder(location) is not False:
        return {}
    reader = _CatalogReader(base_iri(location))
    try:
        with access_to(location):
            reader.parse(text_blocks(location))
    except ContentError as error:
        raise error.in_file(location) from error
    return reader.entries


class _CatalogReader(XmlReader):
    def __init__(self, base: str) -> None:
        super().__init__()
        self.entries: dict[str, str] = {}
        self._bases = [base]

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._bases.append(resolved(self._bases[-1], attributes.get("xml:base", "")))
        is_entry = name.rpartition(":")[2] == "uri" and {"name", "uri"} <= attributes.keys()
        if is_entry and (target := location_of(attributes["uri"], self._bases[-1])):
            self.entries.setdefault(_key(attributes["name"]), target)

    def end(self, name: str) -> None:
        self._bases.pop()
