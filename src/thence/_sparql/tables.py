"""Answers for people to read, as plain text in which data can do nothing to a terminal."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter

from rich.cells import cell_len

from thence._rules.printing import term_text
from thence._sparql.answer import Answer
from thence._terms.text import Term, is_literal, split_literal
from thence._terms.vocabulary import RDF, XSD, shorten

UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
"""Control characters, and those that break a line or turn its direction."""

_MAX_PADDING = 80
_BARE_DOUBLE = re.compile(r"[+-]?[0-9]+(\.[0-9]*)?[eE][+-]?[0-9]+")
_PREFIX_NAME = re.compile(r"([A-Za-z]([\w-]*))?")


def escaped(text: str) -> str:
    """With Turtle's escapes for whatever is unsafe."""
    return UNSAFE.sub(lambda found: r"\t" if found[0] == "\t" else rf"\u{ord(found[0]):04X}", text)


def _cell(term: Term | None, prefixes: Mapping[str, str]) -> str:
    if term is None:
        return ""
    if is_literal(term):
        lexical, datatype, _ = split_literal(term)
        if datatype == XSD.double and _BARE_DOUBLE.fullmatch(lexical):
            return lexical
    return escaped(term_text(term, prefixes))


def _cells(answer: Answer, prefixes: Mapping[str, str]) -> tuple[list[str], dict[str, str]]:
    """Each term as Turtle writes it, and the prefixes that this may take."""
    terms = answer.terms.to_pylist()
    everything = " ".join(filter(None, terms))
    useful = {
        name: address
        for name, address in prefixes.items()
        if _PREFIX_NAME.fullmatch(name) and f"<{address}" in everything
    }
    return [_cell(term, useful) for term in terms], useful


def table(answer: Answer, prefixes: Mapping[str, str]) -> Iterator[str]:
    cells, _ = _cells(answer, prefixes)
    lengths = [len(cell) if cell.isascii() else cell_len(cell) for cell in cells]
    widths = [
        max(
            cell_len(name), min(_MAX_PADDING, max(map(lengths.__getitem__, set(places)), default=0))
        )
        for name, places in zip(answer.variables, answer.places.tolist(), strict=True)
    ]

    def line(row: Iterable[tuple[str, int]]) -> str:
        pairs = zip(row, widths, strict=True)
        return (
            "  ".join(text + " " * (width - used) for (text, used), width in pairs).rstrip() + "\n"
        )

    yield line((name, cell_len(name)) for name in answer.variables)
    yield line(("-" * width, width) for width in widths)
    yield from map(line, answer.rows_of(list(zip(cells, lengths, strict=True))))


def turtle(answer: Answer, prefixes: Mapping[str, str]) -> Iterator[str]:
    cells, useful = _cells(answer, prefixes)
    rdf_type = shorten(RDF.type, useful)
    used = {cell.rpartition("^^")[2].partition(":")[0] for cell in cells if cell != rdf_type}
    places = answer.places[::2].ravel().tolist()
    if rdf_type in cells and cells.index(rdf_type) in places:
        used.add(rdf_type.partition(":")[0])
    declared = [f"@prefix {name}: <{escaped(useful[name])}> .\n" for name in useful if name in used]
    yield "".join(sorted(declared)) + "\n" * bool(declared)
    for subject, triples in groupby(answer.rows_of(cells), itemgetter(0)):
        statements = (f"{'a' if p == rdf_type else p} {o}" for _, p, o in triples)
        yield f"{subject} " + " ;\n    ".join(statements) + " .\n"
