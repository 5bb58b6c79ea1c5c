"""What YARRRML and RML can say, beyond the suites, and what they may not."""

import pytest

from thence import InputError

JOIN = "condition: {function: equal, parameters: [[str1, $(team)], [str2, $(code)]]}"


@pytest.fixture
def teams(project):
    project.put("people.csv", "id,name,team,tongue\n1,Al,x,EN\n2,Bo,,de\n")
    project.put("teams.csv", "code,title\nx,Ex\ny,Why\n")
    return project


def test_yarrrml(teams):
    teams.map(f"""
        person:
          sources: [people.csv~csv]
          s: ex:p$(id)
          po:
            - [a, ex:Person]
            - [[ex:a, ex:b], [[$(name), en~lang], ex:$(team)~iri]]
            - [ex:said, "$(name) \\\\$(1)", $(tongue)~lang]
            - [ex:no, no]
            - p: ex:in
              i: ex:has
              o: {{mapping: team, {JOIN}}}
        team:
          source: {{access: teams.csv, referenceFormulation: csv}}
          subject: ex:t$(code)
          predicateobjects:
            - predicates: ex:rank
              objects: {{value: "01", datatype: xsd:int}}
    """)
    found = teams.triples()
    assert {each for each in found if ":p2" not in each} == {
        *(f":p1 {p} {o}" for p in (":a", ":b") for o in ('"Al"@en', ":x")),
        *(":p1 rdf:type :Person", ':p1 :said "Al $(1)"@en', ':p1 :no "no"'),
        *(":p1 :in :tx", ":tx :has :p1", ':tx :rank "01"^^xsd:int', ':ty :rank "01"^^xsd:int'),
    }
    assert len(found) == 16


def test_equal_rows_have_blank_nodes_of_their_own(project):
    project.put("t.csv", "v\na\na\n")
    project.map("things: {sources: t.csv, po: [[ex:v, $(v)], [a, ex:Thing]]}")
    assert len({each.split()[0] for each in project.triples()}) == 2


def test_current_rml_with_a_dialect(project):
    project.put("t.csv", "id|v|kind\n1|2,5|decimal\n2|-|decimal\n".encode("cp1252"))
    mapping = project.put(
        "mapping.ttl",
        """
        PREFIX : <http://w3id.org/rml/> PREFIX csvw: <http://www.w3.org/ns/csvw#>
        [] :logicalSource [ :referenceFormulation :CSV ; :source [ csvw:url "t.csv" ;
                csvw:null "-" ; csvw:dialect [ csvw:delimiter "|" ; csvw:decimalChar "," ] ] ] ;
            :subjectMap [ :template "{id}" ] ;
            :predicateObjectMap [ :predicate <urn:v> ; :objectMap [ :reference "v" ;
                :datatypeMap [ :template "http://www.w3.org/2001/XMLSchema#{kind}" ] ] ] .""",
    )
    with pytest.raises(InputError, match="'1' is a relative IRI, and needs --base"):
        project.reason(mapping=mapping)
    assert project.triples(mapping=mapping, base="urn:") == {'<urn:1> <urn:v> "2.5"^^xsd:decimal'}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source: people.csv, pos: []", "line 3: pos is no key that belongs here"),
        ("source: peple.csv, po: [[a, ex:A]]", "no table peple.csv; did you mean 'people.csv'"),
        ("source: people.csv, po: [[a, exx:A]]", "line 3: the prefix exx: .* did you mean 'ex'"),
        ("source: people.csv, po: [[ex:a, $(id]]", "is not closed"),
        ("source: people.csv, po: [[ex:a, $(id), english~lang]]", "no language tag"),
        ("source: people.csv, po: [{p: ex:a, o: {mapping: thing}}]", "did you mean 'things'"),
        ("source: people.csv, po: [{p: ex:a, o: {function: f}}]", "functions are not run"),
        ("source: people.xml~xpath, po: [[a, ex:A]]", "xpath sources are not read"),
        ("source: {table: people}, po: [[a, ex:A]]", "needs --database URL"),
        ("source: [people.csv", "line 3: it is not valid YAML"),
        ("source: people.csv, s: , po: [[a, ex:A]]", "the subject of things is empty"),
        ("source: people.csv", "it maps nothing"),
    ],
)
def test_a_broken_mapping_is_an_error(teams, text, message):
    teams.map(f"things: {{{text}}}")
    with pytest.raises(InputError, match=message):
        teams.reason()


@pytest.mark.parametrize("path", ["../other/t.csv", "../other/*.csv", "link.csv", "'*.csv'"])
def test_a_mapping_reads_only_its_own_folder_and_the_inputs(project, tmp_path, path):
    outside = project.put("../other/t.csv", "id\n1\n")
    (project.folder / "link.csv").symlink_to(outside)
    project.map_one(path, "a, ex:A")
    with pytest.raises(InputError, match="--allow-local-files"):
        project.reason()
    assert project.reason(allow_local_files=True)["asserted"] == 1
    assert project.reason(project.put("../other/a.nt", "<a:a> <a:b> <a:c> ."))["asserted"] == 2


def test_a_mapping_and_its_tables_may_lie_among_the_inputs(project):
    project.put("t.csv", "id\n1\n")
    project.map_one("t.csv", "a, ex:A")
    assert project.reason(project.folder)["warnings"] == []
