"""Keeps the answer to a named query as a table. It needs no Airflow."""

import os
from typing import Any


def save_answer(
    query: str | os.PathLike[str], store: str, version: int, output: str
) -> dict[str, Any]:
    """What the table's asset is told."""
    from thence._api.reading import query as ask

    saved = ask(query, store, at=version, output=output)
    return {"rows": saved.rows, "digest": saved.digest, "version": version}
