"""Read any input as batches of triples."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from thence._formats.batches import Batch, Rows, starting
from thence._formats.blanks import scoped, scoped_term, with_lasting_labels
from thence._formats.content import is_plain, line_holding, range_blocks, text_blocks
from thence._formats.cuts import cuts
from thence._formats.discovery import InputFile, digest, inspect
from thence._formats.dispatch import read_whole
from thence._formats.faults import ContentError, excerpt
from thence._formats.limits import MAX_TERM_BYTES
from thence._formats.lines import read_lines
from thence._formats.locations import absolute, access_to, folder_of, is_web
from thence._formats.options import ReadOptions
from thence._formats.report import BadLine, Report
from thence._formats.slips import NO_SCHEME, Mender
from thence._formats.sniffing import syntax_of
from thence._formats.syntaxes import LINE_BASED, Syntax
from thence._terms.text import Term, Triple, address_of, is_iri
from thence._terms.vocabulary import OWL, RDF

__all__ = ["BadLine", "Batch", "Report", "Split", "read", "read_document", "read_triples", "splits"]

SPLIT_BYTES = 8 << 20
_DEFAULTS = ReadOptions()
_RESOLVED_BY_PARSER = {Syntax.TURTLE, Syntax.TRIG, Syntax.N3, Syntax.RDF_XML, Syntax.JSON_LD}


@dataclass(frozen=True)
class Split:
    """A piece of work: a whole file, or the lines that begin in `size` bytes from `start`."""

    location: str
    size: int
    scope: str
    start: int | None = None

    def batches(self, options: ReadOptions, report: Report) -> Iterator[Batch]:
        report.checksums.append(digest(self.location))
        return read(self, options, report)


def is_divisible(file: InputFile) -> bool:
    with _faults_of(file.location):
        is_large = file.size >= 2 * SPLIT_BYTES
        return is_large and syntax_of(file.location) in LINE_BASED and is_plain(file.location)


def splits(file: InputFile, scope: str) -> list[Split]:
    if not is_divisible(file):
        return [Split(file.location, file.size, scope)]
    with _faults_of(file.location):
        bounds = pairwise(cuts(file.location, file.size, SPLIT_BYTES))
        return [Split(file.location, end - start, scope, start) for start, end in bounds]


def read(split: Split, options: ReadOptions, report: Report) -> Iterator[Batch]:
    """The triples of a split, in no promised order. The report is whole when they run out."""
    with _faults_of(split.location):
        syntax = syntax_of(split.location)
        mender = Mender(split.location, report)
        is_empty = True
        for rows in _rows(split, syntax, options, mender):
            if rows.indexes.size:
                is_empty = False
                if syntax in _RESOLVED_BY_PARSER:
                    _note_relative_iris(rows, mender)
                yield checked_batch(rows, split.scope, report)
        report.lines = {scoped_term(node, split.scope): line for node, line in report.lines.items()}
        if is_empty and split.start is None:
            report.warnings.append(f"{split.location}: holds no triples")


def checked_batch(rows: Rows, scope: str, report: Report) -> Batch:
    _check_term_sizes(rows)
    _note_ontologies(rows, report)
    return scoped(rows, scope).batch()


def read_document(location: str, options: ReadOptions = _DEFAULTS) -> tuple[list[Triple], Report]:
    """The distinct triples of a file that fits in memory."""
    file = inspect(location if is_web(location) else absolute(location))
    scope = "d" + sha256(file.location.encode(errors="replace")).hexdigest()[:8]
    report = Report()
    batches = read(Split(file.location, file.size, scope), options, report)
    return list(dict.fromkeys(triple for batch in batches for triple in batch.triples())), report


def read_triples(location: str, options: ReadOptions = _DEFAULTS) -> list[Triple]:
    return read_document(location, options)[0]


def _rows(split: Split, syntax: Syntax, options: ReadOptions, mender: Mender) -> Iterator[Rows]:
    if syntax in LINE_BASED:
        location, start = split.location, split.start
        return read_lines(
            text_blocks(location)
            if start is None
            else range_blocks(location, start, start + split.size),
            lambda: sum(block.count(b"\n") for block in range_blocks(location, 0, start or 0)),
            mender,
            quads=syntax is Syntax.N_QUADS,
            skip_bad_lines=options.skip_bad_lines,
        )
    return with_lasting_labels(read_whole(syntax, mender, options))


@contextmanager
def _faults_of(location: str) -> Iterator[None]:
    with access_to(location):
        try:
            yield
        except ContentError as error:
            if error.line is None and error.near:
                error.line = line_holding(location, error.near)
            raise error.in_file(location) from error


def _check_term_sizes(rows: Rows) -> None:
    sizes = pc.binary_length(rows.terms).to_numpy()
    if sizes.max() > MAX_TERM_BYTES:
        term = rows.terms[int(sizes.argmax())].as_py()
        raise ContentError(
            f"the term {excerpt(term, 40)} is longer than the limit of {MAX_TERM_BYTES:,} bytes",
            near=term[1:40],
        )


def _note_relative_iris(rows: Rows, mender: Mender) -> None:
    """`<>` and `<#x>` are meant; `<www.example.org/x>` has more likely lost its scheme."""
    folder = f"<{folder_of(mender.base)}/"
    relative = starting(rows.terms, folder)
    if relative.any() and not is_web(mender.location):
        relative &= ~starting(rows.terms, f"<{mender.base}")
        if count := int(relative.sum()):
            first = rows.terms[int(relative.argmax())].as_py()
            mender.warn(NO_SCHEME, first[len(folder) : -1], count)


def _note_ontologies(rows: Rows, report: Report) -> None:
    in_owl = starting(rows.terms, f"<{OWL.address}")
    if not in_owl.any():
        return
    s, p, o = rows.indexes

    def index(term: Term) -> int:
        return int(pc.index(rows.terms, term).as_py())

    def note(addresses: list[str], indexes: np.ndarray) -> None:
        found = [address_of(term) for term in rows.terms.take(indexes).to_pylist() if is_iri(term)]
        addresses[:] = dict.fromkeys(addresses + found)

    note(report.imports, o[p == index(OWL.imports)])
    note(report.ontologies, s[(p == index(RDF.type)) & (o == index(OWL.Ontology))])
    note(report.ontologies, o[p == index(OWL.versionIRI)])
