"""One store with a past, which the tests here only read."""

from contextlib import suppress

import pytest
from click.testing import CliRunner

from tests.stores import Workspace
from thence import InconsistentError
from thence._cli import app

SCRIPT = '"<script>document.title = 1</script>"'


@pytest.fixture(scope="session")
def past(tmp_path_factory):
    """`:tom a :Pet` is inferred in versions 1 and 2, gone in 3, inferred in 4 and asserted in 5.

    One run that changes nothing follows version 1, and one that fails follows version 5.
    """
    workspace = Workspace(tmp_path_factory.mktemp("past"))
    workspace.put(
        "pets.ttl",
        ":Cat rdfs:subClassOf :Pet ; owl:disjointWith :Dog . :nick rdfs:subPropertyOf :name .",
    )
    tom = ["@prefix zoo: <http://zoo.example/> .", ":tom a :Cat . zoo:leo a :Cat ."]
    workspace.put("cats.ttl", *tom, ':kit :nick "03"^^xsd:int, "two words"@en .')
    workspace.reason()
    workspace.reason()
    workspace.put("cats.ttl", *tom, f":kit :nick {SCRIPT}, '\\u001B[2J' .")
    workspace.reason(full=True)
    workspace.delete("cats.ttl")
    workspace.reason()
    workspace.put("more.ttl", f":thomas a :Cat ; owl:sameAs :tom . :kit :nick {SCRIPT} .")
    workspace.reason()
    workspace.put("told.ttl", ":tom a :Pet .")
    workspace.reason()
    workspace.put("<b>dogs.ttl", ":tom a :Dog .")
    with suppress(InconsistentError):
        workspace.reason()
    return workspace.store


@pytest.fixture
def command(past):
    """Run a command on that store, in this process, and give what it prints."""

    def run(*arguments, status=0):
        arguments = [*map(str, arguments), "--store", str(past)]
        result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.stdout

    return run
