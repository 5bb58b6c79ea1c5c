"""`--engine auto`: DuckDB for a small run or change, and Spark for a large one."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import Literal

from thence._sources.protocol import Input
from thence._stages.run import Run, logger
from thence._stages.sizes import bytes_in, in_words
from thence._store.manifest import Source

_BYTES_PER_TRIPLE = 150  # As N-Triples, for a table that has no size of its own.


def choose(run: Run, inputs: Sequence[Input], *, is_full: bool) -> None:
    size = _work(inputs, run.base.sources, is_full=is_full)
    limit = run.options.spark_above
    amount = f"the {'inputs' if is_full else 'changed inputs'} come to {in_words(size)}"
    engine: Literal["duckdb", "spark"] = "duckdb"
    if size <= bytes_in(limit):
        reason = f"{amount}, which is within {limit}"
    elif run.is_handed_over or _has_spark():  # A DAG may reach a cluster with no Spark of its own.
        engine, reason = "spark", f"{amount}, which is over {limit}"
    else:
        reason = f"{amount}, which is over {limit}, but Spark or its JDK is not installed"
    logger.info("Running on %s: %s", engine, reason)
    run.state.options = replace(run.options, engine=engine)
    run.record["engine"], run.record["engine_because"] = engine, reason
    run.store.save_record(run.record)
    run.save()


def _work(inputs: Sequence[Input], sources: Sequence[Source], *, is_full: bool) -> int:
    """The bytes to read or retract, as far as can be told without reading any."""
    before = {each.location: each.size or each.triples * _BYTES_PER_TRIPLE for each in sources}
    stamps = {each.location: each.stamp for each in sources}
    now = {each.location: each.size or before.get(each.location, 0) for each in inputs}
    if is_full:
        return sum(now.values())
    same = {
        each.location for each in inputs if each.stamp and each.stamp == stamps.get(each.location)
    }
    return sum(max(before.get(name, 0), now.get(name, 0)) for name in {*before, *now} - same)


def _has_spark() -> bool:
    if find_spec("pyspark") is None:
        return False
    from thence._engines.spark import has_jdk

    return has_jdk()
