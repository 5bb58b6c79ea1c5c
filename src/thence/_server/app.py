"""`thence serve`: one store's routes, on uvicorn."""

import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial

from thence._audit.report import store_name
from thence._server.limits import LONGEST_REQUEST, Limits
from thence._store.store import Store
from thence.errors import InputError, ServiceError

try:
    import uvicorn
    from starlette.applications import Starlette
    from starlette.middleware import Middleware
    from starlette.routing import Route

    from thence._server.guard import Guard, is_loopback
    from thence._server.pool import Pool
    from thence._server.routes import ROUTES
    from thence._server.site import Site
except ModuleNotFoundError as error:
    if error.name not in ("anyio", "psutil", "starlette", "uvicorn"):
        raise
    raise InputError("the server needs its extra: install 'thence[serve]'") from None

_SECONDS_TO_FINISH = 2


def application(store: str, token: str | None, limits: Limits) -> Starlette:
    location = Store(store).folder.location
    site = Site(store_name(location), location, Pool(limits))

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        yield
        site.pool.close()

    return Starlette(
        routes=[
            Route(path or "/", partial(answer, site=site), methods=methods)
            for path, answer, methods in ROUTES
        ],
        middleware=[Middleware(Guard, token)],
        lifespan=lifespan,
    )


def serve(
    store: str,
    host: str,
    port: int,
    token: str | None,
    limits: Limits,
    ready: Callable[[str], object] | None,
) -> None:
    if token is None and not is_loopback(host):
        raise InputError(
            f"other machines can reach {host or 'every address'}, so the server needs a token: "
            "set THENCE_TOKEN"
        )
    configuration = uvicorn.Config(
        application(store, token, limits),
        log_level="warning",
        # h11 bounds a request's head. Below this bound, the endpoint refuses with a message.
        http="h11",
        h11_max_incomplete_event_size=4 * LONGEST_REQUEST,
        ws="none",
        server_header=False,
        timeout_graceful_shutdown=_SECONDS_TO_FINISH,
    )
    with _listening(host, port) as listener:
        if ready:
            name = f"[{host}]" if ":" in host else host
            ready(f"http://{name}:{listener.getsockname()[1]}/")
        uvicorn.Server(configuration).run([listener])


def _listening(host: str, port: int) -> socket.socket:
    if not 0 <= port < 2**16:
        raise InputError(f"{port} is no port: give 1 to 65535, or 0 for any that is free")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise ServiceError(f"cannot listen on {host}, port {port}: {error.strerror}") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
