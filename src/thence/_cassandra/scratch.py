"""Where a publish keeps its working tables."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from tempfile import TemporaryDirectory
from uuid import uuid4

from thence._cassandra.target import Target
from thence._engines import Engine
from thence._store.folder import Folder, open_folder

_AREA = "_thence/publishing"


@dataclass(frozen=True)
class Scratch:
    folder: Folder
    path: str

    def write(self, engine: Engine, name: str, query: str) -> list[str]:
        engine.write(query, self.folder.url(f"{self.path}/{name}"))
        return self.files(name)

    def keep(self, engine: Engine, view: str, query: str, columns: Mapping[str, str]) -> None:
        """Like `engine.view`, but the query is evaluated once."""
        engine.attach(view, self.write(engine, view, query), columns)

    def files(self, name: str) -> list[str]:
        return [self.folder.url(path) for path in self.folder.results(f"{self.path}/{name}")]


@contextmanager
def scratch_for(engine: Engine, store: Folder, target: Target) -> Iterator[Scratch]:
    """Executors share only the store's folder. One machine need not write to the store."""
    if engine.name != "spark":
        with TemporaryDirectory(prefix="thence-publish-") as temporary:
            yield Scratch(open_folder(temporary), "publish")
        return
    area = f"{_AREA}/{sha256(str(target).encode()).hexdigest()[:16]}"
    earlier = store.names(area)
    scratch = Scratch(store, f"{area}/{uuid4().hex}")
    try:
        yield scratch
    finally:
        store.remove(scratch.path)
    for name in earlier:  # Those publishes were killed, or this one has overtaken them.
        store.remove(f"{area}/{name}")
