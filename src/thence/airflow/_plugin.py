"""The Airflow plugin: a page of Thence's runs. Every Airflow process imports this module."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from airflow.configuration import conf
from airflow.plugins_manager import AirflowPlugin

PREFIX = "/thence"


def base_path() -> str:
    """Where Airflow is below its host, with no last slash."""
    return urlsplit(conf.get("api", "base_url", fallback="") or "").path.rstrip("/")


async def _pages(scope: Any, receive: Callable[..., Any], send: Callable[..., Any]) -> None:
    """Only an API server that is asked for a page pays for importing Thence's engine."""
    try:
        from thence.airflow._plugin_pages import app
    except ModuleNotFoundError as error:
        from starlette.responses import PlainTextResponse

        advice = (
            f"Airflow's environment lacks {error.name}: run `thence serve` where Thence runs.\n"
        )
        await PlainTextResponse(advice, 503)(scope, receive, send)
    else:
        await app(scope, receive, send)


class ThencePlugin(AirflowPlugin):
    name = "thence"

    def __init__(self) -> None:
        super().__init__()
        self.fastapi_apps = [{"name": "Thence", "app": _pages, "url_prefix": PREFIX}]
        self.external_views = [
            {
                "name": "Thence",
                "href": f"{base_path()}{PREFIX}/",
                "destination": "nav",
                "url_route": "thence",
            }
        ]
