"""Tables through a mapping: beside morph-kgc and N-Triples, at scale, and after a small change."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
from deltalake import DeltaTable, write_deltalake

from benchmarks.bench import Bench
from benchmarks.measure import ROOT, Measure, measure

# It pins other versions of DuckDB and pyoxigraph, so it gets an environment of its own.
_MORPH_KGC = "morph-kgc==2.10.0"
_TRIPLES_PER_ROW = 5
_DELTA_FILES = 20
_CHANGED_ROWS = 100
_TRANSFERS = """
    SELECT n AS id, 'DE' || n * 7919 % ({rows} // 10) AS payer,
        'DE' || n * 104729 % ({rows} // 10 - 1) AS payee,
        CAST(n * 31 % 500000 / 100 AS DECIMAL(10, 2)) AS amount,
        DATE '2025-01-01' + CAST(n % 365 AS INT) AS booked
    FROM range({start}, {end}) AS numbers (n)"""
_MAPPING = """
    @prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix rml: <http://semweb.mmlab.be/ns/rml#> .
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix : <http://example.org/> .
    :Transfers a rr:TriplesMap ;
        rml:logicalSource [ rml:source "TABLE" FORMAT ] ;
        rr:subjectMap [ rr:template "http://example.org/transfer/{id}" ; rr:class :Transfer ] ;
        rr:predicateObjectMap
        [ rr:predicate :from ; rr:objectMap [ rr:template "http://example.org/a/{payer}" ] ],
        [ rr:predicate :to ; rr:objectMap [ rr:template "http://example.org/a/{payee}" ] ],
        [ rr:predicate :sum ; rr:objectMap [ rml:reference "amount" ; rr:datatype xsd:decimal ] ],
        [ rr:predicate :on ; rr:objectMap [ rml:reference "booked" ; rr:datatype xsd:date ] ] ."""


def tables(bench: Bench, rows: int = 1_000_000) -> None:
    """CSV through a mapping, beside morph-kgc and beside the same triples as N-Triples."""
    name, mapping = f"{rows:,} CSV rows", _csv(bench, rows)
    ours = _mapped(bench, name, mapping, rows)
    triples = mapping.with_name("triples.nt")
    configuration = mapping.with_name("morph.ini")
    configuration.write_text(
        f"[CONFIGURATION]\noutput_file={triples}\nlogging_level=ERROR\n[table]\nmappings={mapping}\n"
    )
    command = [_morph_kgc(), "-m", "morph_kgc", configuration]
    theirs = bench.repeated(lambda: measure(command, 20 * bench.limit))
    bench.note(name, "morph-kgc", theirs, "writes N-Triples")
    parsed, store = bench.reason(f"{name}, as N-Triples", [triples])
    both = bench.command("reason", triples, "--mapping", mapping, "--store", store)
    if both.output["added"] or parsed.output["asserted"] != ours.output["asserted"]:
        raise RuntimeError("morph-kgc and Thence gave different triples")
    bench.target(f"{name}: morph-kgc ÷ Thence", theirs.seconds / ours.seconds, "≥", 5)
    bench.target(f"{name} ÷ their N-Triples", ours.seconds / parsed.seconds, "≤", 1)


def table_growth(bench: Bench, rows: int = 1_000_000) -> None:
    """Ten times the rows, within 2 GB."""
    small, large = (
        _mapped(bench, f"{n:,} CSV rows, --memory 2GB", _csv(bench, n), n, "--memory", "2GB")
        for n in (rows, 10 * rows)
    )
    bench.target(f"{10 * rows:,} CSV rows ÷ {rows:,}", large.seconds / small.seconds, "≤", 11)
    bench.target(f"{10 * rows:,} CSV rows: peak memory in GB", large.megabytes / 1024, "≤", 3)


def delta(bench: Bench, rows: int = 5_000_000) -> None:
    """A Delta table of 20 files, in which 100 rows change: in one file, and then in all."""
    folder, name = bench.new_path(), f"{rows:,} Delta rows"
    table, step = folder / "transfers", rows // _DELTA_FILES
    for start in range(0, rows, step):
        part = duckdb.sql(_TRANSFERS.format(rows=rows, start=start, end=start + step))
        write_deltalake(table, part.to_arrow_table(), mode="append")
    mapping = _mapping(table, "")
    full, store = bench.reason(name, [], "--mapping", str(mapping))
    for title, chosen in (
        ("in one file", f"id < {_CHANGED_ROWS}"),
        ("in every file", f"id % {rows // _CHANGED_ROWS} = 0"),
    ):

        def once(chosen: str = chosen) -> Measure:
            DeltaTable(table).update({"amount": "amount + 1"}, predicate=chosen)
            return bench.command("reason", "--mapping", mapping, "--store", store)

        found = bench.repeated(once)
        if (found.output["added"], found.output["retracted"]) != (_CHANGED_ROWS, _CHANGED_ROWS):
            raise RuntimeError(f"a change of {_CHANGED_ROWS} rows gave {found.output}")
        title = f"{name}, {_CHANGED_ROWS} changed {title}"
        bench.note(title, "Thence", found)
        bench.target(f"{title} ÷ the full run", found.seconds / full.seconds, "≤", 0.15)


def _mapped(bench: Bench, name: str, mapping: Path, rows: int, *options: str) -> Measure:
    found, store = bench.reason(name, [], "--mapping", str(mapping), *options)
    shutil.rmtree(store)
    if found.output["asserted"] != rows * _TRIPLES_PER_ROW:
        raise RuntimeError(f"{rows:,} rows gave {found.output['asserted']:,} triples")
    return found


def _csv(bench: Bench, rows: int) -> Path:
    """A table of transfers. Its mapping is returned."""
    table = bench.new_path() / "transfers.csv"
    table.parent.mkdir()
    duckdb.sql(_TRANSFERS.format(rows=rows, start=0, end=rows)).to_csv(str(table))
    return _mapping(table, "; rml:referenceFormulation <http://semweb.mmlab.be/ns/ql#CSV>")


def _mapping(table: Path, formulation: str) -> Path:
    mapping = table.with_name("mapping.ttl")
    mapping.write_text(_MAPPING.replace("FORMAT", formulation).replace("TABLE", str(table)))
    return mapping


def _morph_kgc() -> Path:
    home, uv = ROOT / ".cache" / _MORPH_KGC.replace("==", "-"), Path(sys.executable).with_name("uv")
    if not home.exists():
        subprocess.run([uv, "venv", "--quiet", "--python", sys.executable, home], check=True)
    install = [uv, "pip", "install", "--quiet", "--compile-bytecode", "--python", home, _MORPH_KGC]
    subprocess.run(install, check=True)
    return home / "bin/python"
