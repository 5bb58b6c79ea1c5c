"""What changed between two versions, among the triples that users see."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, Self, TypedDict
from uuid import NAMESPACE_URL, uuid5

import pyarrow as pa

from thence._audit import statements
from thence._audit.statements import StatementChange, Statements
from thence._engines.duckdb import DuckDB
from thence._store import views
from thence._store.manifest import FACT, Manifest, unshared_facts
from thence._store.store import At, Store
from thence._store.views import TYPE
from thence._terms.ids import BLANKS, term_id, value_id
from thence._terms.text import Term

Only = Literal["asserted", "inferred"] | None

_TRIPLE = "s, p, o, spelling"


class Change(TypedDict):
    change: Literal["added", "retracted"]
    triple: list[str]
    inferred: bool


class Tally(TypedDict):
    predicate: str
    type: str | None
    """The class, where the predicate is `rdf:type`."""
    added: int
    retracted: int


Diff = TypedDict(
    "Diff",
    {
        "from": int,
        "to": int,
        "added": int,
        "retracted": int,
        "inputs": list[dict[str, str]],
        "statements": list[StatementChange],
        "statement_triples": int,
        "predicates": list[Tally],
        "triples": list[Change],
    },
)


class Selection(NamedTuple):
    """Which of the changed triples to list. None is any."""

    change: Literal["added", "retracted"] | None = None
    predicate: Term | None = None
    about: Term | None = None
    """The subject or the object."""
    with_statements: bool = True
    """Whether to list those that only spell out rules and axioms."""


EVERY = Selection()
FACTS = Selection(with_statements=False)


class Comparison:
    def __init__(
        self, store: Store, start: At, end: At, only: Only = None, *, memory: str | None = None
    ) -> None:
        self._store = store
        self.old, self.new = (store.manifest(store.resolve(at)) for at in (start, end))
        self.prefixes = self.old.known_prefixes | self.new.prefixes
        self.engine = DuckDB(memory=memory)
        self._attach(only)
        self._statements = self._attach_statements()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.close()

    def diff(self, limit: int | None, selection: Selection = EVERY) -> Diff:
        """At most `limit` triples of each kind are listed, asserted ones first.

        The totals are of all triples, and the tallies of those selected.
        """
        selected = _selected(selection)
        tallies = [
            Tally(predicate=predicate, type=kind, added=added, retracted=retracted)
            for predicate, kind, added, retracted in self.engine.rows(f"""
                SELECT p.term, c.term, gained, lost FROM (
                    SELECT p, CASE WHEN p = {TYPE} THEN o END AS class,
                        COUNT(*) FILTER (added) AS gained, COUNT(*) FILTER (NOT added) AS lost
                    FROM {selected} GROUP BY ALL
                ) AS t JOIN terms AS p ON t.p = p.id LEFT JOIN terms AS c ON class = c.id
                ORDER BY gained + lost DESC, 1, 2""")
        ]
        ((added, total, facts),) = self.engine.rows("""
            SELECT COUNT(*) FILTER (added), COUNT(*), (SELECT COUNT(*) FROM changed_facts)
            FROM changes""")
        first = (
            f"(FROM {selected} WHERE added = {added} ORDER BY inferred, {_TRIPLE} LIMIT {limit})"
            for added in ("FALSE", "TRUE")
        )
        listed = selected if limit is None else f"({' UNION ALL '.join(first)})"
        return {
            "from": self.old.version,
            "to": self.new.version,
            "added": added,
            "retracted": total - added,
            "inputs": _input_changes(self.old, self.new),
            "statements": self._statements,
            "statement_triples": total - facts,
            "predicates": tallies,
            "triples": [] if limit == 0 else list(self._changes(listed)),
        }

    def changes(self, selection: Selection, part: range | None = None) -> Iterator[Change]:
        """Retractions come first, and asserted triples before inferred ones."""
        cut = "" if part is None else f"LIMIT {len(part)} OFFSET {part.start}"
        return self._changes(_selected(selection), cut)

    def patch(self) -> Iterator[str]:
        """The lines of an RDF Patch, https://afs.github.io/rdf-delta/rdf-patch.html."""
        for header, manifest in (("id", self.new), ("prev", self.old)):
            name = uuid5(NAMESPACE_URL, f"urn:thence:{self._store.id}:version:{manifest.version}")
            yield f"H {header} <uuid:{name}> ."
        yield "TX ."
        for each in self.changes(EVERY):
            yield f"{'A' if each['change'] == 'added' else 'D'} {' '.join(each['triple'])} ."
        yield "TC ."

    def _changes(self, chosen: str, cut: str = "") -> Iterator[Change]:
        texts = views.as_text(chosen, keeping=", f.added, f.inferred")
        for batch in self.engine.batches(f"{texts} ORDER BY added, inferred, 1, 2, 3 {cut}"):
            for s, p, o, added, inferred in zip(*batch.to_pydict().values(), strict=True):
                yield change([s, p, o], added, inferred)

    def _attach_statements(self) -> list[StatementChange]:
        """Define `changed_facts`: the changes, less those that spell out rules and axioms."""
        if self.old.schema == self.new.schema:
            self.engine.view("changed_facts", "FROM changes")
            return []
        old, new = (Statements(self._store, each, self.prefixes) for each in (self.old, self.new))
        triples = [tuple(map(term_id, t)) for t in old.triples(old.all) | new.triples(new.all)]
        columns = [pa.array([triple[n] for triple in triples], pa.int64()) for n in range(3)]
        self.engine.table("stating", pa.table(columns, ["s", "p", "written"]))
        nodes = f"(SELECT s FROM stating WHERE s >= {BLANKS.start})"
        self.engine.view(
            "changed_facts",
            f"""SELECT * EXCLUDE (written)
                FROM (SELECT *, {views.WRITTEN_OBJECT} AS written FROM changes)
                ANTI JOIN stating USING (s, p, written)
                WHERE NOT (inferred AND (s IN {nodes} OR o IN {nodes}))""",
        )
        return statements.changes(old, new)

    def _attach(self, only: Only) -> None:
        engine, folder = self.engine, self._store.folder
        narrowing = self._narrowing()
        narrowing += [f"inferred = {only == 'inferred'}"] if only else []
        for name, manifest in (("old", self.old), ("new", self.new)):
            views.attach(engine, folder, manifest, f"{name}_")
            views.attach_output(engine, manifest, f"{name}_")
            where = " AND ".join(narrowing) or "TRUE"
            engine.view(f"{name}_side", f"SELECT * FROM {name}_triples WHERE {where}")
        # Only a run that reads everything anew takes terms out of the dictionary.
        shrank = not {file.path for file in self.old.files["terms"]} <= self.new.paths
        both = "FROM new_terms UNION ALL FROM old_terms ANTI JOIN new_terms USING (id)"
        engine.view("terms", both if shrank else "FROM new_terms")
        engine.rows(f"CREATE TEMP TABLE changes AS {difference_sql('old_side', 'new_side')}")

    def _narrowing(self) -> list[str]:
        """Only subjects in the files that the versions do not share can differ."""
        old, new = self.old, self.new
        paths = unshared_facts([old, new])
        if paths is None or old.files["aliases"] or new.files["aliases"]:
            return []
        self.engine.attach("unshared", list(map(self._store.folder.url, paths)), FACT)
        return ["s IN (SELECT s FROM unshared)"]


