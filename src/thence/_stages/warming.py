"""Start Java while a first run imports and reads, if its axioms look as if they need HermiT."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from thence._sources.protocol import Input
from thence._stages.run import Run

_LONG_READ_BYTES = 16 << 20
_HEAD_BYTES = 4 << 10
_ONTOLOGY_BYTES = 1 << 20
_BEYOND_EL = re.compile(rb"nionOf|omplementOf|llValuesFrom|asValue|neOf|ardinality")


def warm_up_classifier(run: Run, inputs: Sequence[Input]) -> None:
    """A wrong guess costs only time."""
    mode = run.options.classifier_mode
    has_time = "duckdb" not in sys.modules or sum(each.size for each in inputs) > _LONG_READ_BYTES
    if run.base.version or not has_time or run.is_handed_over or mode == "never":
        return
    if mode == "always" or any(_looks_beyond_el(each.location) for each in inputs):
        run.hermit.warm_up()


def _looks_beyond_el(location: str) -> bool:
    try:
        with Path(location).open("rb") as file:
            head = file.read(_HEAD_BYTES)
            return b"/owl#" in head and bool(_BEYOND_EL.search(head + file.read(_ONTOLOGY_BYTES)))
    except OSError:
        return False
