"""The Delta transaction log. Delta's version n is the store's version n.

Reading a commit's metadata is one line of JSON, and doing that here spares every reader the cost
of loading the table. On a disk, commits are written here too: delta-rs lets a commit be seen
before it is durable, so a power cut could leave an empty one.
"""

import json
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any
from uuid import uuid4

from thence._store.folder import ExclusiveFolder, Folder, encoded
from thence._store.manifest import COLUMNS, DataFile, Manifest, Part
from thence.errors import ConflictError, DamageError, InputError, ServiceError

FORMAT = 2
LOG = "_delta_log"
_DELTA_TYPES = {"BIGINT": "long", "INT": "integer", "VARCHAR": "string", "BOOLEAN": "boolean"}
# Delta would otherwise erase the audit trail after 30 days.
_CONFIGURATION = {"delta.enableExpiredLogCleanup": "false"}
_VERSIONS_PER_CHECKPOINT = 100

Action = dict[str, Any]
Files = dict[str, tuple[Part, DataFile]]
"""A version's files by path, each with its part."""


def path_of(version: int) -> str:
    return f"{LOG}/{version:020}.json"


def latest_version(folder: Folder) -> int | None:
    commits = (name.removesuffix(".json") for name in folder.names(LOG))
    return max((int(commit) for commit in commits if commit.isdigit()), default=None)


def checkpoints(folder: Folder) -> list[str]:
    """Delta's summaries of the log. They speed up other readers, and can be made again."""
    return [f"{LOG}/{name}" for name in folder.names(LOG) if "checkpoint" in name]


def commit_info(folder: Folder, version: int) -> dict[str, Any]:
    (line, *_) = sorted(_lines(folder, version), key=lambda line: b'"commitInfo"' not in line[:16])
    info: dict[str, Any] = _parse(folder, version, line).get("commitInfo", {})
    if not str(info.get("thence.format")).isdecimal():
        if "_thence" in folder.names(""):
            raise DamageError.of(folder.location, path_of(version), "was not written by Thence")
        raise InputError(
            f"Thence did not write version {version} of the table in {folder.location}"
        )
    if int(info["thence.format"]) > FORMAT:
        raise InputError(
            f"{folder.location} has store format {info['thence.format']}, and this "
            f"Thence reads up to {FORMAT}: upgrade Thence"
        )
    return info


def apply(folder: Folder, version: int, files: Files) -> Files:
    """The files that Delta's readers see after a commit, given those before it."""
    files = dict(files)
    for action in (_parse(folder, version, line) for line in _lines(folder, version)):
        try:
            if added := action.get("add"):
                rows = json.loads(added.get("stats") or "{}").get("numRecords")
                file = DataFile(added["path"], added["size"], rows=rows)
                files[file.path] = added["partitionValues"]["part"], file
            elif removed := action.get("remove"):
                files.pop(removed["path"], None)
        except (ValueError, KeyError, TypeError):
            raise DamageError.of(folder.location, path_of(version), "is unreadable") from None
    return files


def replay(folder: Folder, latest: int) -> Manifest:
    """What the log alone knows of a version: its files."""
    files: Files = {}
    for version in range(1, latest + 1):
        files = apply(folder, version, files)
    manifest = Manifest(latest)
    for part, file in files.values():
        manifest.files.setdefault(part, []).append(file)
    return manifest


def files_of(manifest: Manifest) -> Files:
    return {file.path: (part, file) for part, files in manifest.files.items() for file in files}


def changes(before: Files, after: Files) -> list[Action]:
    """A file that stays is added again if its rows were not known."""
    moment = _now()

    def described(part: Part, file: DataFile, *, is_change: bool) -> Action:
        place = {"path": file.path, "partitionValues": {"part": part}}
        return {**place, "size": file.size, "dataChange": is_change}

    actions: list[Action] = []
    for path, (part, file) in after.items():
        if path not in before or _as_logged(*before[path]) != _as_logged(part, file):
            stats = json.dumps({} if file.rows is None else {"numRecords": file.rows})
            added = described(part, file, is_change=path not in before)
            actions.append({"add": {**added, "modificationTime": moment, "stats": stats}})
    for path, (part, file) in before.items():
        if path not in after:
            removed = described(part, file, is_change=True)
            actions.append(
                {"remove": {**removed, "deletionTimestamp": moment, "extendedFileMetadata": True}}
            )
    return actions


def create(folder: Folder) -> None:
    """Commit the empty version 0, unless another process just did."""
    try:
        append(folder, 0, {"thence.store": uuid4().hex}, [])
    except OSError as error:
        if latest_version(folder) is None:
            raise ServiceError(f"cannot create a store in {folder.location}: {error}") from error


def append(folder: Folder, version: int, info: Mapping[str, str], actions: list[Action]) -> None:
    """Raises OSError if the version is taken, and also if the outcome is not known."""
    if not isinstance(folder, ExclusiveFolder):
        _append_with_delta_rs(folder, version, _stamped(info), actions)
        return
    if version == 0 or commit_info(folder, version - 1).get("thence.columns") != _column_count():
        actions = [*_definition(folder, version), *actions]
    folder.write_new(path_of(version), _commit(version, info, actions))
    if version and version % _VERSIONS_PER_CHECKPOINT == 0:
        _checkpoint(folder, version)


