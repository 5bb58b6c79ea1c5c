"""Thence's routes inside Airflow, each behind its DAG. A request names a store, never a path."""

from collections.abc import Awaitable, Callable
from typing import Annotated
from urllib.parse import quote

from airflow.api_fastapi.core_api.security import GetUserDep, requires_access_dag
from airflow.configuration import conf
from fastapi import Depends, FastAPI, HTTPException, Request, Response
from fastapi.responses import RedirectResponse

from thence._server.limits import Limits
from thence._server.pool import Pool
from thence._server.routes import ROUTES
from thence._server.site import Links, Site
from thence._server.visits import Answer, notice
from thence.airflow._plugin import PREFIX, base_path
from thence.airflow._plugin_stores import configured_stores

app = FastAPI(openapi_url=None)

# Airflow's switch between light and dark does not reach into a frame by itself.
_SCRIPT = """
const follow = () => {
  const theme = localStorage.getItem("theme");
  document.documentElement.style.colorScheme = ["light", "dark"].includes(theme) ? theme : "";
};
follow();
addEventListener("storage", follow);
"""
_pool = Pool(
    Limits(
        timeout=conf.getfloat("thence", "query_timeout", fallback=Limits.timeout),
        memory=conf.get("thence", "query_memory", fallback=Limits.memory),
        max_result=conf.get("thence", "query_max_result", fallback=Limits.max_result),
        workers=conf.getint("thence", "query_workers", fallback=2),
    )
)


def _readable_stores(request: Request, user: GetUserDep) -> dict[str, str]:
    """The locations of the stores that this user may read, by name. Airflow checks the login."""
    stores = configured_stores(conf.get("thence", "stores", fallback="") or "")
    readable = {}
    for name, (dag_id, location) in stores.items():
        try:
            requires_access_dag("GET", param_dag_id=dag_id)(request, user)
        except HTTPException:
            if name == request.path_params.get("name"):
                raise
        else:
            readable[name] = location
    return readable


Stores = Annotated[dict[str, str], Depends(_readable_stores)]


def _address(name: str) -> str:
    return f"{base_path()}{PREFIX}/{quote(name)}"


def _site(stores: dict[str, str], name: str = "") -> Site:
    links = Links(_address(name), airflow=base_path())
    addresses = {each: _address(each) for each in stores}
    return Site(name, stores.get(name, ""), _pool, links, addresses, _SCRIPT)


@app.get("/")
def _first_store(stores: Stores) -> Response:
    if stores:
        return RedirectResponse(_address(next(iter(stores))))
    advice = (
        "No store is configured for a DAG that you may read. List stores in Airflow's "
        "configuration, as [thence] stores = DAG_ID=STORE, DAG_ID=STORE."
    )
    return notice(_site(stores), "Thence", advice, 200)


def _behind_its_dag(answer: Answer) -> Callable[..., Awaitable[Response]]:
    async def route(name: str, request: Request, stores: Stores) -> Response:
        if name not in stores:
            text = f"no store called {name} is configured"
            return notice(_site(stores), "Nothing to show", text, 404)
        return await answer(request, _site(stores, name))

    return route


for _path, _answer, _methods in ROUTES:
    app.add_api_route(f"/{{name}}{_path}", _behind_its_dag(_answer), methods=_methods)
