"""From what a store holds of the schema to a plan."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import filterfalse
from typing import Any

from thence._planning import lifting
from thence._planning.assembly import make_plan
from thence._planning.closure import Derived, close, schema_rule_names
from thence._planning.instance import Instance
from thence._planning.instantiation import instantiate
from thence._planning.limits import UNLIMITED, Limits
from thence._planning.plan import Plan
from thence._planning.recognition import Recognition
from thence._planning.restrictions import Restrictions
from thence._planning.usage import read_usage
from thence._rules.membership import Membership
from thence._rules.model import Rule, Unused, is_variable
from thence._rules.reading import read_rules
from thence._rules.shacl.results import Checks
from thence._rules.shacl.shapes import Shapes
from thence._rules.standard import CLASSIFIER, EQUALITY
from thence._store.store import SCHEMAS, Store
from thence._terms.graph import Graph
from thence._terms.numbered_graph import NumberedGraph
from thence._terms.text import Term, Triple
from thence._terms.vocabulary import OWL, RDFS


@dataclass(frozen=True)
class Ontology:
    """The asserted axioms and rules, and what the classifier made of them."""

    profile: str
    triples: Collection[Triple]
    files: dict[Term, str]
    """The file of each resource that states a rule."""
    prefixes: dict[str, str]
    classified: list[Triple]
    lines: dict[Term, int] = field(default_factory=dict)
    """Where in its file such a resource begins, if the reader could tell."""
    classifier: str = CLASSIFIER.origin
    """Which one found `classified`."""
    checks_shapes: bool = False

    @cached_property
    def graph(self) -> NumberedGraph:
        return NumberedGraph.of(self.triples)

    @property
    def classifier_rule(self) -> Rule:
        return replace(CLASSIFIER, origin=self.classifier)

    def with_classified(self, triples: Iterable[Triple], classifier: str) -> Ontology:
        ontology = replace(self, classified=list(triples), classifier=classifier)
        ontology.__dict__.update(graph=self.graph, rules=self.rules, checks=self.checks)
        return ontology

    def read_rules(self, *, skip_invalid: bool) -> tuple[list[Rule], list[Unused]]:
        file_of = self.files.__getitem__
        rules, unused = read_rules(
            self.graph,
            file_of,
            skip_invalid=skip_invalid,
            prefixes=self.prefixes,
            lines=self.lines,
            infers_members=self.profile != "none",
        )
        if self.profile == "rdfs":
            reason = "it needs owl:sameAs, which has no meaning under the rdfs profile"
            equating = [r for r in rules if any(atom.p == OWL.sameAs for atom in r.body + r.head)]
            unused += [Unused(f"rule {rule.name} in {rule.origin}", reason) for rule in equating]
            rules = [rule for rule in rules if rule not in equating]
        self.__dict__["rules"] = rules
        return rules, unused

    @cached_property
    def rules(self) -> list[Rule]:
        return self.read_rules(skip_invalid=True)[0] if self.files else []

    @cached_property
    def checks(self) -> Checks:
        if not self.checks_shapes:
            return Checks()
        from thence._rules.shacl.checks import read_checks

        membership = Membership(self.graph, is_inferred=self.profile != "none")
        shapes = Shapes(self.graph, self.prefixes, membership)
        return read_checks(shapes, lambda node: self.files.get(node, ""), self.rules)

    @property
    def all_rules(self) -> list[Rule]:
        return [*self.rules, *self.checks.rules]

    @property
    def named_terms(self) -> set[Term]:
        """The terms that do not come to the planner through the store, and so may be aliases."""
        groups: list[Iterable[Term]] = list(self.classified)
        for rule in self.all_rules:
            groups += [*rule.head, *(atom for each in rule.pattern.walk() for atom in each.atoms)]
        return {term for group in groups for term in group if not is_variable(term)}

    def to_json(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return fields | {"triples": self.graph.to_json()}

    @classmethod
    def stored(cls, store: Store, name: str) -> Ontology:
        """`name` is a manifest's `schema`."""
        return cls.from_json(store.document(SCHEMAS, name))

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Ontology:
        kept = fields["triples"]  # Older stores list them.
        graph = NumberedGraph.of(kept) if isinstance(kept, list) else NumberedGraph.from_json(kept)
        read: dict[str, Any] = {"triples": graph, "classified": [*map(tuple, fields["classified"])]}
        return cls(**fields | read)


class Planner:
    def __init__(
        self,
        ontology: Ontology,
        schema: Graph,
        aliases: Mapping[Term, Term],
        from_data: Sequence[Triple] = (),
    ) -> None:
        self.ontology = ontology
        self.schema = NumberedGraph.of(schema)
        """The schema facts, asserted and derived, that mention no alias."""
        self.aliases = aliases
        """The representatives of the ontology's named terms."""
        self.from_data = from_data
        """Those of the schema facts that follow from data or from equality."""

    @property
    def classified(self) -> list[Triple]:
        name = self.aliases.get
        return [(name(s, s), name(p, p), name(o, o)) for s, p, o in self.ontology.classified]

    def close(self, limits: Limits = UNLIMITED) -> list[Derived]:
        return close(
            self.schema,
            self.ontology.profile,
            self.classified,
            self._restrictions,
            is_joined=self._is_joined,
            limits=limits,
        )

    def instances(self) -> list[Instance]:
        copies = self._restrictions.copy_instances() if self.ontology.profile == "owl-rl" else ()
        return [*self._instances(self.schema), *copies]

    def outdated(self, ontology: Ontology) -> set[Triple]:
        """The comparisons with restrictions that a later ontology no longer asks about."""
        later = Planner(ontology, ontology.graph, self.aliases, self.from_data)
        return {
            (lower, RDFS.subClassOf, target)
            for target in self._restrictions.targets - later._restrictions.targets
            for lower in self.schema.subjects(RDFS.subClassOf, target)
            if self.schema.objects(lower, OWL.onProperty)
            and (lower, RDFS.subClassOf, target) not in ontology.graph
        }

    def plan(self) -> Plan:
        others = [EQUALITY, *schema_rule_names(self.ontology.profile), *self.ontology.rules]
        rest, batches = self.schema, []
        if self.ontology.profile == "owl-rl":
            recognition = Recognition(self.schema, self._restrictions.usage.idle)
            rest = recognition.rest
            batches = [*recognition.families, *self._restrictions.copy_families()]
        others.append(self.ontology.classifier_rule)
        return make_plan(self._instances(rest), batches, self.schema, others)

    def _instances(self, schema: NumberedGraph) -> list[Instance]:
        profile = self.ontology.profile
        schema = lifting.unjoined(schema) if self._is_joined else schema
        found = instantiate(schema, profile, self.ontology.all_rules, self.aliases)
        if profile == "owl-rl":
            found = list(filterfalse(self._restrictions.is_useless, found))
        return [*found, lifting.joining_instance(profile)] if self._is_joined else found

    @cached_property
    def _restrictions(self) -> Restrictions:
        """Usage is not read from the closure, where every comparison would look like a question."""
        axioms = self.ontology.graph.replacing({})
        axioms.update(self.from_data)
        usage = read_usage(axioms, self.ontology.rules)
        return Restrictions(self.schema, usage.renumbered(axioms.numbering, self.schema.numbering))

    @cached_property
    def _is_joined(self) -> bool:
        return lifting.is_joined(self.ontology.graph, self.ontology.profile, self.ontology.rules)
