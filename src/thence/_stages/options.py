"""How a run reasons. The command line, the Python API and the DAG all fill in the same options."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, get_args, get_type_hints

from thence._formats.locations import absolute
from thence._formats.options import ReadOptions
from thence._stages.sizes import bytes_in
from thence._tables.databases import Databases, named_databases
from thence.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Options:
    engine: Literal["duckdb", "spark", "auto"] = "duckdb"
    spark_above: str = "10GB"
    profile: Literal["owl-rl", "rdfs", "none"] = "owl-rl"
    classifier: Literal["auto", "always", "never"] = "auto"
    classifier_timeout: float = 30
    on_inconsistency: Literal["fail", "warn"] = "fail"
    on_violation: Literal["warn", "fail", "skip"] = "warn"
    strict: bool = False
    skip_invalid_rules: bool = False
    skip_bad_lines: bool = False
    allow_network: bool = False
    allow_local_files: bool = False
    max_rounds: int | None = None
    max_facts: int | None = None
    max_retract: float | None = None
    full: bool = False
    keep_versions: int | None = None
    keep_days: float | None = None
    memory: str | None = None
    now: str | datetime | None = None
    """What `NOW()` gives, by default the run's start. It is kept as text, in UTC."""
    mapping: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None
    database: Databases | None = None
    """It is kept as URLs by name, whose text has no password."""
    base: str | None = None

    def __post_init__(self) -> None:
        for name, kind in get_type_hints(Options).items():
            value, choices = getattr(self, name), get_args(kind)
            if choices and isinstance(choices[0], str) and value not in choices:
                raise InputError(f"{name} is {value!r}: choose from {', '.join(choices)}")
        for name in ("classifier_timeout", "max_rounds", "max_facts", "keep_versions", "keep_days"):
            if (value := getattr(self, name)) is not None and not value > 0:
                raise InputError(f"{name} is {value}, and must be above 0")
        if self.max_retract is not None and not 0 <= self.max_retract <= 1:
            raise InputError(f"max_retract is {self.max_retract}: give a share from 0 to 1")
        bytes_in(self.spark_above)
        if self.now is not None:
            object.__setattr__(self, "now", utc_text(self.now))
        if self.base is not None and not re.fullmatch(r'[A-Za-z][\w+.-]*:[^\s<>"]*', self.base):
            raise InputError(f"base is {self.base!r}: give an IRI such as https://example.org/")
        object.__setattr__(self, "mapping", self.mappings or None)
        object.__setattr__(self, "database", named_databases(self.database or {}) or None)
        if self.database and not self.mapping:
            raise InputError("a database is read only through a mapping: name one")

    @property
    def mappings(self) -> list[str]:
        given = [self.mapping] if isinstance(self.mapping, str | os.PathLike) else self.mapping
        return [absolute(os.fspath(each)) for each in given or ()]

    @property
    def classifier_mode(self) -> Literal["auto", "always", "never"]:
        is_off = self.profile == "none" or (self.profile, self.classifier) == ("rdfs", "auto")
        return "never" if is_off else self.classifier

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(self.skip_bad_lines, self.allow_network, self.allow_local_files)


def utc_text(time: str | datetime) -> str:
    """A time as an `xsd:dateTime` is written. One with no zone is in UTC."""
    try:
        moment = time if isinstance(time, datetime) else datetime.fromisoformat(time)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, TypeError, OverflowError):
        raise InputError(f"now is {time!r}: give a time such as 2026-03-01T09:30:00Z") from None
    whole, _, fraction = datetime.isoformat(moment.replace(tzinfo=None)).partition(".")
    return f"{whole}.{fraction.rstrip('0')}Z" if fraction else f"{whole}Z"
