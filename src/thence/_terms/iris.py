"""Checking and resolving IRIs. pyoxigraph does both, so they agree with how Turtle is read.

`urllib` resolves only in the schemes that it knows, and drops empty segments and queries.
"""

import re

SCHEME = re.compile(r"^[A-Za-z][-A-Za-z0-9+.]*:")


def is_valid(address: str) -> bool:
    """Whether it is an absolute IRI."""
    from pyoxigraph import NamedNode

    try:
        NamedNode(address)
    except ValueError:
        return False
    return True


def resolved(base: str, reference: str) -> str:
    """By https://www.rfc-editor.org/rfc/rfc3986#section-5.2. Neither needs to be valid."""
    if SCHEME.match(reference) or not SCHEME.match(base):
        return reference
    from pyoxigraph import RdfFormat, parse

    if ":" in re.split("[/?#]", reference)[0]:  # What is before it would pass for a scheme.
        reference = f"./{reference}"
    start, end = ("".join(f"\\U{ord(c):08X}" for c in text) for text in (base, reference))
    try:
        [triple] = parse(f"BASE <{start}> <{end}> a <> .", RdfFormat.TURTLE, lenient=True)
    except SyntaxError:  # Half a surrogate pair.
        return reference
    return str(triple.subject)[1:-1]
