"""Describe each violation of a constraint: its rule, its individuals, its facts and its axioms.

A run that fails commits nothing, so the proofs of its clashes go into its record.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from thence._compiler.schema import stored_planner
from thence._planning.instance import Instance
from thence._planning.plan import Row
from thence._planning.schema import is_schema
from thence._planning.shapes import Shape, shape_of
from thence._proofs.proof import Step
from thence._rules.model import substituted, variables
from thence._stages.context import load_ontology
from thence._stages.run import Run
from thence._store.record import ClashRecord
from thence._store.snapshot import look_up
from thence._store.views import ids, sql
from thence._terms.datatypes import DATATYPES
from thence._terms.ids import term_id
from thence._terms.text import Term, Triple, is_literal, split_literal
from thence._terms.vocabulary import RDF

_MOST_ALIASES = 20
_MOST_PROOFS = 50
_MOST_FETCHES = 200
_MOST_STEPS_KEPT = 20_000


class Violation(NamedTuple):
    shape: Shape
    row: Row
    terms: tuple[int, ...]
    """The value of each of the body's variables."""


def describe(
    run: Run, violations: Sequence[Violation], ill_typed: Sequence[tuple[int, int, int]]
) -> list[ClashRecord]:
    groups = (*(violation.terms for violation in violations), *ill_typed)
    text = look_up(run.engine, {term for group in groups for term in group})
    clashes = [_clash("dt-not-type", [(text[s], text[p], text[o])], []) for s, p, o in ill_typed]
    if violations:
        clashes += _violated(run, violations, text)
    distinct = {repr(sorted(c["facts"]) + sorted(c["axioms"]) + [c["rule"]]): c for c in clashes}
    clashes = [distinct[key] for key in sorted(distinct)]
    if not clashes:
        return []
    try:
        _trace(run, clashes)
    except Exception as error:  # Whatever went wrong, the clashes themselves matter more.
        cause = str(error).partition("\n")[0] or type(error).__name__
        run.warn(f"the clashes could not be traced to their axioms: {cause}")
    if run.manifest.files["aliases"]:
        _add_aliases(run, clashes)
    return clashes


def _violated(
    run: Run, violations: Sequence[Violation], text: dict[int, Term]
) -> Iterator[ClashRecord]:
    planner = stored_planner(run.engine, run.manifest, load_ontology(run, run.manifest.schema))
    instances: dict[tuple[Shape, tuple[Term, ...]], list[Instance]] = defaultdict(list)
    for instance in planner.instances():
        if not instance.head:
            instances[shape_of(instance)].append(instance)
    for shape, row, terms in violations:
        binding = {f"${n}": constant for n, constant in enumerate(row.constants)}
        binding.update(zip(variables(shape.body), map(text.__getitem__, terms), strict=True))
        facts = substituted(shape.body, binding)
        sources = instances[shape, row.constants]
        for instance in sources[:1] if facts else sources:
            if instance.rule.name != "dt-diff" or all(map(_is_recognised, facts[0][::2])):
                yield _clash(instance.rule.name, facts, instance.axioms)


def _is_recognised(literal: Term) -> bool:
    """Two literals of an unknown datatype may well be one value."""
    return split_literal(literal).datatype in DATATYPES


def _clash(rule: str, facts: Sequence[Triple], axioms: Sequence[Triple]) -> ClashRecord:
    named = [term for s, p, o in facts for term in ((s,) if p == RDF.type else (s, o))]
    if not facts:
        members = [member for _, predicate, member in axioms if predicate == RDF.first]
        named = [member for member in members if members.count(member) > 1]
    return ClashRecord(
        rule=rule,
        individuals=[term for term in dict.fromkeys(named) if not is_literal(term)],
        facts=list(map(list, facts)),
        axioms=list(map(list, axioms)),
    )


def _add_aliases(run: Run, clashes: Sequence[ClashRecord]) -> None:
    named = {term for clash in clashes for term in clash["individuals"]}
    if not named:
        return
    query = sql(f"""
        SELECT representative, term FROM aliases JOIN terms ON id = alias
        WHERE representative IN ({ids(*named)})
        QUALIFY ROW_NUMBER() OVER (PARTITION BY representative ORDER BY term) <= {_MOST_ALIASES}""")
    aliases: dict[int, list[Term]] = defaultdict(list)
    for representative, term in sorted(run.engine.rows(query)):
        aliases[representative].append(term)
    for clash in clashes:
        clash["individuals"] += [a for term in clash["individuals"] for a in aliases[term_id(term)]]


def _sample(clashes: Sequence[ClashRecord]) -> list[int]:
    """The first few, which messages show, then one of each constraint, then any."""
    by_constraint = {repr((c["rule"], c["axioms"])): n for n, c in reversed([*enumerate(clashes)])}
    places = range(len(clashes))
    chosen = dict.fromkeys((*places[: _MOST_PROOFS // 5], *sorted(by_constraint.values()), *places))
    return list(chosen)[:_MOST_PROOFS]


def _trace(run: Run, clashes: Sequence[ClashRecord]) -> None:
    """A clash of literals names no individual until it is traced, so all of those are."""
    from thence._proofs.prover import Prover

    sample = _sample(clashes)
    of_literals = {n for n, clash in enumerate(clashes) if _is_of_literals(clash)}
    places = [*sample, *sorted(of_literals.difference(sample))]
    prover = Prover(run.engine, run.store, run.manifest)
    proofs = prover.clashes([clashes[n] for n in places], _MOST_FETCHES)
    kept = 0
    for n, proof in zip(places, proofs, strict=True):
        if proof:
            clash, steps = clashes[n], proof["steps"]
            grounds = (step["fact"] for step in steps if step["kind"] in ("asserted", "classifier"))
            axioms = (fact for fact in grounds if fact and is_schema(*fact[1:]))
            clash["axioms"] = [axiom for axiom in axioms if axiom not in clash["facts"]]
            if n in of_literals:
                causes = _clash(clash["rule"], _facts_behind_literals(steps), ())
                clash["facts"] += causes["facts"]
                clash["individuals"] += causes["individuals"]
            if n in sample and kept < _MOST_STEPS_KEPT:
                clash["proof"] = dict(proof)
                kept += len(steps)


def _is_of_literals(clash: ClashRecord) -> bool:
    return clash["rule"].startswith("dt-") and any(is_literal(s) for s, _, _ in clash["facts"])


def _facts_behind_literals(steps: Sequence[Step]) -> list[Triple]:
    """The nearest facts in a proof that are about individuals."""
    reached, facts = set(steps[0]["premises"]), []
    for step in steps:
        if step["id"] in reached and step["fact"]:
            s, p, o = step["fact"]
            if is_literal(s):
                reached.update(step["premises"])
            elif not is_schema(p, o):
                facts.append((s, p, o))
    return facts
