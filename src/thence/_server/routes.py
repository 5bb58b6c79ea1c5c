"""Every route, by its path below a store's address."""

from thence._server import diff_page, protocol, query_page, run_pages, thing_pages
from thence._server.visits import Answer, page

ROUTES: tuple[tuple[str, Answer, list[str]], ...] = (
    ("", page(run_pages.runs), ["GET"]),
    ("/runs/{run}", page(run_pages.run), ["GET"]),
    ("/explain", page(run_pages.explanation), ["GET"]),
    ("/search", page(thing_pages.search), ["GET"]),
    ("/thing", page(thing_pages.thing), ["GET"]),
    ("/diff", page(diff_page.differences), ["GET"]),
    ("/query", query_page.query, ["GET"]),
    ("/sparql", protocol.endpoint, ["GET", "POST", "PUT", "PATCH", "DELETE"]),
)
