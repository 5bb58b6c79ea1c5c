"""The verbs that start from input files."""

from __future__ import annotations

import getpass
import os
import shutil
import socket
import weakref
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import TYPE_CHECKING, Any, Literal, cast

from thence._api.inputs import Input, Inputs, Location, as_files, is_graph, listed
from thence._stages.options import Options
from thence._stages.pipeline import run_pipeline
from thence._stages.run import Run
from thence._store.record import Record
from thence._store.store import Store

if TYPE_CHECKING:
    from rdflib import Graph

    from thence._convert import Conversion


class _TemporaryStore:
    """Deleted with the last result or graph that refers to it."""

    def __init__(self) -> None:
        self.location = mkdtemp(prefix="thence-")
        weakref.finalize(self, shutil.rmtree, self.location, ignore_errors=True)


class Result:
    """What `reason` did. Only `reason` makes one."""

    def __init__(self, record: Record, store: str, owner: object) -> None:
        self.record = cast(dict[str, Any], record)
        """The run's record, as `thence reason --json` prints it."""
        self.store = store
        """Where the store is. A temporary one lasts as long as this result or its graph."""
        self._owner = owner

    @property
    def version(self) -> int:
        return int(self.record["version"])

    @cached_property
    def graph(self) -> Graph:
        """The asserted and inferred triples of this version, as a read-only rdflib graph."""
        from thence._api.reading import open_dataset
        from thence._sparql.graph import graph_view

        return graph_view(open_dataset(self.store, self.version), keep_alive=self._owner)

    def __repr__(self) -> str:
        counts = "{asserted:,} asserted, {inferred:,} inferred".format(**self.record)
        return f"<Result: version {self.version}, {counts}>"


def reason(
    inputs: Inputs = (),
    store: Location | None = None,
    *,
    output: Location | None = None,
    **options: Any,
) -> Result:
    """Make a store hold exactly these inputs and what follows from them.

    Without `store` a temporary one is used. `output` also exports the result to a file. The options
    are those of `thence reason`, with underscores for hyphens.
    """
    chosen, sources = Options(**options), listed(inputs)
    target = None if output is None else os.fspath(output)
    if target is not None:
        from thence._formats.writing import check_output

        check_output(target)
    owner = _TemporaryStore() if store is None else None
    location = owner.location if owner else os.fspath(store or "")
    folder = Store(location, create=True).folder if any(map(is_graph, sources)) else None
    with as_files(sources, folder) as files:
        run = Run.start(
            location, files, chosen, by=current_user(), excluded=[target] if target else []
        )
        # Writing first means that a run which cannot write its output commits nothing.
        record = run_pipeline(run, (lambda run: _export(run, target)) if target else None)
    return Result(record, run.folder.location, owner)


def entails(inputs: Inputs, conclusion: Input, **options: Any) -> bool:
    """Whether every triple of the conclusion follows, its blank nodes standing for anything."""
    from thence._entailment import entails as decide

    with as_files([conclusion, *listed(inputs)]) as (claims, *premises):
        return decide(premises, claims, Options(**options))


def plan(
    inputs: Inputs,
    *,
    output: Location | None = None,
    show: Literal["rules", "strata", "algebra", "sql"] = "sql",
    **options: Any,
) -> dict[str, str]:
    """The SQL that reasoning over these inputs would run: a text for each statement, by file name.

    `output` is a folder to write them to, in place of an earlier plan there. `show` picks an
    earlier stage of the compiler.
    """
    from thence._stages.preview import preview, write_preview

    with TemporaryDirectory(prefix="thence-") as store, as_files(listed(inputs)) as files:
        texts = preview(store, files, Options(**options), show)
    if output is not None:
        write_preview(texts, Path(output))
    return texts


def convert(
    inputs: Inputs,
    *,
    to: Literal["spin", "shacl"],
    output: Location,
    versions: Literal["all", "one", "flat"] = "all",
    reorder: bool = True,
    skip_unconvertible: bool = False,
) -> Conversion:
    """Write the inputs together with their SWRL rules as SPIN or SHACL rules."""
    from thence._convert import convert as convert_files

    with as_files(listed(inputs)) as files:
        return convert_files(
            files,
            to=to,
            output=os.fspath(output),
            versions=versions,
            reorder=reorder,
            skip_unconvertible=skip_unconvertible,
        )


def _export(run: Run, output: str) -> int:
    from thence._sparql.dataset import Dataset
    from thence._sparql.exporting import write_dataset
    from thence._store.snapshot import Snapshot

    with Snapshot(run.store, run.manifest, memory=run.options.memory) as snapshot:
        return write_dataset(Dataset.of(snapshot), output)


def current_user() -> dict[str, str]:
    by = {"host": socket.gethostname()}
    with suppress(KeyError, OSError):  # A container's user may have no name.
        by["user"] = getpass.getuser()
    return by
