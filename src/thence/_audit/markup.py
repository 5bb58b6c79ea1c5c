"""Text from data as HTML. All of it is escaped."""

import re
from difflib import SequenceMatcher

from markupsafe import Markup

from thence._terms.text import Term, address_of, is_iri

_LONG_WORD = re.compile(r"(\S{16,}|\S+-\S+)")  # A browser would also wrap at any hyphen.
_WORD = Markup('<span class="word">{}</span>')
_JOINT = re.compile(r"(?<=..[/#_.:@,(=&])(?=[^\W_])|(?<=\w\w[a-z])(?=[A-Z])")
_HASH = re.compile(r"[0-9a-f]{20,}")
_TOKEN = re.compile(r"\w+(?:\.\d+)?|\s+|.", re.DOTALL)
_MOST_TOKENS_COMPARED = 2000


def breakable(text: str) -> Markup:
    """A long name wraps only if no line can hold it, and then at its punctuation or capitals."""
    parts = _LONG_WORD.split(text)
    parts[1::2] = (_WORD.format(Markup("<wbr>").join(_pieces(word))) for word in parts[1::2])
    return Markup().join(parts)


def _pieces(word: str) -> list[str]:
    """A hash has no joints, and may wrap after every sixteenth digit."""
    return re.findall(".{1,16}", word) if _HASH.fullmatch(word) else _JOINT.split(word)


def marked(text: str, other: str | None) -> Markup:
    """`text`, with a mark on what `other` lacks."""
    ours, theirs = _TOKEN.findall(text), _TOKEN.findall(other or "")
    if not theirs or len(ours) + len(theirs) > _MOST_TOKENS_COMPARED:
        return breakable(text)
    parts = []
    for tag, start, end, _, _ in SequenceMatcher(None, ours, theirs, False).get_opcodes():
        if part := breakable("".join(ours[start:end])):
            parts.append(part if tag == "equal" else Markup("<mark>{}</mark>").format(part))
    return Markup().join(parts)


def web_address(term: Term) -> str | None:
    """Only an IRI of the web may become a link of its own: `javascript:` would run."""
    is_web = is_iri(term) and term.lower().startswith(("<http://", "<https://"))
    return address_of(term) if is_web else None
