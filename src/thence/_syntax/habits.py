"""What to write instead, where a syntax error shows the habit of another language.

Each pattern is sought in the faulty line, in which ‸ stands before the unexpected token.
"""

import re
from collections.abc import Mapping

Habits = Mapping[str, str]

IN_SWRL: Habits = {
    r"‸\?\w+\s*[<>=!≤≥]": "compare with a built-in, as in swrlb:greaterThan(?a, 17)",
    r"\?\w+\s*‸[-+*/]": "compute with a built-in, as in swrlb:add(?sum, ?a, 1)",
    r"\)\s*‸(and\b|&)": "join atoms with ^",
    r"\)\s*‸((v|or)\b|[|\N{LOGICAL OR}])": "for 'or', write a rule for each alternative",
    r"‸[¬!~]|\bnot[\s(]+[\w:]+‸\(": (
        "SWRL cannot test that a fact is absent; SPARQL-RL, in a .srl file, has NOT { ... }"
    ),
    r"\)\s*‸(:-|<-)": "the conditions come first, as in Person(?p) -> Agent(?p)",
}
IN_SPARQL: Habits = {
    r"=‸=": "equality is written =",
    r"‸(and|or)\b": "write && for 'and', and || for 'or'",
    r"select\b[^{(]*\w\s*‸,": "separate variables with spaces",
    r"\sa\s+‸[^\W\d]\w*(?![\w:])": "a class's name needs a prefix, as in :Person",
}
IN_SPARQL_RL: Habits = {
    r"‸bind\b": "write SET (?variable := expression)",
    r"‸(minus|not\s+exists)\b|not\s+‸exists\b": "write NOT { pattern }, with no FILTER",
    r"‸(optional|union)\b|‸\{.*\bunion\b": "write a rule for each alternative",
    r"‸(construct|insert)\b": "a rule is written RULE { head } WHERE { body }",
    **IN_SPARQL,
}

_REACH = 200


def advice(habits: Habits, line: str, column: int) -> str:
    """The end of a message, or nothing."""
    marked = f"{line[: column - 1][-_REACH:]}‸{line[column - 1 :][:_REACH]}"
    found = (text for pattern, text in habits.items() if re.search(pattern, marked, re.IGNORECASE))
    return next((f"; {text}" for text in found), "")
