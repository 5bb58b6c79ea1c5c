import pytest

from tests.random_graphs import EX
from tests.stores import triples
from thence._audit.names import Names
from thence._audit.things import describe
from thence._audit.versions import Versions
from thence._store.snapshot import Snapshot
from thence._store.store import Store
from thence._terms.vocabulary import STANDARD_PREFIXES, shorten


def line(triple):
    return " ".join(shorten(term, {**STANDARD_PREFIXES, "": EX}) for term in triple)


@pytest.fixture(scope="module")
def exports(past):
    return [{}, *(triples(past, version) for version in range(1, 6))]


@pytest.mark.parametrize("name", ["tom", "thomas", "kit", "Pet"])
@pytest.mark.parametrize("version", [3, 5])
def test_a_things_facts_and_history_agree_with_the_exports(past, exports, name, version):
    said = [{t: i for t, i in each.items() if f":{name}" in t.split()} for each in exports]
    versions = Versions(Store(str(past)))
    with Snapshot(versions.store, version) as snapshot:
        names = Names(snapshot.engine, snapshot.manifest)
        thing = describe(versions, snapshot, names, f"<{EX}{name}>", None)
    facts = {line(f.triple): f.inferred for group in thing.facts for f in group.shown}
    assert facts == {t: i for t, i in said[version].items() if "owl:sameAs" not in t}
    assert bool(thing.aliases) == (facts != said[version])
    assert {turn.version: {line(c["triple"]) for c in turn.shown} for turn in thing.history} == {
        n: changed
        for n in range(1, version + 1)
        if (changed := said[n].keys() ^ said[n - 1].keys())
    }
