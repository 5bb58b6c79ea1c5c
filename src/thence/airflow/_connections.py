"""Airflow's connections. One that is missing is told from one that could not be looked up."""

from airflow.sdk import BaseHook, Connection

from thence.airflow._compat import AirflowNotFoundException, lookup_failure
from thence.errors import InputError, ServiceError


def find_connection(conn_id: str) -> Connection | None:
    try:
        return BaseHook.get_connection(conn_id)
    except AirflowNotFoundException:
        if failure := lookup_failure(conn_id):
            raise ServiceError(f"cannot look up the connection {conn_id!r}: {failure}") from None
        return None


def require_connection(conn_id: str, argument: str) -> Connection:
    if (connection := find_connection(conn_id)) is None:
        raise InputError(f"{argument} is {conn_id!r}, and Airflow has no such connection")
    return connection
