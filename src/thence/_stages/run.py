"""One run: its store, its staging area, and the bookkeeping around every stage."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import cached_property, wraps
from itertools import chain, count, takewhile
from typing import TYPE_CHECKING, Any, Self
from uuid import uuid4

from thence._engines import Engine, open_engine
from thence._sources.inputs import cassandra_tables
from thence._stages.options import Options, utc_text
from thence._stages.state import State
from thence._store import log
from thence._store.checksums import check_latest
from thence._store.manifest import Manifest
from thence._store.record import Record, Repair, new_record, now
from thence._store.repair import mend, summary_of
from thence._store.store import DATA, STAGING, Store
from thence._store.upkeep import end_run
from thence._version import __version__
from thence.errors import ConflictError, DamageError, InputError, ServiceError

if TYPE_CHECKING:
    from types import TracebackType

    from thence._classifier import Hermit
    from thence._store.survey import Survey

logger = logging.getLogger("thence")


class Run:
    def __init__(self, store: Store, state: State, engine: Engine | None = None) -> None:
        self.store, self.state = store, state
        self.folder = store.folder
        self.id = state.record["run"]
        self.documents: dict[str, Any] = {}
        """Plans and schemas already loaded, by path. They never change."""
        self._engine = engine
        self.is_handed_over = True
        """Whether the next stage may run in another process."""
        self._closing = ExitStack()

    @classmethod
    def start(
        cls,
        location: str,
        inputs: Sequence[str],
        options: Options,
        *,
        by: Mapping[str, str],
        key: str | None = None,
        excluded: Sequence[str] = (),
        engine: Engine | None = None,
        trigger: Mapping[str, str] | None = None,
        survey: Survey | None = None,
    ) -> Run:
        """Begin a new run. Another process can take it up by `key`, which must suit a file name.

        A full run first mends the store. It surveys it, unless it is given a `survey`.
        """
        cassandra_tables(inputs)  # It refuses a password, which must not reach the state.
        with _file_errors(location):
            store = Store(location, create=True)
            base, manifest, repair = _starting_point(store, options, survey)
            name = _attempt_name(key, len(_attempts(store, key))) if key else new_name()
            record = new_record(name, dict(by), options.engine, options.profile, manifest.version)
            record["options"], record["repair"] = dict(vars(options)), repair
            if trigger:
                record["trigger"] = dict(trigger)
            store.save_record(record)
            manifest.version, manifest.run = manifest.version + 1, name
            state = State(
                list(inputs), [store.folder.location, *excluded], options, record, manifest
            )
            run = cls(store, state, engine)
            run.base = base
            if repair:
                run.warn(summary_of(repair))
            run.save()
            run.is_handed_over = key is not None
        return run

    @classmethod
    def resume(cls, location: str, key: str, engine: Engine | None = None) -> Run:
        """Take up the last run that was started with a key, where its last stage ended."""
        store = Store(location)
        record = last_record(location, key)
        fields = store.folder.read_json(f"{STAGING}/{record['run']}/state.json")
        if fields is not None and record["thence_version"] != __version__:
            raise InputError(
                f"another release of Thence began run {record['run']}: start a new one"
            )
        if fields is not None:
            return cls(store, State.from_json(fields), engine)
        if record["status"] != "committed" and store.version > record["base_version"]:
            raise log.conflict(store.folder, record["base_version"] + 1)
        raise InputError(f"run {record['run']} is over ({record['status']}): start a new one")

    @property
    def record(self) -> Record:
        return self.state.record

    @property
    def manifest(self) -> Manifest:
        return self.state.manifest

    @property
    def options(self) -> Options:
        return self.state.options

    @property
    def now(self) -> str:
        return utc_text(self.options.now or self.record["started"])

    @property
    def is_idle(self) -> bool:
        return self.record["mode"] == "unchanged"

    @property
    def has_converged(self) -> bool:
        rounds = self.record["rounds"]
        return self.is_idle or (bool(rounds) and rounds[-1]["new_triples"] == 0)

    @cached_property
    def base(self) -> Manifest:
        """The version that this run started from. In a repair, that is the last whole one."""
        repair = self.record.get("repair")
        return self.store.manifest(repair["whole"] if repair else self.record["base_version"])

    @property
    def engine(self) -> Engine:
        if self._engine is None:
            self._engine = open_engine(self.options.engine, memory=self.options.memory)
        return self._engine

    @cached_property
    def hermit(self) -> Hermit:
        from thence._classifier import Hermit

        return self._closing.enter_context(closing(Hermit()))

    def new_path(self, purpose: str, *, keep: bool) -> str:
        """A path of its own for each attempt, in the store's data or in the staging area."""
        return f"{DATA if keep else STAGING}/{self.id}/{purpose}-{uuid4().hex[:8]}"

    def warn(self, warning: str) -> None:
        if warning not in self.record["warnings"]:
            self.record["warnings"].append(warning)
            logger.warning("%s", warning)

    def save(self) -> None:
        """Only a run with a key can be taken up by another process, and needs its state again."""
        if self.is_handed_over:
            written = (self.folder.sizes(f"{area}/{self.id}") for area in (DATA, STAGING))
            self.folder.sync(chain.from_iterable(written))
            self.folder.write_json(f"{STAGING}/{self.id}/state.json", self.state)

    @contextmanager
    def working(self, name: str) -> Iterator[None]:
        """Time some work, and record why it failed if it does. It can then be tried again."""
        started = time.perf_counter()
        try:
            with _file_errors(self.folder.location):
                self._check_turn()
                yield
                times = self.record["stages"]
                times[name] = round(times.get(name, 0) + time.perf_counter() - started, 3)
        except BaseException as error:
            try:
                self._check_turn()  # The winner of a race sweeps away the loser's files.
            except ServiceError as conflict:
                self._record_failure(conflict)
                raise conflict from None
            self._record_failure(error)
            raise

    def discard(self) -> None:
        """Give up for good, and free the space unless a commit may still land."""
        self.folder.remove(f"{STAGING}/{self.id}")  # On a full disk, this makes room for the rest.
        if self.record["status"] == "running":
            self._record_failure(ServiceError("the run was stopped"))
        end_run(self.store, self.record)

    def _check_turn(self) -> None:
        version = self.manifest.version
        if (
            not self.is_idle
            and self.store.version >= version
            and self.store.run_of(version) != self.id
        ):
            raise log.conflict(self.folder, version)

    def _record_failure(self, error: BaseException) -> None:
        if not self.store.has_committed(self.record):
            message = str(error) or type(error).__name__
            self.record.update({"status": "failed", "error": message, "finished": now()})
            self.record["version"] = self.record["base_version"]
            with suppress(OSError):
                if isinstance(error, ConflictError):  # No other try can succeed.
                    self.state.record = self.store.seal(self.record)
                else:
                    self.store.save_record(self.record)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._closing.close()
        if self._engine is not None:
            self._engine.close()


