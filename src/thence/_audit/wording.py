"""The phrases that the command line and the HTML report share."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from itertools import takewhile

from thence._audit.changes import Diff, Tally
from thence._audit.explaining import Explanation
from thence._audit.life import Event
from thence._audit.outline import fact_text
from thence._plurals import plural
from thence._proofs.proof import Proof, SourceFile, SourceRow
from thence._proofs.shortfalls import Condition
from thence._rules.glossary import is_built_in, meaning
from thence._rules.model import is_variable
from thence._rules.printing import term_text
from thence._store.record import Record, RuleRecord, ViolationsRecord
from thence._tables.model import row_text
from thence._terms.vocabulary import RDF

TOO_MANY_MATCHES = "it has too many partial matches to find the nearest"


def moment(time: str) -> str:
    return f"{datetime.fromisoformat(time):%Y-%m-%d %H:%M:%S}"


def duration(record: Record) -> str:
    if not record["finished"]:
        return ""
    started, finished = map(datetime.fromisoformat, (record["started"], record["finished"]))
    seconds = (finished - started).total_seconds()
    return f"{seconds:.1f} s" if seconds < 120 else f"{seconds / 60:,.0f} min"


def agent(record: Record) -> str:
    by = record["by"]
    if "dag_id" in by:
        return f"DAG {by['dag_id']}, {by.get('run_id', '')}"
    return "@".join(by[key] for key in ("user", "host") if key in by)


def file_namer(locations: Iterable[str]) -> Callable[[str], str]:
    """Files go by their paths below the folder that they all share."""
    levels = zip(*(location.split("/")[:-1] for location in locations), strict=False)
    shared = [names[0] for names in takewhile(lambda names: len(set(names)) == 1, levels)]
    folder = "/".join(shared) + "/" if any(shared) else ""
    return lambda location: location.removeprefix(folder)


def files_of(proof: Proof) -> Callable[[str], str]:
    """A `file_namer` for the files that a proof names."""
    steps = proof["steps"]
    found = [source for step in steps for source in step.get("sources", ())]
    sources = [
        source["location"]
        for source in found
        if "://" not in source["location"] or "rows" not in source
    ]
    sources += (source["mapping"] for source in found if "mapping" in source)
    return file_namer([*sources, *(step["origin"] for step in steps if "statement" in step)])


def source_text(source: SourceFile, name: Callable[[str], str]) -> str:
    """A file's name, or else the rows and the mapping that gave a triple."""
    if "rows" not in source:
        return name(source["location"])

    def described(row: SourceRow) -> str:
        version = row["version"][:12] if row["version"].isalnum() else moment(row["version"])
        place = f", {row_text(row['row'], row['key'])}" if row["row"] or row["key"] else ""
        return f"{name(row['table'])}{place}, version {version}"

    rows = " joined with ".join(map(described, source["rows"]))
    return f"{rows}, by {source['map']} in {name(source['mapping'])}"


def meanings(proof: Proof) -> dict[str, str]:
    """The sentence of each built-in rule that a proof applies."""
    applied = ((step["rule"], step.get("origin", "")) for step in proof["steps"])
    return {name: text for name, origin in applied if name and (text := meaning(name, origin))}


def rules_of(record: Record) -> list[RuleRecord]:
    """The user's own first."""
    return sorted(record["rules"], key=lambda rule: is_built_in(rule["origin"]))


def flags(record: Record) -> list[tuple[str, str]]:
    """What a run left for someone to look at, each with its tone."""
    rules = sum(each["statement"].startswith("rule ") for each in record["unused"])
    violations = record.get("violations")
    counts = (
        ("failed", len(record["clashes"]), "clash"),
        ("failed", len(record["unsatisfiable"]), "unsatisfiable class"),
        ("failed", violations["open"] if violations else 0, "violation"),
        ("notable", len(record["warnings"]), "warning"),
        ("notable", rules, "unused rule"),
        ("notable", len(record["unused"]) - rules, "partly used axiom"),
        ("notable", record["builtin_errors"], "built-in error"),
    )
    return [(tone, plural(count, noun)) for tone, count, noun in counts if count]


def violation_counts(counts: ViolationsRecord) -> str:
    return "{open:,} open, {new:,} new, {resolved:,} resolved".format(**counts)


def tallied(diff: Diff) -> int:
    return sum(tally["added"] + tally["retracted"] for tally in diff["predicates"])


def left_out(diff: Diff) -> str:
    return f"Not listed: {plural(diff['statement_triples'], 'triple')} of rules and axioms."


def is_type(term: str) -> bool:
    return term == RDF.type


def names_of(terms: Iterable[str], prefixes: Mapping[str, str]) -> dict[str, str]:
    return {term: term_text(term, prefixes) for term in terms}


def typed(word: str, explanation: Explanation | None) -> str:
    """A link gives a term in full. Its box shows it as a person would type it."""
    return explanation["names"].get(word, word) if explanation and word[:1] == "<" else word


def shortened(text: str, prefixes: Mapping[str, str]) -> str:
    """A path, or a shape's name."""
    return re.sub("<[^<>]*>", lambda name: term_text(name[0], prefixes), text)


def triple_text(triple: Sequence[str], prefixes: Mapping[str, str]) -> str:
    return fact_text(triple, names_of(triple, prefixes))


def counted(tally: Tally, prefixes: Mapping[str, str]) -> str:
    text = term_text(tally["type"] or tally["predicate"], prefixes)
    return f"a {text}" if tally["type"] else text


def event_text(event: Event) -> str:
    change, standing = event["change"], event["standing"]
    return f"{change} as {standing}" if standing else change


def absence(explanation: Explanation) -> str:
    """Why there is no proof."""
    fact = fact_text(explanation["fact"], explanation["names"])
    opening = f"{fact} does not hold in version {explanation['version']}"
    if event := explanation["retracted_by"]:
        when = f"version {event['version']}, {moment(event['time'])} UTC"
        return f"{opening}: run {event['run']} retracted it ({when})."
    if later := explanation.get("life"):
        return f"{opening}: it came in version {later[0]['version']}."
    return f"{opening}, nor in any other that is kept."


def verdict(condition: Condition) -> str:
    if condition["status"] == "unmet":
        return "missing" if condition["kind"] == "fact" else "fails"
    return "holds" if condition["status"] == "met" else "not reached"


def other_attempts(explanation: Explanation) -> str:
    if more := explanation["more_attempts"]:
        return f"And {plural(more, 'other way')}, by built-in rules that come no nearer."
    if explanation["attempts"] or explanation["unknown"] or not explanation["version"]:
        return ""
    return "No rule comes near it, so an input would have to assert it."


def is_ground(triple: Sequence[str]) -> bool:
    return not any(map(is_variable, triple))


def replaced(triple: Sequence[str], old: str, new: str) -> list[str]:
    return [new if term == old else term for term in triple]
