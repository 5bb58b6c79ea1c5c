"""The pages of runs, and of why a fact holds or does not. Each has the box that asks that."""

from typing import Any

from starlette.responses import Response

from thence._audit.explaining import explain_fact
from thence._audit.report import chain_view, run_view
from thence._audit.versions import find_run
from thence._server.visits import Visit
from thence.errors import InputError, NotFoundError, ThenceError

_RUNS_PER_PAGE = 50


def runs(visit: Visit) -> Response:
    records = visit.versions.store.records()[::-1]
    end = visit.page_number * _RUNS_PER_PAGE
    return visit.show(
        "store_page.html",
        records=records[end - _RUNS_PER_PAGE : end],
        chain=chain_view(visit.versions.store),
        page=visit.page_number,
        older=len(records) > end,
        **_answer(visit),
    )


def run(visit: Visit) -> Response:
    try:
        record = find_run(visit.versions.store, visit.path["run"])
    except InputError as error:
        raise NotFoundError(str(error)) from error
    if not visit["s"] and not visit.at:
        visit.fields["at"] = str(record["version"])
    return visit.show("run_page.html", run=run_view(visit.versions, record), **_answer(visit))


def explanation(visit: Visit) -> Response:
    answer = _answer(visit)
    return visit.show("explain_page.html", 400 if answer["problem"] else 200, **answer)


def _answer(visit: Visit) -> dict[str, Any]:
    answer: dict[str, Any] = {"explanation": None, "problem": None}
    if any(words := [visit[name] for name in "spo"]):
        store = visit.versions.store
        try:
            answer["explanation"] = explain_fact(store, words, visit.at, with_life=True)
        except ThenceError as error:
            answer["problem"] = str(error)
    return answer
