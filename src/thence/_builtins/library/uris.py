"""URIs.

https://www.rfc-editor.org/rfc/rfc3986#section-5.2
"""

import re
from collections.abc import Sequence

from thence._builtins.arguments import AnyTerm, Anything, Text, Verbatim, check_length, read_text
from thence._builtins.composites import composite
from thence._builtins.defining import BUILTINS, function, result_mode
from thence._builtins.model import Builtin, BuiltinError
from thence._builtins.native import TERM, Native, digest, digest_of
from thence._terms.datatypes.texts import Lexical
from thence._terms.datatypes.values import Value
from thence._terms.iris import is_valid, resolved
from thence._terms.text import Term, address_of, is_iri
from thence._terms.vocabulary import SWRLX, THENCE, XSD

_INDIVIDUALS = f"{THENCE.address}individual:"
_PARTS = r"(?s)(?:([^:/?#]+):)?(?://([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?"


def _uri(text: str) -> Lexical:
    check_length(len(text))
    return Lexical(XSD.anyURI, text)


def _parts(term: Term) -> Sequence[Value]:
    text = address_of(term) if is_iri(term) else read_text(term)
    scheme, authority, path, query, fragment = re.findall(_PARTS, text)[0]
    host, port = re.findall(r"(?s)^(.*?)(?::([0-9]{0,9}))?\Z", authority)[0]
    return scheme, host, int(port) if port else "", path, query, fragment


@function()
def resolve_uri(reference: Text, base: Text) -> Lexical:
    """The reference resolved against an absolute base, as an xsd:anyURI."""
    if not (is_valid(base) and is_valid(address := resolved(base, reference))):
        raise BuiltinError(f"{reference!r} is no URI reference, or {base!r} is no absolute URI")
    return _uri(address)


@composite(_parts, result="uri")
def any_uri(
    scheme: Text, host: Text, port: Anything, path: Text, query: Text, fragment: Text
) -> Lexical:
    """Builds an xsd:anyURI, or takes one apart. An absent part is the empty string."""
    if type(port) not in (int, str) or not re.fullmatch("[0-9]*", digits := str(port)):
        raise BuiltinError("a port is a whole number, or the empty string")
    authority = host + (digits and f":{digits}")
    if authority or (scheme == "file" and path.startswith("/")):
        path = f"//{authority}{'/' * (path[:1] not in '/')}{path}"
    return _uri(
        (scheme and f"{scheme}:") + path + (query and f"?{query}") + (fragment and f"#{fragment}")
    )


def _individual(*values: AnyTerm) -> Verbatim:
    """The reader of a rule adds a first value, which stands for that call in that rule."""
    return Verbatim(f"<{_INDIVIDUALS}{digest_of(values)}>")


def _native_individual(count: int) -> Native:
    return Native((TERM,) * count, f"'<{_INDIVIDUALS}' || {digest(count)} || '>'")


BUILTINS[SWRLX.makeOWLThing] = Builtin(
    SWRLX.makeOWLThing,
    ("individual", "values..."),
    "A [new individual](rules.md#new-individuals), whose IRI follows from the rule and the values.",
    (result_mode(_individual, *map(_native_individual, range(1, 13))),),
)
