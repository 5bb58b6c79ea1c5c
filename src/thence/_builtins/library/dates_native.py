"""The native SQL of `dates`."""

from functools import partial

from thence._builtins.native import DATE, DATE_TIME, DAYS, Native, Shape, as_lines, as_literal, let
from thence._terms.datatypes.spellings import typed
from thence._terms.datatypes.times import DAY
from thence._terms.vocabulary import XSD


def _field(start: int, length: int) -> str:
    return f"CAST(CAST(SUBSTRING(t0, {start}, {length}) AS INT) AS TEXT)"


def _count(*units: tuple[str, int]) -> str:
    return " + ".join(
        f"{size} * CAST('0' || REGEXP_EXTRACT({{0}}, '([0-9]+){unit}', 1) AS BIGINT)"
        for unit, size in units
    )


_CLOCK = "(?:[0-9]{1,5}[HMS]|[0-9]{1,5}H[0-9]{1,5}M(?:[0-9]{1,5}S)?)"
_SECONDS = Shape(
    typed((f"P(?:[0-9]{{1,5}}D|(?:[0-9]{{1,5}}D)?T{_CLOCK})", "dayTimeDuration|duration")),
    _count(("D", DAY), ("H", 3600), ("M", 60), ("S", 1)),
)
_MONTHS = Shape(
    typed(("P(?:[0-9]{1,2}Y|(?:[0-9]{1,2}Y)?[0-9]{1,3}M)", "yearMonthDuration|duration")),
    f"CAST({_count(('Y', 12), ('M', 1))} AS INT)",
)
_UTC = "CASE WHEN SUBSTRING(t0, 21, 1) = 'Z' THEN 'Z' ELSE '' END"
_START, _END = "CAST({1} AS TIMESTAMP)", "CAST({0} AS TIMESTAMP)"
_ELAPSED = """CASE WHEN gap < 0 THEN '-' ELSE '' END || RTRIM(REGEXP_REPLACE(
    PRINTF('P %dDT %dH %dM %dS', ABS(gap) // 86400, ABS(gap) // 3600 % 24, ABS(gap) // 60 % 60,
        ABS(gap) % 60),
    ' 0[DHMS]| ', '', 'g'), 'T')"""
TIME_BETWEEN = Native(
    (DATE_TIME, DATE_TIME),
    as_literal(
        let("gap", f"DATE_DIFF('SECOND', {_START}, {_END})", _ELAPSED),
        XSD.dayTimeDuration,
    ),
    when="{0} <> {1}",
    dialect="duckdb",
)
_BEGUN = f"CAST(DATE_DIFF('MONTH', {_START}, {_END}) AS INT)"
MONTHS_BETWEEN = Native(
    (DATE_TIME, DATE_TIME),
    as_literal(
        let(
            "gap",
            f"{_BEGUN} - CAST({_START} + TO_MONTHS({_BEGUN}) > {_END} AS INT)",
            "REPLACE(REPLACE(PRINTF('P%dY%dM', gap // 12, gap % 12), 'P0Y', 'P'), 'Y0M', 'Y')",
        ),
        XSD.yearMonthDuration,
    ),
    when="{0} >= {1}",
    dialect="duckdb",
)
_YEAR_MONTH_DAY = [as_literal(_field(*place), XSD.integer) for place in ((2, 4), (7, 2), (10, 2))]
SPLIT_DATE = Native((DATE,), as_lines(*_YEAR_MONTH_DAY, """'""'"""))
SPLIT_DATE_TIME = Native(
    (DATE_TIME,),
    as_lines(
        *_YEAR_MONTH_DAY,
        as_literal(_field(13, 2), XSD.integer),
        as_literal(_field(16, 2), XSD.integer),
        as_literal(_field(19, 2), XSD.decimal),
        as_literal(_UTC),
    ),
)
DAYS_BETWEEN = Native(
    (DATE, DATE),
    as_literal(
        "CASE WHEN t0 < t1 THEN '-P' ELSE 'P' END || "
        "CAST(ABS(DATE_DIFF('DAY', CAST({1} AS DATE), CAST({0} AS DATE))) AS TEXT) || 'D'",
        XSD.dayTimeDuration,
    ),
    when="t0 <> t1",
)


def days_later(sign: str) -> Native:
    return Native(
        (DATE, DAYS), as_literal(f"CAST(CAST({{0}} AS DATE) {sign} {{1}} AS TEXT)", XSD.date)
    )


def _later(shape: Shape, interval: str, dialect: str | None, sign: str) -> Native:
    moved = f"CAST({{0}} AS TIMESTAMP) {sign} {interval}"
    written = f"REPLACE(CAST({moved} AS TEXT), ' ', 'T') || {_UTC}"
    return Native((DATE_TIME, shape), as_literal(written, XSD.dateTime), dialect=dialect)


months_later = partial(_later, _MONTHS, "TO_MONTHS({1})", "duckdb")
seconds_later = partial(_later, _SECONDS, "CAST({1} AS DOUBLE) * INTERVAL 1 SECOND", None)