def stage(function: Callable[[Run], None]) -> Callable[[Run], None]:
    """Make a function a stage: done once, and not at all when the inputs have not changed."""

    @wraps(function)
    def once(run: Run) -> None:
        name = function.__name__
        if name not in run.state.done and not run.is_idle:
            with run.working(name):
                function(run)
            run.state.done.append(name)
            with run.working(name):
                run.save()

    return once


def last_record(location: str, key: str) -> Record:
    attempts = _attempts(Store(location), key)
    if not attempts:
        raise InputError(f"no run {key} has begun in {location}")
    return attempts[-1]


def _starting_point(
    store: Store, options: Options, survey: Survey | None
) -> tuple[Manifest, Manifest, Repair | None]:
    """The version to compare with, the one to go on from, and what had to be mended first."""
    if options.full and (repair := mend(store, survey)):
        whole = store.manifest(repair["whole"])
        manifest = whole.copy()
        manifest.version = store.durable_version()
        for version in range(whole.version + 1, manifest.version + 1):
            with suppress(DamageError, InputError):  # Steps and sources never count back.
                damaged = store.manifest(version)
                manifest.step, manifest.last_source = damaged.step, damaged.last_source
        return whole, manifest, repair
    base = check_latest(store)
    return base, base.copy(), None


def _attempts(store: Store, key: str) -> list[Record]:
    records = (store.record(_attempt_name(key, n)) for n in count())
    return list(filter(None, takewhile(bool, records)))


def new_name() -> str:
    return f"{time.strftime('%Y%m%dT%H%M%SZ', time.gmtime())}-{uuid4().hex[:6]}"


def _attempt_name(key: str, earlier: int) -> str:
    return f"{key}.{earlier + 1}" if earlier else key


@contextmanager
def _file_errors(location: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ServiceError(f"cannot use the store in {location}: {error}") from error
