"""A request for a page: what it asks, the one version that it sees, and its HTML."""

from base64 import b64encode
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import Future
from functools import cached_property
from hashlib import sha256
from typing import Protocol

from anyio import CapacityLimiter, to_thread
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from thence._audit.names import Names
from thence._audit.report import POLICY, render
from thence._audit.versions import Versions
from thence._server.held_names import held_names
from thence._server.site import HEADERS, Site
from thence._store.manifest import Manifest
from thence._store.snapshot import Snapshot
from thence._store.store import Store
from thence.errors import InputError, NotFoundError, ThenceError

_LAST_PAGE = 10**9
# Each page has an engine of its own, so this bounds the memory of all.
_pages_at_once = CapacityLimiter(4)


class Answer(Protocol):
    def __call__(self, request: Request, site: Site) -> Awaitable[Response]: ...


class Visit:
    def __init__(self, request: Request, site: Site) -> None:
        self.site, self.path = site, request.path_params
        self.fields = {name: value.strip() for name, value in request.query_params.items()}

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "")

    @property
    def at(self) -> str | None:
        return self["at"] or self["version"] or None

    @property
    def page_number(self) -> int:
        text = self["page"] or "1"
        if not (text.isdecimal() and len(text) < 12 and 1 <= int(text) <= _LAST_PAGE):
            raise InputError(f"there is no page {text}: pages count from 1")
        return int(text)

    @cached_property
    def versions(self) -> Versions:
        try:
            return Versions(Store(self.site.location))
        except InputError as error:
            raise NotFoundError(str(error)) from error

    @cached_property
    def manifest(self) -> Manifest:
        return self.versions.store.at(self.at)

    @property
    def prefixes(self) -> dict[str, str]:
        return self.manifest.known_prefixes

    def snapshot(self) -> Snapshot:
        return Snapshot(self.versions.store, self.manifest, memory=self.site.pool.limits.memory)

    def held_names(self) -> Future[Names]:
        return held_names(self.versions.store, self.manifest, self.site.pool.limits.memory)

    def show(self, template: str, status: int = 200, **values: object) -> Response:
        return html(self.site, template, status, {"at": self.at, "asked": self, **values})


def page(show: Callable[[Visit], Response]) -> Answer:
    async def answer(request: Request, site: Site) -> Response:
        try:
            return await to_thread.run_sync(show, Visit(request, site), limiter=_pages_at_once)
        except (ThenceError, OSError) as error:
            status = 400 if isinstance(error, InputError) else 503
            status = 404 if isinstance(error, NotFoundError) else status
            return notice(site, "Nothing to show", str(error), status)

    return answer


def notice(site: Site, heading: str, text: str, status: int) -> Response:
    return html(site, "notice_page.html", status, {"at": None, "heading": heading, "text": text})


def html(site: Site, template: str, status: int, values: Mapping[str, object]) -> Response:
    policy = POLICY
    if site.script:
        digest = b64encode(sha256(site.script.encode()).digest()).decode()
        policy += f"; script-src 'sha256-{digest}'"
    content = render(
        template, site=site, store=site.name, links=site.links, policy=policy, **values
    )
    headers = {**HEADERS, "Content-Security-Policy": f"{policy}; frame-ancestors 'self'"}
    return HTMLResponse(content, status, headers)
