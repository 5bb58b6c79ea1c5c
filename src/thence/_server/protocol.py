"""The query operation of the SPARQL 1.1 Protocol, https://www.w3.org/TR/sparql11-protocol/."""

import os
from collections.abc import Iterator
from functools import partial
from typing import BinaryIO
from urllib.parse import parse_qs

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response, StreamingResponse

from thence._server.jobs import Job, NotAcceptableError, Rows
from thence._server.limits import LONGEST_REQUEST
from thence._server.negotiation import GRAPHS, TABLES
from thence._server.site import HEADERS, Site
from thence.errors import InputError, ThenceError

Fields = dict[str, list[str]]

_FORM = "application/x-www-form-urlencoded"
_QUERY = "application/sparql-query"
_UPDATE = "application/sparql-update"
_READ_ONLY = "this endpoint only reads: change the inputs, and run `thence reason`"
_SPARQL_VERSIONS = ("1.1", "1.2", "1.2-basic")
_CHUNK = 2**18


async def endpoint(request: Request, site: Site) -> Response:
    if request.method not in ("GET", "HEAD", "POST"):
        response = refusal(405, _READ_ONLY)
        response.headers["Allow"] = "GET, POST"
        return response
    try:
        fields = await _fields(request)
        if not fields and "text/html" in request.headers.get("accept", ""):
            return RedirectResponse(site.links.query(), 303)
        job = _job(fields, request.headers.get("accept", ""), site)
        reply = await site.pool.answer(job, partial(departure, request))
    except HTTPException as error:
        return refusal(error.status_code, error.detail)
    except ThenceError as error:
        return refusal(status_of(error), str(error))
    except ClientDisconnect:
        return refusal(400, "the request broke off")
    assert not isinstance(reply, Rows)
    (version, format), file = reply
    headers = {
        **HEADERS,
        "Content-Length": str(os.fstat(file.fileno()).st_size),
        "Thence-Version": str(version),
        "Vary": "Accept",
    }
    if "download" in fields:
        headers["Content-Disposition"] = f'attachment; filename="answer.{format.name}"'
    return StreamingResponse(_chunks(file), headers=headers, media_type=format.media_type)


async def departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def refusal(status: int, message: str) -> Response:
    return PlainTextResponse(f"{message}\n".encode(errors="backslashreplace"), status, HEADERS)


def status_of(error: ThenceError) -> int:
    if isinstance(error, NotAcceptableError):
        return 406
    return 400 if isinstance(error, InputError) else 503


async def _fields(request: Request) -> Fields:
    if len(request.scope["query_string"]) > LONGEST_REQUEST:
        raise HTTPException(414, f"the address is longer than {LONGEST_REQUEST:,} bytes")
    try:
        fields = _form(request.scope["query_string"])
        if request.method != "POST":
            return fields
        kind, _, parameters = request.headers.get("content-type", "").lower().partition(";")
        kind, body = kind.strip(), await _body(request)
        if kind == _UPDATE:
            raise HTTPException(403, _READ_ONLY)
        if kind not in (_FORM, _QUERY) or ("charset" in parameters and "utf-8" not in parameters):
            raise HTTPException(415, f"post a query in UTF-8, as {_QUERY} or {_FORM}")
        posted = _form(body) if kind == _FORM else {"query": [body.decode("utf-8-sig")]}
    except UnicodeDecodeError:
        raise InputError("the request is not valid UTF-8") from None
    return {name: fields.get(name, []) + posted.get(name, []) for name in fields | posted}


def _form(content: bytes) -> Fields:
    return parse_qs(content.decode(), errors="strict")


async def _body(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > LONGEST_REQUEST:
            raise HTTPException(413, f"the request is larger than {LONGEST_REQUEST:,} bytes")
    return bytes(body)


def _job(fields: Fields, accept: str, site: Site) -> Job:
    if "update" in fields:
        raise HTTPException(403, _READ_ONLY)
    if len(queries := fields.get("query", [])) != 1:
        raise InputError(f"give one query, as the parameter `query`; there are {len(queries)}")
    for name in sorted(fields.keys() & {"default-graph-uri", "named-graph-uri"}):
        raise InputError(f"a store is one graph, with no name: leave out {name}")
    # SPARQL 1.2 clients use `version` for the version of the language.
    numbers = [each for each in fields.get("version", []) if each not in _SPARQL_VERSIONS]
    if len(versions := {*fields.get("at", []), *numbers}) > 1:
        raise InputError(f"give one version, and not {' and '.join(sorted(versions))}")
    if "download" in fields:
        media_types = {each.name: each.media_type for each in (*TABLES, *GRAPHS)}
        if (accept := media_types.get(fields["download"][0], "")) == "":
            raise InputError(f"download is one of {', '.join(media_types)}")
    at = versions.pop() if versions else None
    return Job(site.location, at, queries[0], accept, raw="download" not in fields)


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    with file:
        yield from iter(partial(file.read, _CHUNK), b"")
