"""Check: evaluate the constraints, and stop an inconsistent run."""

from collections.abc import Iterator, Sequence

from sqlglot import exp

from thence._algebra import trees
from thence._compiler.heads import has_builtins
from thence._planning.plan import Plan, Row
from thence._planning.shapes import Shape
from thence._stages import tables
from thence._stages.clashes import Violation, describe
from thence._stages.derivation import Derivation, define_builtins
from thence._stages.documents import load_plan
from thence._stages.findings import enforce_consistency, note_yields
from thence._stages.rounds import statements_since
from thence._stages.run import Run, logger, stage
from thence._stages.state import Batch
from thence._store.counts import Counts
from thence._store.snapshot import look_up
from thence._store.views import TYPE, ids
from thence._terms.vocabulary import OWL, RDFS, shorten
from thence.errors import LimitError

MOST_CLASHES = 1000
_MATCHES = {"instance": "BIGINT", "rule": "BIGINT", "terms": "BIGINT[]"}


@stage
def check(run: Run) -> None:
    if not run.has_converged:
        raise LimitError("the rounds have not converged, so there is nothing to commit")
    logger.info("Checking consistency")
    tables.refresh(run)
    plan = load_plan(run, run.manifest.plan)
    violations = list(_violations(run, plan))
    run.manifest.findings["clashes"] = describe(run, violations, _ill_typed(run))
    enforce_consistency(run)


def _violations(run: Run, plan: Plan) -> Iterator[Violation]:
    # A consistent version can only be made inconsistent by a new fact or a new constraint.
    was_consistent = run.record["mode"] == "incremental" and not run.base.findings["clashes"]
    checked = load_plan(run, run.base.plan if was_consistent else "")
    added = Counts(run.manifest.counts + run.state.removed.counts) - Counts(run.base.counts)
    derivation = Derivation(run, plan)
    statements = statements_since(run, derivation, run.base.step + 1, added)
    instances: list[tuple[Shape, Row]] = []
    queries: list[exp.Query] = []
    for new, old in plan.split(checked):
        for family, all_facts in ((new, True), (old, False)):
            if family and not family.shape.head:
                for live, query in statements.violations(
                    family, len(instances), all_facts=all_facts
                ):
                    instances += [(live.shape, row) for row in live.rows]
                    queries.append(query)
    if not queries:
        return
    if any(has_builtins(shape) for shape in {shape for shape, _ in instances}):
        define_builtins(run, plan)
    tables.provide(run, derivation.target)
    matches = trees.select(trees.columns(*_MATCHES), trees.nested(trees.union(queries), "matches"))
    tables.attach(run, "violations", tables.write(run, matches, "clashes", keep=False), _MATCHES)
    summary = run.engine.rows(
        "SELECT rule, COUNT_IF(terms IS NULL), COUNT(terms) FROM violations GROUP BY rule"
    )
    note_yields(run, Batch(), [(rule, errors) for rule, errors, _ in summary if errors])
    if (total := sum(count for _, _, count in summary)) > MOST_CLASHES:
        run.warn(f"constraints have {total:,} matches; the record lists the first {MOST_CLASHES:,}")
    first = f"""
        SELECT instance, terms FROM violations WHERE terms IS NOT NULL
        ORDER BY instance, terms LIMIT {MOST_CLASHES}"""
    for instance, terms in run.engine.rows(first) if total else ():
        shape, row = instances[instance]
        yield Violation(shape, row, tuple(terms))


def _ill_typed(run: Run) -> Sequence[tuple[int, int, int]]:
    """The asserted triples whose literal is no value of its datatype.

    Annotations state nothing, and older tools wrote them all as ill-typed `rdf:PlainLiteral`.
    """
    if not run.manifest.has_ill_typed:
        return []
    annotating = f"""
        p IN ({ids(RDFS.label, RDFS.comment)})
        OR p IN (SELECT s FROM facts WHERE p = {TYPE} AND o = {ids(OWL.AnnotationProperty)})"""
    rows = run.engine.rows(f"""
        SELECT DISTINCT {annotating} AS annotates, s, p, o FROM assertions
        SEMI JOIN (SELECT id FROM terms WHERE ill_typed) AS bad ON o = id
        ORDER BY annotates, s, p, o LIMIT {MOST_CLASHES}""")
    if example := next((o for annotates, _, _, o in rows if annotates), None):
        text = shorten(look_up(run.engine, [example])[example])
        run.warn(f"some annotations are no value of their datatype, such as {text[:200]}")
    return [(s, p, o) for annotates, s, p, o in rows if not annotates]
