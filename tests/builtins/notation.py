"""The short notation of cases.txt."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

from thence._terms.text import literal
from thence._terms.vocabulary import RDF, SWRLB, SWRLM, SWRLX, TEMPORAL, THENCE, XSD

ERROR = "error"

_TOKEN = re.compile(r'"(?:\\.|[^"\\])*"\S*|\S+')
_NAMESPACES = {"swrlm": SWRLM, "swrlx": SWRLX, "temporal": TEMPORAL, "thence": THENCE, "xsd": XSD}
_BARE = {
    "true|false": "boolean",
    r"-?\d+": "integer",
    r"-?\d+\.\d+": "decimal",
    r"-?[\d.]+E-?\d+|-?INF|NaN": "double",
    r"-?[\d.]+E-?\d+f": "float",
    r"-?P[\dYM]+": "yearMonthDuration",
    r"-?P.*": "dayTimeDuration",
    r".*T.*": "dateTime",
    r"\d\d:.*": "time",
    r"-?\d+-.*": "date",
}


def term(token):
    if token[0] == '"':
        quoted, _, suffix = token.rpartition('"')
        text = ast.literal_eval(f'{quoted}"')
        if suffix.startswith("@"):
            return literal(text, language=suffix[1:])
        return literal(text, XSD[suffix[2:] or "string"])
    prefix, _, name = token.partition(":")
    if prefix in _NAMESPACES:
        return _NAMESPACES[prefix][name]
    for pattern, datatype in _BARE.items():
        if re.fullmatch(pattern, token):
            return literal(token.removesuffix("f"), XSD[datatype])
    special = {"?": None, "nil": RDF.nil}
    return special.get(token, f"<urn:x{token}>" if token[0] == ":" else token)


def terms(text):
    return tuple(map(term, _TOKEN.findall(text)))


LISTS = {
    term(cell): terms(content)
    for cell, content in {
        ":abc": ":a :bc",
        ":bc": ":b :c1",
        ":c1": ":c nil",
        ":ab": ":a :b1",
        ":b1": ":b nil",
        ":numbers": "1 :n2",
        ":n2": "01 :n3",
        ":n3": "2.5 nil",
        ":loop": ":a :loop",
    }.items()
}


class Case(NamedTuple):
    text: str
    builtin: str
    arguments: tuple
    outcome: object
    """ERROR, or the sorted rows of the free arguments."""


def read_case(line):
    call, _, result = line.rpartition(" => ")
    name, _, arguments = call.partition(" ")
    outcome = {"yes": [()], "no": [], ERROR: ERROR}.get(result.strip())
    if outcome is None:
        outcome = sorted(map(terms, result.split(" | ")))
    return Case(line, term(name) if ":" in name else SWRLB[name], terms(arguments), outcome)


CASES = [
    read_case(line)
    for line in Path(__file__).with_name("cases.txt").read_text("utf-8").splitlines()
    if line and line[0] != "#"
]
