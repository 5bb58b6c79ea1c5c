"""An XML parser that expands the document's own entities, within a limit, and opens nothing."""

import re
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from xml.parsers import expat

from thence._formats.faults import ContentError
from thence._formats.limits import MAX_ENTITY_CHARACTERS, MAX_LINE_BYTES

_REFERENCE = re.compile(r"&([^#;&\s]+);")
_DECLARATION = re.compile(rb"\A\s*<\?xml\s[^>]*>")
_EXTERNAL_DTD = re.compile(
    rb"""(?<=<!DOCTYPE)(\s+[^\s\[>]+)(\s+(?:SYSTEM|PUBLIC)(?:\s+(?:"[^"]*"|'[^']*'))+)"""
)
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_IN_ATTRIBUTE = _IN_TEXT | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})
_SPECIAL = re.compile('[&<>"\r\n\t]')


class XmlReader:
    """Subclasses say what to do with each start tag, end tag and piece of text."""

    def __init__(self) -> None:
        self._entities: dict[str, str] = {}
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self.start
        parser.EndElementHandler = self.end
        parser.CharacterDataHandler = self.text
        parser.EntityDeclHandler = self._declare
        parser.EndDoctypeDeclHandler = self._check_expansion
        parser.ExternalEntityRefHandler = self._refuse_external
        parser.NotStandaloneHandler = self._refuse_external

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """An element begins."""

    def end(self, name: str) -> None:
        """An element ends."""

    def text(self, text: str) -> None:
        """A piece of an element's text, not always all of it."""

    def steps(self, blocks: Iterable[bytes]) -> Iterator[None]:
        """Parse UTF-8 text, pausing after each block."""
        fed = 0
        try:
            for block in blocks:
                self._parser.Parse(block if fed else _self_contained(block))
                fed += len(block)
                if fed - self._parser.CurrentByteIndex > MAX_LINE_BYTES:
                    cause = f"a tag is longer than the limit of {MAX_LINE_BYTES:,} bytes"
                    raise ContentError(cause, self.line)
                yield
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            is_cut_off = error.code in _ENDS_EARLY
            cause = "the file ends too early" if is_cut_off else expat.ErrorString(error.code)
            raise ContentError(f"the XML is broken: {cause}", error.lineno) from error
        yield

    def parse(self, blocks: Iterable[bytes]) -> None:
        for _ in self.steps(blocks):
            pass

    def _declare(self, name: str, _is_parameter: bool, value: str | None, *_: object) -> None:
        self._entities.setdefault(name, value or "")

    def _check_expansion(self) -> None:
        uses = {name: _REFERENCE.findall(value) for name, value in self._entities.items()}
        sizes: dict[str, int] = {}
        try:
            for name in TopologicalSorter(uses).static_order():
                own = len(self._entities.get(name, ""))
                sizes[name] = own + sum(sizes[other] for other in uses.get(name, ()))
                if sizes[name] > MAX_ENTITY_CHARACTERS:
                    raise ContentError(
                        f"the entity &{name}; expands to more than the limit of "
                        f"{MAX_ENTITY_CHARACTERS:,} characters",
                        near=f"ENTITY {name}",
                    )
        except CycleError as error:
            cause = f"the entity &{error.args[1][0]}; is defined by itself"
            raise ContentError(cause, self.line) from error

    def _refuse_external(self, *_: object) -> int:
        raise ContentError(
            "it uses an external or parameter entity, which Thence never expands; "
            "put the entity's text into the file",
            self.line,
        )


def escaped_text(text: str) -> str:
    return text.translate(_IN_TEXT) if _SPECIAL.search(text) else text


def escaped_attribute(text: str) -> str:
    return text.translate(_IN_ATTRIBUTE) if _SPECIAL.search(text) else text


def start_tag(name: str, attributes: dict[str, str]) -> str:
    pairs = [f' {key}="{escaped_attribute(value)}"' for key, value in attributes.items()]
    return f"<{name}{''.join(pairs)}>"


def without_declaration(head: bytes) -> bytes:
    """The text is UTF-8 by now, whatever `<?xml ... ?>` says."""
    return _DECLARATION.sub(lambda match: b"\n" * match[0].count(b"\n"), head)


def _self_contained(head: bytes) -> bytes:
    """Where a document names an external DTD, expat drops undefined entities without a word."""
    return _EXTERNAL_DTD.sub(
        lambda match: match[1] + b"\n" * match[2].count(b"\n"), without_declaration(head), count=1
    )
