"""A cell's text inside an IRI: it can end no path, and start no query."""

from urllib.parse import quote

import pyarrow as pa
import pyarrow.compute as pc

from thence._engines.base import BatchFunction

UNSAFE = "[^A-Za-z0-9._~-]"
"""Text with none of these needs no look. DuckDB and Spark read the pattern alike."""

# All but RFC 3987's iunreserved, and the percent sign.
_PLANES = "".join(rf"\x{{{plane:X}0000}}-\x{{{plane:X}FFFD}}" for plane in range(1, 14))
_ESCAPED = (
    r"(?P<character>[^%A-Za-z0-9._~\-\x{A0}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFEF}"
    rf"{_PLANES}\x{{E1000}}-\x{{EFFFD}}])"
)


def iri_safe(texts: pa.Array) -> pa.Array:
    """R2RML's IRI-safe form. It takes a pass for each character that occurs, not for each row."""
    texts = pc.replace_substring(texts, "%", "%25")
    while found := pc.unique(pc.struct_field(pc.extract_regex(texts, _ESCAPED), 0).drop_null()):
        for character in found.to_pylist():
            texts = pc.replace_substring(texts, character, quote(character, safe=""))
    return texts


IRI_SAFE = BatchFunction("thence_iri_safe", iri_safe, ("VARCHAR",), "VARCHAR")
