import pytest

from tests.mappings.mapping import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)
