"""What differs between the releases of Airflow that Thence supports, and all use of its insides."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = [
    "AirflowException",
    "AirflowFailException",
    "AirflowNotFoundException",
    "AirflowRescheduleException",
    "AirflowSkipException",
    "SkipMixin",
    "Stats",
    "conf",
]

if TYPE_CHECKING or hasattr(import_module("airflow.sdk"), "SkipMixin"):
    from airflow.sdk import SkipMixin
    from airflow.sdk.configuration import conf
    from airflow.sdk.exceptions import (
        AirflowException,
        AirflowFailException,
        AirflowNotFoundException,
        AirflowRescheduleException,
        AirflowSkipException,
    )
    from airflow.sdk.observability.stats import Stats
else:  # Airflow 3.1
    from airflow.configuration import conf
    from airflow.exceptions import (
        AirflowException,
        AirflowFailException,
        AirflowNotFoundException,
        AirflowRescheduleException,
        AirflowSkipException,
    )
    from airflow.stats import Stats

    try:
        from airflow.providers.standard.utils.skipmixin import SkipMixin
    except ImportError:
        from airflow.providers.common.compat.sdk import SkipMixin


def has_scheduler() -> bool:
    """False under `airflow dags test`."""
    from airflow.sdk.execution_time.supervisor import InProcessSupervisorComms

    return not isinstance(_supervisor(), InProcessSupervisorComms)


def lookup_failure(conn_id: str) -> str | None:
    """What failed when asked for a connection. Airflow reports a failure as "not found"."""
    from airflow.sdk.exceptions import ErrorType
    from airflow.sdk.execution_time.comms import GetConnection
    from airflow.sdk.execution_time.supervisor import ensure_secrets_backend_loaded

    # Only the kind of an error is told: its text may hold a secret.
    for backend in ensure_secrets_backend_loaded():
        try:
            if backend.get_connection(conn_id=conn_id):
                return f"the secrets backend {type(backend).__name__} did not answer at first"
        except Exception as error:
            return f"the secrets backend {type(backend).__name__} raised {type(error).__name__}"
    try:
        answer = _supervisor().send(GetConnection(conn_id=conn_id))
    except Exception as error:
        answer = getattr(error, "error", None)
    is_absent = getattr(answer, "error", None) == ErrorType.CONNECTION_NOT_FOUND
    return None if is_absent else "the API server did not answer"


def _supervisor() -> Any:
    from airflow.sdk.execution_time import task_runner

    return getattr(task_runner, "SUPERVISOR_COMMS", None)
