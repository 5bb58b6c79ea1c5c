"""Amounts of bytes, as users write them."""

import re

from thence.errors import InputError

_SIZE = re.compile(r"\s*(\d*\.?\d+(?:e\d+)?)\s*(?:([kmgt])(i?)(?:b|[a-z]+bytes?)?|b|bytes?)\s*")


def bytes_in(size: str) -> float:
    if not (parts := _SIZE.fullmatch(str(size).lower())):
        raise InputError(f"{size!r} is no amount of memory or data; write it like 4GB")
    number, prefix, is_binary = parts.groups()
    power = "kmgt".index(prefix) + 1 if prefix else 0
    return float(number) * float(1024 if is_binary else 1000) ** power


def in_words(size: float) -> str:
    for power, unit in ((4, "TB"), (3, "GB"), (2, "MB"), (1, "KB")):
        if size >= 1000**power:
            return f"{size / 1000**power:,.1f} {unit}"
    return f"{size:.0f} bytes"
