"""The W3C's SHACL cases. Each report is read back by rdflib, and compared result for result."""

import re
from collections import Counter, defaultdict

import pytest
import rdflib
from rdflib import RDF, SH, BNode

import thence

_ACTION = rdflib.Namespace("http://www.w3.org/ns/shacl-test#")
_RESULT = rdflib.URIRef("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#result")
_COMPARED = (
    *(SH.focusNode, SH.value, SH.resultSeverity, SH.sourceShape, SH.sourceConstraint),
    SH.sourceConstraintComponent,
)


@pytest.fixture(autouse=True)
def literals_as_written(monkeypatch):
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)


def described(graph, path):
    if not isinstance(path, BNode):
        return path
    if (path, RDF.first, None) in graph:
        return tuple(described(graph, step) for step in graph.items(path))
    return tuple((p, described(graph, o)) for p, o in graph.predicate_objects(path))


def results(graph, report):
    def term(value):
        return "blank" if isinstance(value, BNode) else None if value is None else value.n3()

    return Counter(
        (
            *(term(graph.value(result, field)) for field in _COMPARED),
            described(graph, graph.value(result, SH.resultPath)),
        )
        for result in graph.objects(report, SH.result)
    )


def read_case(folder):
    """Its inputs, and the results that it expects."""
    graph = rdflib.Graph()
    for file in folder.iterdir():
        graph.parse(file)
    graphs = {*graph.objects(None, _ACTION.dataGraph), *graph.objects(None, _ACTION.shapesGraph)}
    [report] = graph.objects(None, _RESULT)
    return [folder / name.rpartition("/")[2] for name in graphs], results(graph, report)


def found(inputs, folder):
    record = thence.reason(inputs, folder / "store", profile="none").record
    thence.validate(folder / "store", output=folder / "report.ttl")
    graph = rdflib.Graph().parse(folder / "report.ttl")
    report = graph.value(None, RDF.type, SH.ValidationReport)
    listed = results(graph, report)
    assert graph.value(report, SH.conforms).value is (not listed)
    assert (record["violations"] or {"open": 0})["open"] == listed.total()
    return listed


def batches(folders):
    """Cases that have namespaces of their own share a run."""
    seen, shared = Counter(), defaultdict(list)
    for folder in folders:
        text = "".join(file.read_text() for file in folder.iterdir())
        own = re.search(r"@prefix ex: <(.*?)>", text)
        key = folder.name if "shacl-shacl" in folder.name or not own else seen[own[1]]
        seen[own and own[1]] += 1
        shared[key].append(folder)
    return list(shared.values())


def test_every_case_gives_its_expected_results(shared_data, tmp_path):
    folders = sorted((shared_data / "shacl/w3c").iterdir())
    assert len(folders) >= 78
    for number, batch in enumerate(batches(folders)):
        inputs, expected = zip(*map(read_case, batch), strict=True)
        (place := tmp_path / str(number)).mkdir()
        listed = found([file for files in inputs for file in files], place)
        assert listed == sum(expected, Counter()), [folder.name for folder in batch]
