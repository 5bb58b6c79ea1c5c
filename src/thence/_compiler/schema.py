"""Fetch the schema from a store's views, as text. It is the one part of a graph that is small."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from thence._compiler.scans import facts_with_keys
from thence._engines import Engine
from thence._planning.closure import schema_rule_names
from thence._planning.planner import Ontology, Planner
from thence._planning.schema import is_schema, is_schema_key
from thence._store.counts import Key
from thence._store.manifest import ASSERTED, Manifest
from thence._store.snapshot import look_up
from thence._terms.graph import Graph
from thence._terms.ids import term_id
from thence._terms.text import Term, Triple


class Row(NamedTuple):
    triple: Triple
    detail: int


def schema_rows(engine: Engine, view: str, keys: Iterable[Key], detail: str) -> list[Row]:
    """The schema triples of a view, sorted, each with the value of one more column."""
    wanted = list(filter(is_schema_key, keys))
    engine.view("wanted", facts_with_keys(view, wanted, "s", "p", "o", "spelling", detail))
    return [row for row in text_rows(engine, "wanted", detail) if is_schema(*row.triple[1:])]


def text_rows(engine: Engine, view: str, detail: str) -> list[Row]:
    """One pass over the dictionary, where a join for each position would take three."""
    rows = engine.rows(f"SELECT s, p, o, spelling, {detail} FROM {view}")
    text = look_up(engine, {term for row in rows for term in row[:4]})
    return sorted(
        Row((text[s], text[p], text[spelling or o]), more) for s, p, o, spelling, more in rows
    )


def stored_planner(engine: Engine, manifest: Manifest, ontology: Ontology) -> Planner:
    """A planner for the version whose views are attached."""
    keys = [(predicate, kind) for predicate, kind, _ in manifest.counts]
    rows = schema_rows(engine, "facts", keys, "rule")
    of_schema = {ASSERTED, *(rule.id for rule in schema_rule_names(ontology.profile))}
    from_data = [triple for triple, rule in rows if rule not in of_schema]
    aliases = representatives(engine, ontology.named_terms) if manifest.files["aliases"] else {}
    return Planner(ontology, Graph(row.triple for row in rows), aliases, from_data)


def representatives(engine: Engine, terms: Collection[Term]) -> dict[Term, Term]:
    if not terms:
        return {}
    named = {term_id(term): term for term in terms}
    query = f"""
        SELECT alias, term FROM aliases JOIN terms ON id = representative
        WHERE alias IN ({", ".join(map(str, named))})"""
    return {named[alias]: term for alias, term in engine.rows(query)}
