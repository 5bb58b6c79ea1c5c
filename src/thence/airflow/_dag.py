"""The pipeline as a DAG of its own, or as a group of tasks in the user's DAG."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from airflow.sdk import DAG, Asset, AssetAlias, Param, TaskGroup, XComArg
from airflow.sdk.definitions.taskgroup import MappedTaskGroup

from thence._api.inputs import Location
from thence.airflow import _job
from thence.airflow._graph import RETRIES, add_tasks
from thence.airflow._lineage import asset_of, inlets
from thence.airflow._settings import (
    DEFAULT_SPARK_CONNECTION,
    Callback,
    Settings,
    check_options,
    is_template,
    listed_inputs,
    plain,
)
from thence.errors import InputError

_Source: TypeAlias = Location | Asset


def store_asset(store: Location) -> Asset:
    """The asset that is updated whenever a DAG changes the facts in this store."""
    return asset_of(os.fspath(store))


def table_asset(output: Location) -> Asset:
    """The asset that is updated whenever a DAG changes the rows of a query's table."""
    return asset_of(os.fspath(output))


def reasoning_dag(
    dag_id: str,
    *,
    inputs: _Source | Iterable[_Source] | None = None,
    store: Location | None = None,
    engine: str = "spark",
    options: Mapping[str, Any] | None = None,
    unrolled_rounds: int = 6,
    python: Location | None = None,
    spark_conn_id: str | None = DEFAULT_SPARK_CONNECTION,
    spark_conf: Mapping[str, str] | None = None,
    spark_job: Location = _job.__file__,
    convert: Mapping[str, Any] | None = None,
    cassandra_conn_id: str | None = None,
    on_findings: Callback | None = None,
    mapping: Location | Sequence[Location] | None = None,
    database_conn_id: str | Mapping[str, str] | None = None,
    queries: Mapping[str, Mapping[str, Location]] | None = None,
    **dag_arguments: Any,
) -> DAG:
    """A DAG that makes `store` hold exactly `inputs` and what follows from them.

    What is left out of `inputs` and `store` must be given as params when the DAG is triggered.
    `options` are those of `thence.reason`, and `convert` those of `thence.convert`. Each of
    `queries` is like `{"query": file, "output": table}`. Any other argument, such as `schedule`,
    goes to Airflow's `DAG`.
    """
    check_options(engine, options or {})
    settings = Settings.among(locals())
    if inputs is None and mapping is not None:
        inputs = ()
    if dag_arguments.get("schedule") is not None and (inputs is None or store is None):
        raise InputError(f"{dag_id} has a schedule, so it needs both inputs and a store")
    sources = None if inputs is None else listed_inputs(inputs, mapping)
    dag_arguments = {
        "catchup": False,
        "max_active_runs": 1,  # A second run would only wait for its turn on the store.
        "tags": ["thence"],
        **dag_arguments,
        "default_args": {**RETRIES, **dag_arguments.get("default_args", {})},
        "params": {**dag_arguments.get("params", {}), **_params(sources, store, engine)},
    }
    with DAG(dag_id, **dag_arguments) as dag:
        add_tasks(
            dag.task_group,
            settings,
            AssetAlias(f"{dag_id}.store") if store is None else store_asset(store),
            inputs=None,
            store=None,
            engine=None,
            options=plain(options or {}),
            inlets=inlets(sources or (), dag),
        )
    return dag


def reasoning_group(
    group_id: str,
    *,
    inputs: _Source | XComArg | Iterable[_Source | XComArg] = (),
    store: Location | XComArg,
    engine: str | XComArg = "spark",
    options: Mapping[str, Any] | XComArg | None = None,
    unrolled_rounds: int = 6,
    python: Location | XComArg | None = None,
    spark_conn_id: str | XComArg | None = DEFAULT_SPARK_CONNECTION,
    spark_conf: Mapping[str, str] | XComArg | None = None,
    spark_job: Location = _job.__file__,
    convert: Mapping[str, Any] | None = None,
    cassandra_conn_id: str | XComArg | None = None,
    on_findings: Callback | None = None,
    mapping: Location | Sequence[Location] | XComArg | None = None,
    database_conn_id: str | Mapping[str, str] | XComArg | None = None,
    queries: Mapping[str, Mapping[str, Location]] | None = None,
    **group_arguments: Any,
) -> TaskGroup:
    """The tasks of `reasoning_dag`, as a group in the DAG that is being defined.

    A value may be a template, or an upstream task's output. Any other argument, such as
    `default_args`, goes to Airflow's `TaskGroup`.
    """
    options = {} if options is None else plain(options)
    check_options(engine, options)
    settings = Settings.among(locals())
    sources, location = listed_inputs(inputs, mapping), plain(store)
    group = TaskGroup(group_id, **group_arguments)
    _check_unmapped(group)
    inherited = {**group.dag.default_args, **group.default_args}
    group.default_args |= {name: value for name, value in RETRIES.items() if name not in inherited}
    alias = f"{group.dag.dag_id}.{group.group_id}.store"
    add_tasks(
        group,
        settings,
        AssetAlias(alias) if is_template(location) else asset_of(location),
        inputs=[_location(each) for each in sources],
        store=location,
        engine=engine,
        options=options,
        inlets=inlets(sources, group.dag),
    )
    return group


def _check_unmapped(group: TaskGroup) -> None:
    parent = group.parent_group
    while parent:
        if isinstance(parent, MappedTaskGroup):
            raise InputError(f"{group.group_id} cannot be mapped: make a group for each store")
        parent = parent.parent_group


def _params(inputs: list[Any] | None, store: Location | None, engine: str) -> dict[str, Param]:
    given_inputs: dict[str, Any] = {}
    given_store: dict[str, Any] = {}
    if inputs is not None:
        given_inputs = {"default": [_location(each) for each in inputs]}
    if store is not None:  # It is fixed, because the DAG's asset stands for it.
        given_store = {"default": os.fspath(store), "enum": [os.fspath(store)]}
    return {
        "inputs": Param(
            description="Files, folders or globs: ontology, rules and data.",
            type="array",
            items={"type": "string", "minLength": 1},
            minItems=int(inputs != []),
            **given_inputs,
        ),
        "store": Param(
            description="The store's folder. It will hold these inputs and what follows from them.",
            type="string",
            minLength=1,
            **given_store,
        ),
        "engine": Param(engine, description="What runs the SQL.", enum=["spark", "duckdb", "auto"]),
    }


def _location(source: Any) -> Any:
    return source.uri if isinstance(source, Asset) else source
