"""One version of a store, open for reading on DuckDB."""

from collections.abc import Collection
from typing import Self

import pyarrow as pa

from thence._engines import Engine
from thence._engines.duckdb import DuckDB
from thence._store import views
from thence._store.checksums import check_files
from thence._store.manifest import Manifest
from thence._store.store import At, Store
from thence._terms.text import Term


class Snapshot:
    """It has the views of `thence._store.views`, and later commits do not change them."""

    def __init__(
        self, store: Store, at: At | Manifest = None, *, memory: str | None = None
    ) -> None:
        self.store = store
        self.manifest = at if isinstance(at, Manifest) else store.at(at)
        check_files(store.folder, self.manifest.data_files, read=False)
        self.engine = DuckDB(memory=memory)
        views.attach(self.engine, store.folder, self.manifest)
        views.attach_output(self.engine, self.manifest)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.close()


def look_up(engine: Engine, ids: Collection[int]) -> dict[int, Term]:
    """The text of a modest number of terms."""
    if not ids:
        return {}
    engine.table("wanted_ids", pa.table([pa.array(list(ids), pa.int64())], ["id"]))
    return dict(engine.rows("SELECT id, term FROM terms SEMI JOIN wanted_ids USING (id)"))
