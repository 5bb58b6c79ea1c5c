"""Why a fact does not hold, as text."""

from collections.abc import Iterator

from thence._audit import text, wording
from thence._audit.explaining import Explanation
from thence._proofs.shortfalls import Attempt
from thence._rules.glossary import meaning


def why_not_lines(explanation: Explanation) -> Iterator[str]:
    names = explanation["names"]
    yield wording.absence(explanation)
    for term, nearest in explanation["unknown"].items():
        guess = f" Did you mean {' or '.join(names[each] for each in nearest)}?" * bool(nearest)
        yield f"The store has never held the name {names[term]}.{guess}"
    if (lost := explanation.get("lost")) and any(lost.values()):
        yield from ("", "Its proof lost:")
        for step in lost["facts"]:
            yield from text.proof_lines({"steps": [step], "names": names})
        yield from text.statement_lines(lost["statements"])
    for attempt in explanation["attempts"]:
        yield ""
        yield from _attempt_lines(attempt, "")
    if note := wording.other_attempts(explanation):
        yield from ("", note)


def _attempt_lines(attempt: Attempt, indent: str) -> Iterator[str]:
    rule, origin, conditions = attempt["rule"], attempt["origin"], attempt["conditions"]
    if "statement" in attempt:
        yield f"{indent}{rule} ({origin.rpartition('/')[2]}): {attempt['statement']}"
    else:
        yield f"{indent}{rule}: {meaning(rule, origin)}"
    if not conditions:
        yield f"{indent}└─ {wording.TOO_MANY_MATCHES}"
    for each in conditions:
        branch, stem = ("└─ ", "   ") if each is conditions[-1] else ("├─ ", "│  ")
        yield f"{indent}{branch}{each['text']}   {wording.verdict(each)}"
        yield from (f"{indent}{stem}but {other}" for other in each.get("instead", ()))
        for cause in each.get("attempts", ()):
            yield from _attempt_lines(cause, indent + stem)
