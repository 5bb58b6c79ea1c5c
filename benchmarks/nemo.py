"""Run Nemo on a workload, and compare its triples with a store's."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

import duckdb

from benchmarks.bench import Bench
from benchmarks.measure import Measure, measure
from benchmarks.nemo_rules import RDF, RDFS, STANDARD, translate
from thence._store.snapshot import Snapshot
from thence._store.store import Store
from thence._store.views import as_text

# Reasoners differ in what they say of blank nodes, of the standard's terms, and of a class itself.
_COMPARED = f"""
    starts_with(s, '<') AND NOT starts_with(o, '_:')
    AND NOT starts_with(s, '{STANDARD}') AND NOT starts_with(o, '{STANDARD}')
    AND (NOT starts_with(p, '{STANDARD}') OR p = '{RDF("type")}'
        OR p = '{RDFS("subClassOf")}' AND s <> o AND $hierarchy)"""


def run_nemo(
    bench: Bench, workload: str, files: Sequence[Path], store: Path | None, limit: float
) -> Measure:
    """If it finishes, it must have the triples of `store`."""
    program, source, results = translate(files), bench.new_path(), bench.new_path()
    source.write_text(program.text)

    def once() -> Measure:
        peer = [sys.executable, "-m", "benchmarks.peers.with_nemo", source, results]
        wanted = program.outputs if store and not results.exists() else {}
        return measure([*peer, json.dumps(wanted)], limit, most_megabytes=bench.most_megabytes)

    found, remark = bench.repeated(once), ""
    if store and results.exists():
        count = compare(store, results, hierarchy="below" in program.outputs)
        remark = f"the same {count:,} triples"
    bench.note(workload, "Nemo", found, remark)
    return found


def compare(
    store: Path, results: Path, *, hierarchy: bool = False, only_inferred: bool = False
) -> int:
    triples = "(SELECT * FROM triples WHERE inferred)" if only_inferred else "triples"
    with duckdb.connect(
        config={"temp_directory": str(results.with_suffix(".spill"))}
    ) as connection:
        columns = dict.fromkeys("spo", "VARCHAR")
        theirs = connection.read_csv(
            results, sep="\t", quotechar="", auto_detect=False, header=False, columns=columns
        )
        theirs.create("theirs")
        connection.execute("CREATE TABLE ours (s VARCHAR, p VARCHAR, o VARCHAR)")
        with Snapshot(Store(str(store))) as snapshot:
            for batch in snapshot.engine.batches(as_text(triples)):
                connection.from_arrow(batch).insert_into("ours")
        for table in ("ours", "theirs"):
            delete = f"DELETE FROM {table} WHERE NOT ({_COMPARED})"
            connection.execute(delete, {"hierarchy": hierarchy})
        only_ours, only_theirs = (
            connection.sql(f"FROM {first} ANTI JOIN {second} USING (s, p, o) LIMIT 3").fetchall()
            for first, second in (("ours", "theirs"), ("theirs", "ours"))
        )
        if only_ours or only_theirs:
            raise RuntimeError(f"only Thence has {only_ours}, and only Nemo {only_theirs}")
        return len(connection.table("ours"))
