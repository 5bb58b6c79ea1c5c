import csv
import re
from html.parser import HTMLParser
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

from tests.random_graphs import EX
from tests.server.serving import serving
from tests.stores import Workspace
from thence._cli import app


class Page(HTMLParser):
    def __init__(self, response, status=200):
        super().__init__()
        assert response.status_code == status, response.text[-1500:]
        self.tags, self.links, self._text = set(), [], ""
        self.feed(response.text.partition("<main>")[2])
        self.text = " ".join(self._text.split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self._text += data


@pytest.fixture
def get(served_bank):
    return lambda path, status=200, **fields: Page(served_bank.get(path, params=fields), status)


@pytest.mark.parametrize(
    ("words", "first"),
    [
        ("holiday", ":acc2 Holiday fund"),
        ("ZOE example", "Zoë Example"),
        ("acc3", ":acc3"),
        (":Large", ":Large"),
        (f"<{EX}Watched>", ":Watched"),
        (
            "4711",
            'No label or name has these words. Values each leads to the things that have it "DE',
        ),
        ("Acount", "No label or name has these words. Did you mean :Account?"),
        ("'); -- \0 %", "No label"),
        ("", "Type a label"),
    ],
)
def test_search_finds_labels_names_and_values(get, words, first):
    found = get("/search", q=words).text.removeprefix("Searchversion 3 ")
    assert first in found[: len(first) + 12]


def test_a_things_page_has_both_directions_its_aliases_and_its_history(get):
    text = get("/thing", term=":zoe").text
    assert text.startswith("Zoë Example version 3")
    assert re.search("Also known as owl:sameAs :customer17 .*asserted", text)
    assert "rdf:type :Customer inferred" in text
    assert "lead to it :heldBy :acc1 Zoë's savings asserted :acc2 Holiday fund asserted" in text
    assert re.search("Version 3 .* 0 added, 1 retracted − :zoe a :Exposed why not.*Version 1", text)
    assert ":heldBy :acc1 Zoë's savings inferred" in get("/thing", term=":customer17").text


def test_a_things_page_at_an_earlier_version(get):
    assert ":Large inferred" in get("/thing", term=":acc1", at=1).text
    assert ":Large inferred" not in get("/thing", term=":acc1", at=2).text.partition("History")[0]


def test_a_class_expression_is_shown_as_what_it_means(get):
    assert "rdfs:subClassOf (heldBy some Exposed) asserted" in get("/thing", term=":Watched").text


def test_a_literal_leads_to_the_things_that_have_its_value(get):
    assert ":balance :acc3 asserted" in get("/thing", term="7.0").text


def test_a_name_that_was_never_held_gets_the_nearest(get):
    assert "has this name. Did you mean :mallory?" in get("/thing", 404, term=":malory").text


def test_a_difference_shows_a_rule_as_text_and_the_account_that_it_affected(get):
    text = get("/diff", to=2).text
    assert re.search(r"rule large changed − .*\(\?b, 10000\).*\+ .*\(\?b, 20000\)", text)
    assert "− :acc1 a :Large why not? inferred" in text
    assert "_:" not in text
    assert "swrl:" in get("/diff", to=2, statements=1).text


def test_a_difference_can_be_filtered_and_downloaded(get, served_bank):
    fields = {"from": 1, "to": 3, "change": "retracted", "predicate": "a", "about": ":acc2"}
    assert get("/diff", **fields).text.count("why not?") == 2
    assert "why not?" not in get("/diff", **fields, only="asserted").text
    rows = csv.DictReader(
        served_bank.get("/diff", params=fields | {"download": "csv"}).iter_lines()
    )
    assert [row["o"] for row in rows] == [f"<{EX}NeedsReview>", f"<{EX}Watched>"]
    assert f"D <{EX}zoe> " in served_bank.get("/diff", params={"download": "patch"}).text


def test_the_query_page(get):
    assert "?class" in get("/query").text
    assert (
        "2 rows a :acc1 :acc2"
        in get("/query", query="SELECT ?a {?a a :Large} ORDER BY ?a", at=1).text
    )
    assert "Yes" in get("/query", query="ASK {}").text
    assert "line 1" in get("/query", 400, query="SELECT <b>").text


def test_a_runs_page_leads_with_the_users_rules_and_says_what_the_others_mean(get):
    text = get("/runs/1").text
    assert (
        text.index("Yours") < text.index("large") < text.index("Built in") < text.index("cax-sco")
    )
    assert "cax-sco A member of a class is a member of its superclasses." in text
    assert "The rounds add up to" in text


def test_every_link_leads_to_a_page_and_data_stays_text(served_bank):
    first = Page(served_bank.get("/thing", params={"term": ":mallory"}))
    assert "<b>Mallory</b>" in first.text
    for link in set(first.links) - {f"{EX}mallory"}:
        page = Page(served_bank.get(link))
        assert {"img", "b", "script"}.isdisjoint(first.tags | page.tags)
        assert {urlsplit(each).scheme for each in page.links} <= {"", "http"}


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/thing", 400),
        ("/thing?term=:acc1&at=9", 400),
        ("/search?q=a&at=soon", 400),
        ("/diff?change=all", 400),
        ("/diff?page=0", 400),
        ("/explain?s=no+term", 400),
        ("/runs/nothing", 404),
    ],
)
def test_a_bad_address_gets_a_page_that_says_so(served_bank, path, status):
    assert Page(served_bank.get(path), status).text


