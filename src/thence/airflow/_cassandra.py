"""An Airflow connection as a Cassandra target."""

from airflow.providers.apache.cassandra.hooks.cassandra import CassandraHook
from cassandra import UnresolvableContactPoints

from thence._cassandra import Target
from thence.airflow._connections import require_connection
from thence.errors import InputError, ServiceError

_OWN_EXTRAS = ("tls", "datacenter", "consistency", "replication", "concurrency")


def target_from_connection(conn_id: str) -> Target:
    """As the provider's hook reads it, with Thence's own settings from the connection's extra."""
    connection = require_connection(conn_id, "cassandra_conn_id")
    if not (connection.host and connection.schema):
        raise InputError(f"the connection {conn_id} needs a host, and the keyspace as its schema")
    try:
        hook = CassandraHook(conn_id)
    except UnresolvableContactPoints as error:
        raise ServiceError(f"the connection {conn_id}: no host {connection.host}") from error
    cluster = hook.get_cluster()
    login, tls = cluster.auth_provider, cluster.ssl_options or {}
    extra = connection.extra_dejson
    settings = {
        "username": login and login.username,
        "password": login and login.password,
        "tls": bool(tls),
        "ca_file": tls.get("ca_certs"),
        "cert_file": tls.get("certfile"),
        "key_file": tls.get("keyfile"),
        "check_hostname": tls.get("check_hostname"),
        "datacenter": _datacenter(extra.get("load_balancing_policy_args", {})),
        **{name: extra[name] for name in _OWN_EXTRAS if name in extra},
    }
    hosts = tuple(host.strip() for host in cluster.contact_points)
    return Target.of(hosts, cluster.port, connection.schema, settings)


def _datacenter(policy: dict[str, object]) -> object:
    child = policy.get("child_load_balancing_policy_args")
    return (child if isinstance(child, dict) else policy).get("local_dc")
