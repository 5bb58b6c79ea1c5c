"""All that planning makes of a schema. For a large ontology it is kept in the user's cache."""

from __future__ import annotations

import json
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import numpy as np
import pyarrow as pa

from thence._cache import Entry
from thence._compiler.encoding import arrow_schema
from thence._planning.closure import Derived
from thence._planning.limits import UNLIMITED, Limits
from thence._planning.plan import Plan
from thence._planning.planner import Ontology, Planner
from thence._planning.schema import is_of_schema
from thence._planning.shapes import is_slot
from thence._rules.standard import vocabulary
from thence._store.folder import encoded
from thence._store.manifest import FACT
from thence._terms.ids import is_reserved, value_id
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.numbering import Numbering
from thence._terms.pairs import NO_NUMBERS, Pairs
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import OWL, RDF, RDFS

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
    plan: Plan | None = None
    """What `document` holds, unless that came from the cache."""

    @classmethod
    def by(cls, planner: Planner, limits: Limits = UNLIMITED) -> Planned:
        derived = _fact_table(planner.close(limits), planner.schema.numbering)
        plan = planner.plan()
        numbering, classes = planner.schema.numbering, planner.schema.pairs(RDFS.subClassOf)
        empty = numbering.texts(classes.firsts[classes.seconds == numbering.add(OWL.Nothing)])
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
            sorted(_unstated(_unstated(written, planner.schema), planner.ontology.graph)),
            plan,
        )

    def to_bytes(self) -> bytes:
        notes = {"plan": self.document, "terms": encoded([self.unsatisfiable, self.new_terms])}
        table, sink = self.derived.replace_schema_metadata(notes), pa.BufferOutputStream()
        options = pa.ipc.IpcWriteOptions(compression="lz4")
        with pa.ipc.new_stream(sink, table.schema, options=options) as writer:
            writer.write_table(table)
        return bytes(sink.getvalue())

    @classmethod
    def from_bytes(cls, content: bytes) -> Planned:
        table = pa.ipc.open_stream(content).read_all()
        notes = table.schema.metadata
        return cls(notes[b"plan"], table.replace_schema_metadata(), *json.loads(notes[b"terms"]))


def plan_asserted(ontology: Ontology, name: str, limits: Limits, beside: Executor) -> Planned:
    """Plan from an ontology alone, while nothing is derived or merged. `name` is its document's.

    The cache is written `beside` whatever comes next.
    """

    def afresh() -> Planned:
        return Planned.by(Planner(ontology, _schema_part(ontology.graph), {}), limits)

    # What a built-in means can differ between processes, since users register their own.
    if len(ontology.triples) < _FEWEST_TRIPLES_CACHED or any(
        each.calls for rule in ontology.rules for each in rule.pattern.walk()
    ):
        return afresh()
    entry = Entry("plans", name, _own_checksum())
    if content := entry.read():
        return Planned.from_bytes(content)
    planned = afresh()
    beside.submit(lambda: entry.write(planned.to_bytes(), most_entries=_MOST_ENTRIES))
    return planned


def _schema_part(graph: NumberedGraph) -> NumberedGraph:
    types = graph.pairs(RDF.type)
    kept = types.where(graph.numbering.passing(is_of_schema, types.seconds))
    others = {p: Pairs() for p in graph.predicates if not is_of_schema(p)}
    return graph.replacing(others | ({RDF.type: kept} if len(kept) < len(types) else {}))


def _unstated(terms: set[Term], graph: NumberedGraph) -> set[Term]:
    if not terms:
        return terms
    numbering = graph.numbering
    unused = numbering.chosen(graph.occurrences() == 0)
    return (terms.difference(numbering.numbers) | terms.intersection(unused)) - vocabulary()


def _fact_table(derived: Sequence[Derived], numbering: Numbering) -> pa.Table:
    in_order = sorted(derived, key=lambda facts: value_id(facts.predicate))
    sizes = np.array([len(facts.pairs) for facts in in_order], np.int64)
    pairs = Pairs(np.concatenate([NO_NUMBERS, *(facts.pairs.keys for facts in in_order)]))
    columns = dict.fromkeys(FACT, np.zeros(len(pairs), np.int64)) | {
        "s": numbering.ids(pairs.firsts),
        "p": np.repeat([value_id(facts.predicate) for facts in in_order], sizes),
        "o": numbering.ids(pairs.seconds),
        "rule": np.repeat([facts.rule.id for facts in in_order], sizes),
        "step": np.repeat([facts.depth for facts in in_order], sizes),
    }
    return pa.table(columns).cast(arrow_schema(FACT))


def _own_checksum() -> str:
    """Two installations with one version number may still plan differently."""
    package = Path(__file__).parent.parent
    parts = ("_builtins", "_classifier", "_planning", "_rules", "_stages", "_syntax", "_terms")
    files = (file for part in parts for file in (package / part).rglob("*.*"))
    sources = sorted(file for file in files if file.suffix in (".py", ".rules"))
    return sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()
