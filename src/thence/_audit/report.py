"""HTML from the templates, and the report of runs as one file that runs and loads nothing."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from thence._audit import markup, wording
from thence._audit.changes import FACTS, Comparison
from thence._audit.chart import chart
from thence._audit.outline import outline, statements
from thence._audit.summary import rounds_note
from thence._audit.validation import Violation, read_results, violation
from thence._audit.validation_text import cells
from thence._audit.versions import Versions
from thence._audit.wording import shortened
from thence._formats.locations import absolute, access_to
from thence._formats.writing import atomic_output
from thence._rules import glossary
from thence._rules.printing import term_text
from thence._store.chain import record_path
from thence._store.record import Record
from thence._store.store import Store
from thence._store.survey import Survey
from thence.errors import InputError

POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'self'"
"""A Content-Security-Policy that every page keeps to."""

_RUNS_IN_DETAIL = 50
_CHANGES_LISTED = 12
_MOST_CHANGES_COMPARED = 500_000


def write_report(store: Store, records: Sequence[Record], path: str) -> None:
    """Every run is listed, and the latest are shown in detail."""
    location = absolute(path)
    if "://" not in location and (Path(location).is_dir() or not Path(location).parent.is_dir()):
        raise InputError(f"{path}: give the name of a file, in a folder that exists")
    versions = Versions(store)
    latest_first = records[::-1]
    page = render(
        "report.html",
        links=None,
        store=store_name(store.folder.location),
        records=latest_first,
        chain=chain_view(store),
        runs=[run_view(versions, record) for record in latest_first[:_RUNS_IN_DETAIL]],
    )
    with access_to(path), atomic_output(location) as file:
        file.write(page)


def chain_view(store: Store) -> dict[str, Any]:
    """What the list of runs shows of the hash chain. It reads no data file."""
    survey = Survey(store, only_chain=True)
    faults = {run: survey.faults.get(record_path(run)) for run in store.runs()}
    return {"heads": survey.heads, "problems": survey.unanswered, "faults": faults}


def store_name(location: str) -> str:
    return location.rstrip("/").rpartition("/")[2]


def run_view(versions: Versions, record: Record) -> dict[str, Any]:
    """What the templates show of one run."""
    view = {
        "record": record,
        "chart": chart(record["rounds"]),
        "prefixes": versions.prefixes(record),
        "file": wording.file_namer(each["location"] for each in record["inputs"]),
        "own_rules": [r for r in record["rules"] if not glossary.is_built_in(r["origin"])],
        "built_in_rules": [r for r in record["rules"] if glossary.is_built_in(r["origin"])],
        "violations": _violations(versions, record),
        "diff": None,
    }
    pair = record["base_version"], record["version"]
    is_kept = all(version == 0 or version in versions.kept for version in pair)
    if is_kept and 0 < record["added"] + record["retracted"] <= _MOST_CHANGES_COMPARED:
        with Comparison(versions.store, *pair) as comparison:
            view |= {
                "diff": comparison.diff(_CHANGES_LISTED, FACTS),
                "prefixes": comparison.prefixes,
            }
    return view


def _violations(versions: Versions, record: Record) -> list[Violation]:
    counts = record.get("violations")
    is_kept = record["status"] in ("committed", "unchanged") and record["version"] in versions.kept
    if not (counts and counts["open"] and is_kept):
        return []
    results = read_results(versions.store, versions.manifest(record["version"]), _CHANGES_LISTED)
    return [violation(each, versions.prefixes(record)) for each in results]


def render(template: str, **values: object) -> bytes:
    page = _environment().get_template(template).render(values)
    return page.encode(errors="backslashreplace")  # A file's name need not be valid Unicode.


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = "{:,}".format
    environment.filters["breakable"] = markup.breakable
    environment.globals.update(policy=POLICY, wording=wording, glossary=glossary, markup=markup)
    environment.globals.update(
        {f.__name__: f for f in (outline, statements, rounds_note, term_text, cells, shortened)}
    )
    return environment
