"""The pipeline's tasks and their order. Making them reads no file and asks no service."""

from datetime import timedelta
from typing import Any

from airflow.providers.standard.operators.empty import EmptyOperator
from airflow.sdk import Asset, AssetAlias, BaseOperator, TaskGroup, TriggerRule, XComArg, chain

from thence.airflow._lineage import asset_of
from thence.airflow._operators import (
    Announce,
    CleanUp,
    Commit,
    Converged,
    ConvertRules,
    Ingest,
    MoreRounds,
    Publish,
    Round,
    SaveAnswer,
    Stage,
)
from thence.airflow._settings import Settings, plain
from thence.airflow._task import RunTask

RETRIES = {"retries": 2, "retry_delay": timedelta(seconds=30)}


def add_tasks(
    group: TaskGroup, settings: Settings, outlet: Asset | AssetAlias, **ingesting: Any
) -> None:
    """Fill a group, or a DAG's root group. `ingesting` are the arguments of `Ingest`."""
    prefix = group.child_id("")  # type: ignore[no-untyped-call]

    def box(name: str, tooltip: str) -> TaskGroup:
        """It folds tasks into one box of the graph, and leaves their ids as they are."""
        return TaskGroup(
            name, parent_group=group, dag=group.dag, prefix_group_id=False, tooltip=tooltip
        )

    def placed(name: str, parent: TaskGroup) -> dict[str, Any]:
        names = {"task_id": name}
        if parent is not group:
            names = {"task_id": prefix + name, "task_display_name": name}
        return {**names, "task_group": parent, "dag": group.dag}

    def add(kind: type[RunTask], name: str, parent: TaskGroup = group, **arguments: Any) -> RunTask:
        return kind(
            name=name, prefix=prefix, settings=settings, **placed(name, parent), **arguments
        )

    ingest = add(Ingest, "ingest", **ingesting)
    XComArg.apply_upstream_relationship(ingest, plain(vars(settings)))

    prepare = box("prepare", "Classify the TBox, retract what no longer follows, compile the rules")
    chain(*(add(Stage, name, prepare) for name in ("classify", "retract", "plan")))

    rounds = box("rounds", "Apply the rules until a round derives nothing")
    loop: list[BaseOperator] = []
    for number in range(1, settings.unrolled_rounds + 1):
        loop.append(add(Round, f"round_{number}", rounds, number=number))
        loop.append(
            Converged(number=number, prefix=prefix, **placed(f"converged_{number}", rounds))
        )
    chain(*loop, add(MoreRounds, "more_rounds", rounds))

    check = add(Stage, "check", trigger_rule=TriggerRule.NONE_FAILED)
    commit = add(Commit, "commit", trigger_rule=TriggerRule.NONE_FAILED)

    followers = [add(Announce, "announce", outlets=[outlet])]
    if settings.convert is not None:
        followers.append(add(ConvertRules, "convert_rules"))
    if settings.cassandra_conn_id:
        followers.append(add(Publish, "publish"))
    for name, named in settings.queries.items():
        table = [asset_of(plain(named["output"]))]
        followers.append(add(SaveAnswer, f"query_{name}", inlets=table, outlets=table))

    # As a teardown it runs after a failure too, without hiding it from the DAG run's state.
    clean_up = add(CleanUp, "clean_up").as_teardown()
    chain(ingest, prepare, rounds, check, commit, followers, clean_up)

    if not group.is_root:
        # What follows the group must not be skipped along with a follower that had nothing to do.
        unless_all_skipped = TriggerRule.NONE_FAILED_MIN_ONE_SUCCESS
        done = EmptyOperator(trigger_rule=unless_all_skipped, **placed("done", group))
        done.set_upstream([commit, *followers])
