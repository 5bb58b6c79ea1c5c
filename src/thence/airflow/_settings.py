"""The arguments that `reasoning_dag` and `reasoning_group` share, and their checks."""

import os
import re
from ast import literal_eval
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any, Self, get_args, get_type_hints

from airflow.sdk import Asset, Context, XComArg

from thence._formats.locations import absolute
from thence._formats.syntaxes import extension_of
from thence._stages.options import Options
from thence.errors import InputError

DEFAULT_SPARK_CONNECTION = "spark_default"

Callback = Callable[[Context], object]

_CONVERSION = ("to", "output", "versions", "reorder", "skip_unconvertible")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What every task is given. A task renders the templates in a setting when it uses it.

    None is a template field, so none reaches Airflow's database: `spark_conf` may hold secrets.
    """

    unrolled_rounds: int
    python: Any
    spark_conn_id: Any
    spark_conf: Any
    spark_job: Any
    convert: Mapping[str, Any] | None
    cassandra_conn_id: Any
    on_findings: Callback | None
    mapping: Any
    database_conn_id: Any
    queries: Mapping[str, Mapping[str, Any]]

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        given = {each.name: arguments[each.name] for each in fields(cls)}
        given["queries"] = given["queries"] or {}
        return cls(**given)

    def __post_init__(self) -> None:
        if self.unrolled_rounds < 0:
            raise InputError(f"unrolled_rounds is {self.unrolled_rounds}, and cannot be below 0")
        if self.convert is not None:
            _check_names("convert", self.convert, _CONVERSION)
            if not {"to", "output"} <= self.convert.keys():
                raise InputError('convert needs "to" (spin or shacl) and "output" (a file)')
        if self.on_findings is not None and not callable(self.on_findings):
            raise InputError("on_findings is a function of the task's context, or a notifier")
        if self.database_conn_id is not None and self.mapping is None:
            raise InputError("database_conn_id is read only through a mapping: name one")
        for name, named in self.queries.items():
            _check_query(name, named)
        outputs = {absolute(plain(each["output"])) for each in self.queries.values()}
        if len(outputs) < len(self.queries):
            raise InputError("two queries have the same output")


def is_template(value: object) -> bool:
    """Whether a value is known only when the DAG runs."""
    return isinstance(value, XComArg) or (
        isinstance(value, str) and ("{{" in value or "{%" in value)
    )


def plain(value: Any) -> Any:
    """With paths as text, and containers of the kinds that Airflow renders."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {name: plain(each) for name, each in value.items()}
    return [plain(each) for each in value] if isinstance(value, list | tuple) else value


def listed_inputs(inputs: Any, mapping: Any) -> list[Any]:
    is_one = isinstance(inputs, str | os.PathLike | Asset | XComArg)
    if not (listed := [inputs] if is_one else list(inputs)) and mapping is None:
        raise InputError("inputs is empty: give at least one file, folder or glob")
    return [each if isinstance(each, Asset) else plain(each) for each in listed]


def check_options(engine: Any, options: Any) -> None:
    """Check what can be checked when the DAG's file is parsed."""
    given = {} if is_template(options) else options
    _check_option_names(given)
    given = {**given, "engine": engine}
    Options(**{name: value for name, value in given.items() if not is_template(value)})


def rendered_options(engine: Any, options: Any, context: Context) -> Options:
    options = _parsed(options)
    _check_option_names(options)
    kinds = get_type_hints(Options)
    chosen = {name: _typed(name, value, kinds[name]) for name, value in options.items()}
    dag_run = context["dag_run"]
    chosen["now"] = chosen.get("now") or dag_run.logical_date or dag_run.run_after
    return Options(**chosen, engine=engine)


def rendered_locations(argument: str, value: Any) -> list[str]:
    """A template or an upstream task may give one location, or lists of them."""
    value = _parsed(value) if isinstance(value, str) and value.startswith("[") else value
    if isinstance(value, str | os.PathLike) and os.fspath(value):
        return [absolute(os.fspath(value))]
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{argument} came to {value!r}, which is not a location")
    return [location for each in value for location in rendered_locations(argument, each)]


def _typed(name: str, value: Any, kind: Any) -> Any:
    """Templates give text, whatever the option's type."""
    kinds = get_args(kind) or (kind,)
    if not isinstance(value, str):
        return value
    if type(None) in kinds and value in ("", "None"):
        return None
    if bool in kinds and value.lower() in ("true", "false"):
        return value.lower() == "true"
    for number in {int, float} & set(kinds):
        with suppress(ValueError):
            return number(value)
    if {bool, int, float} & set(kinds):
        wanted = "true or false" if bool in kinds else "a number"
        raise InputError(f"{name} came to {value!r}: give {wanted}")
    return value


def _parsed(value: Any) -> Any:
    """A list or a mapping that a template has printed."""
    if isinstance(value, str):
        with suppress(ValueError, SyntaxError):
            return literal_eval(value)
    return value


def _check_query(name: str, named: Any) -> None:
    if not re.fullmatch(r"[\w-]+", name, re.ASCII):
        raise InputError(f"the query {name!r} names a task: use letters, digits, _ and -")
    if not isinstance(named, Mapping) or named.keys() != {"query", "output"}:
        raise InputError(
            f'the query {name} needs "query" (a file or a text) and "output" (a table)'
        )
    if is_template(output := plain(named["output"])):
        raise InputError(f"the output of {name} cannot be a template, since an asset stands for it")
    if extension_of(output.rstrip("/")) not in (".parquet", ".delta", ".csv"):
        raise InputError(f"{output}: a result table's extension is .parquet, .delta or .csv")


def _check_option_names(options: Any) -> None:
    if not isinstance(options, Mapping):
        raise InputError(f"options is a mapping of names to values, not {type(options).__name__}")
    if "database" in options:  # Options are rendered, and a URL may hold a password.
        raise InputError("options cannot have 'database': name a connection in database_conn_id")
    _check_names("options", options, [f.name for f in fields(Options) if f.name != "engine"])


def _check_names(argument: str, given: Iterable[str], known: Iterable[str]) -> None:
    if unknown := sorted(set(given) - set(known)):
        raise InputError(f"{argument} cannot have {unknown[0]!r}: choose from {', '.join(known)}")
