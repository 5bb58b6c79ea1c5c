"""An edit inside a file touches only what it changed."""

import random
from hashlib import sha256

import pytest

import thence
from tests.random_graphs import EX
from tests.stores import Workspace
from thence._formats import blanks, reading
from thence._sources import chunks, inputs
from thence._terms.vocabulary import OWL

RESTRICTION = ":{} rdfs:subClassOf [ owl:onProperty :eats ; owl:hasValue :{} ] ."


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def test_anonymous_nodes_survive_an_edit_elsewhere(workspace):
    kept = [
        RESTRICTION.format("Cat", "fish"),
        "[] a owl:AllDisjointClasses ; owl:members (:Cat :Dog) .",
        ':tom a :Cat ; :home [ :in [ :name "Bern" ] ], [ :in [ :name "Bern" ] ] .',
    ]
    workspace.put("a.ttl", *kept)
    workspace.reason()
    before = workspace.triples
    workspace.put("a.ttl", RESTRICTION.format("Seal", "fish"), *reversed(kept))
    record = workspace.reason()
    assert (record["mode"], record["retracted"]) == ("incremental", 0)
    assert before.items() < workspace.triples.items()
    assert sum(":name" in triple for triple in before) == 2


def test_nodes_stay_whole_and_apart_in_cycles_and_past_the_limit(workspace, monkeypatch):
    monkeypatch.setattr(blanks, "_MOST_HELD_BACK", 1)
    monkeypatch.setattr("thence._formats.quads._QUADS_AT_ONCE", 2)
    nodes = [f"_:{digit * 32}" for digit in "abcde"]
    workspace.put("a.ttl", *(f"{node} :next {nodes[n - 1]} ." for n, node in enumerate(nodes)))
    workspace.reason()
    subjects, _, objects = map(set, zip(*map(str.split, workspace.triples), strict=True))
    assert (len(subjects), subjects) == (5, objects)


@pytest.fixture
def parsed(monkeypatch):
    """The sizes of what is parsed, of files that are cut into chunks of about 2,000 bytes."""
    sizes, original = [], reading.read
    monkeypatch.setattr(reading, "SPLIT_BYTES", 2000)
    monkeypatch.setattr(inputs, "SMALLEST_CHUNKED", 4000)
    monkeypatch.setattr(
        reading, "read", lambda s, *rest: sizes.append(s.size) or original(s, *rest)
    )
    return sizes


def line(number):
    return f'_:n{number // 2} <{EX}p> "{number}" .\n'


def test_only_the_chunks_that_changed_are_parsed(workspace, parsed):
    chance, dump = random.Random(0), workspace.inputs / "dump.nt"
    numbers = list(range(1500))
    for edit in range(8):
        place = chance.randrange(len(numbers))
        numbers[place : place + edit % 2] = [2000 + edit][: edit % 3]
        dump.write_text("".join(map(line, numbers)))
        parsed.clear()
        record = workspace.reason()
        assert edit == 0 or (record["mode"] != "full" and sum(parsed) < dump.stat().st_size / 5)
        assert sorted(int(each.split('"')[1]) for each in workspace.triples) == sorted(numbers)
        assert len({each.split()[0] for each in workspace.triples}) == len(
            {n // 2 for n in numbers}
        )
        assert record["inputs"][0]["sha256"] == sha256(dump.read_bytes()).hexdigest()
        assert record["inputs"][0]["triples"] == len(numbers)

    dump.write_text("".join(map(line, reversed(numbers))))
    record = workspace.reason()
    assert (record["mode"], record["added"], record["retracted"]) == ("incremental", 0, 0)
    dump.write_text(line(0))
    assert workspace.reason()["asserted"] == 1


def test_imports_and_bad_lines_of_a_chunk_come_and_go_with_it(workspace, parsed):
    dump = workspace.inputs / "dump.nt"
    head, body = f"<a:a> {OWL.imports} <a:b> .\nbad\n", "".join(map(line, range(300)))
    for text, expected in ((head + body, 1), (head + body + line(999), 1), (body, 0)):
        dump.write_text(text)
        record = workspace.reason(skip_bad_lines=True)
        assert record["bad_lines"] == expected
        assert sum("<a:b> was not read" in each for each in record["warnings"]) == expected


def test_a_file_that_changes_while_it_is_hashed_is_noticed(workspace, parsed, monkeypatch):
    dump, text = workspace.inputs / "dump.nt", "".join(map(line, range(300)))
    dump.write_text(text)
    workspace.reason()
    dump.write_text(text)
    original = chunks.digest
    monkeypatch.setattr(chunks, "digest", lambda at: (original(at), dump.write_text(text * 2))[0])
    with pytest.raises(thence.ServiceError, match="changed while it was being read"):
        workspace.reason()
