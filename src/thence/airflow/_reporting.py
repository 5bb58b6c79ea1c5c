"""What a run tells Airflow when it commits: in the log, in XCom, as metrics, and to a callback."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast

from thence.airflow import _steps
from thence.airflow._compat import Stats

if TYPE_CHECKING:
    from airflow.sdk import Context

    from thence.airflow._task import RunTask

logger = logging.getLogger("thence")

_LOGGED = 100


def outcome(record: Mapping[str, Any]) -> dict[str, Any]:
    """The XComs of `commit`, which are also the extra of the asset's event."""
    found = {name: record[name] for name in ("run", "version", "added", "retracted", "head")}
    return found | ({"violations": counts} if (counts := _violations(record)) else {})


def _violations(record: Mapping[str, Any]) -> dict[str, int]:
    """Nothing, where no shape was checked."""
    totals = record.get("violations")
    return {name: totals[name] for name in ("new", "resolved", "open")} if totals else {}


def findings(record: Mapping[str, Any]) -> dict[str, list[str]]:
    """What a run that succeeded should not hide: some lines for each kind that it has."""
    found = {
        "warnings": record["warnings"],
        "unused": [f"{each['statement']}: {each['reason']}" for each in record["unused"]],
        "unsatisfiable": record["unsatisfiable"],
        "builtin_errors": [f"{r['name']}: {r['errors']:,}" for r in record["rules"] if r["errors"]],
        "violations": [
            "{shape}: {new:,} new, of severity {severity}".format(**each)
            for each in (record.get("violations") or {}).get("by_shape", ())
            if each["new"]
        ],
    }
    return {kind: lines for kind, lines in found.items() if lines}


def metrics(record: Mapping[str, Any]) -> dict[str, int]:
    return {
        "rounds": len(record["rounds"]),
        **{
            f"facts.{name}": record[name] for name in ("asserted", "inferred", "added", "retracted")
        },
        **{name: len(record[name]) for name in ("clashes", "unused", "warnings")},
        "builtin_errors": record["builtin_errors"],
        **{f"violations.{name}": count for name, count in _violations(record).items()},
    }


def trigger(context: Context) -> dict[str, str]:
    """Who or what began the DAG run. Airflow 3.1 does not tell a task the user's name."""
    dag_run = context["dag_run"]
    known = {
        "type": getattr(dag_run.run_type, "value", dag_run.run_type),
        "user": getattr(dag_run, "triggering_user_name", None),
        "assets": " ".join(
            sorted({e.asset.uri for e in getattr(dag_run, "consumed_asset_events", ())})
        ),
    }
    return {name: value for name, value in known.items() if value}


def report(task: RunTask, record: Mapping[str, Any], context: Context) -> None:
    for line in task.environment.call(_steps.summary, record, task.handle.store).splitlines():
        if line:
            logger.info("%s", line)
    found = findings(record)
    for kind, lines in found.items():
        for line in lines[:_LOGGED]:
            logger.warning("%s: %s", kind, line)
        if len(lines) > _LOGGED:
            logger.warning("%s: and %d more, which the record lists", kind, len(lines) - _LOGGED)
    for name, value in outcome(record).items():
        context["ti"].xcom_push(name, value)
    _measure(task, metrics(record))
    if found and (callback := task.settings.on_findings):
        try:
            callback(cast("Context", {**context, "findings": found, "record": record}))
        except Exception:  # As with Airflow's own callbacks. The version is committed by now.
            logger.exception("The callback on_findings failed")


def _measure(task: RunTask, values: Mapping[str, int]) -> None:
    """Twice, as Airflow does: plain StatsD has no tags, and needs the DAG in the name."""
    tags = {"dag_id": task.dag_id, **({"group_id": task.prefix[:-1]} if task.prefix else {})}
    scope = re.sub(r"[^\w.-]", "_", ".".join(tags.values()), flags=re.ASCII)
    for name, value in values.items():
        Stats.gauge(f"thence.{name}", value, tags=tags)
        Stats.gauge(f"thence.{scope}.{name}", value)
