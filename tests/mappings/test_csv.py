"""CSV as people save it."""

import gzip

import pytest

from thence import InputError

PEOPLE = {':007 :name "Zoë"', ':8 :name "Li, \\"J\\"\\nJr"'}
PLAIN = 'id,name\n007,Zoë\n8,"Li, ""J""\nJr"\n'
SEMICOLONS = 'id;name\n007;Zoë\n8;"Li, ""J""\nJr"\n'


@pytest.fixture
def people(project):
    project.map_one("people.csv", "ex:name, $(name)")
    return project


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.replace("\n", "\r\n").rstrip().encode(),
        gzip.compress(PLAIN.encode()),
        SEMICOLONS.replace(";", "\t").encode("utf-16-be"),
        f"sep=;\n{SEMICOLONS}".encode(),
        f"Our people, by name\n\n;\n{SEMICOLONS};\n\n  \n".encode(),
        PLAIN.replace("id,name\n", ' ID , "Name"\n\n,\n').encode(),
    ],
    ids=["mark", "utf-16", "returns", "gzip", "tabs", "sep", "title", "header"],
)
def test_the_same_table_however_it_was_saved(people, content):
    people.put("people.csv", content)
    assert people.triples() == PEOPLE


def test_a_space_after_each_delimiter_is_part_of_it(people):
    people.put("people.csv", 'name, id\nAl, 1\n"B", "2"\nNobody, ')
    assert people.triples() == {':1 :name "Al"', ':2 :name "B"'}


def test_a_code_page_is_named_and_never_guessed(people):
    people.put("people.csv", PLAIN.encode("cp1252"))
    with pytest.raises(InputError, match=r"people.csv, row 2: the byte 0xEB .* such as cp1252"):
        people.reason()
    people.map_one("{access: people.csv, encoding: cp1252}", "ex:name, $(name)")
    assert people.triples() == PEOPLE


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,nmae\n1,a\n", "there is no column 'name'; did you mean 'nmae'"),
        ("id,Name,NAME\n1,a,b\n", "2 columns are called 'name'"),
        ("Title\nid,name\n1,a\n\n2,b,c\n", "row 5: it has 3 cells, and the header has 2"),
        ('id,name\n1,a\n2,"b\n3,c\n', "row 3: a quote is opened, and never closed"),
        ('id,name\n1,a\n"2,b\n3,c\n', "row 3: a quote is opened, and never closed"),
        ("", "it is empty"),
    ],
)
def test_a_broken_table_is_an_error(people, content, message):
    people.put("people.csv", content)
    with pytest.raises(InputError, match=message):
        people.reason()


@pytest.mark.parametrize(
    ("settings", "datatype", "cells", "values"),
    [
        ("", "integer", [" 007 ", "-1"], ["007", "-1"]),
        ("", "boolean", ["TRUE", "0"], ["true", "0"]),
        ("", "dateTime", ["2026-04-03 09:30"], ["2026-04-03T09:30:00"]),
        ("decimalChar: ','", "decimal", ["1.234,50", "-0,5", "1 000"], ["1234.50", "-0.5", "1000"]),
        (
            "dateFormat: dd/MM/yyyy",
            "date",
            ["03/04/2026", "1/2/2026"],
            ["2026-04-03", "2026-02-01"],
        ),
        ("dateFormat: M/d/yyyy", "dateTime", ["3/4/2026 9:30"], ["2026-03-04T09:30:00"]),
        ("null: [n/a]", "integer", ["n/a", "", "1"], ["1"]),
    ],
)
def test_values(project, settings, datatype, cells, values):
    project.put("t.csv", "id;v\n" + "".join(f"{n};{cell}\n" for n, cell in enumerate(cells)))
    project.map_one(f"{{access: t.csv, {settings}}}", f"ex:v, $(v), xsd:{datatype}")
    assert project.objects() == sorted(f'"{value}"^^xsd:{datatype}' for value in values)


@pytest.mark.parametrize(
    ("settings", "datatype", "cell", "advice"),
    [
        ("", "integer", "many", "$"),
        ("", "decimal", "1,234", "; a comma is ambiguous"),
        ("", "decimal", "1.2E+11", "$"),
        ("", "date", "03/04/2026", "; its order is ambiguous"),
        ("decimalChar: ','", "decimal", "1.5", "; the mapping says"),
        ("dateFormat: dd/MM/yyyy", "date", "31/02/2026", "; the mapping says"),
    ],
)
def test_a_value_that_does_not_fit_is_named(project, settings, datatype, cell, advice):
    project.put("t.csv", f"Title\nid;v\n\n \n1;{cell}\n")
    project.map_one(f"{{access: t.csv, {settings}}}", f"ex:v, $(v), xsd:{datatype}")
    with pytest.raises(
        InputError, match=f"t.csv, row 5, column 'v': '.+' is no xsd:{datatype}{advice}"
    ):
        project.reason()


def test_bad_rows_can_be_set_aside_until_they_are_mended(project):
    project.put("t.csv", "id,v\n1,1\n2,two\n3,3,3\n")
    project.map_one("t.csv", "ex:v, $(v), xsd:integer")
    assert project.reason(skip_bad_lines=True)["bad_lines"] == 2
    assert project.reason(skip_bad_lines=True)["status"] == "unchanged"
    with pytest.raises(InputError):
        project.reason()
    project.put("t.csv", "id,v\n1,1\n2,2\n")
    record = project.reason(skip_bad_lines=True)
    assert (record["bad_lines"], record["asserted"]) == (0, 2)


def test_a_cell_stays_text(project):
    project.put("t.csv", 'id,o\'); --\n../é%41?a#b >,"""^^<x> . \'); DROP \\"\n')
    project.map_one("t.csv", 'ex:v, "$(o\'\\\\); --)"')
    (triple,) = project.triples()
    assert triple.endswith('..%2Fé%2541%3Fa%23b%20%3E> :v "\\"^^<x> . \'); DROP \\\\"')