def rewrite(folder: Folder, version: int, info: Mapping[str, Any], actions: list[Action]) -> None:
    """Replace a damaged commit."""
    folder.write(path_of(version), _commit(version, info, _definition(folder, version) + actions))


def conflict(folder: Folder, version: int) -> ConflictError:
    winner = commit_info(folder, version)["thence.run"]
    return ConflictError(
        f"run {winner} committed version {version} of {folder.location} while this run was "
        "working, so this run changed nothing: run it again"
    )


def _lines(folder: Folder, version: int) -> list[bytes]:
    content = folder.read(path_of(version))
    if content is None or not content.rstrip().endswith(b"}"):
        fault = "is missing" if content is None else "is cut short"
        raise DamageError.of(folder.location, path_of(version), fault)
    return content.strip().splitlines()


def _parse(folder: Folder, version: int, line: bytes) -> Action:
    with suppress(ValueError):
        if isinstance(action := json.loads(line), dict):
            return action
    raise DamageError.of(folder.location, path_of(version), "is unreadable")


def _as_logged(part: Part, file: DataFile) -> tuple[object, ...]:
    return part, file.size, file.rows


def _now() -> int:
    return int(time.time() * 1000)


def _stamped(info: Mapping[str, Any]) -> dict[str, Any]:
    return {"thence.format": str(FORMAT), **info}


def _commit(version: int, info: Mapping[str, Any], actions: Iterable[Action]) -> bytes:
    operation = "WRITE" if version else "CREATE TABLE"
    header = {"timestamp": _now(), "operation": operation, "operationParameters": {}}
    lines = [
        {"commitInfo": header | _stamped(info) | {"thence.columns": _column_count()}},
        *actions,
    ]
    return b"".join(encoded(line) + b"\n" for line in lines)


def _definition(folder: Folder, version: int) -> list[Action]:
    """The actions that create the table or, in a later version, give it this release's columns."""
    if version:
        first = (_parse(folder, 0, line) for line in _lines(folder, 0))
        tables = (action["metaData"] for action in first if "metaData" in action)
        return [{"metaData": {**table, "schemaString": _schema()}} for table in tables]
    table = {
        "id": str(uuid4()),
        "format": {"provider": "parquet", "options": {}},
        "schemaString": _schema(),
        "partitionColumns": ["part"],
        "createdTime": _now(),
        "configuration": _CONFIGURATION,
    }
    return [{"protocol": {"minReaderVersion": 1, "minWriterVersion": 2}}, {"metaData": table}]


def _columns() -> dict[str, str]:
    return {"part": "VARCHAR"} | {n: t for part in COLUMNS.values() for n, t in part.items()}


def _column_count() -> str:
    return str(len(_columns()))


def _schema() -> str:
    fields = [
        {"name": name, "type": _DELTA_TYPES[kind], "nullable": True, "metadata": {}}
        for name, kind in _columns().items()
    ]
    return json.dumps({"type": "struct", "fields": fields})


def _checkpoint(folder: Folder, version: int) -> None:
    from deltalake import DeltaTable
    from deltalake.exceptions import DeltaError

    with suppress(DeltaError):
        DeltaTable(folder.location, version).create_checkpoint()
        folder.sync(checkpoints(folder)[-2:])


def _append_with_delta_rs(
    folder: Folder, version: int, info: dict[str, str], actions: list[Action]
) -> None:
    from deltalake import CommitProperties, DeltaTable, PostCommitHookProperties, Schema
    from deltalake.exceptions import DeltaError
    from deltalake.transaction import AddAction, RemoveAction

    def typed(action: Action) -> AddAction | RemoveAction:
        ((kind, file),) = action.items()
        path, size, place = file["path"], file["size"], file["partitionValues"]
        if kind == "remove":
            return RemoveAction(path, True, file["deletionTimestamp"], size, place)
        moment = file["modificationTime"]
        return AddAction(path, size, place, moment, file["dataChange"], file["stats"])

    properties = CommitProperties(info, max_commit_retries=0)
    try:
        if version == 0:
            DeltaTable.create(
                folder.location,
                Schema.from_json(_schema()),
                partition_by=["part"],
                storage_options=folder.delta_settings,
                configuration=_CONFIGURATION,
                commit_properties=properties,
            )
            return
        table = DeltaTable(folder.location, version - 1, folder.delta_settings)
        # delta-rs adds columns only when it overwrites, here a partition that is always empty.
        # It then refuses to remove files, so the columns wait for a commit that removes none.
        grows = len(table.schema().fields) < len(_columns()) and all("add" in a for a in actions)
        table.create_write_transaction(
            list(map(typed, actions)),
            "overwrite" if grows else "append",
            Schema.from_json(_schema()) if grows else table.schema(),
            partition_by=["part"],
            partition_filters=[("part", "=", "none")] if grows else None,
            commit_properties=properties,
            post_commithook_properties=PostCommitHookProperties(cleanup_expired_logs=False),
        )
    except DeltaError as error:
        raise OSError(str(error)) from error
