"""A connection to Cassandra: bounded concurrency, retries, and errors that say what to do."""

from __future__ import annotations

import ssl
import time
from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, pairwise
from operator import itemgetter
from typing import Any

from thence._cassandra.target import Target
from thence.errors import InputError, ServiceError

try:
    import cassandra
    from cassandra import auth, cluster, connection, policies, protocol, query
    from cassandra.query import BatchStatement as BatchStatement
    from cassandra.query import BatchType as BatchType
    from cassandra.query import BoundStatement as BoundStatement
except ImportError:
    raise InputError("Cassandra needs its extra: install 'thence[cassandra]'") from None

Row = tuple[Any, ...]
TokenRange = tuple[int, int]
"""The tokens above the first, up to and including the second."""

_TIMEOUT_SECONDS = 60
_PAGE_ROWS = 5000
_PAUSES = (0.1, 0.5, 2.0)
_PASSING = (cassandra.Timeout, cassandra.OperationTimedOut, cluster.NoHostAvailable)
_REFUSALS = (cassandra.AuthenticationFailed, cassandra.Unauthorized)
_FAILURES = (
    cassandra.DriverException,
    cluster.NoHostAvailable,
    connection.ConnectionException,
    protocol.ErrorMessage,
)
_PARTITIONS_PER_RANGE = 200_000
_SCANS_AT_ONCE = 8


