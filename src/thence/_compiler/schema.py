"""Fetch the schema from a store's views, as columns. It is the one part that comes to Python."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from thence._compiler.scans import facts_with_keys
from thence._engines import Engine
from thence._planning.closure import schema_rule_names
from thence._planning.planner import Ontology, Planner
from thence._planning.schema import is_of_schema, is_schema_key
from thence._store.counts import Key
from thence._store.manifest import ASSERTED, Manifest
from thence._terms.ids import term_id
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.numbering import Numbering
from thence._terms.pairs import Mask, Numbers, Pairs, distinct
from thence._terms.text import Term, Triple
from thence._terms.vocabulary import RDF
from thence.errors import ServiceError


class Row(NamedTuple):
    triple: Triple
    detail: int


class Fetched(NamedTuple):
    """Triples as columns of numbers, each with the value of one more column."""

    numbering: Numbering
    subjects: Numbers
    predicates: Numbers
    objects: Numbers
    details: Numbers

    def where(self, keep: Mask) -> "Fetched":
        return Fetched(self.numbering, *(column[keep] for column in self[1:]))

    def rows(self) -> list[Row]:
        triples = zip(*map(self.numbering.texts, self[1:4]), strict=True)
        return sorted(map(Row, triples, self.details.tolist()))

    def graph(self) -> NumberedGraph:
        places, keys = Pairs.of(self.predicates, np.arange(len(self.predicates))), {}
        for predicate in distinct(places.firsts):
            rows = places.join(np.array([predicate]))[1]
            keys[self.numbering.terms[predicate]] = Pairs.of(
                self.subjects[rows], self.objects[rows]
            )
        return NumberedGraph(self.numbering, keys)


def fetch(engine: Engine, view: str, detail: str) -> Fetched:
    """One pass over the dictionary, where a join for each position would take three."""
    table = engine.columns(f"SELECT s, p, o, spelling, {detail} AS detail FROM {view}")
    s, p, o, spelling, details = (column.to_numpy() for column in table.columns)
    found = pa.array(np.concatenate([s, p, np.where(spelling, spelling, o)])).dictionary_encode()
    ids, places = found.dictionary.to_numpy().copy(), found.indices.to_numpy().reshape(3, -1)
    engine.table("wanted_ids", pa.table({"id": found.dictionary, "place": np.arange(len(ids))}))
    terms = engine.columns("SELECT place, term FROM terms JOIN wanted_ids USING (id) ORDER BY term")
    order, numbers = terms["place"].to_numpy(), np.empty(len(ids), np.int64)
    if len(order) != len(ids):
        raise ServiceError("the store is damaged: its dictionary lacks a term that an axiom has")
    numbers[order] = np.arange(len(order))
    ids[places[2]] = o
    numbering = Numbering(terms["term"].to_numpy().tolist(), ids[order])
    return Fetched(numbering, numbers[places[0]], numbers[places[1]], numbers[places[2]], details)


def fetch_schema(engine: Engine, view: str, keys: Iterable[Key], detail: str) -> Fetched:
    wanted = list(filter(is_schema_key, keys))
    engine.view("wanted", facts_with_keys(view, wanted, "s", "p", "o", "spelling", detail))
    found = fetch(engine, "wanted", detail)
    is_typing = found.predicates == found.numbering.numbers.get(RDF.type, -1)
    deciding = np.where(is_typing, found.objects, found.predicates)
    return found.where(found.numbering.passing(is_of_schema, deciding))


def schema_rows(engine: Engine, view: str, keys: Iterable[Key], detail: str) -> list[Row]:
    return fetch_schema(engine, view, keys, detail).rows()


def text_rows(engine: Engine, view: str, detail: str) -> list[Row]:
    return fetch(engine, view, detail).rows()


def stored_planner(engine: Engine, manifest: Manifest, ontology: Ontology) -> Planner:
    """A planner for the version whose views are attached."""
    keys = [(predicate, kind) for predicate, kind, _ in manifest.counts]
    found = fetch_schema(engine, "facts", keys, "rule")
    of_schema = [ASSERTED, *(rule.id for rule in schema_rule_names(ontology.profile))]
    from_data = [row.triple for row in found.where(~np.isin(found.details, of_schema)).rows()]
    aliases = representatives(engine, ontology.named_terms) if manifest.files["aliases"] else {}
    return Planner(ontology, found.graph(), aliases, from_data)


def representatives(engine: Engine, terms: Collection[Term]) -> dict[Term, Term]:
    if not terms:
        return {}
    named = {term_id(term): term for term in terms}
    query = f"""
        SELECT alias, term FROM aliases JOIN terms ON id = representative
        WHERE alias IN ({", ".join(map(str, named))})"""
    return {named[alias]: term for alias, term in engine.rows(query)}
