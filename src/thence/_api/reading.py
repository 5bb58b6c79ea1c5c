"""The verbs that read a store's triples."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal, overload

from thence._api.inputs import Location
from thence._cassandra import is_cassandra
from thence._store.store import At, Store
from thence.errors import InputError

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result

    from thence._sparql.answer import Answer
    from thence._sparql.dataset import Dataset
    from thence._sparql.evaluate import Query
    from thence._sparql.saved import SavedTable

_MOST_NAMES = 20
_QUOTED = re.compile(r""""[^"\n]*"|'[^'\n]*'|<[^<>\s]*>|#.*""")
_SQWRL_HEAD = re.compile(r"(?:->|→).*\b(?:sqwrl|query):\w+\s*\(", re.DOTALL)


@overload
def query(
    query: Location, store: Location, *, at: At = None, compact: bool = False, output: None = None
) -> Result: ...
@overload
def query(
    query: Location,
    store: Location,
    *,
    at: At = None,
    compact: bool = False,
    output: Location,
    raw: bool = False,
) -> SavedTable: ...
def query(
    query: Location,
    store: Location,
    *,
    at: At = None,
    compact: bool = False,
    output: Location | None = None,
    raw: bool = False,
) -> Result | SavedTable:
    """Answer a SPARQL 1.1 or SQWRL query, given as text or as a file. `at` is a version or a time.

    A SQWRL query among the store's inputs can also be given by its name.

    With `output`, the answer is written there as a typed table: `.parquet`, `.delta` or `.csv`.
    """
    if output is None:
        from thence._sparql.rdflib_results import result_of

        return result_of(answer(query, store, at, compact))
    from thence._sparql.evaluate import streamed
    from thence._sparql.saving import check_table_output, save

    check_table_output(os.fspath(output), os.fspath(store))
    dataset, parsed = _prepared(query, store, at, compact)
    with dataset.engine, streamed(dataset, parsed) as (names, batches):
        return save(names, batches, os.fspath(output), raw=raw)


def graph(store: Location, *, at: At = None, compact: bool = False) -> Graph:
    """One version of a store, as a read-only rdflib graph."""
    from thence._sparql.graph import graph_view

    return graph_view(open_dataset(store, at, compact))


def export(
    store: Location,
    output: Location,
    *,
    only: Literal["asserted", "inferred"] | None = None,
    at: At = None,
    compact: bool = False,
) -> int:
    """Write a version's triples in the syntax that `output`'s extension names, and count them."""
    from thence._formats.writing import check_output
    from thence._sparql.exporting import write_dataset

    check_output(os.fspath(output))
    dataset = open_dataset(store, at, compact)
    with dataset.engine:
        return write_dataset(dataset, os.fspath(output), only)


def answer(query: Location, store: Location, at: At, compact: bool) -> Answer:
    from thence._sparql.evaluate import evaluate

    dataset, parsed = _prepared(query, store, at, compact)
    with dataset.engine:
        found = evaluate(dataset, parsed)
        if not len(found) and not is_cassandra(os.fspath(store)):
            _warn_of_unknown_names(parsed, dataset, store)
        return found


def _warn_of_unknown_names(query: Query, dataset: Dataset, store: Location) -> None:
    """A misspelt name is the usual cause of an empty answer."""
    from thence._audit.search import unknown
    from thence._audit.versions import Versions
    from thence._sparql.dataset import patterns
    from thence._terms.ids import is_reserved
    from thence._terms.vocabulary import shorten

    terms = {term for pattern in patterns(query) for term in pattern if term}
    names = sorted(term for term in terms if not is_reserved(term))[:_MOST_NAMES]
    for name, nearest in unknown(Versions(Store(os.fspath(store))), dataset.engine, names).items():
        guesses = " or ".join(shorten(each, query.prefixes) for each in nearest)
        logging.getLogger("thence").warning(
            "the store has never held the name %s%s",
            shorten(name, query.prefixes),
            f"; did you mean {guesses}?" if guesses else "",
        )


def _prepared(query: Location, store: Location, at: At, compact: bool) -> tuple[Dataset, Query]:
    if named := _named_query(query, store, at):
        return open_dataset(store, at, compact), named
    text, name = _query_text(query)
    if is_cassandra(os.fspath(store)):
        from thence._cassandra.reading import published
        from thence._sparql.dataset import patterns

        with published(os.fspath(store), at) as version:
            parsed = _parsed(text, version.prefixes, name)
            return version.dataset(patterns(parsed), compact), parsed
    dataset = open_dataset(store, at, compact)
    return dataset, _parsed(text, dataset.prefixes, name)


def _parsed(text: str, prefixes: Mapping[str, str], name: str) -> Query:
    if _SQWRL_HEAD.search(_QUOTED.sub("", text)):
        from thence._convert.sqwrl import from_text

        return from_text(text, prefixes, name)
    from thence._sparql.evaluate import parse

    return parse(text, prefixes, location=name)


def _named_query(name: Location, store: Location, at: At) -> Query | None:
    """A SQWRL query among the store's inputs. A file of that name goes first."""
    if not isinstance(name, str) or "{" in name or "->" in name or os.path.isfile(name):  # noqa: PTH113
        return None
    if is_cassandra(os.fspath(store)):
        return None
    try:
        opened = Store(os.fspath(store))
        manifest = opened.manifest(opened.resolve(at))
    except InputError:  # A missing query file is the first thing to report.
        return None
    from thence._convert.sqwrl import from_node, named_queries
    from thence._planning.planner import Ontology

    graph = Ontology.stored(opened, manifest.schema).graph
    queries = named_queries(graph)
    if name not in queries:
        if queries and len(name.split()) == 1:
            known = ", ".join(sorted(queries)[:20])
            raise InputError(f"{name}: no such query file; the store's SQWRL queries are {known}")
        return None
    if len(queries[name]) > 1:
        raise InputError(
            f"{len(queries[name])} SQWRL queries are called {name}; rename all but one"
        )
    return from_node(graph, queries[name][0], manifest.prefixes)


def open_dataset(store: Location, at: At, compact: bool = False) -> Dataset:
    from thence._sparql.dataset import EVERYTHING, Dataset
    from thence._store.snapshot import Snapshot

    if is_cassandra(os.fspath(store)):
        from thence._cassandra.reading import published

        with published(os.fspath(store), at) as version:
            return version.dataset([EVERYTHING], compact)
    return Dataset.of(Snapshot(Store(os.fspath(store)), at), compact)


def _query_text(query: Location) -> tuple[str, str]:
    """The query, and its name in messages. No query is a single word, so that is a file."""
    name = os.fspath(query)
    is_text = isinstance(query, str) and (len(name.split()) != 1 or "{" in name or "<" in name)
    if is_text and not os.path.isfile(name):  # noqa: PTH113  (pathlib raises on a long name)
        return name, "query"
    if not Path(name).is_file():
        raise InputError(f"{name}: no such query file")
    from thence._formats.content import whole_text
    from thence._formats.faults import ContentError

    try:
        return whole_text(str(Path(name).absolute())), name
    except ContentError as error:
        raise error.in_file(name) from error
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from error
