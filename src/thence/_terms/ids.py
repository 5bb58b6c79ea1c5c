"""A term's id is a hash of its text, placed in a range that tells its kind.

Any process can compute an id without the dictionary, and SQL can tell kinds apart by comparing
integers. The ranges are ordered so that the least id of a `sameAs` group is its best name.
All of this is part of the store format.
"""

import re
from functools import lru_cache
from hashlib import md5

from thence._terms.datatypes import value_term
from thence._terms.text import Term, is_blank, is_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, SH, SP, SPIN, SWRL, SWRLA, XSD

LITERALS = range(-(2**63) + 1, 0)
RESERVED = range(1, 2**48)
IRIS = range(RESERVED.stop, 2**63 - 2**60)
BLANKS = range(IRIS.stop, 2**63 - 1)

# The vocabularies that axioms and rules are written in. `rdf:_1`, `rdf:_2`... are data.
RESERVED_PATTERN = "^<({})[^_]".format(
    "|".join(
        namespace.address.replace(".", "[.]")
        for namespace in (RDF, RDFS, OWL, XSD, SWRL, SWRLA, SP, SPIN, SH)
    )
)
_RESERVED = re.compile(RESERVED_PATTERN)


def is_reserved(term: Term) -> bool:
    return _RESERVED.match(term) is not None


def text_hash(text: str) -> int:
    """The first 63 bits of the text's MD5, which Python, DuckDB and Spark all compute alike."""
    return int.from_bytes(md5(text.encode(), usedforsecurity=False).digest()[:8]) >> 1


@lru_cache(maxsize=2**18)
def term_id(term: Term) -> int:
    if is_literal(term):
        kind = LITERALS
    elif is_blank(term):
        kind = BLANKS
    else:
        kind = RESERVED if is_reserved(term) else IRIS
    return kind.start + text_hash(term) % (kind.stop - kind.start)


@lru_cache(maxsize=2**18)
def value_id(term: Term) -> int:
    return term_id(value_term(term) if is_literal(term) else term)


def spelling_id(term: Term) -> int:
    """0 for a term that is its own value."""
    return 0 if term_id(term) == value_id(term) else term_id(term)
