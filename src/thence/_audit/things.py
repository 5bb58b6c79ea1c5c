"""All that a version says of one term, and how that has changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from thence._audit.changes import Change, change, difference_sql
from thence._audit.mentions import Mentions, recent
from thence._audit.names import Names
from thence._audit.statements import Statements
from thence._audit.versions import Versions
from thence._engines import Engine
from thence._store.manifest import Manifest
from thence._store.snapshot import Snapshot, look_up
from thence._store.views import SAME_AS, TYPE, WRITTEN_OBJECT
from thence._terms.ids import term_id, value_id
from thence._terms.text import Term, Triple, is_blank

FACTS_PER_PAGE = 200

_FACTS_PER_PROPERTY = 12
_CHANGES_PER_VERSION = 8
_MOST_TURNS = 12


class Fact(NamedTuple):
    triple: Triple
    inferred: bool


class Facts(NamedTuple):
    """Some of the facts of one property, in one direction."""

    property: Term
    is_incoming: bool
    total: int
    shown: list[Fact]


class Turn(NamedTuple):
    """A version that changed what is said of the thing."""

    version: int
    run: str
    time: str
    added: int
    retracted: int
    shown: list[Change]


class Focus(NamedTuple):
    """Asks for one property's facts, a page at a time."""

    property: Term
    is_incoming: bool
    page: int


@dataclass(frozen=True)
class Thing:
    term: Term
    aliases: Facts | None
    facts: list[Facts]
    uses: int
    """How many stored facts have it as their property."""
    history: list[Turn]
    """The latest first."""
    known_since: int
    """The history has the changes after this version."""
    labels: dict[Term, str]
    expressions: dict[Term, str]
    """What the blank nodes of axioms stand for."""


def describe(
    versions: Versions, snapshot: Snapshot, names: Names, term: Term, focus: Focus | None
) -> Thing:
    engine, manifest, thing = snapshot.engine, snapshot.manifest, value_id(term)
    span = [manifest] if focus else recent(versions, manifest)
    mentions = Mentions(engine, versions, span, thing)
    mentions.hold(manifest, "said")
    engine.view(
        "sides",
        f"""SELECT FALSE AS incoming, p, {WRITTEN_OBJECT} AS other, inferred
            FROM said WHERE s = {thing}
            UNION ALL SELECT TRUE, p, s, inferred FROM said WHERE s <> {thing}""",
    )
    groups = _one_property(engine, focus) if focus else _every_property(engine)
    points = mentions.turning_points()
    turns = list(_turns(engine, mentions, [] if focus else points))
    ids = {term_id(term), *(p for _, p, _, _ in groups)}
    ids |= {other for *_, some in groups for other, _ in some}
    ids |= {each for _, _, some in turns for row in some for each in row[:3]}
    text, labels = names.of(ids)
    if gone := ids - text.keys() - {term_id(term)}:
        versions.attach_terms(engine, [each.version for each in span])
        text |= look_up(engine, gone)
    facts = [_facts(term, text, *group, is_sorted=focus is not None) for group in groups]
    facts.sort(key=lambda each: (each.is_incoming, term_id(each.property) != TYPE, each.property))
    same = [] if focus else [each for each in facts if term_id(each.property) == SAME_AS]
    history = [_turn(versions, text, *turn) for turn in turns]
    known_since = 0 if points[0].version <= 1 else points[0].version
    return Thing(
        term,
        aliases=next(iter(same), None),
        facts=[each for each in facts if each not in same],
        uses=sum(count for predicate, _, count in manifest.counts if predicate == thing),
        history=history,
        known_since=points[-_MOST_TURNS - 1].version if points[_MOST_TURNS:] else known_since,
        labels=labels,
        expressions=_expressions(snapshot, [each for each in text.values() if is_blank(each)]),
    )


def _expressions(snapshot: Snapshot, nodes: Sequence[Term]) -> dict[Term, str]:
    if not nodes:
        return {}
    prefixes = snapshot.manifest.known_prefixes
    statements = Statements(snapshot.store, snapshot.manifest, prefixes)
    return {node: text for node in nodes if (text := statements.text(node)) != "[]"}


def _every_property(engine: Engine) -> list[tuple[Any, ...]]:
    return engine.rows(f"""
        SELECT incoming, p, COUNT(*), MIN_BY(
            (other, inferred), other // 4 + inferred::BIGINT * {2**62}, {_FACTS_PER_PROPERTY})
        FROM sides GROUP BY ALL""")


def _one_property(engine: Engine, focus: Focus) -> list[tuple[Any, ...]]:
    p = term_id(focus.property)
    chosen = f"FROM sides WHERE incoming = {focus.is_incoming} AND p = {p}"
    ((total,),) = engine.rows(f"SELECT COUNT(*) {chosen}")
    some = engine.rows(f"""
        SELECT other, inferred FROM ({chosen}) JOIN terms ON id = other ORDER BY term
        LIMIT {FACTS_PER_PAGE} OFFSET {(focus.page - 1) * FACTS_PER_PAGE}""")
    return [(focus.is_incoming, p, total, some)] if total else []


def _facts(
    term: Term,
    text: dict[int, Term],
    is_incoming: bool,
    p: int,
    total: int,
    some: Sequence[tuple[int, bool]],
    *,
    is_sorted: bool,
) -> Facts:
    shown = [
        Fact(
            (text[other], text[p], term) if is_incoming else (term, text[p], text[other]), inferred
        )
        for other, inferred in some
    ]
    if not is_sorted:
        shown.sort(key=lambda fact: (fact.inferred, fact.triple))
    return Facts(text[p], is_incoming, total, shown)


def _turns(
    engine: Engine, mentions: Mentions, points: Sequence[Manifest]
) -> Iterator[tuple[Manifest, tuple[int, int], list[tuple[Any, ...]]]]:
    """Backwards from the table `said`, which is as the last of the points left it."""
    start = [Manifest()] if points and points[0].version == 1 else []
    later = "said"
    for before, after in list(pairwise([*start, *points]))[: -_MOST_TURNS - 1 : -1]:
        earlier = "(FROM said LIMIT 0)"
        if before.version:
            mentions.hold(before, earlier := f"said_in_{before.version}")
        engine.view("turn", difference_sql(earlier, later))
        ((added, total),) = engine.rows("SELECT COUNT(*) FILTER (added), COUNT(*) FROM turn")
        if total:
            some = engine.rows(f"""
                SELECT s, p, {WRITTEN_OBJECT}, added, inferred FROM turn
                ORDER BY inferred, added, s, p, o, spelling LIMIT {_CHANGES_PER_VERSION}""")
            yield after, (added, total - added), some
        later = earlier


def _turn(
    versions: Versions,
    text: dict[int, Term],
    manifest: Manifest,
    counts: tuple[int, int],
    some: Sequence[tuple[Any, ...]],
) -> Turn:
    shown = [change([text[s], text[p], text[o]], *flags) for s, p, o, *flags in some]
    time = versions.store.time_of(manifest.version).isoformat()
    return Turn(manifest.version, manifest.run, time, *counts, shown)
