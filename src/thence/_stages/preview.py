"""Run the stages as far as the plan, in order to show it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

from thence._compiler.readable import Stage, readable_plan
from thence._stages.classify import classify
from thence._stages.context import load_plan
from thence._stages.ingest import ingest
from thence._stages.options import Options
from thence._stages.plan import plan
from thence._stages.run import Run
from thence.errors import InputError

_PLAN_FILE = re.compile(r"\d{3,}-[\w-]*\.(sql|txt)")


def preview(store: str, inputs: Sequence[str], options: Options, show: Stage) -> dict[str, str]:
    if show not in get_args(Stage):
        raise InputError(f"show is {show!r}: choose from {', '.join(get_args(Stage))}")
    # A plan is the same whichever engine makes it, so showing Spark's needs no Spark.
    with Run.start(store, inputs, replace(options, engine="duckdb"), by={}) as run:
        run.state.is_preview = True
        ingest(run)
        classify(run)
        plan(run)
        planned = load_plan(run, run.manifest.plan, None)
        dialect = "duckdb" if options.engine == "auto" else options.engine
        return readable_plan(planned, dialect, run.manifest.prefixes, show)


def write_preview(texts: Mapping[str, str], folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file in folder.iterdir():
            if _PLAN_FILE.fullmatch(file.name) and file.read_bytes().startswith(b"-- Thence plan"):
                file.unlink()
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write the plan to {folder}: {error.strerror}") from error
