import io
import re

import pytest

from tests.needs import ROOT
from thence._audit.markup import breakable, marked
from thence._audit.summary import rounds_note
from thence._audit.wording import flags
from thence._cli.terminal import fitted
from thence._rules.glossary import meaning
from thence._rules.standard import rule_set
from thence._store.record import new_record

SOURCE = ROOT / "src/thence"


def test_every_built_in_rule_has_a_sentence():
    names = {r.name for file in SOURCE.glob("_rules/sets/*.rules") for r in rule_set(file.stem)}
    code = "".join(file.read_text() for file in SOURCE.glob("_p[lr]*/*.py"))
    names.update(re.findall(r'(?:_instance|named|standard_rule)\(\s*"([\w-]+)"', code))
    names.update(re.findall(r'"((?:prp|cls|cax|scm|eq|dt)-[\w-]+)"', code))
    assert {name for name in names if not meaning(name)} == set()
    assert meaning("cax-sco", "mine.swrl") == ""


@pytest.mark.parametrize(
    ("mode", "inferred", "words"),
    [
        ("full", 44, "198, not 44: they also"),
        ("full", 300, "owl:sameAs"),
        ("incremental", 300, "earlier"),
    ],
)
def test_a_note_says_why_rounds_do_not_add_up(mode, inferred, words):
    record = {"rounds": [{"new_triples": 178}, {"new_triples": 20}], "status": "committed"}
    assert words in rounds_note(record | {"mode": mode, "inferred": inferred})
    assert rounds_note(record | {"mode": mode, "inferred": 198}) == ""


def test_a_run_is_flagged_for_what_it_left_to_look_at():
    record = new_record("run", {}, "duckdb", "owl-rl", 0)
    assert flags(record) == []
    record |= {"warnings": ["a", "b"], "unused": [{"statement": "rule r in a.swrl", "reason": ""}]}
    assert [text for _, text in flags(record)] == ["2 warnings", "1 unused rule"]


def test_a_terminal_gets_whole_words_and_a_pipe_whole_lines(monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    line, stream = "│  ├─ :raw_orders :ageInHours 9   by personal-by-name", io.StringIO()
    assert fitted(line, stream) == line
    stream.isatty = lambda: True
    assert fitted(line, stream).splitlines() == [
        "│  ├─ :raw_orders :ageInHours",
        "│  │      9   by",
        "│  │      personal-by-name",
    ]


def test_a_long_name_wraps_at_its_joints_and_stays_text():
    assert breakable("<http://a.org/NeedsReview>") == (
        '<span class="word">&lt;http://<wbr>a.<wbr>org/<wbr>Needs<wbr>Review&gt;</span>'
    )
    assert breakable("0f" * 32).count("<wbr>") == 3
    assert marked("f(<b>, 1.5)", "f(<b>, 1.6)") == "f(&lt;b&gt;, <mark>1.5</mark>)"
