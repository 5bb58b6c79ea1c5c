"""Fixtures that all tests share. Services start once and serve the whole run."""

import pytest
from hypothesis import HealthCheck, settings

from tests.needs import SHARED_DATA, require
from thence._engines.spark import has_jdk, session

pytest_plugins = [
    "tests.services.airflow",
    "tests.services.cassandra",
    "tests.services.postgresql",
    "tests.services.s3",
    "tests.services.spark_cluster",
]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

_GROUPS = {
    "airflow_server": "airflow",
    "spark": "spark",
    "cassandra": "spark",
    "airflow": "airflow",
}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of a service stay on one worker, as do a module's other tests for its fixtures.

    Workers take groups in order. The two long ones go first, so that short ones even out the end.
    """
    groups = {item: _group(item) for item in items}
    with_slow_tests = {groups[item] for item in items if item.get_closest_marker("slow")}
    for item, group in groups.items():
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda i: (groups[i] not in _GROUPS.values(), groups[i] not in with_slow_tests))


def _group(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    needs = " ".join([*item.fixturenames, parameters.get("engine_name", "")])
    return next((group for name, group in _GROUPS.items() if name in needs), item.path.stem)


@pytest.fixture(scope="session", autouse=True)
def environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("THENCE_CACHE", str(tmp_path_factory.mktemp("cache")))
        # Spark's optimising compiler takes a core, and never pays off on inputs as small as these.
        patch.setenv("SPARK_SUBMIT_OPTS", "-XX:TieredStopAtLevel=1")
        # No test outlives a power cut, and waiting for the disk would slow every one.
        patch.setattr("os.fsync", lambda descriptor: None)
        yield


@pytest.fixture(scope="session")
def shared_data():
    require(SHARED_DATA.is_dir(), "the public test data in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def jdk():
    require(has_jdk(), "a JDK")


@pytest.fixture(scope="session")
def spark(jdk):
    started = session("3g")
    started.conf.set("spark.sql.shuffle.partitions", "2")
    return started


@pytest.fixture(scope="session", params=["duckdb", pytest.param("spark", marks=pytest.mark.slow)])
def engine_name(request):
    if request.param == "spark":
        request.getfixturevalue("spark")
    return request.param
