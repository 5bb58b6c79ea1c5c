"""Four everyday policies, with their proofs, as data and time change."""

import pytest

import thence
from tests.command import thence as command
from tests.stores import Workspace

POLICIES = """
RULE :Undocumented { ?a a :Undocumented }
WHERE { ?a a :Account NOT { ?a :document ?d . ?d a :IdentityDocument } }

RULE :Busy { ?a a :Busy }
WHERE { GROUP BY ?a { ?t :from ?a } [ ?n := COUNT(*) ] FILTER(?n > 3) }

RULE :Controls { ?owner :controls ?company }
WHERE {
    GROUP BY ?owner ?company { ?h :holder ?owner ; :of ?company ; :share ?s } [ ?sum := SUM(?s) ]
    FILTER(?sum > 0.5)
}

RULE :Expired { ?d a :LongExpired }
WHERE { ?d :expires ?e FILTER(?e + "P30D"^^xsd:dayTimeDuration < NOW()) }
"""
ONTOLOGY = """
:Passport rdfs:subClassOf :IdentityDocument .
:Undocumented rdfs:subClassOf :Flagged, :Account .
:Busy rdfs:subClassOf :Flagged, :Account .
:from rdfs:range :Account .
"""
DATA = """
:a1 :document :d1 . :d1 a :Passport ; :expires "2026-01-01T00:00:00Z"^^xsd:dateTime .
:t1 :from :a1 . :t2 :from :a1 . :t3 :from :a1 . :t4 :from :a1 . :t5 :from :a2 .
:h1 :holder :ann ; :of :acme ; :share 0.1 . :h2 :holder :ann ; :of :acme ; :share 0.2 .
:h3 :holder :ann ; :of :acme ; :share 0.2 . :h4 :holder :bob ; :of :acme ; :share 0.51 .
"""


def concluded(workspace):
    own = ("Undocumented", "Busy", "Flagged", "LongExpired", "acme")
    return {line.replace("rdf:type", "a") for line in workspace.inferred if line.endswith(own)}


def bank(root, **options):
    workspace = Workspace(root, now="2026-01-15", **options)
    workspace.put("policies.srl", POLICIES)
    workspace.put("ontology.ttl", ONTOLOGY)
    workspace.put("data.ttl", DATA)
    workspace.reason()
    return workspace


@pytest.fixture(scope="module")
def unchanging(tmp_path_factory):
    workspace = bank(tmp_path_factory.mktemp("bank"))
    workspace.reason(now="2026-02-01")
    return workspace


def conclusion(workspace, *fact):
    proof = thence.explain(*fact, workspace.store)

    def shown(number):
        return " ".join(proof["names"].get(term, term) for term in proof["steps"][number]["fact"])

    return proof["steps"][0], shown


def test_the_policies_hold_and_follow_each_change(tmp_path, engine_name):
    workspace = bank(tmp_path, engine=engine_name)
    assert concluded(workspace) == {
        *(":a1 a :Busy", ":a1 a :Flagged", ":a2 a :Undocumented", ":a2 a :Flagged"),
        ":bob :controls :acme",  # Ann's shares are exactly a half, though not as doubles.
    }
    # An addition retracts, and a retraction adds.
    workspace.put("data.ttl", DATA.replace(":t4 :from :a1", ":t4 :from :a2"))
    workspace.put("more.ttl", ":a2 :document :d1 . :h5 :holder :ann ; :of :acme ; :share 0.01 .")
    assert workspace.reason(now="2026-02-01")["mode"] == "incremental"
    assert concluded(workspace) == {
        *(":ann :controls :acme", ":bob :controls :acme"),
        ":d1 a :LongExpired",
    }


def test_only_what_reads_the_time_runs_again_when_it_moves(tmp_path):
    workspace = bank(tmp_path)
    assert workspace.reason()["mode"] == "unchanged"
    record = workspace.reason(now="2026-02-01T01:00+01:00")
    assert (record["mode"], record["now"]) == ("incremental", "2026-02-01T00:00:00Z")
    assert [(rule["name"], rule["new_triples"]) for rule in record["rules"]] == [("Expired", 1)]
    assert (record["added"], record["retracted"]) == (1, 0)
    record = workspace.reason(now="2026-01-31")
    assert (record["added"], record["retracted"]) == (0, 1)


def test_time_is_no_change_to_a_store_whose_rules_ignore_it(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.put("data.ttl", DATA)
    workspace.reason(now="2026-01-01")
    assert workspace.reason(now="2027-01-01")["mode"] == "unchanged"


def test_a_time_that_cannot_be_read_is_refused(tmp_path):
    with pytest.raises(thence.InputError, match="now is 'soon': give a time such as"):
        thence.reason([], now="soon")


def test_only_the_groups_that_a_change_touches_are_aggregated_again(tmp_path):
    workspace = bank(tmp_path)
    workspace.put("more.ttl", ":t6 :from :a2 . :h5 :holder :cy ; :of :acme ; :share 0.01 .")
    record = workspace.reason()
    assert not any(record["retraction_rounds"])
    assert not record["rules"]


def test_a_proof_shows_an_absence(unchanging):
    step, shown = conclusion(unchanging, ":a2", "a", ":Undocumented")
    assert list(map(shown, step["premises"])) == [":a2 rdf:type :Account"]
    assert step["absent"] == ["NOT { :document(:a2, ?d) ^ :IdentityDocument(?d) }"]


def test_a_proof_shows_an_aggregate_with_its_value_and_contributors(unchanging):
    step, shown = conclusion(unchanging, ":a1", "a", ":Busy")
    [count] = step["aggregates"]
    assert count["values"]["?n"].startswith('"4"^^')
    assert count["complete"]
    assert sorted(shown(n) for [n] in count["contributors"]) == [
        f":t{n} :from :a1" for n in range(1, 5)
    ]
    step, shown = conclusion(unchanging, ":bob", ":controls", ":acme")
    [total] = step["aggregates"]
    assert total["values"]["?sum"].startswith('"0.51"^^')
    assert ":h4 :share 0.51" in map(shown, total["contributors"][0])


def test_a_proof_shows_the_time(unchanging):
    step, _ = conclusion(unchanging, ":d1", "a", ":LongExpired")
    assert step["now"] == "2026-02-01T00:00:00Z"


def test_explain_prints_the_absence_the_aggregate_and_the_time(unchanging):
    def explained(*fact):
        return command("explain", *fact, "--store", unchanging.store).stdout

    assert "(?d) }   nothing matches" in explained(":a2", "a", ":Flagged")
    assert "gives ?a = :a1, ?n = 4   aggregate\n│  ├─ :t" in explained(":a1", "a", ":Busy")
    assert "NOW() = 2026-02-01T00:00:00Z" in explained(":d1", "a", ":LongExpired")
