"""Proofs, runs and differences as text for a terminal."""

import sys
from collections.abc import Iterator, Mapping, Sequence

from thence._audit import wording
from thence._audit.changes import Diff
from thence._audit.life import Event
from thence._audit.outline import Node, outline, statements
from thence._audit.statements import StatementChange
from thence._audit.summary import rounds_note
from thence._proofs.proof import Proof
from thence._rules.glossary import meaning
from thence._rules.printing import term_text
from thence._store.record import Problem, Record, RuleRecord

_LISTED = 20
_REASONS = {
    "rule": "by {}",
    "clash": "by {}",
    "equality": "by equality ({})",
    "classifier": "by the classifier ({origin})",
    "condition": "{}",
}


def proof_lines(proof: Proof) -> Iterator[str]:
    rules, name = list(statements(proof)), wording.files_of(proof)

    def lines(node: Node, first: str, rest: str) -> Iterator[str]:
        if node.kind == "reference":
            yield f"{first}{node.claim}   see [{node.label}]"
            return
        if node.step and "sources" in node.step:
            files = [wording.source_text(source, name) for source in node.step["sources"]]
            more = f" and {len(files) - 3:,} more" if len(files) > 3 else ""
            reason = f"asserted in {', '.join(files[:3])}{more}, since run {node.step['run']}"
        else:
            reason = _REASONS[node.kind].format(
                node.rule, origin=node.step and node.step.get("origin")
            )
        yield f"{first}{f'[{node.label}] ' if node.label else ''}{node.claim}   {reason}"
        for child in node.children:
            branch, stem = ("└─ ", "   ") if child is node.children[-1] else ("├─ ", "│  ")
            yield from lines(child, rest + branch, rest + stem)

    for number, tree in enumerate(outline(proof)):
        yield from [""] * bool(number)
        yield from lines(tree, "", "")
    yield from [""] * bool(rules)
    for rule, statement, file in rules:
        yield f"{rule} ({name(file)}): {statement}"


def legend_lines(proof: Proof) -> Iterator[str]:
    meanings = wording.meanings(proof)
    yield from [""] * bool(meanings)
    yield from (f"{name}: {sentence}" for name, sentence in meanings.items())


def life_lines(events: Sequence[Event]) -> Iterator[str]:
    name = wording.file_namer(each["location"] for event in events for each in event["inputs"])

    def files(event: Event) -> str:
        changes = [f"{name(each['location'])} {each['change']}" for each in event["inputs"]]
        return ", ".join(changes[:3]) + (f" and {len(changes) - 3:,} more" * (len(changes) > 3))

    rows = [
        (e["version"], wording.moment(e["time"]), wording.event_text(e), e["run"], files(e))
        for e in events
    ]
    return table(("version", "time (UTC)", "the fact was", "by run", "inputs"), rows)


def history_lines(records: Sequence[Record]) -> Iterator[str]:
    header = ("run", "started (UTC)", "status", "version", "added", "retracted", "rounds")
    rows = [
        (
            *(record["run"], wording.moment(record["started"]), record["status"]),
            *(record["version"], record["added"], record["retracted"], len(record["rounds"])),
            *(len(record["clashes"]), wording.duration(record), wording.agent(record)),
            ", ".join(text for _, text in wording.flags(record)),
        )
        for record in records
    ]
    return table((*header, "clashes", "took", "by", "to look at"), rows)


def chain_lines(problems: Sequence[Problem]) -> Iterator[str]:
    for first in problems[:1]:
        yield ""
        yield "The hash chain is broken: {path} {problem}. `thence verify` lists all.".format(
            **first
        )


