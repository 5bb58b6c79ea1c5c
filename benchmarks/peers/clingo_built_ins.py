"""The SWRL built-ins that the workloads call, for clingo. They share no code with Thence's."""

import operator
import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

_READERS: dict[str, Callable[[str], object]] = {
    "date": date.fromisoformat,
    "decimal": Decimal,
    "integer": int,
    "yearMonthDuration": lambda text: int(text.removeprefix("P").removesuffix("Y")),
}
TESTS: dict[str, Callable[..., object]] = {
    "greaterThan": operator.gt,
    "lessThan": operator.lt,
    "matches": lambda text, pattern: re.search(pattern, text),
}
FUNCTIONS: dict[str, Callable[..., object]] = {
    "addYearMonthDurationToDate": lambda day, years: day.replace(year=day.year + years),
    "multiply": operator.mul,
    "stringConcat": operator.add,
    "substringAfter": lambda text, start: text.partition(start)[2],
    "subtract": operator.sub,
    "upperCase": str.upper,
}


def value_of(literal: str) -> Any:
    text, _, datatype = literal[1:].rpartition('"')
    return _READERS[datatype[:-1].rpartition("#")[2]](text) if datatype else text
