"""A round: derive what the delta makes possible, and make that the next delta."""

import time

from thence._evaluation.evaluator import Evaluator
from thence._evaluation.gauge import TooManyFactsError
from thence._evaluation.overdeletion import NeedsFullRunError
from thence._facts.change import Batch
from thence._facts.compaction import merge_recent_facts
from thence._facts.store import FactStore
from thence._planning.plan import Plan
from thence._plurals import plural
from thence._stages.assertions import start_over
from thence._stages.context import base_plan, current_plan, facts_of, load_plan
from thence._stages.findings import note_failures, note_yields
from thence._stages.limits import limits_of
from thence._stages.plan import update_plan
from thence._stages.run import Run, logger
from thence._store.record import RoundRecord
from thence.errors import LimitError, ServiceError

# Past this many rounds, a rule that makes new terms must show that it is getting somewhere.
_PATIENCE = 1000
_FIRST_VALUES = """delta_facts
    ANTI JOIN (SELECT s, p FROM stored WHERE step < {step}) AS known USING (s, p)
    WHERE s IN (SELECT s FROM assertions UNION ALL SELECT o FROM assertions)"""


def run_round(run: Run, number: int) -> int:
    """Run round `number`, counted from 1, unless it is done. Returns its count of new triples.

    That is 0 only when every stratum is complete.
    """
    rounds = run.record["rounds"]
    if number <= len(rounds):
        return rounds[number - 1]["new_triples"]
    if run.has_converged:
        return 0
    with run.working("rounds"):
        if number != len(rounds) + 1 or "plan" not in run.state.done:
            raise ServiceError(f"round {number} cannot run: the stages before it have not ended")
        started, facts = time.perf_counter(), facts_of(run)
        logger.info("Round %d", number)
        merge_recent_facts(facts, since=run.base.step)
        try:
            minted = _derive(run, facts)
        except NeedsFullRunError as reason:
            start_over(run, facts, str(reason))
            minted = _derive(run, facts)
        added = facts.take_unreported()
        new_triples, rules = len(added) - added.asserted, note_yields(run, added)
        seconds = round(time.perf_counter() - started, 3)
        rounds.append(RoundRecord(round=number, new_triples=new_triples, seconds=seconds))
        if new_triples and (limit := _limit_reached(run, facts, minted)):
            names = [f"{rule['name']} ({rule['origin']})" for rule in rules]
            raise LimitError(_still_deriving(limit, names))
        run.save()
    return new_triples


def run_remaining_rounds(run: Run) -> list[int]:
    """Run rounds until one derives nothing, and return their counts."""
    counts = []
    while not run.has_converged:
        counts.append(run_round(run, len(run.record["rounds"]) + 1))
    return counts


def _derive(run: Run, facts: FactStore) -> Batch:
    """Go up the strata until one derives something. Returns that, if it made new terms."""
    state = run.state
    while True:
        update_plan(run, facts)
        before = base_plan(run)
        plan, most = current_plan(run), limits_of(run).facts
        evaluator = Evaluator(facts, plan, state.progress, run.base, before, most)
        applied = _applied_plan(run) or before
        state.applied_plan = run.manifest.plan
        unreported = facts.change.unreported
        try:
            derivation, derived = evaluator.round(applied)
        except TooManyFactsError as error:
            rule = plan.rules[error.args[0]]
            raise LimitError(_still_deriving(_facts_limit(run), [str(rule)])) from None
        note_failures(run, derivation.failures)
        if derived and plan.is_checking(state.progress.stratum):
            facts.change.unreported = unreported  # Violations are no triples, and take no round.
            continue
        if derived:
            return derived if derivation.has_minted else Batch()
        if not (overdeletion := evaluator.advance()):
            return Batch()
        if not plan.is_checking(state.progress.stratum):
            run.record["retraction_rounds"] += overdeletion.steps


def _applied_plan(run: Run) -> Plan | None:
    name = run.state.applied_plan
    return load_plan(run, name, run.now) if name else None


def _limit_reached(run: Run, facts: FactStore, minted: Batch) -> str | None:
    manifest, options, rounds = run.manifest, run.options, len(run.record["rounds"])
    if facts.counts.total - manifest.asserted > limits_of(run).facts:
        return _facts_limit(run)
    if rounds < (options.max_rounds or _PATIENCE):
        return None
    if options.max_rounds or _is_endless(facts, minted):
        return f"{plural(rounds, 'round')} (max_rounds)"
    return None


def _facts_limit(run: Run) -> str:
    return f"{limits_of(run).facts:,} derived facts (max_facts)"


def _is_endless(facts: FactStore, minted: Batch) -> bool:
    """Only new terms can keep rules going. It is progress if they are an input's first values."""
    if not minted:
        return False
    facts.attach("delta_facts", minted.files)
    return not facts.count(_FIRST_VALUES.format(step=minted.files[0].low))


def _still_deriving(limit: str, rules: list[str]) -> str:
    names = "; ".join(rules[:5]) or "the schema"
    return (
        f"reasoning reached the limit of {limit} and was still deriving by: {names}. "
        "If no rule feeds itself for ever, raise the limit"
    )
