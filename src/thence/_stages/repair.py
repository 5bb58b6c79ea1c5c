"""Repair: mend a store and, if its latest version is damaged, ask of it what the last run did."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from thence._stages.options import Options
from thence._stages.pipeline import run_pipeline
from thence._stages.run import Run, new_name
from thence._store import log
from thence._store.record import Record, Request, new_record, now
from thence._store.repair import mend, summary_of
from thence._store.store import Store
from thence._store.survey import Survey
from thence.errors import InputError

_ADVICE = "run `thence reason --full` with the inputs"
_SETTINGS = ("profile", "classifier", "skip_invalid_rules")


def repair_store(location: str, survey: Survey, by: Mapping[str, str]) -> Record:
    store = Store(location)
    is_log_damaged = any(each["path"].startswith(log.LOG) for each in survey.unanswered)
    if survey.last_whole == survey.latest and not is_log_damaged:
        return _mend_history(store, survey, by)
    request, asked = _last_request(survey)
    options = replace(Options(**asked), full=True, keep_versions=None, keep_days=None)
    try:
        return run_pipeline(
            Run.start(
                location,
                request["inputs"],
                options,
                by=by,
                excluded=request["excluded"],
                survey=survey,
            )
        )
    except InputError as error:
        raise InputError(f"cannot repair from the last run's inputs: {error}; {_ADVICE}") from error


def _mend_history(store: Store, survey: Survey, by: Mapping[str, str]) -> Record:
    """It needs no input, and makes no version."""
    repair = mend(store, survey)
    latest, defaults = store.manifest(survey.latest), Options()
    profile = latest.settings.get("profile", defaults.profile)
    record = new_record(new_name(), dict(by), defaults.engine, profile, latest.version)
    record.update({"status": "unchanged", "mode": "unchanged", "plan": latest.plan})
    record.update({"asserted": latest.asserted, "inferred": latest.inferred, "finished": now()})
    record.update({"repair": repair, "warnings": [summary_of(repair)] if repair else []})
    return store.seal(record)


def _last_request(survey: Survey) -> tuple[Request, dict[str, Any]]:
    """The last successful run's inputs and options."""
    if asked := [link for link in survey.links.values() if link.get("request")]:
        last = max(asked, key=lambda link: (link["version"], link["finished"]))
        return last["request"], last["options"]
    # Format 1 recorded the files that a run read, and not how it was asked.
    records = [
        record
        for path, record in survey.records.items()
        if path not in survey.faults and record.get("status") in ("committed", "unchanged")
    ]
    if not records:
        raise InputError(f"no record is left of this store's inputs: {_ADVICE}")
    last = max(records, key=lambda record: record["started"])
    settings = survey.manifests[max(survey.manifests)].settings if survey.manifests else {}
    options = {name: settings[name] for name in _SETTINGS if name in settings}
    options |= {"profile": last["profile"], "skip_bad_lines": last["bad_lines"] > 0}
    options["on_inconsistency"] = "warn" if last["clashes"] else "fail"
    inputs = [each["location"] for each in last["inputs"] if each["change"] != "removed"]
    return Request(inputs=inputs, excluded=[]), options
