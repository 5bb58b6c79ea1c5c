"""The definitions, a module for each section of https://www.w3.org/submissions/SWRL/#8."""

from thence._builtins.defining import BUILTINS
from thence._builtins.library import (
    arithmetic,
    comparisons,
    dates,
    formulas,
    lists,
    ranges,
    regular_expressions,
    strings,
    temporal,
    uris,
)

__all__ = [
    "BUILTINS",
    "arithmetic",
    "comparisons",
    "dates",
    "formulas",
    "lists",
    "ranges",
    "regular_expressions",
    "strings",
    "temporal",
    "uris",
]
