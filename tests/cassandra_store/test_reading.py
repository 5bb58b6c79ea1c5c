from collections import Counter
from itertools import product

import pytest

import thence
from tests.cassandra_store.keyspaces import Editor, cql, ex, exported
from thence._cassandra import reading, rows
from thence._sparql.evaluate import evaluate, parse
from thence._terms.vocabulary import RDFS
from thence.errors import InputError

pytestmark = pytest.mark.slow

LONG_NAME = ":" + "é" * 40_000
LONG_TEXT = '"' + "\U0001d11e" * 70_000 + '"'
AWKWARD = f"""
    :Cat rdfs:subClassOf :Pet . :Cat owl:sameAs :Feline . :likes owl:sameAs :loves .
    :Anything owl:sameAs owl:Thing . :Pet a owl:Class . :rex a :Pet, owl:Thing .
    :tom owl:sameAs :thomas, :tommy . :thomas a :Feline ; :loves :ann ; :age 07, 7.0 .
    :tommy :motto "", "#1", "it's \\"so\\"\\n"@en ; :story {LONG_TEXT} ; :home [ :likes :tom ] .
    {LONG_NAME} owl:sameAs :long ; :likes :tom .
    :seven owl:sameAs 7 ; :likes :ann .
"""


def answers(store, text, **options):
    return Counter(map(tuple, thence.query(text, store, **options)))


def test_aliases_and_awkward_terms_come_back_as_the_store_has_them(
    keyspace, tmp_path, engine_name, monkeypatch
):
    monkeypatch.setattr(rows, "MOST_ROWS_IN_A_PARTITION", 4)
    editor = Editor(tmp_path / "kb")
    for turtle, long_terms in ((AWKWARD, 2), (":tom owl:sameAs :tommy ; :likes :bob .", 0)):
        editor.commit(turtle)
        thence.publish(editor.store, keyspace, engine=engine_name)
        for compact in (False, True):
            expected = exported(editor.store, tmp_path, compact=compact)
            assert exported(keyspace, tmp_path, compact=compact) == expected
        assert len(cql(keyspace, "SELECT id FROM kb.long_terms")) == long_terms
        again = thence.publish(editor.store, keyspace, repair=True)
        assert (again["written"], again["deleted"]) == (0, 0), "both engines give the same rows"
    assert not list((editor.store / "_thence").glob("publishing/*/*"))


def test_every_kind_of_pattern_is_answered_as_by_the_store(keyspace, tmp_path, monkeypatch):
    from thence._api.reading import open_dataset
    from thence._sparql.dataset import patterns

    editor = Editor(tmp_path / "kb")
    editor.commit(AWKWARD)
    thence.publish(editor.store, keyspace)
    shapes = product(("?s", ":tom", ":thomas"), ("?p", "a", ":likes"), ("?o", ":Cat", ":ann"))
    bodies = [
        *map(" ".join, shapes),
        *("?s :loves ?o", "?s owl:sameAs ?o", "?s owl:sameAs :tommy", "?s a :Anything"),
        *("?s a :Feline", "?s :age 7", "?s :age :seven", ":seven ?p ?o", f"{LONG_NAME} ?p ?o"),
        *(f"?s :story {LONG_TEXT}", ":tom :home/:likes+ ?o"),
    ]
    whole = open_dataset(editor.store, None)
    with reading.published(keyspace) as version, whole.engine:
        for few, body in product((1, 1000), bodies):  # Aliases are looked up, or all read.
            monkeypatch.setattr(reading, "_FEW_ALIASES", few)
            query = parse(f"SELECT * {{ {body} }}", version.prefixes)
            part = version.dataset(patterns(query), False)
            with part.engine:
                found = Counter(evaluate(part, query).rows())
            assert found == Counter(evaluate(whole, query).rows()), body[:50]

    assert len(thence.graph(keyspace, at=1)) == len(thence.graph(editor.store))
    with pytest.raises(InputError, match="holds only version 1"):
        thence.query("ASK {}", keyspace, at=2)


def test_a_group_of_equal_names_takes_rows_in_proportion_to_its_size(keyspace, tmp_path):
    editor = Editor(tmp_path / "kb")
    editor.commit("".join(f":n{n} owl:sameAs :n{n + 1} ; :rank {n} . " for n in range(99)))
    assert thence.publish(editor.store, keyspace)["written"] < 12 * 100
    aliases, group = cql(
        keyspace,
        "SELECT alias, representative FROM kb.aliases",
        "SELECT alias, representative FROM kb.same_as",
    )
    assert aliases == group
    assert {name for link in aliases for name in link} == {ex(f"n{n}") for n in range(100)}
    assert len(answers(keyspace, "SELECT * { ?x :rank ?rank }")) == 100 * 99


def test_a_query_sees_reflexive_facts_only_if_the_profile_has_them(keyspace, tmp_path):
    (data := tmp_path / "data.nt").write_text(f"{ex('A')} {RDFS.subClassOf} {ex('B')} .\n")
    store, query = tmp_path / "kb", f"SELECT ?c {{ ?c {RDFS.subClassOf} {ex('B')} }}"
    for profile, count in (("none", 1), ("owl-rl", 2)):
        thence.reason([data], store, profile=profile)
        thence.publish(store, keyspace)
        assert answers(keyspace, query) == answers(store, query)
        assert answers(keyspace, query).total() == count
    cql(keyspace, "DROP TABLE kb.profiles")  # As the last release left a keyspace.
    assert answers(keyspace, query).total() == 2
    assert thence.publish(store, keyspace)["written"] == 0
