"""Stop a run whose inputs look like a failed export, before it retracts what they held."""

from collections.abc import Sequence

from thence._plurals import plural
from thence._stages.run import Run
from thence._store.assertions import attach_assertions
from thence._store.manifest import COLUMNS, DataFile
from thence._store.views import TYPE, ids
from thence._terms.ids import BLANKS, RESERVED
from thence._terms.vocabulary import SWRL
from thence.errors import LimitError

# One rule or class expression is dozens of triples, which would outweigh the data.
_IS_ENCODING = f"""
    s >= {BLANKS.start} AND CASE WHEN p = {TYPE} THEN o ELSE p END BETWEEN 1 AND {RESERVED.stop - 1}
    OR p = {TYPE} AND o = {ids(SWRL.Variable)}"""
_ADVICE = "check the inputs, or raise --max-retract"


def guard_retraction(run: Run, lost: Sequence[DataFile], withdrawn: Sequence[DataFile]) -> None:
    """`lost` holds the triples that the last version's inputs asserted, and none does now."""
    limit = 1 if run.options.max_retract is None else run.options.max_retract
    for emptied in _emptied_inputs(run):
        if limit < 1:
            raise LimitError(f"{emptied}, which max_retract allows only at 1: {_ADVICE}")
        run.warn(emptied)
    if limit == 1 or not lost:
        return
    run.engine.attach("guarded", [run.folder.url(file.path) for file in lost], COLUMNS["facts"])
    if withdrawn:
        _guard_tables(run, withdrawn, limit)
    if going := _count_data(run, "guarded"):
        attach_assertions(run.engine, run.folder, run.base, "earlier_")
        held = _count_data(run, "earlier_assertions")
        if going > limit * held:
            raise LimitError(
                f"this run would retract {going:,} of {held:,} asserted triples of data "
                f"({going / held:.0%}), and max_retract allows {limit:.0%}: {_ADVICE}"
            )


def _guard_tables(run: Run, withdrawn: Sequence[DataFile], limit: float) -> None:
    """A small table that has lost most of its rows would not show among the others."""
    paths = [run.folder.url(file.path) for file in withdrawn]
    run.engine.attach("going", paths, COLUMNS["withdrawn"])
    lost = "going SEMI JOIN guarded USING (s, p, o, spelling)"
    counts = dict(run.engine.rows(f"SELECT source, COUNT(*) FROM {lost} GROUP BY source"))
    for table in (source for source in run.base.sources if source.maps):
        if (going := counts.get(table.id, 0)) > limit * table.triples:
            raise LimitError(
                f"this run would retract {going:,} of the {table.triples:,} triples of "
                f"{table.location} ({going / table.triples:.0%}), and max_retract allows "
                f"{limit:.0%}: {_ADVICE}"
            )


def _emptied_inputs(run: Run) -> list[str]:
    before = {source.location: source.triples for source in run.base.sources}
    return [
        f"{source.location} held {plural(before[source.location], 'triple')}, and now holds none"
        for source in run.manifest.sources
        if before.get(source.location) and not source.triples
    ]


def _count_data(run: Run, view: str) -> int:
    data = f"SELECT DISTINCT s, p, o, spelling FROM {view} WHERE NOT ({_IS_ENCODING})"
    return int(run.engine.rows(f"SELECT COUNT(*) FROM ({data}) AS data")[0][0])