@pytest.fixture(scope="module")
def cattery(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("cattery"))
    workspace.put("a.ttl", *(f":x{n:03} a :Cat ." for n in range(250)))
    workspace.put(
        "shapes.ttl",
        "@prefix sh: <http://www.w3.org/ns/shacl#> . :rex a :Dog ; :age -1 .",
        ":Aged a sh:NodeShape ; sh:targetClass :Dog ;",
        'sh:property [ sh:path :age ; sh:minInclusive 0 ; sh:message "<b>too young</b>" ] .',
    )
    workspace.reason()
    with serving(workspace.store) as client:
        yield workspace.store, client


def test_the_list_of_runs_shows_the_state_of_the_hash_chain(cattery):
    store, client = cattery
    assert "hash chain whole" in Page(client.get("/")).text
    (record,) = store.glob("_thence/runs/*.json")
    record.write_text(record.read_text().replace('"retracted":0', '"retracted":1'))
    assert re.search("hash chain broken .* record was altered", Page(client.get("/")).text)
    assert "hash chain is broken" in CliRunner().invoke(app, ["history", f"--store={store}"]).stdout


def test_a_violation_shows_in_the_list_on_its_run_and_on_its_thing(cattery):
    store, client = cattery
    line = "Violation :rex violates :Aged on :age with -1: <b>too young</b>"
    assert "1 violation" in Page(client.get("/")).text
    assert f"Resolved :Aged 1 1 0 {line}" in Page(client.get("/runs/1")).text
    assert re.search(
        f"{line} .*:rex :age -1 asserted in", Page(client.get("/thing?term=:rex")).text
    )
    assert "violates" not in Page(client.get("/thing?term=:x001")).text
    assert "1 open, 1 new" in CliRunner().invoke(app, ["history", "1", f"--store={store}"]).stdout


def test_long_lists_come_in_pages(cattery):
    _, client = cattery

    def cats(link):
        page = Page(client.get(link))
        further = [each for each in page.links if "page=" in each][-1:]
        is_last = re.search(r"Page (\d+) of \1", page.text)
        return re.findall(r":x\d+", page.text) + ([] if is_last else cats(*further))

    links = Page(client.get("/thing?term=:Cat")).links
    (members,) = (each for each in links if "direction" in each)
    assert cats(members) == cats("/diff") == [f":x{n:03}" for n in range(250)]
    assert "These are the best 50" in client.get("/search?q=x").text
