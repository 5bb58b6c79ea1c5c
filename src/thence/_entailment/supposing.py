"""Runs trials, many in one run where that is sound.

Suppositions that share a run can affect each other: two fresh individuals may turn out to be the
same. So a trial passes there only if a proof rests on its own supposition and on no other.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from thence._entailment.premises import Premises
from thence._entailment.trials import Trial
from thence._terms.text import Term
from thence.errors import InconsistentError

_MOST_TOGETHER = 500


def all_pass(premises: Premises, trials: Iterable[Trial]) -> bool:
    pending = [trial.apart(number) for number, trial in enumerate(dict.fromkeys(trials))]
    may_share = len(pending) > 1 and premises.are_monotonic()
    while may_share and len(pending) > 1:
        passed = set(_passed_together(premises, pending[:_MOST_TOGETHER]))
        pending = [trial for trial in pending if trial not in passed]
        may_share = bool(passed)
    return all(_passes_alone(premises, trial) for trial in pending)


def _passed_together(premises: Premises, trials: Sequence[Trial]) -> Iterator[Trial]:
    supposers: dict[tuple[Term, ...], set[Trial]] = defaultdict(set)
    for trial in trials:
        for fact in trial.supposed:
            supposers[fact].add(trial)
    expected = [trial.expected for trial in trials if trial.expected]
    for proof in premises.proofs([f for trial in trials for f in trial.supposed], expected):
        steps = proof["steps"]
        asserted = (tuple(step["fact"] or ()) for step in steps if step["kind"] == "asserted")
        if used := [supposers[fact] for fact in asserted if fact in supposers]:
            for trial in set.intersection(*used):
                if steps[0]["kind"] == "clash" or trial.expected == tuple(steps[0]["fact"] or ()):
                    yield trial


def _passes_alone(premises: Premises, trial: Trial) -> bool:
    try:
        premises.reason(trial.supposed)
    except InconsistentError:
        return True
    return trial.expected is not None and not premises.unmatched([trial.expected])
