"""The page that runs a query. It needs no script: the server fills in the table."""

from functools import partial

from starlette.requests import Request
from starlette.responses import Response

from thence._server.jobs import Job, Rows
from thence._server.negotiation import GRAPHS, TABLES
from thence._server.protocol import departure, status_of
from thence._server.site import Site
from thence._server.visits import Visit
from thence._terms.vocabulary import STANDARD_PREFIXES
from thence.errors import ThenceError

_EXAMPLE = """SELECT ?class (COUNT(?thing) AS ?members)
WHERE { ?thing a ?class }
GROUP BY ?class
ORDER BY DESC(?members)"""


async def query(request: Request, site: Site) -> Response:
    visit = Visit(request, site)
    show = partial(visit.show, "query_page.html", text=visit["query"] or _EXAMPLE)
    if not visit["query"]:
        return show(rows=None, problem=None)
    job = Job(site.location, visit.at, visit["query"], accept=None)
    try:
        rows = await site.pool.answer(job, partial(departure, request))
    except ThenceError as error:
        return show(status_of(error), rows=None, problem=str(error))
    assert isinstance(rows, Rows)
    return show(
        rows=rows,
        problem=None,
        prefixes={**STANDARD_PREFIXES, **rows.prefixes},
        formats=GRAPHS if rows.form in ("CONSTRUCT", "DESCRIBE") else TABLES,
    )
