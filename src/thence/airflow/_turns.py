"""DAG runs take turns on a store, since of two that overlap only one could commit.

Each leaves a ticket in the store. Tickets only spare wasted work: the commit keeps a store right.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from thence._store.folder import Folder, open_folder
from thence._store.store import Store

if TYPE_CHECKING:
    from airflow.sdk import Context

    from thence.airflow._environment import Environment

TURNS = "_thence/turns"

_ENDED = {"success", "failed", "skipped", "upstream_failed", "removed"}


@dataclass(frozen=True, order=True)
class Ticket:
    time: float
    """The DAG run's logical time. The earliest goes first."""
    key: str
    dag_id: str
    run_id: str
    last_task: str
    """When this task has ended, the ticket is void."""
    has_turn: bool = False


def take_turn(
    environment: Environment, store: str, ticket: Ticket, context: Context
) -> list[Ticket] | None:
    """None if the run now has the store. Otherwise the tickets ahead of it, as far as known."""
    is_due = not _is_early(context)
    while ahead := environment.call(claim, store, ticket, is_due):
        void = [other.key for other in ahead if not _is_valid(other, context)]
        if not void:
            return ahead
        environment.call(leave, store, void)
    return None if is_due else []


def _is_valid(ticket: Ticket, context: Context) -> bool:
    ti, runs = context["ti"], [ticket.run_id]
    if not ti.get_dr_count(ticket.dag_id, run_ids=runs, states=["running"]):
        return False
    return _state(context, ticket.dag_id, ticket.run_id, ticket.last_task) not in _ENDED


def _is_early(context: Context) -> bool:
    """A backfill starts its runs together, and an earlier one may not have left its ticket yet."""
    ti = context["ti"]
    if context["dag_run"].run_type != "backfill":
        return False
    earlier = ti.get_previous_dagrun(state="running")
    return (
        earlier is not None and _state(context, ti.dag_id, earlier.run_id, ti.task_id) not in _ENDED
    )


def _state(context: Context, dag_id: str, run_id: str, task_id: str) -> str | None:
    states = context["ti"].get_task_states(dag_id, task_ids=[task_id], run_ids=[run_id])
    state: str | None = states.get(run_id, {}).get(task_id, "removed")
    return state


def claim(store: str, ticket: Ticket, is_due: bool) -> list[Ticket]:
    """Queue up, and return the tickets ahead. With none, a run that is due has the turn.

    Each run writes before it reads, so of two that claim at once, at least one sees the other.
    """
    folder = Store(store, create=True).folder
    tickets = _tickets(folder)
    if replace(ticket, has_turn=True) in tickets:  # This is another try.
        return []
    ahead = [
        each for each in tickets if each.key != ticket.key and (each.has_turn or each < ticket)
    ]
    if is_due and not ahead:
        folder.write_json(_path(ticket.key), replace(ticket, has_turn=True))
        ahead = [each for each in _tickets(folder) if each.key != ticket.key and each.has_turn]
        if not ahead:
            return []
    folder.write_json(_path(ticket.key), ticket)
    return ahead


def leave(store: str, keys: Iterable[str]) -> None:
    for key in keys:
        open_folder(store).remove(_path(key))


def _tickets(folder: Folder) -> list[Ticket]:
    names = (name for name in folder.names(TURNS) if name.endswith(".json"))
    found = (folder.read_json(f"{TURNS}/{name}") for name in names)
    return sorted(Ticket(**fields) for fields in found if fields)


def _path(key: str) -> str:
    return f"{TURNS}/{key}.json"
