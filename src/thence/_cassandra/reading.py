"""A published version as a dataset: the triples that a query can touch, loaded into DuckDB."""

import logging
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

from thence._cassandra import schema
from thence._cassandra.client import Client, Row, connected
from thence._cassandra.keyspace import Keyspace, Status
from thence._cassandra.loading import Loader
from thence._cassandra.schema import ABBREVIATED, Table, id_of, key_of
from thence._cassandra.target import Target
from thence._compiler.encoding import Encoder
from thence._sparql.dataset import EVERYTHING, Dataset, TriplePattern
from thence._store.store import At
from thence._terms.text import Term, is_literal
from thence._terms.vocabulary import RDF
from thence.errors import InputError

logger = logging.getLogger("thence")


_TRIPLES = {
    schema.MEMBERS: ("member", "class"),
    schema.PAIRS: ("subject", "property", "object"),
    schema.BY_SUBJECT: ("subject", "predicate", "object"),
    schema.BY_OBJECT: ("subject", "predicate", "object"),
}
_ROWS_AT_ONCE = 50_000
_RANGES = 8
_FEW_ALIASES = 20_000


@contextmanager
def published(url: str, at: At = None) -> Iterator["Published"]:
    target = Target.parse(url)
    with connected(target) as client:
        keyspace = Keyspace(client)
        status = keyspace.status() if keyspace.exists() else None
        if status is None or status.version is None:
            raise InputError(f"no version has been published to {target}: run `thence publish`")
        if at is not None and str(at) != str(status.version):
            raise InputError(
                f"{target} holds only version {status.version}: ask the store for version {at}"
            )
        yield Published(client, status, keyspace.prefixes(status), keyspace.profile(status))
        if status.publishing is not None or keyspace.status() != status:
            logger.warning(
                "a publish to %s is under way or was interrupted, so this may mix version %s "
                "with another",
                *(target, status.version),
            )


class Published:
    def __init__(
        self, client: Client, status: Status, prefixes: dict[str, str], profile: str
    ) -> None:
        self._client, self._layout = client, status.written[-1].layout
        self.prefixes, self._profile = prefixes, profile

    def dataset(self, patterns: Collection[TriplePattern], compact: bool) -> Dataset:
        logger.info("Reading %s", self._client.target)
        limit = None if EVERYTHING in patterns else _FEW_ALIASES
        pages = self._pages(schema.ALIASES, schema.ALIASES.columns, [()])
        links = list(islice(chain.from_iterable(pages), limit))
        has_all_links = not limit or len(links) < _FEW_ALIASES
        if not has_all_links:
            links = self._links({term for pattern in patterns for term in pattern if term})
        aliases: dict[Term, Term] = dict(self._spelled_out(links))
        with Encoder() as encoder:
            loader = Loader(encoder)
            for rows in self._facts({*patterns, *(_canonical(p, aliases) for p in patterns)}):
                loader.add(self._spelled_out(rows))
            if not has_all_links:
                aliases |= dict(self._spelled_out(self._links(loader.terms())))
            loader.finish(aliases)
        view = "compact" if compact else "triples"
        return Dataset(loader.engine, view, self.prefixes, profile=self._profile)

    def _facts(self, patterns: Collection[TriplePattern]) -> Iterator[list[Row]]:
        """Rows (s, p, o, inferred), some of them twice."""
        wanted = [EVERYTHING] if EVERYTHING in patterns else patterns
        places = {place for pattern in wanted for place in _places(pattern)}
        rows: list[Row] = []
        for table, columns in _TRIPLES.items():
            starts = [terms for place, terms in places if place is table]
            for page in self._pages(table, (*columns, "inferred"), starts):
                rows += [(s, RDF.type, o, i) for s, o, i in page] if len(columns) == 2 else page
                if len(rows) >= _ROWS_AT_ONCE:
                    yield rows
                    rows = []
        yield rows

    def _links(self, terms: Collection[Term]) -> list[Row]:
        """Rows (alias, representative) for the whole `sameAs` group of each term."""
        client, columns = self._client, schema.ALIASES.columns
        found = client.all_rows(
            read for term in terms for read in self._reads(schema.ALIASES, columns, (term,))
        )
        representatives = {*map(key_of, terms), *(representative for _, representative in found)}
        return client.all_rows(
            read for key in representatives for read in self._reads(schema.SAME_AS, columns, (key,))
        )

    def _pages(
        self, table: Table, columns: Sequence[str], starts: Collection[tuple[Term, ...]]
    ) -> Iterator[list[Row]]:
        """The rows whose primary key begins in one of some ways."""
        client = self._client
        if () in starts:
            spans = client.token_ranges(table.name, _RANGES)
            return client.scanned(table.name, columns, table.partition_key, spans)
        return client.pages(read for terms in starts for read in self._reads(table, columns, terms))

    def _reads(self, table: Table, columns: Sequence[str], terms: Sequence[Term]) -> list[Any]:
        """For the rows whose key and first terms are these."""
        client = self._client
        key, *rest = map(key_of, terms)
        fixed = table.primary_key[: len(table.partition_key) + len(rest)]
        select = f"{self._select(table, columns)} WHERE {' AND '.join(f'{c} = ?' for c in fixed)}"
        if not table.bucketed:
            return [client.statement(select, key, *rest)]
        buckets = range(self._layout.get((table.number, id_of(key)), 1))
        return [client.statement(select, key, bucket, *rest) for bucket in buckets]

    def _select(self, table: Table, columns: Sequence[str]) -> str:
        return f"SELECT {', '.join(columns)} FROM {self._client.table(table.name)}"

    def _spelled_out(self, rows: list[Row]) -> list[Row]:
        """With long terms in place of their keys. In mid-publish a term may not be there yet."""
        keys = {text for row in rows for text in row[:3] if text[0] == ABBREVIATED}
        if not keys:
            return rows
        table = schema.LONG_TERMS
        reads = (read for key in keys for read in self._reads(table, table.columns, (key,)))
        terms: dict[str, Term] = dict(self._client.all_rows(reads))
        missing = keys - terms.keys()
        return [tuple(terms.get(v, v) for v in row) for row in rows if missing.isdisjoint(row)]


def _canonical(pattern: TriplePattern, aliases: dict[Term, Term]) -> TriplePattern:
    s, p, o = (term and aliases.get(term, term) for term in pattern)
    return s, p, None if o and is_literal(o) else o


def _places(pattern: TriplePattern) -> list[tuple[Table, tuple[Term, ...]]]:
    """Where the triples that match a pattern are: tables, each with the start of a primary key."""
    s, p, o = pattern
    if s:
        return [(schema.BY_SUBJECT, (s, p, o) if p and o else (s, p) if p else (s,))]
    if p == RDF.type:
        return [(schema.MEMBERS, (o,) if o else ())]
    if p:
        return [(schema.BY_OBJECT, (o, p)) if o else (schema.PAIRS, (p,))]
    return [(schema.BY_OBJECT, (o,)), (schema.MEMBERS, (o,))] if o else [(schema.BY_SUBJECT, ())]
