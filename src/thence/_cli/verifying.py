"""The command that checks a store for damage."""

import json
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from click import command

import thence
from thence._api.verifying import FOREIGN_HEAD
from thence._cli import parameters as shared
from thence._cli.parameters import flag, option
from thence._cli.terminal import show
from thence._plurals import plural


@command()
@shared.store
@flag("--repair", help="Restore what can be, and reason again if the latest version is damaged.")
@option("--head", metavar="HASH", help="A head that a run printed, which the chain must contain.")
@shared.as_json
def verify(store: str, repair: bool, head: str | None, as_json: bool) -> None:
    """Check a store's files and history. Exit status 1 means something is missing or altered."""
    report = thence.verify(store, repair=repair, head=head)
    show(json.dumps(report, indent=2) if as_json else "\n".join(_lines(report, store)))
    if not report["ok"]:
        sys.exit(1)


def _lines(report: Mapping[str, Any], store: str) -> Iterator[str]:
    record = report["repair"]
    found = record["repair"]["found"] if record else []
    sections = {
        "Restored": [each for each in found if each not in report["lost"] + report["problems"]],
        "Lost for good, as a repair has recorded": report["lost"],
        "Damaged": report["problems"],
    }
    for title, problems in sections.items():
        if problems:
            yield f"{title}:"
            yield from ("  {path} {problem}".format(**each) for each in problems)
    if record and record["status"] == "committed":
        yield f"Derived version {record['version']} anew from the inputs."
    if not report["ok"]:
        whole = report["last_whole"]
        is_foreign_head = [each["problem"] for each in report["problems"]] == [FOREIGN_HEAD]
        yield f"The last whole version is {whole}." if whole else "No version is whole."
        if record is None and not is_foreign_head:
            yield f"To repair the store: thence verify --repair --store {store}"
        return
    records, files = plural(report["records"], "record"), plural(report["files"], "data file")
    yield f"Verified {records}, and {files} up to version {report['version']}."
    if report["first_kept"] > 1:
        yield f"The versions before {report['first_kept']} have expired."
    if unsummed := report["files_without_checksum"]:
        yield f"{unsummed:,} of the files are of format 1, and have a size but no checksum."
    yield from (f"Chain head: {head}" for head in report["heads"])
