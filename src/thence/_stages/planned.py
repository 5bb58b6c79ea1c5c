"""All that planning makes of a schema. For a large ontology it is kept in the user's cache."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa

from thence._cache import Entry
from thence._compiler.encoding import arrow_schema
from thence._planning.closure import Derived
from thence._planning.limits import UNLIMITED, Limits
from thence._planning.planner import Ontology, Planner
from thence._planning.schema import is_schema
from thence._planning.shapes import is_slot
from thence._rules.standard import vocabulary
from thence._store.folder import encoded
from thence._store.manifest import FACT
from thence._terms.graph import Graph
from thence._terms.ids import is_reserved, value_id
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import OWL, RDFS

_FEWEST_TRIPLES_CACHED = 2000
_MOST_ENTRIES = 16


@dataclass(frozen=True)
class Planned:
    document: bytes
    """The plan, as the store keeps it."""
    derived: pa.Table
    """The schema facts that follow, in steps that count from 1."""
    unsatisfiable: list[Term]
    new_terms: list[Term]
    """What the rules can write, though no input names it."""

    @classmethod
    def by(cls, planner: Planner, limits: Limits = UNLIMITED) -> Planned:
        derived = _fact_table(planner.close(limits))
        plan = planner.plan()
        empty = planner.schema.subjects(RDFS.subClassOf, OWL.Nothing)
        stated = set(chain.from_iterable(chain(planner.ontology.triples, planner.schema)))
        written = {
            row.constants[int(argument[1:])]
            for family in plan.families
            for argument in {a for atom in family.shape.head for a in atom if is_slot(a)}
            for row in family.rows
        }
        return cls(
            encoded(plan.to_json()),
            derived,
            sorted(name for name in empty if is_iri(name) and not is_reserved(name)),
            sorted(written - stated - vocabulary()),
        )

    def to_bytes(self) -> bytes:
        notes = {"plan": self.document, "terms": encoded([self.unsatisfiable, self.new_terms])}
        table, sink = self.derived.replace_schema_metadata(notes), pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, table.schema) as writer:
            writer.write_table(table)
        return bytes(sink.getvalue())

    @classmethod
    def from_bytes(cls, content: bytes) -> Planned:
        table = pa.ipc.open_stream(content).read_all()
        notes = table.schema.metadata
        return cls(notes[b"plan"], table.replace_schema_metadata(), *json.loads(notes[b"terms"]))


def plan_asserted(ontology: Ontology, name: str, limits: Limits = UNLIMITED) -> Planned:
    """Plan from an ontology alone, while nothing is derived or merged. `name` is its document's."""

    def afresh() -> Planned:
        schema = Graph(triple for triple in ontology.triples if is_schema(*triple[1:]))
        return Planned.by(Planner(ontology, schema, {}), limits)

    # What a built-in means can differ between processes, since users register their own.
    if len(ontology.triples) < _FEWEST_TRIPLES_CACHED or any(
        each.calls for rule in ontology.rules for each in rule.pattern.walk()
    ):
        return afresh()
    entry = Entry("plans", name, _own_checksum())
    if content := entry.read():
        return Planned.from_bytes(content)
    planned = afresh()
    entry.write(planned.to_bytes(), most_entries=_MOST_ENTRIES)
    return planned


def _fact_table(derived: Sequence[Derived]) -> pa.Table:
    id_of, schema = cache(value_id), arrow_schema(FACT)

    def batch(facts: Derived) -> pa.RecordBatch:
        size = len(facts.depths)
        columns = dict.fromkeys(FACT, np.zeros(size, np.int64)) | {
            "s": np.fromiter(map(id_of, facts.subjects), np.int64, size),
            "p": np.full(size, id_of(facts.predicate)),
            "o": np.fromiter(map(id_of, facts.objects), np.int64, size),
            "rule": np.full(size, facts.rule.id),
            "step": np.array(facts.depths),
        }
        return pa.record_batch(columns).cast(schema)

    in_order = sorted(derived, key=lambda facts: id_of(facts.predicate))
    return pa.Table.from_batches(map(batch, in_order), schema)


def _own_checksum() -> str:
    """Two installations with one version number may still plan differently."""
    package = Path(__file__).parent.parent
    parts = ("_builtins", "_classifier", "_planning", "_rules", "_stages", "_syntax", "_terms")
    files = (file for part in parts for file in (package / part).rglob("*.*"))
    sources = sorted(file for file in files if file.suffix in (".py", ".rules"))
    return sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()
