"""The verb that checks a store for damage, and repairs it."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from thence._api.inputs import Location
from thence._api.reasoning import current_user
from thence._store.store import Store

if TYPE_CHECKING:
    from thence._store.survey import Survey

FOREIGN_HEAD = "is not in the chain: history was rewritten or cut back, or this is another store"


def verify(store: Location, *, repair: bool = False, head: str | None = None) -> dict[str, Any]:
    """Check every kept version and record against its checksum and the hash chain.

    `ok` in the result says whether all is well, and `problems` what is not. `head` is one that an
    earlier run printed, which the chain must contain. `repair` restores what it can, reasons over
    the last run's inputs again if the latest version is damaged, and records that.
    """
    from thence._store.survey import Survey

    location = os.fspath(store)
    survey, record = Survey(Store(location)), None
    if repair and survey.unanswered:
        from thence._stages.repair import repair_store

        record = repair_store(location, survey, current_user())
        survey = Survey(Store(location))
    return {**_report(survey, head), "repair": record}


def _report(survey: Survey, head: str | None) -> dict[str, Any]:
    from thence._store import chain

    problems = survey.unanswered
    lost = [each for each in survey.problems if each not in problems]
    if head is not None and head.lower() not in survey.links:
        problems.append({"path": chain.path_of(head), "problem": FOREIGN_HEAD})
    return {
        "ok": not problems,
        "version": survey.latest,
        "first_kept": survey.first_kept,
        "last_whole": survey.last_whole,
        "records": len(survey.records),
        "files": len(survey.files),
        "files_without_checksum": sum(not file.sha256 for file in survey.files.values()),
        "heads": survey.heads,
        "problems": problems,
        "lost": lost,
    }
