"""What Thence raises. Each error knows the exit status that the command line gives it."""

from typing import Any

__all__ = [
    "ConflictError",
    "DamageError",
    "InconsistentError",
    "InputError",
    "LimitError",
    "NotFoundError",
    "ServiceError",
    "ThenceError",
]


class ThenceError(Exception):
    """The base of every error that Thence raises on purpose."""

    exit_status = 4


class NotFoundError(ThenceError):
    """The answer is no: the store has never held the fact that was asked about."""

    exit_status = 1
    explanation: dict[str, Any] | None = None
    """From `explain`: what it would have returned, with what the fact lacks."""


class InputError(ThenceError):
    """A file, rule, query or option cannot be used as it is."""

    exit_status = 2


class InconsistentError(ThenceError):
    """The inputs contradict each other."""

    exit_status = 3


class LimitError(ThenceError):
    """A limit on rounds, facts, retractions or memory was reached."""


class ServiceError(ThenceError):
    """Spark, Cassandra, the classifier or the file system failed."""


class ConflictError(ServiceError):
    """Another run committed to the same store first."""


class DamageError(ThenceError):
    """A file of the store is missing, cut short or altered."""

    path = fault = ""

    @classmethod
    def of(cls, store: str, path: str, fault: str) -> "DamageError":
        error = cls(
            f"the store in {store} is damaged: {path} {fault}. `thence verify` lists all damage; "
            "`thence verify --repair` or `thence reason --full` repairs it"
        )
        error.path, error.fault = path, fault
        return error
