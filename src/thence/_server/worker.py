"""A process that answers queries, one at a time. The server kills it to stop one."""

import io
import os
import sys
import time
from itertools import islice
from multiprocessing.connection import Connection
from pathlib import Path
from shutil import rmtree
from threading import Thread
from typing import Any, BinaryIO, cast

from thence._server import answers
from thence._server.jobs import IDLE_SECONDS, ROWS_SHOWN, Job, NotAcceptableError, Rows, Written
from thence._server.limits import Limits, in_bytes
from thence._server.negotiation import GRAPHS, TABLES, chosen
from thence._sparql.dataset import Dataset
from thence._sparql.evaluate import evaluate, parse
from thence._store.snapshot import Snapshot
from thence._store.store import Store
from thence.errors import InputError, LimitError, ServiceError, ThenceError

_ENGINES_SHARE = 0.6
_SPILL_PER_MEMORY = 4


class _BoundedFile(io.RawIOBase):
    def __init__(self, file: BinaryIO, size: str) -> None:
        self._file, self._size, self._left = file, size, in_bytes(size)

    def writable(self) -> bool:
        return True

    def write(self, content: Any) -> int:
        self._left -= len(content)
        self.check()
        return self._file.write(content)

    def check(self) -> None:
        if self._left < 0:
            raise LimitError(
                f"the answer is larger than {self._size}: ask for less with LIMIT, or raise "
                "--max-result"
            )


class _Answerer:
    """It keeps the last version open, so that the next query reuses what has been read."""

    def __init__(self, limits: Limits, output: Path) -> None:
        self._limits, self._output = limits, output
        self._open: dict[tuple[str, str], Dataset] = {}

    def answer(self, job: Job) -> Written | Rows:
        version, dataset = self._dataset(Store(job.store), job.at)
        query = parse(job.query, dataset.prefixes)
        if job.accept is None:
            found = evaluate(dataset, query)
            first = list(islice(found.rows(), ROWS_SHOWN))
            prefixes = dict(found.prefixes)
            return Rows(version, found.form, found.variables, first, len(found), prefixes)
        offered = GRAPHS if query.form in ("CONSTRUCT", "DESCRIBE") else TABLES
        if (format := chosen(offered, job.accept)) is None:
            names = ", ".join(each.media_type for each in offered)
            raise NotAcceptableError(f"the answer to this {query.form} query comes as {names}")
        found = evaluate(dataset, query)
        with self._output.open("wb") as file:
            bounded = _BoundedFile(file, self._limits.max_result)
            try:
                answers.write(found, format.name, cast(BinaryIO, bounded), raw=job.raw)
            finally:
                bounded.check()  # A library's writer wraps the error in one of its own.
        return Written(version, format)

    def _dataset(self, store: Store, at: str | None) -> tuple[int, Dataset]:
        version = store.resolve(at)
        if version == 0 and at is None:
            raise InputError("no run has committed to the store yet")
        key = store.folder.location, store.run_of(version)
        if key not in self._open or at is not None:
            manifest = store.manifest(version)  # This fails once retention has dropped it.
        if key not in self._open:
            while self._open:
                self._open.popitem()[1].engine.close()
            memory = in_bytes(self._limits.memory)
            snapshot = Snapshot(store, manifest, memory=f"{int(memory * _ENGINES_SHARE)}B")
            snapshot.engine.rows(f"SET max_temp_directory_size = '{memory * _SPILL_PER_MEMORY}B'")
            self._open[key] = Dataset.of(snapshot)
        return version, self._open[key]


def _end_with_server(server: int, folder: Path) -> None:
    while os.getppid() == server:
        time.sleep(1)
    rmtree(folder, ignore_errors=True)
    os._exit(1)


def main(connection: Connection) -> None:
    server, limits, output = connection.recv()
    Thread(target=_end_with_server, args=(server, output.parent), daemon=True).start()
    answerer = _Answerer(limits, output)
    try:
        connection.send(None)
        while connection.poll(IDLE_SECONDS):
            job = connection.recv()
            reply: Written | Rows | ThenceError
            try:
                reply = answerer.answer(job)
            except ThenceError as error:
                reply = error
            except OSError as error:
                reply = ServiceError(f"the query failed: {error}")
            connection.send(reply)
    except (EOFError, ConnectionError):
        pass
    finally:
        rmtree(output.parent, ignore_errors=True)


if __name__ == "__main__":
    main(Connection(int(sys.argv[1])))
