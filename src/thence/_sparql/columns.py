"""A column of terms as a column of a plain type: the one that holds all of its values exactly."""

from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from thence._terms.datatypes.batch import literal_values
from thence._terms.datatypes.numbers import INTEGER_BOUNDS
from thence._terms.text import Term
from thence._terms.vocabulary import XSD

_KINDS = {
    **dict.fromkeys(INTEGER_BOUNDS, "integers"),
    **dict.fromkeys((XSD.double, XSD.float), "doubles"),
    **dict.fromkeys((XSD.dateTime, XSD.dateTimeStamp), "timestamps"),
    XSD.decimal: "decimals",
    XSD.boolean: "booleans",
    XSD.date: "dates",
}
_TYPES = {
    "integers": pa.int64(),
    "doubles": pa.float64(),
    "timestamps": pa.timestamp("us", "UTC"),
    "booleans": pa.bool_(),
    "dates": pa.date32(),
}
_EXACT = {"integers", "decimals"}
_MAX_DIGITS = 38
_ZONE = "(Z|[+-][0-9]{2}:[0-9]{2})$"


@dataclass
class Column:
    """What is known of a column from the batches that it has been shown."""

    kinds: set[str] = field(default_factory=set)
    whole_digits: int = 0
    places: int = 0
    fits_its_type: bool = True
    ill_typed: Term | None = None

    def survey(self, terms: pa.Array) -> None:
        terms = terms.drop_null().unique()
        is_typed = pc.and_(pc.starts_with(terms, '"'), pc.ends_with(terms, ">"))
        datatypes = pc.replace_substring_regex(terms.filter(is_typed), r'(?s)^".*"\^\^', "")
        self.kinds |= {"text"} if is_typed.false_count else set()
        self.kinds |= {_KINDS.get(each, "text") for each in datatypes.unique().to_pylist()}
        if not len(terms) or "text" in self.kinds or self.ill_typed:
            return
        if (is_ill_typed := literal_values(terms)[1]).true_count:
            self.ill_typed = terms.filter(is_ill_typed)[0].as_py()
            return
        if self.kinds <= _EXACT:
            digits = pc.extract_regex(canonical(terms), r"-?0*(?P<whole>\d*)\.?(?P<places>\d*)")
            whole, places = (pc.max(pc.utf8_length(each)).as_py() for each in digits.flatten())
            self.whole_digits, self.places = max(self.whole_digits, whole), max(self.places, places)
        if len(self.kinds) == 1 and (kind := _TYPES.get(*self.kinds)):
            try:
                converted(terms, kind)
            except pa.ArrowInvalid:
                self.fits_its_type = False

    @property
    def type(self) -> pa.DataType:
        if self.ill_typed or not self.kinds:
            return pa.string()
        if len(self.kinds) == 1 and self.fits_its_type and self.kinds <= _TYPES.keys():
            return _TYPES.get(*self.kinds)
        if self.kinds <= _EXACT and self.whole_digits + self.places <= _MAX_DIGITS:
            return pa.decimal128(_MAX_DIGITS, self.places)
        return pa.string()

    @property
    def why_text(self) -> str | None:
        """Why values that have a type of their own must be written as text, if they must."""
        if self.type != pa.string() or self.kinds <= {"text"}:
            return None
        if len(self.kinds) > 1 and self.kinds != _EXACT:
            return f"it mixes {' and '.join(sorted(self.kinds))}"
        if self.ill_typed:
            return f"{self.ill_typed} is not a valid value"
        if self.kinds <= _EXACT:
            return f"its numbers need more than {_MAX_DIGITS} digits"
        return "it has a year outside 0000 to 9999, or a time finer than a microsecond"


def converted(terms: pa.Array, kind: pa.DataType) -> pa.Array:
    """Raises ArrowInvalid if the type cannot hold a value."""
    if kind == pa.string():
        return _texts(terms).cast(kind)
    values = canonical(terms)
    if pa.types.is_date(kind):
        values = pc.replace_substring_regex(values, _ZONE, "")
    elif pa.types.is_timestamp(kind):
        values = pc.replace_substring_regex(values, "(T[0-9:.]*)$", r"\1Z")
    return values.cast(kind)


def canonical(terms: pa.Array) -> pa.Array:
    """The one spelling of each literal's value."""
    return _texts(pc.coalesce(literal_values(terms)[0], terms))


def _texts(terms: pa.Array) -> pa.Array:
    """An IRI without its brackets, a literal's lexical form, and a blank node as it is."""
    texts = pc.utf8_slice_codeunits(terms, 1, -1)
    is_other = pc.invert(pc.or_(pc.starts_with(terms, "<"), pc.ends_with(terms, '"')))
    if (is_other := is_other.fill_null(False)).true_count:
        others = pc.replace_substring_regex(terms.filter(is_other), '^"|"[^"]*$', "")
        texts = pc.replace_with_mask(texts, is_other, others)
    if not pc.any(pc.match_substring(texts, "\\")).as_py():
        return texts
    pieces = pc.split_pattern(texts.cast(pa.string()), "\\\\")
    parts = pieces.values
    for escape, character in ((r"\"", '"'), (r"\n", "\n"), (r"\r", "\r")):
        parts = pc.replace_substring(parts, escape, character)
    return pc.binary_join(
        pa.ListArray.from_arrays(pieces.offsets, parts, mask=texts.is_null()), "\\"
    )
