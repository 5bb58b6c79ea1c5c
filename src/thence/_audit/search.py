"""Find things by their labels or names, and the names nearest to one that is misspelt."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from thence._audit.names import LOCAL_NAME, Names, folded, listed
from thence._audit.versions import Versions
from thence._engines import Engine
from thence._engines.base import string_sql
from thence._rules.printing import local_name
from thence._store.snapshot import look_up
from thence._terms.ids import BLANKS, RESERVED, term_id
from thence._terms.text import Term, iri, is_iri, is_literal, split_literal

THINGS_SHOWN = 50

_VALUES_SHOWN = 10
_MOST_WORDS = 12
_LONGEST_TEXT = 300
_SUGGESTIONS = 3
_SEPARATORS = re.compile("[\\s\x00-\x1f\ud800-\udfff]+")


class Hit(NamedTuple):
    term: Term
    label: str | None


class Found(NamedTuple):
    things: list[Hit]
    has_more: bool
    values: list[Term]
    """Literals that match, and are no label."""
    suggestions: list[Term]


def search(names: Names, text: str, prefixes: Mapping[str, str]) -> Found:
    """Whole names come first, then those that begin with the first word, and then the shortest."""
    typed = _SEPARATORS.sub(" ", text[:_LONGEST_TEXT]).split()[:_MOST_WORDS]
    if not typed:
        return Found([], False, [], [])
    words = [_expanded(word, prefixes) for word in typed]
    best = {kind: [tuple(hit) for hit in hits] for kind, hits in names.rows(_best_hits(words))}
    costs = {label: cost for cost, label in best.get("label", ())}
    labelled = names.rows(f"""
        SELECT label, MIN(s, {THINGS_SHOWN + 1}) FROM labels WHERE label IN {listed(costs)}
        GROUP BY label""")
    hits = [(cost, thing, 0) for cost, thing in best.get("thing", ())]
    hits += [(costs[label], thing, label) for label, things in labelled for thing in things]
    matched: dict[int, tuple[int, int]] = {}
    for cost, thing, label in sorted(hits):
        matched.setdefault(thing, (cost, label))
    shown = list(matched)[:THINGS_SHOWN]
    values = [value for _, value in best.get("value", ())][:_VALUES_SHOWN]
    terms, labels = names.of({*shown, *values, *(matched[thing][1] for thing in shown)})

    def hit(thing: int) -> Hit:
        term, label = terms[thing], matched[thing][1]
        return Hit(term, split_literal(terms[label]).lexical if label else labels.get(term))

    shown.sort(key=lambda thing: (matched[thing][0], terms[thing]))
    suggestions = [] if best else names.rows(_nearest("names", iri("".join(words))))
    return Found(
        list(map(hit, shown)),
        len(matched) > THINGS_SHOWN,
        [terms[value] for value in values],
        [term for (term,) in suggestions],
    )


def unknown(versions: Versions, engine: Engine, terms: Iterable[Term]) -> dict[Term, list[Term]]:
    """The IRIs and blank nodes that no kept version has, each with the nearest names that one has.

    It may leave the view `terms` with the terms of all versions.
    """
    asked = {term_id(term): term for term in terms if not is_literal(term)}
    if lacking := asked.keys() - look_up(engine, asked).keys():
        versions.attach_terms(engine, versions.kept)
        lacking -= look_up(engine, lacking).keys()
    names = f"(SELECT *, {folded(LOCAL_NAME)} AS name FROM terms)"
    return {
        term: [found for (found,) in engine.rows(_nearest(names, term))] if is_iri(term) else []
        for number, term in asked.items()
        if number in lacking
    }


def _nearest(names: str, term: Term) -> str:
    """The IRIs whose local names are a few edits from this one's, best in the same namespace."""
    name = local_name(term)[:_LONGEST_TEXT]
    edits, wanted = min(1 + len(name) // 5, 3), folded(_quoted(name))
    return f"""
        WITH alike AS (
            FROM {names} WHERE id BETWEEN 1 AND {BLANKS.start - 1}
                AND LENGTH(name) BETWEEN {len(name) - edits} AND {len(name) + edits}),
        near AS (
            SELECT name, DAMERAU_LEVENSHTEIN(name, {wanted}) AS edits
            FROM (SELECT DISTINCT name FROM alike) WHERE edits <= {edits}
            QUALIFY edits = MIN(edits) OVER ())
        SELECT DISTINCT term FROM alike SEMI JOIN near USING (name)
        ORDER BY JARO_WINKLER_SIMILARITY(term, {_quoted(term[:_LONGEST_TEXT])}) DESC, term
        LIMIT {_SUGGESTIONS}"""


def _expanded(word: str, prefixes: Mapping[str, str]) -> str:
    prefix, colon, rest = word.partition(":")
    return prefixes[prefix] + rest if colon and prefix in prefixes else word.strip('<>"') or word


def _best_hits(words: Sequence[str]) -> str:
    """For things, labels and other values: the `(cost, id)` of the best. The least cost is best.

    A name must have some word, or the last part of one that is an IRI. The rest of the IRI may
    have the others.
    """
    whole = [folded(_quoted(word)) for word in words]
    ends = [folded(_quoted(local_name(iri(word)))) for word in words]
    phrase = folded(_quoted(" ".join(words)))
    in_name = " OR ".join(f"CONTAINS(name, {end})" for end in ends)
    in_term = " AND ".join(
        f"CASE WHEN CONTAINS(name, {word}) THEN TRUE ELSE CONTAINS(LOWER(term), {word}) END"
        for word in whole
    )
    return f"""
        SELECT kind, MIN((cost, id), {THINGS_SHOWN + 1}) FROM (
            SELECT id,
                CASE WHEN id > 0 THEN 'thing' WHEN is_label THEN 'label' ELSE 'value' END AS kind,
                LEAST(STRLEN(name), 999) + 1000 * CASE
                    WHEN name IN ({phrase}, {ends[0]}) THEN 0
                    WHEN id BETWEEN 1 AND {RESERVED.stop - 1} THEN 3
                    WHEN PREFIX(name, {ends[0]}) THEN 1 ELSE 2 END AS cost
            FROM names WHERE id < {BLANKS.start} AND CASE WHEN {in_name} THEN {in_term} END)
        GROUP BY kind"""


def _quoted(text: str) -> str:
    return string_sql(_SEPARATORS.sub(" ", text))
