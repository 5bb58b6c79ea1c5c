"""Converts files: the output is the inputs and their converted rules."""

from collections.abc import Sequence
from dataclasses import replace

from thence._convert.model import PREFIXES
from thence._convert.rules import (
    ATTACHMENTS,
    Conversion,
    Target,
    Versions,
    check_choices,
    convert_triples,
)
from thence._formats.discovery import discover
from thence._formats.imports import resolve_imports
from thence._formats.options import ReadOptions
from thence._formats.reading import read_document
from thence._formats.writing import check_output, needs_grouping, triple_batch, write_triples
from thence._rules.reading import source_nodes
from thence._stages.lending import lent_prefixes, may_borrow
from thence._store.manifest import Source
from thence._terms.digraphs import edges_of, reachable
from thence._terms.graph import Graph
from thence._terms.ids import is_reserved
from thence._terms.text import Term, Triple, is_blank
from thence._terms.vocabulary import RDFS, SH, SP, SWRL


def convert(
    inputs: Sequence[str],
    *,
    to: Target,
    output: str,
    versions: Versions = "all",
    reorder: bool = True,
    skip_unconvertible: bool = False,
) -> Conversion:
    """Write the inputs, what they import, and their SWRL rules as SPIN or SHACL rules."""
    check_choices(to, versions)
    check_output(output)
    documents = _Documents(inputs, output)
    triples = without_earlier_conversion(documents.triples, to)
    added, conversion = convert_triples(
        triples,
        documents.prefixes,
        to=to,
        versions=versions,
        reorder=reorder,
        skip_unconvertible=skip_unconvertible,
        file_of=lambda node: documents.rule_files.get(node, inputs[0]),
    )
    rows = sorted(triples + added) if needs_grouping(output) else triples + added
    write_triples([triple_batch(rows)], output, {**PREFIXES, **documents.prefixes})
    notices = [*documents.notices, *conversion.notices]
    if not conversion.rules and not conversion.skipped:
        notices.append("the inputs hold no SWRL rule")
    return replace(conversion, notices=tuple(notices))


class _Documents:
    def __init__(self, inputs: Sequence[str], output: str) -> None:
        self.prefixes: dict[str, str] = {}
        self.rule_files: dict[Term, str] = {}
        files, self.notices = discover(inputs, exclude=[output])
        named = {file.location for file in files}
        triples: list[Triple] = []
        sources: list[Source] = []
        missing: list[str] = []
        while files:
            for file in sorted(files, key=lambda file: may_borrow(file.location)):
                lent = lent_prefixes(sources, named) if may_borrow(file.location) else {}
                read, report = read_document(file.location, ReadOptions(prefixes=lent))
                triples += read
                sources.append(source := Source(0, file.location, file.size, None, "", ""))
                source.prefixes, source.imports = report.prefixes, report.imports
                source.ontologies = report.ontologies
                self.notices += report.warnings
                self.prefixes = {**report.prefixes, **self.prefixes}
                self.rule_files |= {
                    s: file.location for s, p, _ in read if p in SWRL or p == SP.text
                }
            imports = {source.location: source.imports for source in sources}
            ontologies = [each for source in sources for each in source.ontologies]
            files, missing = resolve_imports(
                imports, ontologies, imports, ReadOptions(), exclude=[output]
            )
        self.notices += missing
        self.triples = list(dict.fromkeys(triples))


def without_earlier_conversion(triples: list[Triple], to: str) -> list[Triple]:
    """Converting a converted file again replaces its rules, so that none is doubled or stale."""
    attachment = ATTACHMENTS[to]
    if all(predicate != attachment for _, predicate, _ in triples):
        return triples
    graph = Graph(triple for triple in triples if is_reserved(triple[1]))
    sources = source_nodes(graph)
    links = {
        link
        for link in graph.with_predicate(attachment)
        if sources.intersection(graph.objects(link[2], RDFS.isDefinedBy))
    }
    roots = [rule for _, _, rule in links]
    roots += [
        shape
        for shape, _, _ in links
        if attachment == SH.rule and is_blank(shape) and len(graph.about(shape)) == 3
    ]
    parts = edges_of((s, o) for s, _, o in graph if is_blank(o) and o not in sources)
    stale = reachable(parts, set(roots) - sources)
    return [triple for triple in triples if triple[0] not in stale and triple not in links]
