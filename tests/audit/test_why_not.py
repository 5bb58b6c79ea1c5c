import json

import pytest
from click.testing import CliRunner

import thence
from tests.random_graphs import EX
from tests.server.serving import fill_bank
from tests.stores import Workspace
from thence._cli import app


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    workspace = fill_bank(Workspace(tmp_path_factory.mktemp("bank")))
    (workspace.inputs / "more.swrl").write_text(f"""@prefix : <{EX}> .
        double: balance(?a, ?b) ^ swrlb:multiply(?d, ?b, 2) -> doubled(?a, ?d)
        listed: number(?a, "DE-1") -> Listed(?a)
        joint: heldBy(?a, ?p) ^ Adult(?p) ^ Resident(?p) ^ Known(?p) -> Open(?a)""")
    (workspace.inputs / "closed.srl").write_text(f"""PREFIX : <{EX}>
        RULE :anonymous {{ ?a a :Anonymous }} WHERE {{ ?a a :Account NOT {{ ?a :number ?n }} }}
        RULE :count {{ ?a :holders ?n }}
        WHERE {{ GROUP BY ?a {{ ?a :heldBy ?p }} [ ?n := COUNT(*) ] }}
        RULE :shared {{ ?a a :Shared }}
        WHERE {{ GROUP BY ?a {{ ?a :heldBy ?p }} [ ?n := COUNT(*) ] FILTER (?n > 1) }}""")
    workspace.put("more.ttl", ":zoe a :Adult . :mallory a :Resident, :Known .")
    workspace.reason()
    return workspace.store


def why_not(store, fact, *options):
    done = CliRunner().invoke(app, ["explain", *fact.split(), "--store", str(store), *options])
    assert done.exit_code == 1, done.output
    return done.stdout


def test_a_missing_premise_is_followed_to_the_test_that_failed(bank):
    assert why_not(bank, ":acc3 a :NeedsReview").splitlines()[2:] == [
        "review (rules.swrl): :Large(?a) ^ :heldBy(?a, ?p) ^ :Exposed(?p) -> :NeedsReview(?a)",
        "├─ :acc3 a :Large   missing",
        "│  large (rules.swrl): :Account(?a) ^ :balance(?a, ?b) ^ swrlb:greaterThan(?b, 20000) "
        "-> :Large(?a)",
        "│  ├─ :acc3 a :Account   holds",
        "│  ├─ :acc3 :balance 7   holds",
        "│  └─ swrlb:greaterThan(7, 20000)   fails",
        "├─ :acc3 :heldBy :mallory   holds",
        "└─ :mallory a :Exposed   missing",
    ]


@pytest.mark.parametrize(
    ("fact", "words"),
    [
        (":acc3 :doubled 15", "swrlb:multiply(15, 7, 2) fails but swrlb:multiply(14, 7, 2)"),
        (":acc3 a :Listed", ':acc3 :number "DE-1" missing but :acc3 :number "DE-4711"'),
        (":acc2 a :Open", ":mallory a :Adult missing ├─ :mallory a :Resident holds"),
        (":zoe a :Large", "?b missing └─ swrlb:greaterThan(?b, 20000) not reached"),
        (":acc3 a :Anonymous", 'NOT { :number(:acc3, ?n) } fails but :acc3 :number "DE-4711"'),
        (":zoe a :Anonymous", "missing └─ NOT { :number(:zoe, ?n) } not reached"),
        (":acc1 a :Shared", "with ?a = :acc1, ?n = 1 holds └─ FILTER(1 > 1) fails"),
        (":zoe a :Shared", "with ?a = :zoe fails"),
        (":acc2 :holders 3", "COUNT(*)] with ?a = :acc2, ?n = 2"),
        (":acc3 a :Savings", "No rule comes near it"),
        (":acc3 a :Customer", "prp-rng: A property's values are members of its range."),
        (":acc3 a :Watched", ":acc3 :heldBy :mallory holds └─ :mallory a :Exposed missing"),
        (":acc3 a :Lrage", "never held the name :Lrage. Did you mean :Large?"),
        ("http://other.example/acc3 a :Large", "Did you mean :acc3?"),
        (":acc2 a :Watched", "Its proof lost: :zoe a :Exposed asserted in exposed.ttl"),
        (":acc1 a :NeedsReview", "Its proof lost: rule large changed: - :Account(?a)"),
    ],
)
def test_the_reason_is_given(bank, fact, words):
    assert words in " ".join(why_not(bank, fact).split())


def test_the_api_gives_what_the_command_does(bank):
    printed = json.loads(why_not(bank, ":acc1 a :Large", "--json"))
    assert printed == thence.explain(":acc1", "a", ":Large", bank)
    with pytest.raises(thence.NotFoundError) as raised:
        thence.explain(":acc3", "a", ":Large", bank)
    assert f"{raised.value}\n" == why_not(bank, ":acc3 a :Large")
    assert raised.value.explanation == json.loads(why_not(bank, ":acc3 a :Large", "--json"))


def test_an_axiom_is_lost_only_if_it_changed_and_not_when_its_nodes_are_relabelled(tmp_path):
    workspace = Workspace(tmp_path)
    axiom = "[ owl:onProperty :{} ; owl:someValuesFrom :B ] rdfs:subClassOf :{} ."
    data = ":x :p :y ; :q :z . :z a :B ."
    workspace.put("a.ttl", axiom.format("p", "P"), axiom.format("q", "Q"), data, ":y a :B .")
    workspace.reason()
    workspace.put("a.ttl", axiom.format("r", "Q"), axiom.format("p", "P"), data)
    workspace.reason()
    of_fact, of_axiom = (
        thence.explain(":x", "a", c, workspace.store)["lost"] for c in (":P", ":Q")
    )
    assert ([s["fact"][0] for s in of_fact["facts"]], of_fact["statements"]) == ([f"<{EX}y>"], [])
    assert of_axiom["facts"] == []
    assert [s["before"] for s in of_axiom["statements"]] == ["(q some B) rdfs:subClassOf :Q"]
