"""JSON-LD. Contexts kept in other files are put in place first, where the user allows them."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyoxigraph as ox

from thence._formats.batches import Rows
from thence._formats.content import whole_text
from thence._formats.faults import ContentError
from thence._formats.limits import MAX_CONTEXTS, MAX_NESTING
from thence._formats.locations import access_to, base_iri, folder_of
from thence._formats.options import ReadOptions
from thence._formats.quads import cause_of, read_quads
from thence._formats.references import location_of, refusal
from thence._formats.slips import Mender
from thence._terms.text import Triple

_MAY_REFER = re.compile(r'"@context"\s*:\s*["\[]|"@import"')
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+(?:"|\\?\Z)', re.DOTALL)
_TOO_MANY_CONTEXTS = f"it draws on more than the limit of {MAX_CONTEXTS} contexts"


def read_json_ld(mender: Mender, options: ReadOptions) -> Iterator[Rows]:
    text = _checked_text(mender.location)
    if rewritten := bool(_MAY_REFER.search(text)):
        text = json.dumps(_Contexts(mender.location, options).inlined(text, mender.location))
    parser = ox.parse(text, ox.RdfFormat.JSON_LD, base_iri=mender.base, lenient=True)
    try:
        yield from read_quads(parser, _KeyMender(mender.location, mender.report))
    except SyntaxError as error:
        raise ContentError(cause_of(error), None if rewritten else error.lineno) from error


class _KeyMender(Mender):
    """JSON-LD says that a key which the context does not map is no property."""

    def triples(self, quads: Sequence[ox.Quad]) -> list[Triple]:
        mapped = []
        for quad in quads:
            key = quad.predicate.value
            if ":" in key and not key.startswith("_:"):
                mapped.append(quad)
            else:
                self.warn("a key that the @context maps to no IRI was left out", key)
        return super().triples(mapped)


class _Contexts:
    def __init__(self, document: str, options: ReadOptions) -> None:
        self._folder = folder_of(document)
        self._options = options
        self._loaded: dict[str, Any] = {}
        self._loading: list[str] = []

    def inlined(self, text: str, location: str) -> Any:
        def inline(node: dict[str, Any]) -> dict[str, Any]:
            if "@context" in node and "@value" not in node:
                node["@context"] = self._context(node["@context"], location)
            if isinstance(node.get("@import"), str):
                imported = self._load(node.pop("@import"), location)
                if not isinstance(imported, dict):
                    raise ContentError("@import must name a single context", near="@import")
                return imported | node
            return node

        try:
            return json.loads(text, object_hook=inline)
        except json.JSONDecodeError as error:
            raise ContentError(f"the JSON is broken: {error.msg}", error.lineno) from error
        except ValueError as error:
            raise ContentError("a number in it has too many digits") from error

    def _context(self, context: Any, referrer: str) -> Any:
        if isinstance(context, str):
            return self._load(context, referrer)
        if not isinstance(context, list):
            return context
        parts = (self._context(part, referrer) for part in context)
        return [item for part in parts for item in (part if isinstance(part, list) else [part])]

    def _load(self, address: str, referrer: str) -> Any:
        location = location_of(address, base_iri(referrer))
        if location is None:
            raise ContentError(f"the context {address} names no file", near=address)
        if refused := refusal(location, referrer, [self._folder], self._options):
            cause = f"its context was not read, as {refused}; or copy the context into the file"
            raise ContentError(cause, near=address)
        if location in self._loading:
            raise ContentError(f"the context {address} includes itself", near=address)
        if location not in self._loaded and len(self._loaded) + len(self._loading) == MAX_CONTEXTS:
            raise ContentError(_TOO_MANY_CONTEXTS, near=address)
        if location not in self._loaded:
            self._loaded[location] = self._read(location)
        return self._loaded[location]

    def _read(self, location: str) -> Any:
        self._loading.append(location)
        try:
            with access_to(location):
                text = _checked_text(location)
            document = self.inlined(text, location)
            if not isinstance(document, dict) or "@context" not in document:
                raise ContentError("it is used as a JSON-LD context, but has no @context")
            context = document["@context"]
            if isinstance(context, list) and len(context) > MAX_CONTEXTS:
                raise ContentError(_TOO_MANY_CONTEXTS)
        except ContentError as error:
            raise error.in_file(location) from error
        self._loading.pop()
        return context


def _checked_text(location: str) -> str:
    text = whole_text(location)
    outline = np.frombuffer(_STRING.sub("", text).encode(), np.uint8)
    marks = outline[np.isin(outline, list(b"[]{}\n"))]
    steps = np.isin(marks, list(b"[{")).astype(np.int8) - np.isin(marks, list(b"]}"))
    too_deep = np.cumsum(steps, dtype=np.int32) > MAX_NESTING
    if too_deep.any():
        line = 1 + int((marks[: too_deep.argmax()] == ord("\n")).sum())
        raise ContentError(f"it is nested deeper than the limit of {MAX_NESTING}", line)
    return text
