"""Answers as text: a table for people, and the W3C formats for programs.

https://www.w3.org/TR/sparql11-results-csv-tsv/ and https://www.w3.org/TR/sparql11-results-json/
Each different term is formatted once, and rows are put together by Arrow, a batch at a time.
"""

from __future__ import annotations

import io
import json
import re
from collections.abc import Callable, Iterator, Mapping
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc

from thence._builtins.expressions.operators import NUMBER_TYPES
from thence._sparql.answer import Answer
from thence._sparql.tables import UNSAFE, escaped, table, turtle
from thence._terms.text import Term, address_of, is_blank, is_iri, is_literal, split_literal
from thence._terms.vocabulary import STANDARD_PREFIXES, XSD
from thence.errors import InputError

FORMATS = ("table", "csv", "tsv", "json")

_NUMERAL = re.compile(r"[+-](?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|INF)")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_PLAIN_IRI = r"^<[A-Za-z][A-Za-z0-9:/#?&=%@+._~-]*>$"
"""Most terms are IRIs in which no format has anything to escape."""


def write(
    answer: Answer,
    format: str,
    stream: IO[Any],
    prefixes: Mapping[str, str] | None = None,
    *,
    raw: bool = False,
) -> None:
    """Write to a text stream, or as UTF-8 to a binary one.

    `raw` makes CSV exactly what the W3C specifies, though a spreadsheet may then run a cell.
    """
    known = {**STANDARD_PREFIXES, **(prefixes or {}), **answer.prefixes}
    if format == "table":
        pieces = turtle(answer, known) if answer.is_graph else table(answer, known)
    elif format == "csv":
        pieces = _csv(answer, raw=raw, inert=not raw and stream.isatty())
    elif format == "tsv":
        pieces = _tsv(answer)
    elif format == "json":
        pieces = _json(answer)
    else:
        raise InputError(f"{format!r} is no result format; choose from {', '.join(FORMATS)}")
    if answer.form == "ASK" and format != "json":
        pieces = iter([json.dumps(bool(answer)), "\r\n" if format == "csv" else "\n"])
    is_binary = isinstance(stream, io.RawIOBase | io.BufferedIOBase)
    for piece in pieces:
        stream.write(piece.encode() if is_binary else piece)


def _text(text: str) -> pa.Scalar:
    return pa.scalar(text, pa.large_string())


def _joined(*parts: pa.Array | str, separator: str = "") -> pa.Array:
    arguments = [_text(part) if isinstance(part, str) else part for part in parts]
    return pc.binary_join_element_wise(*arguments, _text(separator))


def _cells(answer: Answer, around_iri: tuple[str, str], cell: Callable[[Term], str]) -> pa.Array:
    terms = answer.terms
    before, after = around_iri
    iris = _joined(before, pc.utf8_slice_codeunits(terms, 1, -1), after)
    is_other = pc.invert(pc.match_substring_regex(terms, _PLAIN_IRI)).fill_null(False)
    others = pa.array(map(cell, terms.filter(is_other).to_pylist()), pa.large_string())
    return pc.replace_with_mask(iris, is_other, others)


def _delimited(answer: Answer, cells: pa.Array, separator: str, end: str) -> Iterator[str]:
    if not answer.variables:
        yield end * len(answer)
        return
    for columns in answer.batches(cells.fill_null("")):
        yield end.join(_joined(*columns, separator=separator).to_pylist()) + end


def _csv(answer: Answer, *, raw: bool, inert: bool) -> Iterator[str]:
    def cell(term: Term) -> str:
        text, is_number = address_of(term) if is_iri(term) else term, False
        if is_literal(term):
            text, datatype, _ = split_literal(term)
            is_number = datatype in NUMBER_TYPES and bool(_NUMERAL.fullmatch(text))
        if not raw and not is_number and text.startswith(_FORMULA_STARTS):
            text = "'" + text
        if inert:
            text = escaped(text)
        # Where commas are decimal points, spreadsheets split cells at semicolons.
        special = '",\r\n' if raw else '",\r\n;\t'
        return '"' + text.replace('"', '""') + '"' if any(c in text for c in special) else text

    yield ",".join(answer.variables) + "\r\n"
    cells = _cells(answer, ("", ""), cell)
    if len(answer.variables) == 1:  # Readers pass over an empty line.
        cells = pc.if_else(pc.equal(cells.fill_null(""), ""), _text('""'), cells)
    yield from _delimited(answer, cells, ",", "\r\n")


def _tsv(answer: Answer) -> Iterator[str]:
    yield "\t".join(f"?{name}" for name in answer.variables) + "\n"
    yield from _delimited(answer, _cells(answer, ("<", ">"), escaped), "\t", "\n")


def term_fields(term: Term) -> dict[str, str]:
    """A term as JSON and XML both describe it."""
    if is_iri(term):
        return {"type": "uri", "value": address_of(term)}
    if is_blank(term):
        return {"type": "bnode", "value": term[2:]}
    lexical, datatype, language = split_literal(term)
    fields = {"type": "literal", "value": lexical}
    if language:
        fields["xml:lang"] = language
    elif datatype != XSD.string:
        fields["datatype"] = address_of(datatype)
    return fields


def _json_term(term: Term) -> str:
    return UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", _dumps(term_fields(term)))


_dumps = json.JSONEncoder(ensure_ascii=False).encode


def _json(answer: Answer) -> Iterator[str]:
    if answer.form == "ASK":
        yield _dumps({"head": {}, "boolean": bool(answer)}) + "\n"
        return
    yield f'{{"head": {_dumps({"vars": answer.variables})}, "results": {{"bindings": ['
    cells = _cells(answer, ('{"type": "uri", "value": "', '"}'), _json_term)
    separator = "\n"
    if not answer.variables:
        yield ", ".join(["{}"] * len(answer))
    for columns in answer.batches(cells) if answer.variables else ():
        members = (
            _joined(f", {_dumps(name)}: ", column).fill_null("")
            for name, column in zip(answer.variables, columns, strict=True)
        )
        rows = _joined("{", pc.utf8_slice_codeunits(_joined(*members), 2), "}")
        yield separator + ",\n".join(rows.to_pylist())
        separator = ",\n"
    yield "\n]}}\n"
