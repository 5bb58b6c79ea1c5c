"""Who may ask: with a token, whoever has it; without, whoever names this machine as the host."""

import re
from base64 import b64decode
from hmac import compare_digest
from ipaddress import ip_address

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from thence._server.protocol import refusal


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Guard:
    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app, self._token = app, token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        objection = self._objection(Headers(scope=scope)) if scope["type"] == "http" else None
        await (objection or self._app)(scope, receive, send)

    def _objection(self, headers: Headers) -> Response | None:
        if self._token is None:
            # A web page can point a name of its own at loopback, and so read what it answers.
            if is_loopback(re.sub(r":\d*$", "", headers.get("host", "")).strip("[]")):
                return None
            return refusal(403, "without a token, this server answers only as localhost")
        if compare_digest(_offered(headers.get("authorization", "")), self._token.encode()):
            return None
        response = refusal(401, "give the server's token: as a bearer token, or as a password")
        response.headers["WWW-Authenticate"] = 'Basic realm="Thence", charset="UTF-8"'
        return response


def _offered(authorization: str) -> bytes:
    scheme, _, value = authorization.partition(" ")
    if scheme.lower() == "bearer":
        return value.strip().encode("latin-1")
    try:
        return b64decode(value).partition(b":")[2] if scheme.lower() == "basic" else b""
    except ValueError:
        return b""
