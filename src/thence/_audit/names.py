"""What things are called: a version's terms with their local names, and their labels."""

from collections.abc import Collection
from threading import Lock
from typing import Any

from thence._engines import Engine
from thence._store.manifest import Manifest
from thence._store.views import WRITTEN_OBJECT
from thence._terms.ids import term_id
from thence._terms.text import Term, iri, split_literal
from thence._terms.vocabulary import RDFS

_ADDRESS = """
    CASE WHEN SUFFIX(term, '/>') OR SUFFIX(term, '#>') THEN term[2:-3] ELSE term[2:-2] END"""
LOCAL_NAME = f"SPLIT_PART(SPLIT_PART(SPLIT_PART({_ADDRESS}, '/', -1), '#', -1), ':', -1)"
"""Of an IRI in the column `term`."""

_LEXICAL_FORM = """
    CASE WHEN SUFFIX(term, '"') THEN term[2:-2] ELSE REGEXP_EXTRACT(term, '(?s)^"(.*)"', 1) END"""
_LABEL_NAMES = ("prefLabel", "label", "title", "name", "altLabel")
_LABEL_NAMESPACES = (
    RDFS.address,
    "http://www.w3.org/2004/02/skos/core#",
    "http://purl.org/dc/terms/",
    "http://purl.org/dc/elements/1.1/",
    "http://xmlns.com/foaf/0.1/",
    "http://schema.org/",
    "https://schema.org/",
)


def folded(text: str) -> str:
    """SQL for a text in the form that a search compares."""
    return f"LOWER(STRIP_ACCENTS({text}))"


class Names:
    """Adds `labels(s, p, label)` and `names(id, term, name, is_label)` to a version's views.

    They are views, which read every term's text each time, until `hold` makes them tables.
    Threads may share it.
    """

    def __init__(self, engine: Engine, manifest: Manifest) -> None:
        self._engine, self._lock = engine, Lock()
        self._labelling = _labelling(manifest)
        is_label = " OR ".join(f"p = {each}" for each in self._labelling) or "FALSE"
        engine.view(
            "labels",
            f"SELECT s, p, {WRITTEN_OBJECT} AS label FROM stored WHERE ({is_label}) AND o < 0",
        )
        name = folded(f"CASE WHEN id < 0 THEN {_LEXICAL_FORM} ELSE {LOCAL_NAME} END")
        engine.view(
            "names",
            f"""SELECT id, term, {name} AS name, id IN (SELECT label FROM labels) AS is_label
                FROM terms""",
        )

    def hold(self) -> None:
        for view in ("labels", "names"):
            self._engine.rows(f"CREATE TEMP TABLE held_{view} AS FROM {view}")
            self._engine.view(view, f"FROM held_{view}")
        self._engine.view("terms", "SELECT id, term FROM names")

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        with self._lock:
            return self._engine.rows(query)

    def of(self, ids: Collection[int]) -> tuple[dict[int, Term], dict[Term, str]]:
        """The text of some terms, and a label for each that has one."""
        rows = self.rows(f"SELECT s, p, label FROM labels WHERE s IN {listed(ids)}")
        wanted = listed({*ids, *(label for _, _, label in rows)})
        text = dict(self.rows(f"SELECT id, term FROM terms WHERE id IN {wanted}"))

        def unfitness(row: tuple[Any, ...]) -> tuple[int, bool, str]:
            lexical, _, language = split_literal(text[row[2]])
            is_foreign = (language or "en").partition("-")[0] != "en"  # The pages are in English.
            return self._labelling.index(row[1]), is_foreign, lexical

        rows.sort(key=unfitness, reverse=True)
        return text, {text[s]: split_literal(text[label]).lexical for s, _, label in rows}


def listed(ids: Collection[int]) -> str:
    return f"(SELECT UNNEST({list(ids)}::BIGINT[]))"


def _labelling(manifest: Manifest) -> list[int]:
    """The version's properties that give labels, the most fitting first."""
    declared = {address for source in manifest.sources for address in source.prefixes.values()}
    namespaces = dict.fromkeys((*_LABEL_NAMESPACES, *sorted(declared)))
    used = {predicate for predicate, _, _ in manifest.counts}
    properties = (term_id(iri(address + name)) for name in _LABEL_NAMES for address in namespaces)
    return [each for each in properties if each in used]
