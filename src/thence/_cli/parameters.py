"""The arguments and options that several commands share."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any, TypeVar, get_args

import click
from click import Choice

from thence._stages.options import Options

Command = TypeVar("Command", bound=Callable[..., None])

option = partial(click.option, show_default=True)
flag = partial(click.option, is_flag=True)


def argument(name: str, *, help: str, **details: Any) -> Callable[[Command], Command]:
    """Click shows an argument's help from 8.5 on, and refuses it before."""
    if hasattr(click.Command, "format_arguments"):
        details["help"] = help
    return click.argument(name, **details)


def setting(name: str, **details: Any) -> Callable[[Command], Command]:
    """The option for a field of `Options`, which has its default and its choices."""
    field = name.removeprefix("--").replace("-", "_")
    choices = [each for each in get_args(Options.__annotations__[field]) if isinstance(each, str)]
    if choices:
        details["type"] = Choice(choices)
    return option(name, default=getattr(Options, field), **details)


def together(*parameters: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: reduce(lambda inner, add: add(inner), reversed(parameters), command)


def _inputs_or_mapping(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
    if not (value or context.params.get("mapping") or context.resilient_parsing):
        raise click.MissingParameter(ctx=context, param=parameter)
    return value


inputs = argument(
    "inputs",
    nargs=-1,
    required=True,
    metavar="INPUT...",
    help="Files, folders or globs of ontology, rules and data.",
)
mapped_inputs = together(
    argument(
        "inputs",
        nargs=-1,
        metavar="INPUT...",
        callback=_inputs_or_mapping,
        help="Files, folders or globs of ontology, rules and data. Optional with a mapping.",
    ),
    option(
        "--mapping",
        multiple=True,
        is_eager=True,
        metavar="FILE",
        help="Read tables through this R2RML, RML or YARRRML file. Repeat it for more.",
    ),
    option(
        "--database",
        multiple=True,
        metavar="[NAME=]URL",
        help="A mapping's PostgreSQL, SQLite or DuckDB database. Repeat it for more.",
    ),
    option("--base", metavar="IRI", help="What a mapping's relative IRIs start with."),
)
store = option("--store", required=True, metavar="DIR", help="The store.")
at = option(
    "--at",
    metavar="VERSION",
    help="A version, or a time such as 2026-03-01T09:30Z (UTC by default).",
)
as_json = flag("--json", "as_json", help="Print JSON.")
compact = flag("--compact", help="State inferences of one name in each sameAs group, not of all.")
only = partial(option, "--only", type=Choice(["asserted", "inferred"]))
output = partial(option, "--output", "-o", metavar="FILE")

engine = option(
    "--engine", type=Choice(["duckdb", "spark"]), default=Options.engine, help="What runs the SQL."
)
chosen_engine = together(
    setting("--engine", help="What runs the SQL; auto chooses by the size of what has changed."),
    setting("--spark-above", metavar="SIZE", help="The size from which auto takes Spark."),
)
memory = setting(
    "--memory", metavar="SIZE", help="The engine's memory, such as 4GB; it spills past that."
)
planning = together(
    setting("--profile", help="The built-in rules to apply; none runs only your own."),
    setting(
        "--classifier",
        help="auto uses HermiT only beyond OWL 2 EL; always and never are as they say.",
    ),
    setting(
        "--classifier-timeout",
        type=float,
        metavar="SECONDS",
        help="Go on without the classifier after this long.",
    ),
    setting("--now", metavar="TIME", help="What NOW() gives.  [default: the run's start]"),
    flag("--strict", help="Fail if an axiom or rule cannot be used in full."),
    flag("--skip-invalid-rules", help="Record unsafe and unknown rules, and go on."),
    flag("--skip-bad-lines", help="Set aside bad lines of line-based files, and go on."),
    flag("--allow-network", help="Let inputs fetch imports and JSON-LD contexts."),
    flag("--allow-local-files", help="Let inputs name files outside their own folders."),
)
limits = together(
    setting(
        "--max-rounds",
        type=int,
        metavar="N",
        help="Stop with an error after this many rounds.  "
        "[default: only a rule that makes new terms and gets nowhere is stopped]",
    ),
    setting(
        "--max-facts",
        type=int,
        metavar="N",
        help="Stop with an error past this many derived facts.  "
        "[default: 25 million, or 25 per asserted triple]",
    ),
)
