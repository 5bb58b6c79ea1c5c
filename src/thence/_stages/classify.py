"""Classify: read the axioms and rules, classify them, and note what cannot be used."""

from contextlib import closing

from thence._classifier import classify as run_classifier
from thence._compiler.schema import fetch_schema, text_rows
from thence._planning.coverage import unused_axioms
from thence._planning.planner import Ontology
from thence._rules.reading import rule_nodes
from thence._stages.context import facts_of, load_ontology, save_ontology
from thence._stages.garbage import collection_paused
from thence._stages.run import Run, logger, stage
from thence._stages.shape_reading import has_shacl, keys_of_shapes, shape_rows
from thence._stages.slips import catch_slips
from thence._store.counts import ANY
from thence._store.record import ClassifierRecord, ShapeFindings, UnusedRecord
from thence._store.views import ids
from thence._terms.ids import term_id
from thence._terms.vocabulary import RDFS, SH

_RULE_ANNOTATIONS = (RDFS.label, RDFS.isDefinedBy)


@stage
def classify(run: Run) -> None:
    if _may_have_changed(run):
        _classify(run)
    # It is said on every run, since every version until the axioms change may lack facts.
    outcome = run.manifest.findings["classifier"]
    if outcome["status"] in ("timed out", "refused"):
        run.warn(
            f"the classifier {outcome['status']}, so some subsumptions may be missing: "
            f"{outcome['detail']}"
        )


@collection_paused()
def _classify(run: Run) -> None:
    logger.info("Classifying the TBox")
    options, manifest = run.options, run.manifest
    ontology = _read(run)
    rules, unused = ontology.read_rules(skip_invalid=options.skip_invalid_rules)
    catch_slips(run, facts_of(run).engine, ontology, rules)
    unused += unused_axioms(ontology.graph, options.profile, rules)
    mode, timeout = options.classifier_mode, options.classifier_timeout
    with closing(run.hermit) as hermit:
        found = run_classifier(ontology.graph, mode=mode, timeout=timeout, hermit=hermit)
    manifest.findings["classifier"] = ClassifierRecord(
        status=found.status, detail=found.detail, subsumptions=len(found.triples)
    )
    checks = ontology.checks
    unchecked = [UnusedRecord(statement=s, reason=reason) for s, reason in checks.unused]
    manifest.findings["unused"] = [*(each._asdict() for each in unused), *unchecked]
    shapes = ShapeFindings(
        checks=len(checks.by_predicate), unchecked=unchecked, violated=[], open=[]
    )
    manifest.findings["shapes"] = None if options.on_violation == "skip" else shapes
    manifest.schema = save_ontology(run, ontology.with_classified(found.triples, found.classifier))


def _may_have_changed(run: Run) -> bool:
    changes = run.state.gained + run.state.lost
    if run.record["mode"] == "full" or changes.has_schema:
        return True
    if run.manifest.settings != run.base.settings:
        return True
    ontology = load_ontology(run, run.base.schema)
    if not (rule_files := set(ontology.files.values())):
        return False
    keys = {*((term_id(p), ANY) for p in _RULE_ANNOTATIONS), *keys_of_shapes(ontology.graph)}
    moved = {each["location"] for each in run.record["inputs"] if each["change"] != "unchanged"}
    return not moved.isdisjoint(rule_files) or any((p, k) in keys for p, k, _ in changes.counts)


def _read(run: Run) -> Ontology:
    engine = facts_of(run).engine
    keys = {(p, kind) for p, kind, _ in run.manifest.counts + run.state.gained.counts}
    found = fetch_schema(engine, "assertions", keys, "source")
    graph, numbering = found.graph(), found.numbering
    nodes, has_shapes = rule_nodes(graph), has_shacl(graph)
    placing = numbering.mask(numbering.find(nodes))
    of_shapes = numbering.mask(numbering.find(p for p in graph.predicates if p in SH))
    is_placed = placing[found.subjects] | placing[found.objects] | of_shapes[found.predicates]
    rows = found.where(is_placed).rows()
    rows += shape_rows(engine, graph, keys) if has_shapes else []
    if nodes:
        annotations = f"p IN ({ids(*_RULE_ANNOTATIONS)}) AND s IN ({ids(*nodes)})"
        engine.view("annotations", f"SELECT * FROM assertions WHERE {annotations}")
        rows += text_rows(engine, "annotations", "source")
        graph.update(row.triple for row in rows)
    locations = {source.id: source.location for source in run.manifest.sources}
    mentions = (
        (term, locations[source]) for (s, _, o), source in rows for term in (s, o) if term in nodes
    )
    shapes = ((s, locations[source]) for (s, p, _), source in rows if has_shapes and p in SH)
    return Ontology(
        run.options.profile,
        graph,
        dict(sorted(shapes, reverse=True)) | dict(sorted(mentions, reverse=True)),
        run.manifest.prefixes if nodes or has_shapes else {},
        classified=[],
        lines={n: line for each in run.manifest.sources for n, line in each.lines.items()},
        checks_shapes=has_shapes and run.options.on_violation != "skip",
    )
