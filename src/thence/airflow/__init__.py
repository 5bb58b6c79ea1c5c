"""Thence in Airflow: the pipeline as a DAG or as a group of tasks, and its results as assets."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from thence.airflow._dag import reasoning_dag, reasoning_group, store_asset, table_asset

__all__ = ["reasoning_dag", "reasoning_group", "store_asset", "table_asset"]


def __getattr__(name: str) -> Any:
    # A Spark driver runs this package's steps, and may have no Airflow.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if find_spec("airflow") is None:
        raise ImportError("Thence's DAGs need Airflow: install 'thence[airflow]'")
    return getattr(import_module("thence.airflow._dag"), name)
