"""A run's record in a few lines."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from thence._plurals import plural
from thence._rules.printing import local_name
from thence._terms.text import is_iri

_LISTED = 20


def summary(
    record: Mapping[str, Any], store: str | None, output: str | None, *, findings: bool = True
) -> str:
    sections = [
        _rounds(record),
        _findings(record) if findings else (),
        _outcome(record, store, output),
    ]
    return "\n\n".join(filter(None, map("\n".join, sections)))


def rounds_note(record: Mapping[str, Any]) -> str:
    """Why the rounds do not add up to what was inferred, or nothing where they do."""
    total, inferred = sum(each["new_triples"] for each in record["rounds"]), record["inferred"]
    if not total or total == inferred or record["status"] != "committed":
        return ""
    opening = f"The rounds add up to {total:,}, not {inferred:,}:"
    if record["mode"] != "full":
        return f"{opening} they count what this run derived, and earlier runs derived the rest."
    if total > inferred:
        return f"{opening} they also count steps that output hides, like `:A rdfs:subClassOf :A`."
    return f"{opening} they count a fact once, and output states it under each owl:sameAs name."


def _rounds(record: Mapping[str, Any]) -> Iterator[str]:
    rows = [
        f"{each['round']:>5}  {each['new_triples']:>12,}  {each['seconds']:>8.2f}"
        for each in record["rounds"]
    ]
    if len(rows) > _LISTED:
        rows[_LISTED // 2 : -_LISTED // 2] = ["  ..."]
    if rows:
        yield from ("round   new triples   seconds", *rows)
    if record["mode"] == "full" and (note := rounds_note(record)):
        yield note


def _findings(record: Mapping[str, Any]) -> Iterator[str]:
    unused = [f"{each['statement']}: {each['reason']}" for each in record["unused"]]
    yield from _listing("Not used in full", unused)
    yield from _listing("Unsatisfiable classes", record["unsatisfiable"])
    yield from _violations(record.get("violations"))
    failing = [
        f"{rule['name']}: {rule['errors']:,}, in {rule['origin']}"
        + (f", such as {rule['error']}" if rule.get("error") else "")
        for rule in record["rules"]
        if rule["errors"]
    ]
    yield from _listing("Rules that lost matches to errors in built-ins", failing)


def _violations(totals: Mapping[str, Any] | None) -> Iterator[str]:
    if totals is None:
        return
    counts = "{open:,} open ({new:,} new, {resolved:,} resolved)".format
    yield f"Violations of shapes: {counts(**totals)}" + ":" * bool(totals["by_shape"])
    for each in totals["by_shape"][:_LISTED]:
        shape = local_name(each["shape"]) if is_iri(each["shape"]) else each["shape"]
        yield f"  {shape}, {local_name(each['severity'])}: {counts(**each)}"
    if totals["open"]:
        yield "  `thence validate` lists those in a store."


def _listing(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield f"{title} ({len(lines):,}):"
        yield from (f"  {line}" for line in lines[:_LISTED])
    if len(lines) > _LISTED:
        yield f"  and {len(lines) - _LISTED:,} more, which --json lists"


def _outcome(record: Mapping[str, Any], store: str | None, output: str | None) -> Iterator[str]:
    totals = "{asserted:,} asserted and {inferred:,} inferred triples".format(**record)
    if count := len(record["clashes"]):
        totals += f", with {plural(count, 'clash')}"
    if reason := record.get("engine_because"):
        yield f"Ran on {record['engine']}, because {reason}."
    if record["recomputed_because"]:
        yield f"Recomputed in full, because {record['recomputed_because']}."
    if store is not None and record.get("head"):
        yield f"Chain head: {record['head']}"
    if record["status"] == "unchanged":
        yield f"No change: version {record['version']} of {store} holds {totals}."
    elif store is None:
        if record["bad_lines"]:
            yield "The list of bad lines goes with the temporary store. Keep it with --store."
        yield f"{totals}." + ("" if output else " Keep them with --store or --output.")
    else:
        if record["base_version"]:
            totals += " ({added:,} added, {retracted:,} retracted)".format(**record)
        yield f"Version {record['version']} of {store}: {totals}."
    if output:
        yield f"Wrote them to {output}."
