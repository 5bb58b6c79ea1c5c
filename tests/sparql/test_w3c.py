"""The W3C's SPARQL 1.0 and 1.1 suites. `w3c_exceptions.toml` lists the cases that differ."""

import csv
import io
import re
import tomllib
from functools import cache
from pathlib import Path

import pytest

import thence
from tests.needs import SHARED_DATA
from tests.sparql import datasets, w3c
from thence._api.reading import open_dataset
from thence._sparql.evaluate import evaluate, parse
from thence._sparql.results import write
from thence._terms.datatypes import value_term
from thence.errors import InputError

SUITES = SHARED_DATA / "sparql-tests"
CASES = {
    f"{manifest.parent.relative_to(SUITES)}/{case.name}": case
    for manifest in sorted(SUITES.glob("*/*/manifest.ttl"))
    for case in w3c.cases_in(manifest.parent)
}
_LISTS = tomllib.loads(Path(__file__).with_name("w3c_exceptions.toml").read_text())
REASONS = {name: reason for reason, names in _LISTS.items() for name in names}
REFUSALS = {"named-graphs": "one graph", "extension-functions": "is not a function"}
NUMBER = re.compile(r".*\^\^<.*#(integer|decimal|float|double)>")


@pytest.fixture(scope="module")
def dataset_of(tmp_path_factory):
    @cache
    def opened(files, profile):
        if not profile:
            return datasets.dataset_of([t for path in files for t in w3c.triples_in(path)])
        store = tmp_path_factory.mktemp("entailment")
        thence.reason(files, store=store, profile=profile, classifier="never")
        return open_dataset(store, None)

    def for_case(case):
        is_owl = "RDFS" not in case.regimes and any("OWL" in each for each in case.regimes)
        return opened(case.data, case.regimes and ("owl-rl" if is_owl else "rdfs"))

    return for_case


def parsed(case):
    return parse(case.query.read_bytes().decode(), base=case.query.as_uri())


def results(case, dataset, spell=str):
    """Thence's result and the suite's, in forms that are equal if they agree."""
    query = parsed(case)
    answer = evaluate(dataset, query)
    if case.kind == "CSVResultFormatTest":
        write(answer, "csv", written := io.StringIO(), raw=True)
        texts = written.getvalue(), case.result.read_text()
        return [[*csv.reader(re.sub(r"_:\w+", "_:", text).splitlines())] for text in texts]
    expected = w3c.expected_result(case.result)
    if answer.form == "ASK":
        return bool(answer), expected
    rows = [dict(zip(answer.variables, row, strict=True)) for row in answer.rows()]
    ordered = bool(query.select.order) and not answer.is_graph
    both = []
    for side in (rows, expected):
        side = [{name: spell(term) for name, term in row.items() if term} for row in side]
        if case.may_repeat_rows:
            side = list({str(sorted(row.items())): row for row in side}.values())
        both.append(w3c.comparable(side, ordered=ordered))
    return both


def one_spelling(term):
    if found := NUMBER.fullmatch(term):
        return f"{value_term(term).rpartition('^^')[0]}^^<urn:{found[1]}>"
    return term


def test_the_suites_are_whole_and_every_exception_is_one_of_their_cases(shared_data):
    assert len(CASES) > 850
    assert set(REASONS) <= set(CASES)


@pytest.mark.parametrize("name", CASES)
def test_case(name, dataset_of):
    case, reason = CASES[name], REASONS.get(name)
    if reason in REFUSALS:
        with pytest.raises(InputError, match=REFUSALS[reason]):
            parsed(case)
    elif case.kind.startswith("NegativeSyntax"):
        with pytest.raises(InputError):
            parsed(case)
    elif case.kind.startswith("PositiveSyntax"):
        assert parsed(case).form
    else:
        found, expected = results(case, dataset_of(case))
        assert (found != expected) if reason else (found == expected)
        if reason == "spelling-of-numbers":
            found, expected = results(case, dataset_of(case), one_spelling)
            assert found == expected
