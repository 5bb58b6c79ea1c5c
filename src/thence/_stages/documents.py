"""A run's plans and ontologies, each loaded from the store only once."""

from thence._planning.plan import Plan
from thence._planning.planner import Ontology
from thence._stages.run import Run
from thence._store.folder import encoded
from thence._store.store import PLANS, SCHEMAS


def load_plan(run: Run, name: str) -> Plan:
    if not name:
        return Plan([], {}, {})
    if name not in run.documents:
        run.documents[name] = Plan.from_json(run.store.document(PLANS, name))
    plan: Plan = run.documents[name]
    return plan


def load_ontology(run: Run, name: str) -> Ontology:
    if name not in run.documents:
        run.documents[name] = Ontology.from_json(run.store.document(SCHEMAS, name))
    ontology: Ontology = run.documents[name]
    return ontology


def save_ontology(run: Run, ontology: Ontology) -> str:
    name = run.store.put_document(SCHEMAS, encoded(ontology.to_json()))
    run.documents.setdefault(name, ontology)
    return name
