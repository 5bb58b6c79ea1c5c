"""One store as it is shown: where its pages are, and what surrounds them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from urllib.parse import quote, urlencode

from thence._server.pool import Pool
from thence._store.record import Record
from thence._terms.text import Term

HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@dataclass(frozen=True)
class Links:
    base: str = ""
    airflow: str | None = None
    """Where Airflow's own pages are, inside Airflow."""

    def page(self, path: str, **fields: object) -> str:
        given = {name: value for name, value in fields.items() if value not in (None, "")}
        query = urlencode(given, errors="backslashreplace")
        return (self.base + path or "/") + (f"?{query}" if query else "")

    def run(self, run: str) -> str:
        return self.page(f"/runs/{quote(run, safe='')}")

    def thing(self, term: Term, at: object = None, **fields: object) -> str:
        return self.page("/thing", term=term, at=at, **fields)

    def explanation(self, triple: Sequence[Term], at: object = None) -> str:
        return self.page("/explain", **dict(zip("spo", triple, strict=True)), at=at)

    def diff(self, start: object, end: object, **fields: object) -> str:
        return self.page("/diff", **{"from": start, "to": end}, **fields)

    def query(self, text: str | None = None, at: object = None) -> str:
        return self.page("/query", query=text, at=at)

    def dag_run(self, record: Record) -> str | None:
        if self.airflow is None or not {"dag_id", "run_id"} <= record["by"].keys():
            return None
        dag_id, run_id = (quote(record["by"][key], safe="") for key in ("dag_id", "run_id"))
        return f"{self.airflow}/dags/{dag_id}/runs/{run_id}"


@dataclass(frozen=True)
class Site:
    name: str
    location: str
    pool: Pool
    links: Links = field(default_factory=Links)
    stores: Mapping[str, str] = field(default_factory=dict)
    """The address of each store that the user may see, where there can be several."""
    script: str | None = None
    """The only one that a page may run."""