class Client:
    def __init__(self, target: Target, session: Any) -> None:
        self.target, self.session = target, session
        self._prepared: dict[str, Any] = {}

    def table(self, name: str) -> str:
        return f"{quoted(self.target.keyspace)}.{quoted(name)}"

    def prepared(self, cql: str) -> Any:
        if cql not in self._prepared:
            self._prepared[cql] = self.session.prepare(cql)
        return self._prepared[cql]

    def statement(self, cql: str, *values: object) -> Any:
        return self.prepared(cql).bind(values)

    def rows(self, cql: str, *values: object) -> list[Row]:
        return list(self.session.execute(self.statement(cql, *values)))

    def agreed_rows(self, cql: str, *values: object) -> list[Row]:
        """As the last conditional write left them, even one that was cut short."""
        statement = self.statement(cql, *values)
        statement.consistency_level = _serial(self.target)
        return list(self.session.execute(statement))

    def setting(self, name: str) -> int | None:
        """A number in the node's configuration, if this role may see it."""
        with suppress(cassandra.Unauthorized, cassandra.InvalidRequest):
            for (value,) in self.rows(
                "SELECT value FROM system_views.settings WHERE name = ?", name
            ):
                return int(value)
        return None

    def pages(self, statements: Iterable[Any]) -> Iterator[list[Row]]:
        """Run idempotent statements side by side, and yield what they return in no set order."""
        flying: deque[tuple[Any, bytes | None, Any]] = deque()

        def send(statement: Any, page: bytes | None = None) -> None:
            future = self.session.execute_async(statement, paging_state=page)
            flying.append((statement, page, future))

        def land(down_to: int) -> Iterator[list[Row]]:
            while len(flying) > down_to:
                statement, page, future = flying.popleft()
                result = self._outcome(statement, page, future)
                if result.has_more_pages:
                    send(statement, result.paging_state)
                if result.current_rows:
                    yield result.current_rows

        for statement in statements:
            yield from land(self.target.concurrency - 1)
            send(statement)
        yield from land(0)

    def all_rows(self, statements: Iterable[Any]) -> list[Row]:
        return list(chain.from_iterable(self.pages(statements)))

    def write(self, statements: Iterable[Any]) -> None:
        deque(self.pages(statements), maxlen=0)

    def token_ranges(self, table: str, at_least: int) -> list[TokenRange]:
        """Equal parts of the ring, more of them for a table that Cassandra thinks is large."""
        metadata = self.session.cluster.metadata
        if not metadata.partitioner.endswith("Murmur3Partitioner"):
            raise InputError(f"{self.target}: Thence needs Cassandra's Murmur3Partitioner")
        estimates = self.rows(
            "SELECT partitions_count FROM system.size_estimates "
            "WHERE keyspace_name = ? AND table_name = ?",
            self.target.keyspace,
            table,
        )
        partitions = sum(count for (count,) in estimates) * len(metadata.all_hosts())
        count = max(at_least, partitions // _PARTITIONS_PER_RANGE)
        return list(pairwise(-(2**63) + (2**64 - 1) * n // count for n in range(count + 1)))

    def scan(self, table: str, columns: Sequence[str], key: Sequence[str], span: TokenRange) -> Any:
        return self.statement(self._scan_cql(table, list(map(quoted, columns)), key), *span)

    def scanned(
        self, table: str, columns: Sequence[str], key: Sequence[str], spans: Iterable[TokenRange]
    ) -> Iterator[list[Row]]:
        """Each row of some ranges once, in pages, even where deleted partitions lie thick.

        A page fails if it meets too many tombstones. The rest of its range is then read in halves.
        """
        cql = self._scan_cql(table, [*map(quoted, columns), _token(key)], key)
        waiting = list(spans)
        flying: list[tuple[TokenRange, list[Row], Any, bytes | None, Any]] = []

        def send(span: TokenRange, unfinished: list[Row], page: bytes | None = None) -> None:
            statement = self.statement(cql, *span)
            future = self.session.execute_async(statement, paging_state=page)
            flying.append((span, unfinished, statement, page, future))

        while waiting or flying:
            while waiting and len(flying) < min(self.target.concurrency, _SCANS_AT_ONCE):
                send(waiting.pop(), [])
            (low, high), unfinished, *request = flying.pop(0)
            try:
                result = self._outcome(*request)
            except cassandra.ReadFailure:
                start = unfinished[0][-1] - 1 if unfinished else low
                if (middle := (start + high) // 2) == start:
                    raise
                waiting += [(middle, high), (start, middle)]
                continue
            rows = unfinished + result.current_rows
            whole = len(rows)
            if result.has_more_pages:  # The last partition is held back, as it may be read again.
                whole = bisect_left(rows, rows[-1][-1], key=itemgetter(-1)) if rows else 0
                send((low, high), rows[whole:], result.paging_state)
            if whole:
                yield [row[:-1] for row in rows[:whole]]

    def _scan_cql(self, table: str, selected: Sequence[str], key: Sequence[str]) -> str:
        return (
            f"SELECT {', '.join(selected)} FROM {self.table(table)} "
            f"WHERE {_token(key)} > ? AND {_token(key)} <= ?"
        )

    def _outcome(self, statement: Any, page: bytes | None, future: Any) -> Any:
        for pause in _PAUSES:
            try:
                return future.result()
            except _PASSING:
                time.sleep(pause)
                future = self.session.execute_async(statement, paging_state=page)
        return future.result()


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _token(key: Sequence[str]) -> str:
    return f"token({', '.join(map(quoted, key))})"


@contextmanager
def connected(target: Target, timestamp: int | None = None) -> Iterator[Client]:
    """With a `timestamp`, every write carries it in place of the clock's."""
    with _clear_errors(target), _cluster(target) as nodes:
        if timestamp is not None:
            nodes.timestamp_generator = lambda: timestamp
        session = nodes.connect()
        session.default_fetch_size = _PAGE_ROWS
        # It tells where the replicas are, which any node knows even if others disagree on a table.
        nodes.refresh_keyspace_metadata(target.keyspace, max_schema_agreement_wait=0)
        yield Client(target, session)


def _cluster(target: Target) -> Any:
    profile = cluster.ExecutionProfile(
        load_balancing_policy=policies.TokenAwarePolicy(
            policies.DCAwareRoundRobinPolicy(target.datacenter or "")
        ),
        consistency_level=cassandra.ConsistencyLevel.name_to_value[target.consistency.upper()],
        serial_consistency_level=_serial(target),
        request_timeout=_TIMEOUT_SECONDS,
        row_factory=query.tuple_factory,
    )
    login = target.username and auth.PlainTextAuthProvider(target.username, target.password or "")
    return cluster.Cluster(
        list(target.hosts),
        target.port,
        auth_provider=login or None,
        ssl_context=_tls(target),
        execution_profiles={cluster.EXEC_PROFILE_DEFAULT: profile},
        protocol_version=4,
        schema_metadata_enabled=False,
        connect_timeout=_TIMEOUT_SECONDS / 2,
        control_connection_timeout=_TIMEOUT_SECONDS / 2,
    )


def _serial(target: Target) -> Any:
    """Conditional writes reach as far as the others, so a local publish needs one data centre."""
    is_local = target.consistency.upper().startswith("LOCAL_")
    return cassandra.ConsistencyLevel.name_to_value["LOCAL_SERIAL" if is_local else "SERIAL"]


def _tls(target: Target) -> ssl.SSLContext | None:
    if not (target.tls or target.ca_file or target.cert_file):
        return None
    try:
        context = ssl.create_default_context(cafile=target.ca_file)
        context.check_hostname = target.check_hostname
        if target.cert_file:
            context.load_cert_chain(target.cert_file, target.key_file, password="")
    except OSError as error:
        files = ", ".join(filter(None, (target.ca_file, target.cert_file, target.key_file)))
        raise InputError(f"cannot use {files} for TLS: {error.strerror or error}") from error
    return context


@contextmanager
def _clear_errors(target: Target) -> Iterator[None]:
    try:
        yield
    except cassandra.UnresolvableContactPoints as error:
        raise ServiceError(f"{target}: there is no host of that name") from error
    except (*_FAILURES, *_REFUSALS) as error:
        causes = list(error.errors.values()) if isinstance(error, cluster.NoHostAvailable) else []
        cause = causes[0] if causes else error
        if isinstance(cause, _REFUSALS):
            raise InputError(
                f"{target} refused access: check THENCE_CASSANDRA_USERNAME and "
                f"THENCE_CASSANDRA_PASSWORD, or the Airflow connection ({cause})"
            ) from error
        if isinstance(cause, protocol.ConfigurationException):
            raise InputError(f"{target} refused a setting: {cause.message}") from error
        state = "cannot be reached" if isinstance(error, cluster.NoHostAvailable) else "failed"
        raise ServiceError(f"{target} {state}: {cause}") from error
