"""What a run found out, on its way into the record."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from thence._facts.change import Batch
from thence._stages.clash_text import HOW_TO_TRACE, clash_text
from thence._stages.run import Run
from thence._store.manifest import ASSERTED
from thence._store.record import RuleRecord
from thence.errors import InconsistentError, InputError

if TYPE_CHECKING:
    from thence._evaluation.failures import Failure

_SHOWN = 5


def note_yields(run: Run, batch: Batch) -> list[RuleRecord]:
    """Add to each rule's count of facts. Returns the batch's rules, the most productive first."""
    yields = sorted((pair for pair in batch.by_rule if pair[0] != ASSERTED), key=lambda p: -p[1])
    entries = _entries(run, (rule for rule, _ in yields))
    for rule, count in yields:
        entries[rule]["new_triples"] += count
    run.record["rules"].sort(key=lambda entry: (-entry["new_triples"], entry["name"]))
    return list(entries.values())


def note_failures(run: Run, failures: Sequence[Failure]) -> None:
    entries = _entries(run, (failure.rule for failure in failures))
    for rule, matches, example in failures:
        entries[rule]["errors"] += matches
        entries[rule].setdefault("error", example)
        run.record["builtin_errors"] += matches


def _entries(run: Run, rules: Iterable[int]) -> dict[int, RuleRecord]:
    from thence._rules.standard import EQUALITY
    from thence._stages.context import current_plan

    names = {EQUALITY.id: (EQUALITY.name, EQUALITY.origin), **current_plan(run).rules}
    entries = {(entry["name"], entry["origin"]): entry for entry in run.record["rules"]}
    found = {}
    for rule in rules:
        name, origin = names[rule]
        blank = RuleRecord(name=name, origin=origin, new_triples=0, errors=0)
        found[rule] = entries.setdefault((name, origin), blank)
    run.record["rules"] = list(entries.values())
    return found


def enforce_strictness(run: Run) -> None:
    run.record["classifier"] = run.manifest.findings["classifier"]
    run.record["unused"] = run.manifest.findings["unused"]
    unused = [each for each in run.record["unused"] if not each["reason"].startswith("disabled")]
    if unused and run.options.strict:
        lines = [f"{each['statement']}: {each['reason']}" for each in unused]
        raise InputError(_listing("strict mode refuses what the rules cannot use in full", lines))


def enforce_consistency(run: Run) -> None:
    run.record["now"] = run.manifest.findings.get("now")
    run.record["in_order"] = run.manifest.findings.get("in_order", [])
    run.record["unsatisfiable"] = run.manifest.findings["unsatisfiable"]
    run.record["clashes"] = clashes = run.manifest.findings["clashes"]
    if clashes:
        prefixes = run.manifest.known_prefixes
        lines = [clash_text(clash, prefixes) for clash in clashes]
        message = _listing("the inputs are inconsistent", lines) + HOW_TO_TRACE
        if run.options.on_inconsistency == "fail":
            raise InconsistentError(message)
        run.warn(message)


def _listing(title: str, lines: Sequence[str]) -> str:
    more = [f"and {len(lines) - _SHOWN:,} more"] if len(lines) > _SHOWN else []
    return "\n  ".join([f"{title}:", *lines[:_SHOWN], *more])
