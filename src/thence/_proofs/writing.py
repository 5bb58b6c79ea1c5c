"""Turn the leads of finished proofs into plain data, with three queries for any number of them."""

from collections.abc import Iterable, Mapping, Sequence

from thence._engines import Engine
from thence._planning.planner import Ontology
from thence._proofs.facts import Facts
from thence._proofs.leads import CLASH, Fact, Lead
from thence._proofs.proof import AggregateUse, BuiltinUse, Proof, Step, kind_of
from thence._proofs.rows import described
from thence._proofs.sources import arrivals, files_of
from thence._rules.model import NOW
from thence._rules.printing import atom_text, internal_name, rule_text, term_text
from thence._rules.swrl_manchester import described_term
from thence._store.manifest import Manifest
from thence._store.store import Store
from thence._terms.text import Term, is_blank


class Writer:
    def __init__(
        self, engine: Engine, store: Store, manifest: Manifest, ontology: Ontology, facts: Facts
    ) -> None:
        self._engine, self._store, self._manifest = engine, store, manifest
        self._ontology, self._facts = ontology, facts
        self._prefixes = manifest.known_prefixes

    def proofs(self, proofs: Sequence[Sequence[Lead]]) -> list[Proof]:
        """Each proof is given as its steps in order."""
        leads = {lead.fact: lead for steps in proofs for lead in steps if lead.fact != CLASH}
        bound = {term for lead in leads.values() for term in lead.closed_terms}
        text = self._facts.texts(bound.union(term for fact in leads for term in fact.written))
        leaves = {f: self._facts.origins[f].step for f, lead in leads.items() if lead.rule is None}
        files = files_of(self._engine, self._manifest, leaves)
        sources = described(self._engine, self._store.folder, self._manifest, files)
        runs = arrivals(self._engine, self._store, self._manifest, leaves)
        written = []
        for proof in proofs:
            numbers = {lead.fact: n for n, lead in enumerate(proof)}
            steps = [self._step(lead, numbers, text) for lead in proof]
            for lead, step in zip(proof, steps, strict=True):
                if lead.rule is None:
                    step["sources"] = sources[lead.fact]
                    step["run"] = runs[lead.fact]
            written.append(Proof(steps=steps, names=self.names(_terms(steps))))
        return written

    def names(self, terms: Iterable[Term]) -> dict[Term, str]:
        return {term: name for term in terms if (name := self.name(term)) != term}

    def name(self, term: Term) -> str:
        if name := internal_name(term):
            return name
        if is_blank(term) and (meaning := described_term(self._ontology.graph, term)) != "[]":
            return meaning
        return term_text(term, self._prefixes)

    def _step(self, lead: Lead, numbers: Mapping[Fact, int], text: Mapping[int, Term]) -> Step:
        rule, is_clash = lead.rule, lead.fact == CLASH
        step = Step(
            id=numbers[lead.fact],
            kind="clash" if is_clash else kind_of(rule),
            fact=None if is_clash else [text[term] for term in lead.fact.written],
            rule=rule.name if rule else None,
            premises=[numbers[premise.fact] for premise in lead.premises],
        )
        if rule:
            step["origin"] = rule.origin
        if rule and rule.node:
            step["statement"] = rule_text(rule, self.name)
        if rule and any(NOW in c.arguments for each in rule.pattern.walk() for c in each.calls):
            step["now"] = self._manifest.findings["now"]
        if lead.absences:
            step["absent"] = [
                atom_text(negation.substituted({v: text[t] for v, t in terms}), self.name)
                for negation, terms in lead.absences
            ]
        if lead.totals:
            step["aggregates"] = [
                AggregateUse(
                    statement=atom_text(total.aggregation, self.name),
                    values={variable: text[term] for variable, term in total.terms},
                    contributors=[[numbers[fact] for fact in each] for each in total.contributors],
                    complete=total.is_complete,
                )
                for total in lead.totals
            ]
        if lead.calls:
            step["builtins"] = [BuiltinUse(name=n, arguments=list(a)) for n, a in lead.calls]
        return step


def _terms(steps: Iterable[Step]) -> Iterable[Term]:
    terms: dict[Term, None] = {}
    for step in steps:
        terms |= dict.fromkeys(step["fact"] or ())
        for total in step.get("aggregates", ()):
            terms |= dict.fromkeys(total["values"].values())
        for use in step.get("builtins", ()):
            terms |= dict.fromkeys((use["name"], *use["arguments"]))
    return terms
