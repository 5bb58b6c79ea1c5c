"""The cases of the W3C's SPARQL suites, and the comparison of results that they ask for."""

from collections import Counter
from functools import cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import pyoxigraph as ox

from tests.sparql.datasets import term_of, triples_of
from thence._terms.graph import Graph
from thence._terms.text import address_of, is_blank, split_literal
from thence._terms.vocabulary import RDF

_MANIFEST = "<http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#{}>".format
_QUERY = "<http://www.w3.org/2001/sw/DataAccess/tests/test-query#{}>".format
_RESULT = "<http://www.w3.org/2001/sw/DataAccess/tests/result-set#{}>".format
_REGIME = "<http://www.w3.org/ns/sparql-service-description#entailmentRegime>"


class Case(NamedTuple):
    name: str
    kind: str
    query: Path
    data: tuple[Path, ...] = ()
    result: Path | None = None
    regimes: tuple[str, ...] = ()
    may_repeat_rows: bool = False


@cache
def triples_in(path):
    quads = ox.parse(path=path, base_iri=path.as_uri(), rename_blank_nodes=True)
    return list(dict.fromkeys(triples_of(quads)))


def cases_in(folder):
    graph = Graph(triples_in(folder / "manifest.ttl"))
    for _, _, entries in graph.with_predicate(_MANIFEST("entries")):
        for entry in graph.members(entries):
            yield _case(graph, entry)


def _case(graph, entry):
    name, kind = _local_name(entry), _local_name(graph.value(entry, RDF.type))
    action = graph.value(entry, _MANIFEST("action"))
    if not is_blank(action):
        return Case(name, kind, _path(action))
    regime = graph.value(action, _REGIME)
    regimes = [] if not regime else graph.members(regime) if is_blank(regime) else [regime]
    return Case(
        name,
        kind,
        _path(graph.value(action, _QUERY("query"))),
        tuple(map(_path, graph.objects(action, _QUERY("data")))),
        _path(graph.value(entry, _MANIFEST("result"))),
        tuple(address_of(each).rpartition("/")[2] for each in regimes),
        bool(graph.value(entry, _MANIFEST("resultCardinality"))),
    )


def _local_name(term):
    return address_of(term).rpartition("#")[2]


def _path(term):
    return Path(unquote(address_of(term).removeprefix("file://")))


def expected_result(path):
    """A truth value, or rows that give a term for each bound variable. Triples have s, p and o."""
    if path.suffix in (".ttl", ".rdf"):
        return _result_in_graph(triples_in(path))
    result = ox.parse_query_results(path=path)
    if isinstance(result, ox.QueryBoolean):
        return bool(result)
    names = [variable.value for variable in result.variables]
    return [{name: term_of(row[name]) for name in names if row[name] is not None} for row in result]


def _result_in_graph(triples):
    graph = Graph(triples)
    if not (found := [*graph.subjects(RDF.type, _RESULT("ResultSet"))]):
        return [dict(zip("spo", triple, strict=True)) for triple in triples]

    def text(node, name):
        term = graph.value(node, _RESULT(name))
        return split_literal(term).lexical if term else ""

    if truth := text(found[0], "boolean"):
        return truth == "true"
    rows = graph.objects(found[0], _RESULT("solution"))
    return [
        {
            text(cell, "variable"): graph.value(cell, _RESULT("value"))
            for cell in graph.objects(row, _RESULT("binding"))
        }
        for row in sorted(rows, key=lambda row: int(text(row, "index") or 0))
    ]


def comparable(rows, *, ordered):
    """Equal for two lists of rows if they differ only in the labels of their blank nodes."""
    keyed = [{**row, "": f'"{place}"'} if ordered else row for place, row in enumerate(rows)]
    counts = Counter(tuple(sorted(row.items())) for row in keyed)
    lines = (
        f"_:row{number} <urn:variable:{name.encode().hex()}> {term} .\n"
        for number, (row, count) in enumerate(counts.items())
        for name, term in (*row, ("?", f'"{count}"'))
    )
    graph = ox.Dataset(ox.parse("".join(lines), ox.RdfFormat.N_TRIPLES, lenient=True))
    graph.canonicalize(ox.CanonicalizationAlgorithm.RDFC_1_0)
    return sorted(map(str, graph))
