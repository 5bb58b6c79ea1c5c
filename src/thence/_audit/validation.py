"""A version's violations of its shapes, as plain data. docs/shapes.md describes every field."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypedDict

from thence._engines import Engine
from thence._rules.printing import term_text
from thence._rules.shacl.results import Check, filled
from thence._store.manifest import Manifest
from thence._store.record import ShapeFindings, ShapeRecord, UnusedRecord
from thence._store.snapshot import Snapshot, look_up
from thence._store.store import Store
from thence._store.violations import results_sql, width
from thence._terms.ids import term_id
from thence._terms.text import Term, split_literal
from thence._terms.vocabulary import SH
from thence.errors import InputError

_GRAVITY = {SH.Violation: 0, SH.Warning: 2, SH.Info: 3}


class Message(TypedDict):
    text: str
    language: str | None


class Violation(TypedDict):
    focus: Term
    path: str | None
    value: Term | None
    severity: Term
    messages: list[Message]
    shape: str
    source_shape: Term
    source_constraint: Term | None
    component: Term
    file: str


class Validation(TypedDict):
    version: int
    conforms: bool
    total: int
    by_shape: list[ShapeRecord]
    violations: list[Violation]
    checks: int
    unchecked: list[UnusedRecord]


class Result(NamedTuple):
    check: Check
    terms: Mapping[str, Term]
    """By variable."""


def findings_of(manifest: Manifest) -> ShapeFindings:
    found: ShapeFindings | None = manifest.findings.get("shapes")
    if found is None:
        raise InputError(
            f"no shape was checked in version {manifest.version}, which --on-violation skip or an "
            "earlier release made: reason again"
        )
    return found


def read_results(store: Store, manifest: Manifest, limit: int | None = None) -> list[Result]:
    if not (checks := findings_of(manifest)["violated"]):
        return []
    with Snapshot(store, manifest) as snapshot:
        return results_in(snapshot.engine, checks, limit=limit)


def results_in(
    engine: Engine, checks: Sequence[Check], focus: Sequence[int] = (), limit: int | None = None
) -> list[Result]:
    """The gravest first. `focus` has the ids of the only focus node that is wanted."""
    ranked = sorted(checks, key=_rank)
    places = {term_id(check["predicate"]): place for place, check in enumerate(ranked)}
    query = f"FROM ({results_sql(checks, 'facts', width(checks))})"
    if focus:
        as_subject = [
            term_id(each["predicate"]) for each in checks if each["variables"][0] == "?this"
        ]
        node = f"CASE WHEN LIST_CONTAINS({[0, *as_subject]}, p) THEN t0 ELSE t1 END"
        query += f" WHERE LIST_CONTAINS({list(focus)}, {node})"
    if limit is not None:
        query += f" ORDER BY LIST_POSITION({list(places)}, p), t0, t1 LIMIT {limit}"
    rows = engine.rows(query)
    text = look_up(engine, {term for row in rows for term in row[1:]} - {0})
    found = []
    for predicate, *terms in rows:
        check = ranked[places[predicate]]
        named = zip(check["variables"], terms, strict=False)
        found.append((places[predicate], {v: text[term] for v, term in named if v and term}))
    found.sort(key=lambda pair: (pair[0], list(pair[1].values())))
    return [Result(ranked[place], terms) for place, terms in found]


def validation(manifest: Manifest, results: Sequence[Result]) -> Validation:
    found, prefixes = findings_of(manifest), manifest.known_prefixes
    total = sum(each["open"] for each in found["open"])
    return Validation(
        version=manifest.version,
        conforms=not total,
        total=total,
        by_shape=found["open"],
        violations=[violation(each, prefixes) for each in results],
        checks=found["checks"],
        unchecked=found["unchecked"],
    )


def violation(result: Result, prefixes: Mapping[str, str]) -> Violation:
    check, terms = result
    focus = terms["?this"]
    value = terms.get("?value", focus if check["blames_focus"] else None)
    return Violation(
        focus=focus,
        path=own_path(result) or check["path"],
        value=value,
        severity=check["severity"],
        messages=list(
            _messages(check, {**terms, **({"?value": value} if value else {})}, prefixes)
        ),
        shape=check["shape"],
        source_shape=check["source_shape"],
        source_constraint=check["source_constraint"],
        component=check["component"],
        file=check["file"],
    )


def own_path(result: Result) -> Term | None:
    """A closed shape and a query say it for each result."""
    path = result.terms.get("?path", "")
    return path if path.startswith("<") else None


def _messages(
    check: Check, terms: Mapping[str, Term], prefixes: Mapping[str, str]
) -> Iterator[Message]:

    own = terms.get("?message", "")
    for message in [own] if own.startswith('"') else check["messages"]:
        text, _, language = split_literal(message)
        yield Message(
            text=filled(text, terms, lambda term: term_text(term, prefixes)), language=language
        )


def _rank(check: Check) -> tuple[int, str, str, str, str]:
    place = (check["shape"], check["path"] or "", check["component"], check["predicate"])
    return _GRAVITY.get(check["severity"], 1), *place
