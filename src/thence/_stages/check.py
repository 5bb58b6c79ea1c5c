"""Check: evaluate the constraints, count the violations of shapes, and stop a run that must."""

from collections.abc import Iterator, Sequence

from thence._algebra import trees
from thence._algebra.sql import Target
from thence._compiler.statements import Statements
from thence._evaluation.failures import failures
from thence._evaluation.feedback import confirm_strata
from thence._facts.equality import unmerged
from thence._facts.store import FactStore
from thence._planning.plan import Plan, Row
from thence._planning.shapes import Shape
from thence._stages.clashes import Violation, describe
from thence._stages.context import base_plan, current_plan, facts_of, load_plan
from thence._stages.findings import enforce_consistency, note_failures
from thence._stages.run import Run, logger, stage
from thence._stages.violations import count_violations, enforce_shapes
from thence._store.snapshot import look_up
from thence._store.views import TYPE, ids
from thence._terms.vocabulary import OWL, RDFS, shorten
from thence.errors import LimitError

MOST_CLASHES = 1000

_MATCHES = {"instance": "BIGINT", "rule": "BIGINT", "terms": "BIGINT[]", "texts": "VARCHAR[]"}


@stage
def check(run: Run) -> None:
    if not run.has_converged:
        raise LimitError("the rounds have not converged, so there is nothing to commit")
    logger.info("Checking consistency")
    facts, plan, findings = facts_of(run), current_plan(run), run.manifest.findings
    if feedback := run.state.progress.feedback:
        confirm_strata(facts, plan, feedback)
    findings["feedback"] = bool(feedback)
    findings["now"] = run.now if load_plan(run, run.manifest.plan, None).reads_time else None
    findings["in_order"] = list(map(str, plan.rules_in_order.values()))
    for names in unmerged(facts) if run.state.change.added.equalities else ():
        run.warn(f"{names}: the standard's own terms keep their meaning, and are not merged")
    violations = list(_violations(run, facts, plan))
    findings["clashes"] = describe(run, violations, _ill_typed(run, facts))
    count_violations(run, facts)
    enforce_consistency(run)
    enforce_shapes(run)


def _violations(run: Run, facts: FactStore, plan: Plan) -> Iterator[Violation]:
    # A consistent version can only be made inconsistent by a new fact, name or constraint.
    checked = Plan() if run.base.findings.get("clashes") else base_plan(run)
    statements = Statements(*facts.since(run.base.step))
    target = Target(facts.engine.name)
    instances: list[tuple[Shape, Row]] = []
    queries = []
    for new, old in plan.constraints.split(checked):
        is_renamed = old.shape.computes and facts.change.regroupings > 0
        for family, all_facts in ((new, True), (old, is_renamed or not old.shape.is_monotonic)):
            found = statements.violations(family, len(instances), all_facts=all_facts)
            for live, relation in found if family else ():
                instances += [(live.shape, row) for row in live.rows]
                queries.append(target.sql(relation))
    if not queries:
        return
    target.prepare(facts.engine, plan.lists)
    matches = trees.select(trees.columns(*_MATCHES), trees.nested(trees.union(queries), "matches"))
    facts.attach("violations", facts.write(matches, "clashes"), _MATCHES)
    if not (total := facts.count("violations")):
        return
    lost, _ = failures(facts, "violations", "terms", plan.lists)
    note_failures(run, lost)
    if (total := total - sum(each.matches for each in lost)) > MOST_CLASHES:
        run.warn(f"constraints have {total:,} matches; the record lists the first {MOST_CLASHES:,}")
    first = f"""
        SELECT instance, terms FROM violations WHERE terms IS NOT NULL
        ORDER BY instance, terms LIMIT {MOST_CLASHES}"""
    for instance, terms in facts.rows(first):
        shape, row = instances[instance]
        yield Violation(shape, row, tuple(terms))


def _ill_typed(run: Run, facts: FactStore) -> Sequence[tuple[int, int, int]]:
    """The asserted triples whose literal is no value of its datatype.

    Annotations state nothing, and older tools wrote them all as ill-typed `rdf:PlainLiteral`.
    """
    if not run.manifest.has_ill_typed or run.options.profile == "none":
        return []
    annotating = f"""
        p IN ({ids(RDFS.label, RDFS.comment)})
        OR p IN (SELECT s FROM facts WHERE p = {TYPE} AND o = {ids(OWL.AnnotationProperty)})"""
    rows = facts.rows(f"""
        SELECT DISTINCT {annotating} AS annotates, s, p, o FROM assertions
        SEMI JOIN (SELECT id FROM terms WHERE ill_typed) AS bad ON o = id
        ORDER BY annotates, s, p, o LIMIT {MOST_CLASHES}""")
    if example := next((o for annotates, _, _, o in rows if annotates), None):
        text = shorten(look_up(facts.engine, [example])[example])
        run.warn(f"some annotations are no value of their datatype, such as {text[:200]}")
    return [(s, p, o) for annotates, s, p, o in rows if not annotates]
