"""Airflow's connections as databases for a mapping."""

from collections.abc import Mapping
from urllib.parse import quote, urlencode

from thence._tables.databases import DatabaseUrl
from thence.airflow._connections import require_connection
from thence.errors import InputError

_OWN_EXTRAS = ("options", "connect_timeout", "target_session_attrs")


def databases_from_connections(conn_ids: str | Mapping[str, str] | None) -> dict[str, DatabaseUrl]:
    named = {"": conn_ids} if isinstance(conn_ids, str) else conn_ids or {}
    return {name: DatabaseUrl.parse(_url_of(conn_id)) for name, conn_id in named.items()}


def _url_of(conn_id: str) -> str:
    connection = require_connection(conn_id, "database_conn_id")
    kind, host = connection.conn_type, connection.host or ""
    if kind in ("sqlite", "duckdb") and host:
        return f"{kind}:///{host}"
    if kind not in ("postgres", "postgresql"):
        raise InputError(
            f"the connection {conn_id} is of type {kind}: a mapping reads postgres, or sqlite or "
            "duckdb with the file as the host"
        )
    user, password, name = (
        quote(each or "", safe="")
        for each in (connection.login, connection.password, connection.schema)
    )
    host = f"[{host}]" if ":" in host else quote(host, safe="")
    extra = connection.extra_dejson
    settings = {k: v for k, v in extra.items() if k.startswith("ssl") or k in _OWN_EXTRAS}
    query = urlencode(settings, quote_via=quote)
    return f"postgresql://{user}:{password}@{host}:{connection.port or 5432}/{name}?{query}"
