"""The page of differences between two versions, and its downloads."""

from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice
from typing import Any

from starlette.responses import Response, StreamingResponse

from thence._audit.changes import Comparison, Selection
from thence._audit.terms import read_term
from thence._server.site import HEADERS
from thence._server.visits import Visit
from thence._terms.text import Term
from thence._terms.vocabulary import RDF
from thence.errors import InputError

_PER_PAGE = 100
_LINES_AT_ONCE = 10_000
_FILTERS = ("change", "only", "predicate", "about", "statements")
_MEDIA_TYPES = {"patch": "application/rdf-patch", "csv": "text/csv"}


def differences(visit: Visit) -> Response:
    store = visit.versions.store
    end = store.resolve(visit["to"] or None)
    start = store.resolve(visit["from"]) if visit["from"] else max(end - 1, 0)
    only = _choice(visit, "only", ("asserted", "inferred"))
    download = _choice(visit, "download", tuple(_MEDIA_TYPES))
    first = (visit.page_number - 1) * _PER_PAGE
    with ExitStack() as opened:
        memory = visit.site.pool.limits.memory
        comparison = opened.enter_context(Comparison(store, start, end, only, memory=memory))
        selection = Selection(
            _choice(visit, "change", ("added", "retracted")),
            RDF.type if visit["predicate"] == "a" else _term(visit, "predicate", comparison),
            _term(visit, "about", comparison),
            with_statements=bool(visit["statements"]),
        )
        if download:
            lines = _patch(comparison) if download == "patch" else _csv(comparison, selection)
            name = f'attachment; filename="changes-{start}-{end}.{download}"'
            headers = {**HEADERS, "Content-Disposition": name}
            chunks = _chunks(lines, opened.pop_all())
            return StreamingResponse(chunks, headers=headers, media_type=_MEDIA_TYPES[download])
        diff = comparison.diff(0, selection)
        diff["triples"] = list(comparison.changes(selection, range(first, first + _PER_PAGE)))
    return visit.show(
        "diff_page.html",
        diff=diff,
        prefixes=comparison.prefixes,
        filters={name: visit[name] for name in _FILTERS},
        page=visit.page_number,
        per_page=_PER_PAGE,
    )


def _choice(visit: Visit, name: str, choices: tuple[str, ...]) -> Any:
    if visit[name] not in ("", *choices):
        raise InputError(f"{name} is {visit[name]!r}: choose {' or '.join(choices)}")
    return visit[name] or None


def _term(visit: Visit, name: str, comparison: Comparison) -> Term | None:
    if not visit[name]:
        return None
    return read_term(visit[name], visit.versions, comparison.new, comparison.engine)


def _patch(comparison: Comparison) -> Iterator[str]:
    return (f"{line}\n" for line in comparison.patch())


def _csv(comparison: Comparison, selection: Selection) -> Iterator[str]:
    """Every term begins with `<`, `_` or a quote, so a spreadsheet takes none for a formula."""
    yield "change,s,p,o,inferred\r\n"
    for each in comparison.changes(selection):
        terms = ",".join('"' + term.replace('"', '""') + '"' for term in each["triple"])
        yield f"{each['change']},{terms},{str(each['inferred']).lower()}\r\n"


def _chunks(lines: Iterator[str], opened: ExitStack) -> Iterator[str]:
    with opened:
        while chunk := "".join(islice(lines, _LINES_AT_ONCE)):
            yield chunk
