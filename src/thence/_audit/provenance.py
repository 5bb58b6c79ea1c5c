"""Runs as PROV-O, https://www.w3.org/TR/prov-o/."""

from collections.abc import Iterator, Sequence
from hashlib import sha256
from urllib.parse import quote

from thence._formats.writing import triple_batch, write_triples
from thence._store.record import Record
from thence._store.store import Store
from thence._terms.datatypes.values import term_of
from thence._terms.text import Term, Triple, iri, literal
from thence._terms.vocabulary import RDF, RDFS, THENCE, XSD, Namespace

PROV = Namespace("http://www.w3.org/ns/prov#")
_PREFIXES = {"prov": PROV, "rdfs": RDFS, "thence": THENCE, "xsd": XSD}


def write_provenance(store: Store, records: Sequence[Record], path: str) -> int:
    names = _Names(store.id)
    triples = sorted({triple for record in records for triple in _run(record, names)})
    prefixes = {name: namespace.address for name, namespace in _PREFIXES.items()}
    return write_triples([triple_batch(triples)], path, {**prefixes, "store": names.address})


class _Names:
    def __init__(self, store: str) -> None:
        self.address = f"{THENCE.address}store:{store}:"

    def __call__(self, *parts: object) -> Term:
        quoted = (quote(str(part), safe="", errors="backslashreplace") for part in parts)
        return iri(self.address + ":".join(quoted))


def _run(record: Record, name: _Names) -> Iterator[Triple]:
    run = name("run", record["run"])
    yield from _described(run, PROV.Activity, f"run {record['run']}")
    yield run, PROV.startedAtTime, literal(record["started"], XSD.dateTime)
    if record["finished"]:
        yield run, PROV.endedAtTime, literal(record["finished"], XSD.dateTime)
    texts = {"status": record["status"], "engine": record["engine"], "error": record["error"]}
    yield from ((run, THENCE[key], _text(text)) for key, text in texts.items() if text)
    counts = {"added": record["added"], "retracted": record["retracted"]}
    counts |= {"rounds": len(record["rounds"]), "clashes": len(record["clashes"])}
    yield from ((run, THENCE[key], term_of(count)) for key, count in counts.items())
    yield from _agents(record, run, name)

    base = [name("version", record["base_version"])] if record["base_version"] else []
    yield from ((version, RDF.type, PROV.Entity) for version in base)
    used = []
    for each in record["inputs"]:
        if each["change"] != "removed":
            place = sha256(each["location"].encode(errors="replace")).hexdigest()[:8]
            used.append(file := name("input", place, each["sha256"]))
            yield from _described(file, PROV.Entity, each["location"])
            yield file, THENCE.sha256, literal(each["sha256"])
    yield from ((run, PROV.used, entity) for entity in base + used)
    if record["status"] == "committed":
        version = name("version", record["version"])
        yield from _described(version, PROV.Entity, f"version {record['version']}")
        yield version, PROV.wasGeneratedBy, run
        yield version, THENCE.asserted, term_of(record["asserted"])
        yield version, THENCE.inferred, term_of(record["inferred"])
        yield from ((version, PROV.wasDerivedFrom, file) for file in used)
        yield from ((version, PROV.wasRevisionOf, earlier) for earlier in base)


def _agents(record: Record, run: Term, name: _Names) -> Iterator[Triple]:
    thence, by = THENCE[f"release:{quote(record['thence_version'])}"], record["by"]
    yield from _described(thence, PROV.SoftwareAgent, f"Thence {record['thence_version']}")
    yield run, PROV.wasAssociatedWith, thence
    if record["plan"]:
        association, plan = name("run", record["run"], "association"), name("plan", record["plan"])
        yield run, PROV.qualifiedAssociation, association
        yield association, RDF.type, PROV.Association
        yield association, PROV.agent, thence
        yield association, PROV.hadPlan, plan
        yield from _described(plan, PROV.Plan, f"plan {record['plan']}")
    if "dag_id" in by and "run_id" in by:
        dag_run = name("dag", by["dag_id"], by["run_id"])
        yield from _described(dag_run, PROV.Activity, f"DAG run {by['dag_id']} {by['run_id']}")
        yield run, PROV.wasInformedBy, dag_run
    if "user" in by:
        account = f"{by['user']}@{by.get('host', '')}"
        yield from _described(user := name("user", account), PROV.Agent, account)
        yield run, PROV.wasAssociatedWith, user


def _described(node: Term, kind: Term, label: str) -> Iterator[Triple]:
    yield node, RDF.type, kind
    yield node, RDFS.label, _text(label)


def _text(text: str) -> Term:
    """A file's name need not be valid Unicode."""
    return literal(text.encode(errors="backslashreplace").decode())
