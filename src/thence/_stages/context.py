"""What the stages hand to the layers below: a run's fact store, time, plans and ontologies."""

from thence._facts.store import FactStore
from thence._planning.plan import Plan
from thence._planning.planner import Ontology
from thence._stages.run import Run
from thence._store.folder import encoded
from thence._store.store import PLANS, SCHEMAS


def facts_of(run: Run) -> FactStore:
    return FactStore(lambda: run.engine, run.folder, run.manifest, run.new_path, run.state.change)


def current_plan(run: Run) -> Plan:
    return load_plan(run, run.manifest.plan, run.now)


def base_plan(run: Run) -> Plan:
    """The plan whose conclusions the run began with. A full run begins with none."""
    if run.record["mode"] == "full":
        return Plan()
    return load_plan(run, run.base.plan, run.base.findings.get("now"))


def load_plan(run: Run, name: str, now: str | None) -> Plan:
    """Each is read from the store only once."""
    if name not in run.documents:
        run.documents[name] = Plan.from_json(run.store.document(PLANS, name))
    plan: Plan = run.documents[name]
    return plan.at(now) if now else plan


def load_ontology(run: Run, name: str) -> Ontology:
    if name not in run.documents:
        run.documents[name] = Ontology.stored(run.store, name)
    ontology: Ontology = run.documents[name]
    return ontology


def save_ontology(run: Run, ontology: Ontology) -> str:
    name = run.store.put_document(SCHEMAS, encoded(ontology.to_json()))
    run.documents.setdefault(name, ontology)
    return name
