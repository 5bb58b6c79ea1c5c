"""The W3C's cases for R2RML, on PostgreSQL, and the cases for RML over CSV."""

import pytest
from pyoxigraph import CanonicalizationAlgorithm, Dataset, Quad, RdfFormat, parse

import thence
from tests.needs import SHARED_DATA

BASE = "http://example.com/base/"
# The suite has these go on without a word. R2RML's own twins of both must be refused.
REFUSED = {
    "RMLTC0007h-CSV": "was a term map meant",  # A graph that is a literal gives nothing.
    "RMLTC0019b-CSV": "row 4, column 'FirstName': 'Juan Daniel' is no valid IRI",
}


def cases(suite):
    return sorted(path.name for path in (SHARED_DATA / "mappings" / suite).glob("*")) or ["missing"]


def graph_of(path):
    graph = Dataset(Quad(*quad.triple) for quad in parse(path=path, format=RdfFormat.N_QUADS))
    graph.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return set(graph)


def check(case, tmp_path, **options):
    def run(**more):
        output = tmp_path / "out.nt"
        mapping = case / "mapping.ttl"
        thence.reason(
            [], mapping=mapping, base=BASE, output=output, profile="none", **options, **more
        )
        return graph_of(output)

    if not (case / "expected.nq").exists() or case.name in REFUSED:
        with pytest.raises(thence.InputError, match=REFUSED.get(case.name)):
            run()
    else:
        assert run() == graph_of(case / "expected.nq")
    if case.name == "RMLTC0019b-CSV":
        assert run(skip_bad_lines=True) == graph_of(case / "expected.nq")


@pytest.mark.slow
@pytest.mark.parametrize("name", cases("r2rml"))
def test_r2rml(shared_data, postgresql, tmp_path, name):
    case = shared_data / "mappings" / "r2rml" / name
    postgresql.execute((case / "database.sql").read_text())
    check(case, tmp_path, database=postgresql.url)


@pytest.mark.parametrize("name", cases("rml-csv"))
def test_rml(shared_data, tmp_path, name):
    check(shared_data / "mappings" / "rml-csv" / name, tmp_path)
