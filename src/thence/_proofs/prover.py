"""Prove the facts and clashes of one version, whose views an engine has attached."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, islice

from thence._compiler.schema import stored_planner
from thence._engines import Engine
from thence._planning.plan import Plan
from thence._planning.planner import Ontology
from thence._proofs.equality import Equality
from thence._proofs.facts import Facts
from thence._proofs.groups import Groups
from thence._proofs.implicit import Implicit
from thence._proofs.leads import CLASH, EVER, Fact, Lead, follows
from thence._proofs.matching import Matcher
from thence._proofs.proof import Proof, in_order
from thence._proofs.rulebook import Rulebook
from thence._proofs.search import Search
from thence._proofs.shortfalls import Shortfalls
from thence._proofs.writing import Writer
from thence._rules.standard import EQUALITY
from thence._store.counts import ANY
from thence._store.manifest import Manifest
from thence._store.record import ClashRecord
from thence._store.store import PLANS, Store
from thence._terms.text import Triple, is_literal
from thence._terms.vocabulary import RDF
from thence.errors import InputError, ServiceError, ThenceError

_ALL_LOOSE = (True, True, True)


class Prover:
    def __init__(self, engine: Engine, store: Store, manifest: Manifest) -> None:
        self._store, self._manifest = store, manifest
        ontology = Ontology.stored(store, manifest.schema)
        self._facts = facts = Facts(engine, manifest)
        self._equality = Equality(facts, has_aliases=bool(manifest.files["aliases"]))
        self._implicit = Implicit(facts, self._equality, ontology.graph)
        self._matcher = Matcher(
            facts,
            self._equality,
            self._implicit,
            lambda: self._plan.lists,
            facts.match,
            Groups(engine, manifest, ontology, facts),
            lambda rule: rule in self._plan.rules_in_order,
        )
        self._rules = Rulebook(
            ontology,
            lambda: stored_planner(engine, manifest, ontology).schema,
            manifest.findings.get("now"),
        )
        self._search = Search(facts, self._recorded_leads, self._every_lead)
        self._writer = Writer(engine, store, manifest, ontology, facts)

    def facts(self, triples: Sequence[Triple]) -> list[Proof | None]:
        """None for a triple that does not hold."""
        goals = self._goals(triples)
        self._search.prove(list(filter(None, goals)))
        proved = self._search.proved
        if any(goal and goal.fact not in proved for goal in goals):
            raise self._dead_end()
        steps = [in_order(proved[goal.fact], proved) for goal in goals if goal]
        proofs = iter(self._writer.proofs(steps))
        return [next(proofs) if goal else None for goal in goals]

    def hold(self, triples: Sequence[Triple]) -> list[bool]:
        return [goal is not None for goal in self._goals(triples)]

    def shortfalls(self) -> Shortfalls:
        return Shortfalls(self._facts, self._matcher, self._rules, self._writer)

    def clashes(
        self, clashes: Sequence[ClashRecord], most_fetches: float = float("inf")
    ) -> list[Proof | None]:
        """None for a clash whose proof would take more queries than that."""
        roots = self._first_leads([partial(self._violation, clash) for clash in clashes])
        self._search.prove([p for root in roots if root for p in root.premises], most_fetches)
        proved = self._search.proved
        done = [r if r and all(p.fact in proved for p in r.premises) else None for r in roots]
        proofs = iter(self._writer.proofs([in_order(root, proved) for root in done if root]))
        return [next(proofs) if root else None for root in done]

    @cached_property
    def _plan(self) -> Plan:
        return Plan.from_json(self._store.document(PLANS, self._manifest.plan))

    def _goals(self, triples: Sequence[Triple]) -> list[Lead | None]:
        self._facts.learn(term for triple in triples for term in triple)
        return self._first_leads([partial(self._holding, Fact.of(t)) for t in triples])

    def _first_leads(self, searches: Sequence[Callable[[], Iterator[Lead]]]) -> list[Lead | None]:
        def first(search: Callable[[], Iterator[Lead]]) -> list[Lead]:
            return list(islice(search(), 1))

        found = self._facts.finish([partial(first, search) for search in searches])
        return [leads[0] if leads else None for leads in found]

    def _holding(self, fact: Fact) -> Iterator[Lead]:
        """An asserted or derived fact is shown as that, even where it also follows by equality."""
        rule_of = self._facts.origins
        stored = [lead for lead in self._facts.match(*fact[:3]) if lead.fact == fact]
        yield from (lead for lead in stored if rule_of[lead.fact].rule != EQUALITY.id)
        yield from self._without_rules(fact, EVER)

    def _without_rules(self, fact: Fact, before: int) -> Iterator[Lead]:
        restated = self._equality.match(self._facts.match, fact[:3], _ALL_LOOSE, before)
        for lead in chain(self._implicit.match(*fact[:3]), restated):
            if lead.step < before:
                yield self._equality.respelled(lead, fact)

    def _recorded_leads(self, fact: Fact) -> Iterator[Lead]:
        rule, step = self._facts.origins[fact]
        for instance in self._rules.with_id(rule):
            yield from self._matcher.concluding(instance, fact, step)
        yield from self._without_rules(fact, step)

    def _every_lead(self, fact: Fact) -> Iterator[Lead]:
        own = self._rules.with_id(self._facts.origins[fact].rule)
        for instance in chain(own, self._rules.everything()):
            yield from self._matcher.concluding(instance, fact, EVER)
        yield from self._without_rules(fact, EVER)

    def _violation(self, clash: ClashRecord) -> Iterator[Lead]:
        """A clash lists what the planner left of a body, and the rule itself tells the rest."""
        triples = [(s, p, o) for s, p, o in (*clash["axioms"], *clash["facts"])]
        if clash["rule"].startswith("dt-"):  # The record adds what lies behind a literal's fact.
            triples = [triple for triple in triples if is_literal(triple[0])] or triples
        given = [lead for triple in triples for lead in self._facts.exactly(triple)]

        def among_given(s: int, p: int, o: int, _: int) -> list[Lead]:
            return [
                lead
                for lead in given
                if all(term in (ANY, own) for term, own in zip((s, p, o), lead.fact, strict=False))
            ]

        matcher = replace(self._matcher, stored=among_given)
        for instance in self._rules.constraints(clash["rule"]):
            # With its variables free, a lone atom would also match others' unstored facts.
            values: dict[str, int] = {}
            if len(instance.body) == len(given) == 1:
                values = matcher.unified(instance.body[0], given[0].fact) or {}
            for premises, calls in matcher.bodies(instance, values, EVER):
                yield follows(CLASH, instance.rule, premises, calls)
        ranges = (o for s, p, o in triples if p == RDF.type and is_literal(s))
        definitions = [lead for each in ranges for lead in self._implicit.definition(each)]
        yield follows(CLASH, clash["rule"], given + definitions)

    def _dead_end(self) -> ThenceError:
        ends = self._search.dead_ends()
        rules = [self._facts.origins[fact].rule for fact in ends]
        for rule in rules:
            if rule != EQUALITY.id and not self._rules.with_id(rule) and rule in self._plan.rules:
                name, origin = self._plan.rules[rule]
                if origin not in ("W3C", "Thence"):
                    return InputError(
                        f"the proof needs the rule {name} of {origin}, which cannot run here: "
                        "register or install the built-ins that it calls"
                    )
        text = self._facts.texts(ends[0].written)
        return ServiceError(
            f"the store holds {' '.join(map(text.__getitem__, ends[0].written))}, but no rule "
            "gives it now. A built-in may have changed: reason again with --full"
        )
