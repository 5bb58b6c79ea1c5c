"""The application that `spark-submit` runs, and how a task hands it a step and hears the end."""

import logging
import os
import pickle
import sys
from base64 import b64decode, b64encode

from thence import errors
from thence._engines import open_engine
from thence._stages.run import last_record
from thence._store.folder import open_folder
from thence._store.record import Record
from thence._store.store import STAGING
from thence.airflow._steps import Step

# These hold secrets, which a command line would show to every user of the machine.
_TARGET = "THENCE_PUBLISH_TARGET"
_DATABASES = "THENCE_STEP_DATABASES"


def arguments(step: Step) -> list[str]:
    return [step.name, step.store, step.key]


def environment(step: Step) -> dict[str, str]:
    secrets = {_TARGET: step.target, _DATABASES: step.databases}
    return {name: b64encode(pickle.dumps(each)).decode() for name, each in secrets.items() if each}


def prepare(step: Step) -> None:
    step.reopen()
    open_folder(step.store).remove(_outcome_path(step))


def conclude(step: Step, unreported: str) -> Record:
    """The record, if the job did its step, or else its error. If it left none, say `unreported`.

    An exit status would not say what went wrong, and is 0 for a job that never reached its step.
    """
    folder = open_folder(step.store)
    if (left := folder.read_json(_outcome_path(step))) is None:
        raise errors.ServiceError(unreported)
    folder.remove(_outcome_path(step))
    if left["kind"] != "done":
        kinds = {name: getattr(errors, name) for name in errors.__all__}
        raise kinds.get(left["kind"], errors.ServiceError)(left["message"])
    return last_record(step.store, step.key)


def _outcome_path(step: Step) -> str:
    return f"{STAGING}/{step.key}.{step.name}.outcome"


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(f"usage: spark-submit {sys.argv[0]} STEP STORE RUN")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("thence").setLevel(logging.INFO)
    secrets = (os.environ.pop(name, None) for name in (_TARGET, _DATABASES))
    target, databases = (pickle.loads(b64decode(each)) if each else None for each in secrets)
    name, store, key = sys.argv[1:]
    step = Step(name, store, key, target, databases)
    try:
        step.perform(open_engine("spark"))
    except errors.ThenceError as error:
        print(f"error: {error}", file=sys.stderr)
        left = {"kind": type(error).__name__, "message": str(error)}
        open_folder(store).write_json(_outcome_path(step), left)
        sys.exit(error.exit_status)
    open_folder(store).write_json(_outcome_path(step), {"kind": "done"})


if __name__ == "__main__":
    main()
