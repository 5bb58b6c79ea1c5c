import pytest

from tests.server.serving import fill_bank, serving
from tests.stores import Workspace


@pytest.fixture(scope="session")
def bank(tmp_path_factory):
    return fill_bank(Workspace(tmp_path_factory.mktemp("bank"))).store


@pytest.fixture(scope="session")
def served_bank(bank):
    with serving(bank) as client:
        yield client
