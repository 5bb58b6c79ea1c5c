"""The verb that puts a store on the web."""

import os
from collections.abc import Callable

from thence._api.inputs import Location
from thence._server.limits import Limits


def serve(
    store: Location,
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    token: str | None = None,
    timeout: float = Limits.timeout,
    memory: str = Limits.memory,
    max_result: str = Limits.max_result,
    workers: int | None = None,
    ready: Callable[[str], object] | None = None,
) -> None:
    """Show a store's pages at `/`, and answer SPARQL at `/sparql`, until interrupted.

    Any host but loopback needs a token, which is `THENCE_TOKEN` unless it is given. `ready` is
    called with the server's address once it listens; with port 0, that has a free port.
    """
    from thence._server import app

    limits = Limits(timeout, memory, max_result, workers)
    token = token or os.environ.get("THENCE_TOKEN") or None
    app.serve(os.fspath(store), host, port, token, limits, ready)
