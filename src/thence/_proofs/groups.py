"""The values of an aggregation's groups, by the SQL that the reasoner runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sqlglot import exp

from thence._algebra.relations import SPELLING, TEXT, Project, SemiJoin, Table
from thence._algebra.sql import fetch
from thence._algebra.trees import column, constant, equal
from thence._compiler.body import Body
from thence._compiler.parameters import column_of
from thence._compiler.scans import View, World
from thence._compiler.schema import representatives
from thence._engines import Engine
from thence._planning.plan import families_of
from thence._planning.planner import Ontology
from thence._planning.unstored import data_ranges
from thence._planning.users import Rewriter
from thence._proofs.facts import Facts
from thence._proofs.leads import EVER
from thence._rules.model import Aggregation, Argument, Pattern, Rule, is_variable
from thence._store.counts import Counts
from thence._store.manifest import ASSERTED, Manifest

Group = dict[Argument, tuple[int, int]]
"""The value of each key and result, and its term as it is written."""


@dataclass
class Groups:
    engine: Engine
    manifest: Manifest
    ontology: Ontology
    facts: Facts
    _known: dict[object, list[Group]] = field(default_factory=dict)

    def matching(
        self, aggregation: Aggregation, keys: Mapping[Argument, int], before: int
    ) -> list[Group]:
        """The groups with these representatives as keys, over the facts from before a step."""
        question = (aggregation, *keys.items(), before)
        if question not in self._known:
            self._known[question] = self._computed(aggregation, keys, before)
        return self._known[question]

    def _computed(
        self, aggregation: Aggregation, keys: Mapping[Argument, int], before: int
    ) -> list[Group]:
        engine, has_aliases = self.engine, bool(self.manifest.files["aliases"])
        atoms = (a for each in Pattern(aggregations=(aggregation,)).walk() for a in each.atoms)
        named = {term for atom in atoms for term in atom if not is_variable(term)}
        aliases = representatives(engine, named) if has_aliases else {}
        rewriter = Rewriter(aliases, data_ranges(self.ontology.graph), self.ontology.profile)
        rule = replace(Rule("group", (), ()), aggregations=(aggregation,))
        (family,) = families_of(rewriter.instances(rule))
        own = dict(zip(aggregation.bound, family.shape.aggregations[0].bound, strict=True))
        is_early = exp.LT(this=column("step"), expression=constant(before))
        is_asserted = equal(column("rule"), constant(ASSERTED))
        where = [exp.Paren(this=exp.or_(is_early, is_asserted))] if before != EVER else []
        facts = View("facts", Counts(self.manifest.counts).by_key, where)
        focus = Table({column_of(own[key]): [value] for key, value in keys.items()})
        ways = [[facts] * len(family.shape.body)]
        world = World(engine.name, facts, has_aliases)
        body = Body(family, ways, world, focus=focus, keep=list(own.values()))
        rows = SemiJoin(body.matches, focus, focus.columns) if keys else body.matches
        names = [column_of(each) + end for each in own.values() for end in ("", SPELLING, TEXT)]
        found = sorted(fetch(engine, Project(rows, {name: body.get(name) for name in names})))
        self.facts.learn(text for row in found for text in row[2::3] if text)
        return [
            {
                variable: (value, spelling or value)
                for variable, value, spelling in zip(own, row[::3], row[1::3], strict=True)
            }
            for row in found
        ]
