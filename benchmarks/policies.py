"""Four policies that negate, count, add up and read the time, over a bank's transfers."""

import json
import shutil
import sys
from pathlib import Path

import duckdb

from benchmarks.bench import Bench
from benchmarks.measure import measure
from benchmarks.nemo import compare
from benchmarks.workloads import EX
from thence._terms.vocabulary import RDF, XSD

_NOW, _THIRTY_DAYS_BEFORE = "2026-03-31T00:00:00Z", "2026-03-01T00:00:00Z"
_PER_FILE = 100_000
_CHANGED = 100
_POLICIES = f"""PREFIX : <{EX}>
RULE :Undocumented {{ ?a a :Undocumented }}
WHERE {{ ?a a :Account NOT {{ ?a :document ?d . ?d a :IdentityDocument }} }}
RULE :Busy {{ ?a a :Busy }}
WHERE {{ GROUP BY ?a {{ ?t :from ?a }} [ ?n := COUNT(*) ] FILTER(?n > 3) }}
RULE :Controls {{ ?a :controls ?c }}
WHERE {{ GROUP BY ?a ?c {{ ?h :holder ?a ; :of ?c ; :percent ?s }} [ ?sum := SUM(?s) ]
    FILTER(?sum > 50) }}
RULE :Expired {{ ?d a :Expired }}
WHERE {{ ?d :expires ?e FILTER(?e + "P30D"^^xsd:dayTimeDuration < NOW()) }}
"""
# Nemo has no arithmetic of dates and no exact decimals, so it is given the day, and whole percents.
_FOR_NEMO = f"""@prefix e: <{EX}> .
account(?a) :- t(?a, {RDF.type}, e:Account) .
documented(?a) :- t(?a, e:document, ?d), t(?d, {RDF.type}, e:IdentityDocument) .
undocumented(?a) :- account(?a), ~documented(?a) .
sent(?a, #count(?t)) :- t(?t, e:from, ?a) .
busy(?a) :- sent(?a, ?n), ?n > 3 .
held(?a, ?c, #sum(?s, ?h)) :- t(?h, e:holder, ?a), t(?h, e:of, ?c), t(?h, e:percent, ?s) .
controls(?a, ?c) :- held(?a, ?c, ?sum), ?sum > 50 .
expired(?d) :- t(?d, e:expires, ?e), COMPARE(STR(?e), "{_THIRTY_DAYS_BEFORE}") < 0 .
@output undocumented . @output busy . @output controls . @output expired .
"""
_OUTPUTS = {
    **{name.lower(): (RDF.type, f"<{EX}{name}>") for name in ("Undocumented", "Busy", "Expired")},
    "controls": (f"<{EX}controls>", None),
}


def policies(bench: Bench, transfers: int = 5_000_000) -> None:
    """Negation, aggregates and time over 5 million transfers, beside Nemo."""
    title, folder = f"four policies, {transfers:,} transfers", bench.new_path()
    _generate(folder, transfers)
    ours, store = bench.reason(title, [folder], "--now", _NOW)

    program, results = bench.new_path(), bench.new_path()
    imports = (f'@import t :- ntriples{{resource="{file}"}} .' for file in folder.glob("*.nt"))
    program.write_text("\n".join([_FOR_NEMO, *imports]))
    peer = [sys.executable, "-m", "benchmarks.peers.with_nemo", program, results]
    theirs = measure([*peer, json.dumps(_OUTPUTS)], 20 * bench.limit, most_megabytes=16 * 1024)
    same = "" if theirs.over_limit else f"the same {compare(store, results, only_inferred=True):,}"
    bench.note(title, "Nemo", theirs, same and f"{same} triples")
    ratio = theirs.seconds / ours.seconds
    bench.target("four policies: Nemo ÷ Thence", ratio, "≥", 2, least=theirs.over_limit)

    _write_transfers(folder, 0, transfers, changed=_CHANGED)
    changed = bench.command("reason", folder, "--store", store, "--now", _NOW)
    remark = "{added:,} added, {retracted:,} retracted, {mode}".format(**changed.output)
    bench.note(title, f"{_CHANGED} transfers changed", changed, remark)
    bench.target(f"{_CHANGED} transfers ÷ the full run", changed.seconds / ours.seconds, "≤", 0.15)
    shutil.rmtree(folder)


def _generate(folder: Path, transfers: int) -> None:
    folder.mkdir()
    (folder / "policies.srl").write_text(_POLICIES)
    for first in range(0, transfers, _PER_FILE):
        _write_transfers(folder, first, transfers)
    accounts, a = transfers // 10, f"'{RDF.type}'"
    expiry = "strftime(TIMESTAMP '2026-01-01' + to_days(CAST(n % 1000 AS INT)), '%Y-%m-%dT%XZ')"
    _write(folder / "accounts.nt", f"range({accounts})", (_name("a", "n"), a, _name("Account")))
    _write(
        folder / "documents.nt",
        f"(FROM range({accounts}) WHERE range % 10 > 0)",
        (_name("a", "n"), _name("document"), _name("d", "n")),
        (_name("d", "n"), a, _name("IdentityDocument")),
        (_name("d", "n"), _name("expires"), _typed(expiry, XSD.dateTime)),
    )
    _write(
        folder / "holdings.nt",
        f"range({accounts // 2})",
        (_name("h", "n"), _name("holder"), _name("a", "n // 3")),
        (_name("h", "n"), _name("of"), _name("c", "n // 5")),
        (_name("h", "n"), _name("percent"), _typed(f"1 + {_random(3)} % 30", XSD.integer)),
    )


def _write_transfers(folder: Path, first: int, transfers: int, changed: int = 0) -> None:
    """A day's file. Few accounts send most of the transfers."""
    accounts = transfers // 10
    sender = f"({_random(0)} + CAST(n < {changed} AS INT)) % (1 + {_random(4)} % {accounts})"
    _write(
        folder / f"transfers-{first}.nt",
        f"range({first}, {min(first + _PER_FILE, transfers)})",
        (_name("t", "n"), _name("from"), _name("a", sender)),
        (_name("t", "n"), _name("to"), _name("a", f"{_random(1)} % {accounts}")),
        (_name("t", "n"), _name("amount"), _typed(f"{_random(2)} % 100000", XSD.integer)),
    )


def _random(seed: int) -> str:
    return f"CAST('0x' || MD5(n || '-{seed}')[:12] AS BIGINT)"


def _name(stem: str, number: str = "''") -> str:
    return f"'<{EX}{stem}' || ({number}) || '>'"


def _typed(text: str, datatype: str) -> str:
    return f"""'"' || ({text}) || '"^^{datatype}'"""


def _write(path: Path, numbers: str, *triples: tuple[str, str, str]) -> None:
    lines = ", ".join(f"CONCAT_WS(' ', {', '.join(triple)}, '.')" for triple in triples)
    query = f"SELECT UNNEST([{lines}]) FROM {numbers} AS numbers(n)"
    duckdb.sql(f"COPY ({query}) TO '{path}' (FORMAT csv, HEADER false, QUOTE '', DELIMITER '\t')")
