"""What a retraction does to the schema's closure, and to the rule instances that lean on it."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

from thence._compiler.schema import representatives, schema_rows, stored_planner
from thence._facts.change import Batch
from thence._facts.store import FactStore
from thence._facts.tables import fact_rows
from thence._planning.closure import dependents
from thence._planning.instance import Instance
from thence._planning.list_faults import malformed_lists
from thence._planning.plan import Family, Plan, families_of
from thence._planning.planner import Ontology, Planner
from thence._planning.schema import is_schema
from thence._terms.graph import Graph
from thence._terms.text import Term, Triple
from thence._terms.vocabulary import RDF


class Withdrawal(NamedTuple):
    axioms: Batch
    """Derived ones that must go."""
    families: list[Family]
    """The instances whose conclusions must go."""


class Axioms:
    def __init__(
        self,
        facts: FactStore,
        plan: Plan,
        now: str,
        ontologies: Callable[[], tuple[Ontology, Ontology]],
    ) -> None:
        """The facts, the plan and the time are still those of the older ontology's version."""
        self._facts, self._plan, self._now = facts, plan, now
        self._ontologies = ontologies
        self._overdeleted: set[Triple] = set()
        self._withdrawn: set[Instance] = set()

    def edited(self, lost: Batch) -> Withdrawal:
        """What goes because the ontology or the rules have changed. `lost` is canonical."""
        unclassified = self._restated(set(self._old.classified).difference(self._new.classified))
        outdated = {t for t in unclassified if t not in self._asserted}
        outdated |= self._before.outdated(self._new)
        return self._withdraw(self._triples(lost), outdated, self._edits)

    def without(self, overdeleted: Batch) -> Withdrawal:
        """What goes with some axioms that were derived from data, or restated."""
        triples = self._triples(overdeleted) - self._overdeleted
        return self._withdraw(triples, set(), triples) if triples else Withdrawal(Batch(), [])

    @cached_property
    def certain(self) -> list[Family]:
        """Instances that the new version has, whatever its data."""
        planner = Planner(self._new, Graph(t for t in self._new.triples if is_schema(*t[1:])), {})
        planner.close()
        plain = (each for each in planner.instances() if each.head and not any(each.pattern[1:]))
        return families_of(plain)

    def _withdraw(
        self, going: set[Triple], outdated: set[Triple], changed: Iterable[Triple]
    ) -> Withdrawal:
        before = self._before
        found = dependents(before.schema, self._old.profile, going | outdated, self._asserted)
        derived = [each for each in found - going - self._overdeleted if each in before.schema]
        self._overdeleted |= found
        kept = [triple for triple in before.schema if triple not in self._overdeleted]
        gained = sorted(self._restated(self._edits.intersection(self._new.triples)))
        schema = Graph([*kept, *gained])
        if broken := dict(malformed_lists(schema)):  # One of a list's cells is in doubt.
            schema = Graph(triple for triple in schema if triple not in broken)
        remaining = set(Planner(self._new, schema, self._aliases).instances())
        withdrawn = [i for i in self._instances if i not in remaining and i not in self._withdrawn]
        self._withdrawn.update(withdrawn)
        families = list(Plan(families_of(withdrawn)).at(self._now).families)
        if any(p in (RDF.first, RDF.rest) for _, p, _ in changed):
            families += (each for each in self._plan.families if each.shape.reads_lists)
        if not derived:
            return Withdrawal(Batch(), families)
        rows = fact_rows(derived)
        return Withdrawal(self._facts.tally(self._facts.write_rows(rows, "overdeleted")), families)

    def _triples(self, batch: Batch) -> set[Triple]:
        if not batch.has_schema:
            return set()
        self._facts.attach("axioms", batch.files)
        keys = [(predicate, kind) for predicate, kind, _ in batch.counts]
        return {row.triple for row in schema_rows(self._facts.engine, "axioms", keys, "rule")}

    def _restated(self, triples: Iterable[Triple]) -> set[Triple]:
        name = self._aliases.get
        return {(name(s, s), name(p, p), name(o, o)) for s, p, o in triples}

    @property
    def _old(self) -> Ontology:
        return self._ontologies()[0]

    @property
    def _new(self) -> Ontology:
        return self._ontologies()[1]

    @cached_property
    def _before(self) -> Planner:
        return stored_planner(self._facts.engine, self._facts.manifest, self._old)

    @cached_property
    def _instances(self) -> list[Instance]:
        return [each for each in self._before.instances() if each.head]

    @cached_property
    def _edits(self) -> set[Triple]:
        return set(self._old.triples).symmetric_difference(self._new.triples)

    @cached_property
    def _asserted(self) -> Graph:
        """With aliases an asserted triple may hide a stale restatement, so it protects nothing."""
        return Graph() if self._facts.has_aliases else self._new.graph

    @cached_property
    def _aliases(self) -> dict[Term, Term]:
        if not self._facts.has_aliases:
            return {}
        terms = {term for triple in self._edits for term in triple} | self._new.named_terms
        return {**self._before.aliases, **representatives(self._facts.engine, terms)}
