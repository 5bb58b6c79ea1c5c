"""R2RML's term generation: from a column of values to terms. Each distinct value is made once."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thence._formats.batches import Indexes, Mask, as_mask
from thence._formats.limits import MAX_TERM_BYTES
from thence._formats.tokens import term_kinds
from thence._mappings.lowering import Slot
from thence._mappings.model import LANGUAGE_TAG, TermMap
from thence._mappings.spellings import advice, canonical_doubles, respelled
from thence._tables.model import Dialect
from thence._terms.datatypes.batch import literal_values
from thence._terms.iris import SCHEME, is_valid
from thence._terms.text import Term, address_of, iri, split_literal
from thence._terms.vocabulary import RDF, XSD

NONE = -1
"""The index of a row that gives no term."""

_PAST_THE_HOST = re.compile(rf"{SCHEME.pattern}(//[^/?#]*[/?#]|[^/]).*")
_ALWAYS_FIT = ("string", "integer", "boolean", "double", "hexBinary")
_ESCAPES = (("\\", "\\\\"), ('"', '\\"'), ("\n", "\\n"), ("\r", "\\r"))


@dataclass(frozen=True)
class Context:
    base: str | None
    scope: str
    """What the labels of blank nodes start with."""
    dialect: Dialect | None


class Terms(NamedTuple):
    terms: pa.Array
    indexes: Indexes
    faults: dict[int, str]
    """By row, what is wrong with its value. Such a row gives no term."""


class _Made(NamedTuple):
    terms: pa.Array
    bad: Mask | None = None
    cause: Callable[[str], str] = str


def terms_of(slot: Slot, batch: pa.RecordBatch, context: Context, most_faults: int) -> Terms:
    if slot.value is None:
        return Terms(pa.array([slot.term.constant]), np.zeros(len(batch), np.int32), {})
    parts: list[pa.Array] = []
    faults = {}
    indexes = np.full(len(batch), NONE, np.int32)
    for qualifier, rows in _by_qualifier(slot, batch):
        values = batch[slot.value] if len(rows) == len(batch) else batch[slot.value].take(rows)
        encoded = values.cast(pa.string()).dictionary_encode()
        if not len(encoded.dictionary):
            continue
        made = _made(slot.term, encoded.dictionary, qualifier, context)
        own = encoded.indices.fill_null(NONE).to_numpy()
        is_long = pc.binary_length(made.terms).to_numpy() > MAX_TERM_BYTES
        is_bad = (is_long if made.bad is None else made.bad | is_long)[own] & (own != NONE)
        for place in np.flatnonzero(is_bad)[:most_faults].tolist():
            value = encoded.dictionary[own[place]].as_py()
            too_long = f"is longer than the limit of {MAX_TERM_BYTES:,} bytes"
            cause = too_long if is_long[own[place]] else made.cause(value)
            faults[int(rows[place])] = f"{value[:60]!r} {cause}"
        indexes[rows] = np.where(is_bad | (own == NONE), NONE, own + sum(map(len, parts)))
        parts.append(made.terms)
    return Terms(pa.concat_arrays(parts or [pa.array([], pa.string())]), indexes, faults)


def _by_qualifier(slot: Slot, batch: pa.RecordBatch) -> list[tuple[str | None, np.ndarray]]:
    """The rows of each datatype or language."""
    if slot.qualifier is None:
        given = slot.term.datatype or slot.term.language
        term = given.constant if given else None
        text = term and (address_of(term) if slot.term.datatype else split_literal(term).lexical)
        return [(text, np.arange(len(batch)))]
    encoded = batch[slot.qualifier].dictionary_encode("encode")
    kinds = encoded.indices.to_numpy()
    return [
        (each, np.flatnonzero(kinds == n)) for n, each in enumerate(encoded.dictionary.to_pylist())
    ]


def _made(term: TermMap, values: pa.Array, qualifier: str | None, context: Context) -> _Made:
    if term.kind == "blank":
        return _Made(_between(f"_:{context.scope}_", values, ""))
    if term.kind == "iri":
        return _iris(term, values, context.base)
    everything = np.ones(len(values), np.bool_)
    if qualifier is None:
        return _Made(_literals(values, ""))
    if term.language:
        bad = None if re.fullmatch(LANGUAGE_TAG, qualifier) else everything
        tagged = _literals(values, f"@{qualifier.lower()}")
        return _Made(tagged, bad, lambda _: f"has {qualifier!r} as its language, which is no tag")
    if term.has_natural_datatype:
        values = canonical_doubles(values) if qualifier == "double" else values
        typed = _typed(values, iri(XSD.address + qualifier))
        bad = None if qualifier in _ALWAYS_FIT else as_mask(literal_values(typed)[1])
        return _Made(typed, bad, lambda _: f"is no xsd:{qualifier}")
    address = qualifier if SCHEME.match(qualifier) else (context.base or "") + qualifier
    if not is_valid(address) or iri(address) == RDF.langString:
        return _Made(values, everything, lambda _: f"cannot have the datatype {qualifier!r}")
    name = address.removeprefix(XSD.address)
    typed = _typed(respelled(values, name, context.dialect), iri(address))
    return _Made(
        typed,
        as_mask(literal_values(typed)[1]),
        lambda text: f"is no xsd:{name}{advice(text, name, context.dialect)}",
    )


def _iris(term: TermMap, values: pa.Array, base: str | None) -> _Made:
    if _is_always_valid(term):
        return _Made(_between("<", values, ">"))
    if base:
        is_absolute = pc.match_substring_regex(values, SCHEME.pattern)
        values = pc.if_else(is_absolute, values, _between(base, values, ""))
    terms = _between("<", values, ">")
    bad = term_kinds(terms) != ord("<")
    for place in np.flatnonzero(bad).tolist():  # The pattern knows only the usual IRIs.
        bad[place] = not is_valid(values[place].as_py())

    def cause(text: str) -> str:
        is_relative = not base and is_valid(f"http://example.org/{text}")
        return "is a relative IRI, and needs --base" if is_relative else "is no valid IRI"

    return _Made(terms, bad, cause)


def _is_always_valid(term: TermMap) -> bool:
    """Cells are escaped, so past the host they cannot spoil a template."""
    start = term.template[0] if term.template else None
    sample = "".join(part if isinstance(part, str) else "x" for part in term.template)
    return isinstance(start, str) and bool(_PAST_THE_HOST.fullmatch(start)) and is_valid(sample)


def _typed(values: pa.Array, datatype: Term) -> pa.Array:
    return _literals(values, "" if datatype == XSD.string else f"^^{datatype}")


def _literals(values: pa.Array, suffix: str) -> pa.Array:
    content = values.buffers()[2].to_pybytes()
    for character, escape in _ESCAPES:
        if character.encode() in content:
            values = pc.replace_substring(values, character, escape)
    return _between('"', values, f'"{suffix}')


def _between(start: str, values: pa.Array, end: str) -> pa.Array:
    return pc.binary_join_element_wise(start, values, end, "")
