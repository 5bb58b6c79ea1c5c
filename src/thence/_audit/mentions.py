"""The triples that mention one term, through a span of versions.

Files never change, so one pass over each finds the term's rows in every version that has the file.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from thence._audit.versions import Versions
from thence._engines import Engine
from thence._store import views
from thence._store.manifest import COLUMNS, FACT, Manifest, Part

_COLUMNS = ", ".join(FACT)
_MOST_VERSIONS = 200
_BYTES_ALWAYS_READ = 2**26


def recent(versions: Versions, last: Manifest) -> list[Manifest]:
    """`last` and the versions before it, oldest first, as far as that reads its size once more."""
    span, seen = [last], {*last.files["facts"]}
    budget = max(sum(file.size for file in seen), _BYTES_ALWAYS_READ)
    earlier = [version for version in versions.kept if version < last.version]
    for version in earlier[: -_MOST_VERSIONS - 1 : -1]:
        if budget <= 0:
            break
        span.append(versions.manifest(version))
        budget -= sum(file.size for file in {*span[-1].files["facts"]} - seen)
        seen |= {*span[-1].files["facts"]}
    return span[::-1]


class Mentions:
    def __init__(
        self, engine: Engine, versions: Versions, span: Sequence[Manifest], term: int
    ) -> None:
        self._engine, self._folder, self._term = engine, versions.store.folder, term
        self._span = span
        paths = sorted({file.path for each in span for file in each.files["aliases"]})
        engine.attach("any_aliases", list(map(self._folder.url, paths)), COLUMNS["aliases"])
        equals = engine.rows(
            f"SELECT DISTINCT representative FROM any_aliases WHERE alias = {term}"
        )
        for part in ("facts", "removed"):
            self._collect(part, [term, *(each for (each,) in equals)])

    def turning_points(self) -> list[Manifest]:
        """The first version, and each in which the triples may differ from the one before."""
        ends = self._engine.rows("""
            SELECT DISTINCT UNNEST([since, until + 1])
            FROM (FROM mentioning_facts UNION ALL FROM mentioning_removed)""")
        places = {0, *(place for (place,) in ends)}
        aliases = pairwise(each.files["aliases"] for each in self._span)
        places |= {n for n, (before, after) in enumerate(aliases, 1) if before != after}
        return [each for n, each in enumerate(self._span) if n in places]

    def hold(self, manifest: Manifest, table: str) -> None:
        """Make a table like the view `triples`, of those that have the term at either end."""
        engine, place = self._engine, [m.version for m in self._span].index(manifest.version)
        facts, removed = (
            f"(SELECT {_COLUMNS} FROM mentioning_{part} WHERE {place} BETWEEN since AND until)"
            for part in ("facts", "removed")
        )
        only_aliases = Manifest()
        only_aliases.files["aliases"] = manifest.files["aliases"]
        views.attach(engine, self._folder, only_aliases, "near_")
        engine.view(
            "near_stored", f"FROM {facts} ANTI JOIN {removed} USING (s, p, o, spelling, step)"
        )
        views.attach_output(engine, manifest, "near_")
        engine.rows(f"""
            CREATE OR REPLACE TEMP TABLE {table} AS
            FROM near_triples WHERE s = {self._term} OR o = {self._term}""")

    def _collect(self, part: Part, terms: Sequence[int]) -> None:
        """Each row gets the places, in the span, of the first and last versions with its file."""
        places: dict[str, list[int]] = defaultdict(list)
        for place, manifest in enumerate(self._span):
            for file in manifest.files[part]:
                places[file.path].append(place)
        alike: dict[tuple[int, int], list[str]] = defaultdict(list)
        for path, held in places.items():
            alike[held[0], held[-1]].append(self._folder.url(path))
        listed = ", ".join(map(str, terms))
        queries = []
        for n, ((since, until), paths) in enumerate(alike.items() or [((0, 0), [])]):
            self._engine.attach(f"{part}_{n}", paths, FACT)
            queries += [
                f"SELECT *, {since} AS since, {until} AS until FROM {part}_{n} WHERE {test}"
                for test in (f"s IN ({listed})", f"o IN ({listed}) AND s NOT IN ({listed})")
            ]
        self._engine.rows(
            f"CREATE OR REPLACE TEMP TABLE mentioning_{part} AS {' UNION ALL '.join(queries)}"
        )
