"""Publishing to a local Cassandra node, beside concurrent single-row inserts of the same rows."""

import time
from collections.abc import Iterator
from pathlib import Path

from cassandra.concurrent import execute_concurrent_with_args

import thence
from benchmarks.bench import Bench
from benchmarks.measure import Measure
from scripts.cassandra import running
from thence._cassandra import Target
from thence._cassandra.client import Client, Row, connected
from thence._cassandra.keyspace import Keyspace, Written
from thence._cassandra.rows import VersionRows
from thence._cassandra.schema import BY_OBJECT, BY_SUBJECT, MEMBERS, PAIRS, Table
from thence._cassandra.scratch import scratch_for
from thence._cassandra.writing import insert_cql
from thence._engines.duckdb import DuckDB
from thence._store import views
from thence._store.store import Store

_FACT_TABLES = (MEMBERS, PAIRS, BY_SUBJECT, BY_OBJECT)
_CONCURRENCIES = (32, 100, 256)
_DEPARTMENT = "University5_3.nt"
_RANGES = 64
_SAMPLED_ROWS = 300_000


def publishing(bench: Bench) -> None:
    """LUBM 10 into Cassandra, in this process, and then a department's change."""
    files, store = bench.workloads.universities(10), bench.new_path()
    thence.reason(files, store)
    with running(bench.new_path(), "4g") as node:
        url = node.url("published")
        whole = _published(store, url)
        rows = whole.output["written"]
        bench.note("LUBM 10 to Cassandra", "Thence", whole, f"{rows:,} rows")
        fewer = [file for file in files if file.name != _DEPARTMENT]
        for title, inputs in (("removing", fewer), ("adding", files)):
            thence.reason(inputs, store)
            change = _published(store, url)
            touched = change.output["written"] + change.output["deleted"]
            workload = f"LUBM 10 to Cassandra, {title} a department"
            bench.note(workload, "Thence", change, f"{touched:,} rows")
            own = _changed_rows(Store(str(store)))
            bench.target(f"{workload}: rows touched ÷ its own", touched / own, "≤", 1)
        rate, sampled = _single_rows(url, node.url("baseline"), min(_SAMPLED_ROWS / rows, 1))
    single = Measure(rows / rate, 0, None)
    remark = f"scaled up from {sampled:,} rows"
    bench.note("LUBM 10 to Cassandra", "single-row inserts", single, remark)
    title = "LUBM 10 to Cassandra: single-row inserts ÷ Thence"
    bench.target(title, single.seconds / whole.seconds, "≥", 3)


def republishing(bench: Bench) -> None:
    """Publishing a department's change, at 80 universities and at 10."""
    costs = {}
    with running(bench.new_path(), "4g") as node:
        for turn, size in enumerate((10, 10, 80)):  # The first turn warms the node.
            files, store = bench.workloads.universities(size), bench.new_path()
            thence.reason(files, store)
            _list_as_published(Store(str(store)), url := node.url(f"changed_{turn}"))
            fewer = [file for file in files if file.name != _DEPARTMENT]
            for title, inputs in (("removing", fewer), ("adding", files)):
                thence.reason(inputs, store)
                costs[title, size] = bench.command("publish", "--to", url, "--store", store)
    for (title, size), cost in costs.items():
        touched = f"{cost.output['written'] + cost.output['deleted']:,} rows"
        bench.note(f"LUBM {size} to Cassandra, {title} a department", "Thence", cost, touched)
        if size == 80:
            ratio = cost.seconds / costs[title, 10].seconds
            bench.target(f"publishing after {title} a department: LUBM 80 ÷ 10", ratio, "≤", 1.5)


def _list_as_published(store: Store, url: str) -> None:
    """A change's publish reads none of the 40 million rows that this spares writing."""
    manifest, target = store.manifest(store.version), Target.parse(url)
    with (
        connected(target) as client,
        DuckDB() as engine,
        scratch_for(engine, store.folder, target) as scratch,
    ):
        layout = VersionRows(engine, store, manifest, "all_", scratch, is_narrow=False).grown({})
        keyspace, written = Keyspace(client), Written(manifest.version, manifest.run, layout)
        keyspace.finish(keyspace.begin(keyspace.claim(store.id), written, accounted=True))


def _published(store: Path, url: str) -> Measure:
    started = time.perf_counter()
    outcome = thence.publish(store, url)
    return Measure(time.perf_counter() - started, 0, outcome)


def _single_rows(source: str, url: str, share: float) -> tuple[float, int]:
    """The rows a second at the best concurrency, on a warm node, and how many rows gave that."""
    with connected(Target.parse(source)) as client:
        rows = {table: list(_sample(client, table, share)) for table in _FACT_TABLES}
    rates = []
    with connected(Target.parse(url)) as client:
        Keyspace(client).claim("baseline")
        for turn, concurrency in enumerate(_CONCURRENCIES):
            parts = {
                client.prepared(insert_cql(client, table)): found[turn :: len(_CONCURRENCIES)]
                for table, found in rows.items()
            }
            started = time.perf_counter()
            for insert, part in parts.items():
                for _ in execute_concurrent_with_args(
                    client.session, insert, part, concurrency, results_generator=True
                ):
                    pass
            count = sum(map(len, parts.values()))
            rates.append((count / (time.perf_counter() - started), count))
    return max(rates)


def _sample(client: Client, table: Table, share: float) -> Iterator[Row]:
    """The partitions in a share of the ring, or all of them for a share of 1."""
    for span in client.token_ranges(table.name, _RANGES):
        part = (span[0], min(span[0] + int((span[1] - span[0]) * share), span[1]))
        yield from client.all_rows(
            [client.scan(table.name, table.columns, table.partition_key, part)]
        )


def _changed_rows(store: Store) -> int:
    """A membership has two rows, and any other fact three."""
    with DuckDB() as engine:
        for prefix, version in (("old_", store.version - 1), ("new_", store.version)):
            manifest = store.manifest(version)
            views.attach(engine, store.folder, manifest, prefix)
            views.attach_output(engine, manifest, prefix)
        ((rows,),) = engine.rows(f"""
            SELECT SUM(CASE WHEN p = {views.TYPE} THEN 2 ELSE 3 END)
            FROM old_triples FULL JOIN new_triples USING (s, p, o, spelling)
            WHERE old_triples.inferred IS DISTINCT FROM new_triples.inferred""")
    return int(rows or 0)
