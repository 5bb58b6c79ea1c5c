"""Thence: OWL 2 RL and SWRL reasoning as a scheduled, incremental, auditable pipeline.

The public API is what `__all__` lists here, in `thence.errors` and in `thence.airflow`. Every
module and name that begins with an underscore is private, and may change in any release.
"""

from thence._api.auditing import diff, explain, history
from thence._api.publishing import publish
from thence._api.reading import export, graph, query
from thence._api.reasoning import Result, convert, entails, plan, reason
from thence._api.serving import serve
from thence._api.syncing import sync_reasoner
from thence._api.validating import explain_violations, validate
from thence._api.verifying import verify
from thence._builtins import register_builtin
from thence._sparql.saved import SavedTable
from thence._version import __version__ as __version__
from thence.errors import (
    ConflictError,
    DamageError,
    InconsistentError,
    InputError,
    LimitError,
    NotFoundError,
    ServiceError,
    ThenceError,
)

__all__ = [
    "ConflictError",
    "DamageError",
    "InconsistentError",
    "InputError",
    "LimitError",
    "NotFoundError",
    "Result",
    "SavedTable",
    "ServiceError",
    "ThenceError",
    "convert",
    "diff",
    "entails",
    "explain",
    "explain_violations",
    "export",
    "graph",
    "history",
    "plan",
    "publish",
    "query",
    "reason",
    "register_builtin",
    "serve",
    "sync_reasoner",
    "validate",
    "verify",
]