def change(triple: list[Term], added: bool, inferred: bool) -> Change:
    return Change(change="added" if added else "retracted", triple=triple, inferred=inferred)


def difference_sql(old: str, new: str) -> str:
    """The triples that only one of two views has, and whether each was `added`."""
    return f"""
        SELECT *, TRUE AS added FROM {new} ANTI JOIN {old} USING ({_TRIPLE})
        UNION ALL SELECT *, FALSE FROM {old} ANTI JOIN {new} USING ({_TRIPLE})"""


def _selected(selection: Selection) -> str:
    kind, predicate, about, with_statements = selection
    tests = [
        f"added = {kind == 'added'}" if kind else "TRUE",
        f"p = {term_id(predicate)}" if predicate else "TRUE",
        f"{value_id(about)} IN (s, o)" if about else "TRUE",
    ]
    return f"(FROM {'changes' if with_statements else 'changed_facts'} WHERE {' AND '.join(tests)})"


def _input_changes(old: Manifest, new: Manifest) -> list[dict[str, str]]:
    before, after = ({s.location: s.sha256 for s in each.sources} for each in (old, new))
    return [
        {
            "location": name,
            "change": "removed" if name not in after else "changed" if name in before else "added",
        }
        for name in sorted(before | after)
        if before.get(name) != after.get(name)
    ]
