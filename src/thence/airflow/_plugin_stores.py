"""The stores that the page may show: `[thence] stores` in Airflow's configuration."""

import re
from itertools import count
from typing import NamedTuple

DEFAULT_DAG = "thence_reasoning"

_ENTRY = re.compile(r"(?:([\w.-]+)\s*=\s*)?(.+)")


class Shown(NamedTuple):
    dag_id: str
    """Whoever may read this DAG may read the store."""
    location: str


def configured_stores(setting: str) -> dict[str, Shown]:
    """By the names that addresses use. Entries are `DAG_ID=STORE`, parted by commas or lines."""
    stores: dict[str, Shown] = {}
    for entry in re.split("[,\n]", setting):
        if match := _ENTRY.fullmatch(entry.strip()):
            stem = re.sub(r"[^\w-]+", "-", match[2].rstrip("/").rpartition("/")[2]) or "store"
            names = (f"{stem}-{n}" if n > 1 else stem for n in count(1))
            name = next(name for name in names if name not in stores)
            stores[name] = Shown(match[1] or DEFAULT_DAG, match[2])
    return stores
