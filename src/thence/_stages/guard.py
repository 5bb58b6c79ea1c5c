"""Stop a run whose inputs look like a failed export, before it retracts what they held."""

from collections.abc import Sequence

from thence._stages.run import Run
from thence._store.manifest import COLUMNS, DataFile, Part
from thence._store.views import TYPE, ids
from thence._terms.ids import BLANKS, RESERVED
from thence._terms.vocabulary import SWRL
from thence.errors import LimitError

# One rule or class expression is dozens of triples, which would outweigh the data.
_IS_ENCODING = f"""
    s >= {BLANKS.start} AND CASE WHEN p = {TYPE} THEN o ELSE p END BETWEEN 1 AND {RESERVED.stop - 1}
    OR p = {TYPE} AND o = {ids(SWRL.Variable)}"""
_ADVICE = "check the inputs, or raise the limit"


def guard_retraction(run: Run, lost: Sequence[DataFile]) -> None:
    """`lost` holds the triples that the last version's inputs asserted, and none does now."""
    limit = 1 if run.options.max_retract is None else run.options.max_retract
    for emptied in _emptied_inputs(run):
        if limit < 1:
            raise LimitError(f"{emptied}, which max_retract allows only at 1: {_ADVICE}")
        run.warn(emptied)
    if limit < 1 and lost and (going := _count_data(run, lost, "facts")):
        held = _count_data(run, run.base.files["assertions"], "assertions")
        if going > limit * held:
            raise LimitError(
                f"this run would retract {going:,} of {held:,} asserted triples of data "
                f"({going / held:.0%}), and max_retract allows {limit:.0%}: {_ADVICE}"
            )


def _emptied_inputs(run: Run) -> list[str]:
    before = {source.location: source.triples for source in run.base.sources}
    return [
        f"{source.location} held {before[source.location]:,} triples, and now holds none"
        for source in run.manifest.sources
        if before.get(source.location) and not source.triples
    ]


def _count_data(run: Run, files: Sequence[DataFile], part: Part) -> int:
    run.engine.attach("guarded", [run.folder.url(file.path) for file in files], COLUMNS[part])
    data = f"SELECT DISTINCT s, p, o, spelling FROM guarded WHERE NOT ({_IS_ENCODING})"
    return int(run.engine.rows(f"SELECT COUNT(*) FROM ({data}) AS data")[0][0])
