"""What a keyspace meets in service: churn, nodes that disagree, and several data centres."""

from itertools import count, islice

import pytest

import thence
from tests.cassandra_store.keyspaces import Editor, cql, ex, exported
from tests.services.cassandra import TOMBSTONE_THRESHOLD
from thence._cassandra import Target, publishing
from thence._cassandra.client import cassandra, cluster, connected

pytestmark = pytest.mark.slow

PETS = ":Cat rdfs:subClassOf :Pet . :tom a :Cat . "


@pytest.fixture
def editor(tmp_path):
    return Editor(tmp_path / "kb")


def test_a_keyspace_stays_readable_through_churn_of_ten_times_the_threshold(
    editor, keyspace, tmp_path
):
    lasting, numbers = [f"z{n}" for n in range(700)], count()
    sizes = [TOMBSTONE_THRESHOLD * 18 // 100] * 6 + [TOMBSTONE_THRESHOLD * 9, 1]
    assert sum(sizes[:-1]) > 10 * TOMBSTONE_THRESHOLD
    for size, gone in zip(sizes, [0, *sizes], strict=False):
        orders = {*lasting, *(f"o{n}" for n in islice(numbers, size))}
        editor.commit("".join(f":{order} a :Order . " for order in orders))
        assert thence.publish(editor.store, keyspace)["deleted"] == 2 * gone
        members = f"SELECT member FROM kb.members WHERE class = '{ex('Order')}' AND bucket = 0"
        assert cql(keyspace, members) == {(ex(order),) for order in orders}
    assert exported(keyspace, tmp_path) == exported(editor.store, tmp_path)
    repaired = thence.publish(editor.store, keyspace, repair=True)
    assert (repaired["written"], repaired["deleted"]) == (0, 0)


def test_a_small_run_is_published_from_its_own_change(keyspace, tmp_path, monkeypatch):
    compare, compared = publishing.compare, []

    def counting(engine, wanted, held, scratch):
        sides = [side.rows for side in (wanted, *held) if side.rows]
        compared.append(sum(len(engine.rows(rows)) for rows in sides))
        compare(engine, wanted, held, scratch)

    monkeypatch.setattr(publishing, "compare", counting)
    large, small = Editor(tmp_path / "large"), Editor(tmp_path / "small")
    large.commit(
        PETS + ":tom owl:sameAs :t . " + "".join(f":c{n} :likes :d{n} . " for n in range(500))
    )
    for number, text in enumerate([":kit a :Cat .", ":kit a :Pet ; :likes :c1 .", ":rex a :Cat ."]):
        small.commit(text)
        thence.reason([large.file, small.file], tmp_path / "both", classifier="never")
        thence.publish(tmp_path / "both", keyspace)
        assert compared[-1] < 50 if number else compared[-1] > 1500
    repaired = thence.publish(tmp_path / "both", keyspace, repair=True)
    assert (repaired["written"], repaired["deleted"]) == (0, 0)


def test_queries_go_on_while_nodes_disagree_on_a_schema(editor, keyspace, monkeypatch):
    editor.commit(PETS)
    thence.publish(editor.store, keyspace)
    versions = {"old": ["one node"], "new": ["another"]}
    monkeypatch.setattr(cluster.ControlConnection, "_get_schema_mismatches", lambda *_: versions)
    assert thence.query("ASK { :tom a :Pet }", keyspace)


@pytest.mark.parametrize(
    ("consistency", "serial"), [("LOCAL_QUORUM", "LOCAL_SERIAL"), ("QUORUM", "SERIAL")]
)
def test_conditional_writes_reach_no_further_than_others(keyspace, consistency, serial):
    wanted = cassandra.ConsistencyLevel.name_to_value[serial]
    with connected(Target.parse(keyspace, consistency=consistency)) as client:
        sent = []
        client.session.add_request_init_listener(lambda request: sent.append(request.message))
        client.rows("SELECT key FROM system.local")
        assert sent[-1].serial_consistency_level == wanted
        client.agreed_rows("SELECT role FROM system_auth.roles WHERE role = 'nobody'")
        assert sent[-1].consistency_level == wanted
