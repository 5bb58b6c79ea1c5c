"""The record of a run: plain JSON, kept in the store whether the run succeeds or not."""

from datetime import UTC, datetime
from typing import Any, Literal, NotRequired, TypedDict

from thence._version import __version__

Status = Literal["running", "committing", "committed", "unchanged", "failed", "interrupted"]


class InputRecord(TypedDict):
    location: str
    sha256: str
    triples: int
    change: Literal["added", "changed", "unchanged", "removed"]


class RoundRecord(TypedDict):
    round: int
    new_triples: int
    seconds: float


class RuleRecord(TypedDict):
    name: str
    origin: str
    new_triples: int
    errors: int
    error: NotRequired[str]
    """One call that failed, with its values and the cause."""


class ClashRecord(TypedDict):
    rule: str
    individuals: list[str]
    facts: list[list[str]]
    axioms: list[list[str]]
    proof: NotRequired[dict[str, Any]]


class UnusedRecord(TypedDict):
    statement: str
    reason: str


class ClassifierRecord(TypedDict):
    status: str
    detail: str
    subsumptions: int


class ShapeRecord(TypedDict):
    shape: str
    severity: str
    new: int
    resolved: int
    open: int


class ViolationsRecord(TypedDict):
    new: int
    resolved: int
    open: int
    """The new ones, and those that the last version had too."""
    by_shape: list[ShapeRecord]


class ShapeFindings(TypedDict):
    """What a manifest says of a version's shapes, if they were checked."""

    checks: int
    unchecked: list[UnusedRecord]
    violated: list[Any]
    """The `Check` of each predicate that has results."""
    open: list[ShapeRecord]


class Request(TypedDict):
    """What a run was asked to read, so that a repair can ask again."""

    inputs: list[str]
    excluded: list[str]


class Problem(TypedDict):
    path: str
    problem: str


class Repair(TypedDict):
    whole: int
    """The last version that was whole, or 0."""
    found: list[Problem]
    lost: list[Problem]
    """What could not be restored."""


class Record(TypedDict):
    run: str
    status: Status
    error: str | None
    started: str
    finished: str | None
    by: dict[str, str]
    thence_version: str
    engine: str
    profile: str
    base_version: int
    version: int
    mode: Literal["full", "incremental", "unchanged"]
    recomputed_because: str | None
    inputs: list[InputRecord]
    bad_lines: int
    classifier: ClassifierRecord
    plan: str
    retraction_rounds: list[int]
    rounds: list[RoundRecord]
    rules: list[RuleRecord]
    builtin_errors: int
    stages: dict[str, float]
    asserted: int
    inferred: int
    added: int
    retracted: int
    clashes: list[ClashRecord]
    unsatisfiable: list[str]
    unused: list[UnusedRecord]
    warnings: list[str]
    engine_because: NotRequired[str]
    now: NotRequired[str | None]
    in_order: NotRequired[list[str]]
    violations: NotRequired[ViolationsRecord | None]
    options: NotRequired[dict[str, Any]]
    trigger: NotRequired[dict[str, str]]
    request: NotRequired[Request | None]
    repair: NotRequired[Repair | None]
    checksums: NotRequired[dict[str, str]]
    previous: NotRequired[list[str]]
    head: NotRequired[str | None]
    """Set when the run ends. Records of format 1 lack the fields that are not required."""


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def new_record(run: str, by: dict[str, str], engine: str, profile: str, base: int) -> Record:
    return Record(
        run=run,
        status="running",
        error=None,
        started=now(),
        finished=None,
        by=by,
        thence_version=__version__,
        engine=engine,
        profile=profile,
        base_version=base,
        version=base,
        mode="full",
        recomputed_because=None,
        inputs=[],
        bad_lines=0,
        classifier=ClassifierRecord(status="not run", detail="", subsumptions=0),
        plan="",
        retraction_rounds=[],
        rounds=[],
        rules=[],
        builtin_errors=0,
        stages={},
        asserted=0,
        inferred=0,
        added=0,
        retracted=0,
        clashes=[],
        unsatisfiable=[],
        unused=[],
        warnings=[],
        request=None,
        repair=None,
        checksums={},
        previous=[],
        head=None,
    )
