"""Slips get a message that names the file, the cause and what to do."""

import pytest

import thence
from tests.rules.cases import HEADER
from thence._audit.summary import summary


@pytest.fixture
def run(tmp_path):
    def run(data, rules=None, **options):
        (tmp_path / "in.ttl").write_text(HEADER + data)
        if rules:
            (tmp_path / "rules.swrl").write_text(rules)
        return thence.reason(tmp_path, classifier="never", **options).record

    return run


def test_a_name_that_occurs_nowhere_else_is_a_warning_even_when_strict(run, tmp_path):
    rules = """Audit: Acount(?a) -> Audited(?a)
        Fine: Audited(?a) ^ owner(?a, ann) ^ state(?a, open) -> Watched(?a) ^ account(?a, ?a)
        Opening: Account(?a) -> state(?a, open)
        Typo: Account(?a) -> Dormamt(?a)"""
    record = run(":Dormant a owl:Class . :a1 a :Account; :owner :ann .", rules, strict=True)
    assert [w.removeprefix(f"{tmp_path}/rules.swrl, ") for w in record["warnings"]] == [
        "line 1: rule Audit: Acount occurs nowhere else; did you mean Account?",
        "line 4: rule Typo: Dormamt occurs nowhere else; did you mean Dormant?",
    ]


def test_a_variable_that_was_never_declared(run):
    record = run(""":part a swrl:Variable . :bolt :batch 7 .
        [] a swrl:Imp ;
        swrl:body ([swrl:propertyPredicate :batch; swrl:argument1 :part; swrl:argument2 :number]) ;
        swrl:head ([swrl:classPredicate :Traceable; swrl:argument1 :part]) .""")
    [warning] = record["warnings"]
    assert "in.ttl: rule " in warning
    assert "number is read as a constant, since it is no swrl:Variable" in warning


def test_shacls_own_ranges_give_a_warning_and_no_clash(run):
    data = 'sh:namespace rdfs:range xsd:anyURI . :s sh:declare [sh:namespace "urn:a"] .'
    [warning] = run(data)["warnings"]
    assert 'in.ttl: sh:namespace has the value "urn:a", which is no xsd:anyURI' in warning
    with pytest.raises(thence.InconsistentError):
        run(f'{data} :home rdfs:range xsd:anyURI . :s :home "urn:a" .')


def test_a_clash_names_the_rule_that_made_a_value(run):
    with pytest.raises(thence.InconsistentError) as error:
        run(
            ":gross rdfs:range xsd:decimal . :o1 :net 0.5 .",
            'Gross: net(?o, ?n) ^ swrlm:eval(?g, "n + 1", ?n) -> gross(?o, ?g)',
        )
    for part in ("rule:  Gross in ", "rules.swrl", "in.ttl", "xsd:double is not in xsd:decimal"):
        assert part in str(error.value)
    assert "thence explain --clash 1" in str(error.value)


@pytest.mark.parametrize(
    ("axiom", "message"),
    [
        (
            ":Colour owl:oneOf [rdf:first :red; rdf:rest [rdf:first :blue; rdf:rest rdf:Nil]] .",
            "Colour owl:oneOf (red blue ...) is malformed: it goes on with rdf:Nil",
        ),
        (
            ":A rdfs:subClassOf [owl:unionOf _:c] . _:c rdf:first :B; rdf:rest _:c .",
            "A rdfs:subClassOf [] owl:unionOf (B ...) is malformed: it runs in a circle",
        ),
        (
            ":A owl:hasKey [rdf:first :p, :q; rdf:rest ()] .",
            "A owl:hasKey (...) is malformed: it goes on with a cell that has 2 rdf:first",
        ),
    ],
)
def test_a_malformed_list_names_its_file_and_axiom(run, axiom, message):
    with pytest.raises(thence.InputError) as error:
        run(axiom)
    assert f"in.ttl: the list of {message}" in str(error.value)


def test_the_summary_names_the_builtin_that_lost_a_match_and_counts_one_clash(run):
    record = run(
        """:m :due "2026-03-01"^^xsd:date; :paid "2026-04-01T10:00:00"^^xsd:dateTime .
        :m a owl:Nothing .""",
        "Late: due(?m, ?d) ^ paid(?m, ?p) ^ swrlb:greaterThan(?p, ?d) -> Late(?m)",
        on_inconsistency="warn",
    )
    text = summary(record, None, None)
    [line] = [line for line in text.splitlines() if "Late: 1" in line]
    for part in ("rules.swrl", "swrlb:greaterThan", "2026-03-01", "2026-04-01T10:00:00"):
        assert part in line
    assert "with 1 clash." in text


@pytest.mark.parametrize("profile", ["owl-rl", "none"])
def test_a_bare_builtin_and_a_wrong_number_of_arguments(run, tmp_path, profile):
    rules = """Bare: age(?p, ?a) ^ greaterThan(?a, 17) -> Adult(?p)
        One: age(?p) -> Adult(?p)
        Two: Person(?p, ?q) -> Adult(?p)"""
    record = run(":ann a :Person ; :age 30 .", rules, profile=profile)
    assert sorted(w.removeprefix(f"{tmp_path}/rules.swrl, ") for w in record["warnings"]) == [
        "line 1: rule Bare: greaterThan occurs nowhere else; did you mean swrlb:greaterThan?",
        "line 2: rule One: age is a property; give it two arguments",
        "line 3: rule Two: Person is a class; give it one argument",
    ]


def test_a_shape_whose_target_is_misspelt_or_in_another_namespace(run):
    record = run(""":ann a :Person . :Parson rdfs:subClassOf :Person .
        :S sh:targetClass :Persn, <urn:other#Person>, :Parson, :Invoice ; sh:nodeKind sh:IRI .""")
    typo, namespace = record["warnings"]
    assert "Persn> occurs nowhere else, so its shape checks nothing; did you mean" in typo
    assert "in.ttl: sh:targetClass <urn:other#Person> occurs nowhere else" in namespace
