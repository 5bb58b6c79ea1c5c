"""One real Cassandra node for the whole run. It asks for a password, and offers TLS."""

import secrets
import shutil
import subprocess
import time
from itertools import count

import pytest

from scripts.cassandra import HOST, running
from tests.needs import require
from thence._cassandra import Target
from thence.errors import InputError

USERNAME, PASSWORD = "publisher", secrets.token_hex(12)
TOMBSTONE_THRESHOLD = 2000
"""A fiftieth of the usual, so that a test can pass it."""

_QUICK_START = ("-XX:TieredStopAtLevel=1", "-Dcassandra.auth_bcrypt_gensalt_log2_rounds=4")
_numbers = count()


@pytest.fixture(scope="session")
def cassandra_node(tmp_path_factory):
    """Its certificate is `node.pem` in its folder."""
    require(shutil.which("mvn") and shutil.which("keytool"), "Maven and a JDK")
    folder = tmp_path_factory.mktemp("cassandra")
    with running(
        folder,
        "1g",
        *_QUICK_START,
        authenticator="PasswordAuthenticator",
        tombstone_failure_threshold=TOMBSTONE_THRESHOLD,
        client_encryption_options={"enabled": True, "optional": True, **_keystore(folder)},
    ) as node:
        _add_role(node)
        yield node


@pytest.fixture
def keyspace(cassandra_node, monkeypatch):
    """The URL of a keyspace that does not exist yet. The credentials are in the environment."""
    monkeypatch.setenv("THENCE_CASSANDRA_USERNAME", USERNAME)
    monkeypatch.setenv("THENCE_CASSANDRA_PASSWORD", PASSWORD)
    return cassandra_node.url(f"kb{next(_numbers)}")


def _keystore(folder):
    keystore = ["-keystore", folder / "node.p12", "-storepass", PASSWORD, "-alias", "node"]
    for command in (
        ["-genkeypair", "-keyalg", "EC", "-dname", "CN=node", "-ext", f"san=ip:{HOST}"],
        ["-exportcert", "-rfc", "-file", folder / "node.pem"],
    ):
        subprocess.run(["keytool", *command, *keystore], check=True, capture_output=True)
    return {"keystore": str(folder / "node.p12"), "keystore_password": PASSWORD}


def _add_role(node):
    from thence._cassandra.client import connected

    # A new node has this one role, a moment after it has begun to listen.
    first = Target.parse(node.url("system"), username="cassandra", password="cassandra")
    for tries_left in reversed(range(60)):
        try:
            with connected(first) as client:
                client.session.execute(
                    f"CREATE ROLE {USERNAME} WITH LOGIN = true AND PASSWORD = '{PASSWORD}'"
                )
                return
        except InputError:
            if not tries_left:
                raise
            time.sleep(0.5)
