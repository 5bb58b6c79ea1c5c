"""The command that copies a store to Cassandra."""

import json
from typing import Any

from click import command

import thence
from thence._cli import parameters as shared
from thence._cli.parameters import flag, option
from thence._cli.terminal import show
from thence._plurals import plural


@command()
@shared.store
@option("--to", required=True, metavar="URL", help="cassandra://HOST[:PORT]/KEYSPACE")
@shared.at
@shared.engine
@shared.memory
@flag("--repair", help="Read the keyspace back, and mend whatever differs.")
@option("--replication", metavar="COPIES", help="For a new keyspace: such as 3, or east:3,west:2.")
@option("--consistency", metavar="LEVEL", help="Of reads and writes.  [default: LOCAL_QUORUM]")
@option(
    "--concurrency", type=int, metavar="N", help="Requests in flight per process.  [default: 32]"
)
@shared.as_json
def publish(store: str, to: str, as_json: bool, **options: Any) -> None:
    """Bring a Cassandra keyspace up to date with a store.

    Credentials and TLS come from the environment: THENCE_CASSANDRA_USERNAME, _PASSWORD, _TLS,
    _CA_FILE, _CERT_FILE and _KEY_FILE.
    """
    done = thence.publish(store, to, **options)
    if as_json:
        show(json.dumps(done, indent=2))
    elif done["previous"] == done["version"] and not (done["written"] or done["deleted"]):
        show("{keyspace} already holds version {version}".format(**done))
    else:
        rows = f"{plural(done['written'], 'row')} written, {done['deleted']:,} deleted"
        show("Published version {version} to {keyspace}: ".format(**done) + rows)
