"""The command that puts a store on the web."""

import gc
import sys
from typing import Any

from click import IntRange, command

import thence
from thence._cli import parameters as shared
from thence._cli.parameters import option
from thence._cli.terminal import show
from thence._server.limits import Limits


@command()
@shared.store
@option("--host", default="127.0.0.1", metavar="H", help="Any but loopback needs THENCE_TOKEN.")
@option("--port", default=8000, metavar="N", help="0 takes any that is free.")
@option(
    "--timeout",
    type=float,
    default=Limits.timeout,
    metavar="SECONDS",
    help="Stop a query after this long.",
)
@option("--memory", default=Limits.memory, metavar="SIZE", help="Stop a query that needs more.")
@option("--max-result", default=Limits.max_result, metavar="SIZE", help="Refuse a larger answer.")
@option(
    "--workers",
    type=IntRange(min=1),
    metavar="N",
    help="Queries that run at once.  [default: one a core, from 4 to 8]",
)
def serve(store: str, **options: Any) -> None:
    """Show a store's pages at /, and answer the SPARQL 1.1 protocol at /sparql.

    With THENCE_TOKEN set, a client must give it: as a bearer token, or as a password.
    """

    def announce(address: str) -> None:
        show(f"Serving {store} at {address} and {address}sparql")
        sys.stdout.flush()

    gc.set_threshold(10_000)  # Other commands end too soon for garbage to matter.
    thence.serve(store, ready=announce, **options)