def run_lines(record: Record, prefixes: Mapping[str, str]) -> Iterator[str]:
    fields = {
        "run": record["run"],
        "status": record["status"],
        "error": record["error"],
        "started": f"{wording.moment(record['started'])} UTC, by {wording.agent(record)}",
        "took": wording.duration(record),
        "with": "Thence {thence_version}, {engine}, {profile}, {mode}".format(**record),
        "because": record["recomputed_because"],
        "classifier": "{status}: {detail}".format(**record["classifier"]).rstrip(": "),
        "plan": record["plan"],
        "version": "{version}, from {base_version}".format(**record),
    }
    if record["status"] in ("committed", "unchanged"):
        fields["triples"] = "{asserted:,} asserted, {inferred:,} inferred".format(**record)
        fields["changes"] = "{added:,} added, {retracted:,} retracted".format(**record)
        fields["rounds"] = rounds_note(record)
    if violations := record.get("violations"):
        fields["violations"] = wording.violation_counts(violations)
    yield from (f"{name:<12}{value}" for name, value in fields.items() if value)
    inputs = sorted(record["inputs"], key=lambda each: each["change"] == "unchanged")
    clashes = [
        (n, clash["rule"], ", ".join(term_text(t, prefixes) for t in clash["individuals"][:5]))
        for n, clash in enumerate(record["clashes"], 1)
    ]
    yield from _sections(
        (
            ("input", "change", "triples", "sha256"),
            [(i["location"], i["change"], i["triples"], i["sha256"][:12]) for i in inputs],
        ),
        (
            ("round", "new triples", "seconds"),
            [(each["round"], each["new_triples"], each["seconds"]) for each in record["rounds"]],
        ),
        (
            ("new triples", "errors", "rule"),
            [(r["new_triples"], r["errors"], _with_meaning(r)) for r in wording.rules_of(record)],
        ),
        (("clash", "rule", "about"), clashes),
        (
            ("open", "new", "resolved", "shape"),
            [
                (
                    each["open"],
                    each["new"],
                    each["resolved"],
                    wording.shortened(each["shape"], prefixes),
                )
                for each in (violations["by_shape"] if violations else ())
            ],
        ),
        (("unsatisfiable",), [(term_text(term, prefixes),) for term in record["unsatisfiable"]]),
        (("not used in full",), [("{statement}: {reason}".format(**u),) for u in record["unused"]]),
        (("warning",), [(warning,) for warning in record["warnings"]]),
    )


def _with_meaning(rule: RuleRecord) -> str:
    return ": ".join(filter(None, (rule["name"], meaning(rule["name"], rule["origin"]))))


def diff_lines(diff: Diff, prefixes: Mapping[str, str]) -> Iterator[str]:
    yield "From version {from} to {to}: {added:,} added, {retracted:,} retracted.".format(**diff)
    yield from _sections(
        (("input", "change"), [(each["location"], each["change"]) for each in diff["inputs"]])
    )
    yield from [""] * bool(diff["statements"])
    yield from statement_lines(diff["statements"])
    yield from _sections(
        (
            ("added", "retracted", "predicate"),
            [
                (t["added"], t["retracted"], wording.counted(t, prefixes))
                for t in diff["predicates"]
            ],
        ),
    )
    yield from [""] * bool(diff["triples"])
    for each in diff["triples"]:
        sign = "+" if each["change"] == "added" else "-"
        note = "   (inferred)" if each["inferred"] else ""
        yield f"{sign} {wording.triple_text(each['triple'], prefixes)}{note}"
    if unlisted := wording.tallied(diff) - len(diff["triples"]):
        yield f"and {unlisted:,} more, which --format patch lists"
    if diff["statement_triples"]:
        yield from ("", wording.left_out(diff))


def statement_lines(changes: Sequence[StatementChange]) -> Iterator[str]:
    for each in changes[:_LISTED]:
        name = f" {each['name']}" if each["kind"] == "rule" else ""
        yield f"{each['kind']}{name} {each['change']}:"
        sides = (("-", each["before"]), ("+", each["after"]))
        yield from (f"  {sign} {text}" for sign, text in sides if text)
    if len(changes) > _LISTED:
        yield f"and {len(changes) - _LISTED:,} more rules and axioms, which --json lists"


def _sections(*sections: tuple[Sequence[str], Sequence[Sequence[object]]]) -> Iterator[str]:
    for header, rows in sections:
        if rows:
            yield ""
            yield from table(header, rows[:_LISTED])
        if len(rows) > _LISTED:
            yield f"and {len(rows) - _LISTED:,} more, which --json lists"


def table(
    header: Sequence[str], rows: Sequence[Sequence[object]], widest: int = sys.maxsize
) -> Iterator[str]:
    """A cell beyond `widest` runs on, and does not widen its column."""

    def cell(value: object) -> str:
        return f"{value:,}" if isinstance(value, int) else str(value)

    texts = [list(header), *([cell(value) for value in row] for row in rows)]
    widths = [min(max(map(len, column)), widest) for column in zip(*texts, strict=True)]
    aligns = [str.ljust if isinstance(value, str) else str.rjust for value in (*rows, header)[0]]
    for row in texts:
        cells = zip(aligns, row, widths, strict=True)
        yield "  ".join(align(text, width) for align, text, width in cells).rstrip()
