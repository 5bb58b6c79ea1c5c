"""Restore what a damaged store has a second copy of, and give up the versions that are beyond it.

What is replaced is first set aside, as evidence. A new version is then a run's to make.
"""

from uuid import uuid4

from thence._store import chain, log
from thence._store.record import Repair
from thence._store.store import LOST, PENDING, RUNS, Store, documents_of
from thence._store.survey import UNCHAINED, Survey
from thence.errors import DamageError

_SET_ASIDE = "_thence/damaged"


def mend(store: Store, survey: Survey | None = None) -> Repair | None:
    """None if there is nothing to mend."""
    reads_all = survey is not None
    survey = survey or Survey(store, reads_all=False)
    if not (found := survey.unanswered):
        return None
    _mend_records(store, survey)
    _mend_log(store, survey)
    after = Survey(store, reads_all=reads_all)
    for version in range(after.first_kept, after.latest + 1):
        manifest = after.manifests.get(version)
        # Without its plan or schema, a version still has its facts.
        if not manifest or after.faults.keys() & after.paths_of(version) - {
            *documents_of(manifest)
        }:
            store.folder.write(f"{LOST}/{version}", b"")
    return Repair(whole=after.last_whole, found=found, lost=after.problems)


def summary_of(repair: Repair) -> str:
    first, *others = repair["found"]
    more = f", and {len(others):,} more" if others else ""
    whole = f"version {repair['whole']}" if repair["whole"] else "nothing"
    return f"repaired the store from {whole}: {first['path']} {first['problem']}{more}"


def _mend_records(store: Store, survey: Survey) -> None:
    folder = store.folder
    for head, link in survey.links.items():
        if chain.path_of(head) in survey.faults:
            _set_aside(store, chain.path_of(head))
            chain.keep(folder, link)
    for head in set(survey.heads).difference(survey.links):
        folder.remove(f"{chain.HEADS}/{head}")
    records = [link for link in survey.links.values() if "run" in link]
    last_words = {
        chain.record_path(link["run"]): link
        for link in sorted(records, key=lambda r: (r["status"] == "committed", r["finished"] or ""))
    }
    for path, fault in survey.faults.items():
        if not path.startswith((RUNS, PENDING)):
            continue
        if path in last_words:
            _set_aside(store, path)
            folder.write_json(path, last_words[path])
        elif path not in survey.records:
            _set_aside(store, path)
            folder.remove(path)
        elif fault == UNCHAINED and (stray := survey.records[path]).get("head"):
            chain.keep(folder, stray)
            folder.write(f"{chain.HEADS}/{stray['head']}", b"")
    named = {head for link in records for head in link["previous"]}
    for head in {link["head"] for link in records} - named:  # What lies behind a gap joins again.
        folder.write(f"{chain.HEADS}/{head}", b"")


def _mend_log(store: Store, survey: Survey) -> None:
    if not any(path.startswith(log.LOG) for path in survey.faults):
        return
    folder = store.folder
    for path in log.checkpoints(folder):
        folder.remove(path)
    if log.path_of(0) in survey.faults:
        log.rewrite(folder, 0, {"thence.store": uuid4().hex}, [])
    files: log.Files = {}
    for version in range(1, survey.latest + 1):
        manifest = survey.manifests.get(version)
        wanted = log.files_of(manifest) if manifest else files
        try:
            seen = log.apply(folder, version, files)
            is_sound = not (manifest and log.changes(seen, wanted))
        except DamageError:
            seen, is_sound = files, False
        if log.path_of(version) in survey.faults or not is_sound:
            _set_aside(store, log.path_of(version))
            info = survey.commits.get(version, {"thence.run": ""})
            log.rewrite(folder, version, info, log.changes(files, wanted))
            seen = wanted
        files = seen


def _set_aside(store: Store, path: str) -> None:
    if content := store.folder.read(path):
        store.folder.write(f"{_SET_ASIDE}/{chain.digest(content)[:16]}/{path}", content)
