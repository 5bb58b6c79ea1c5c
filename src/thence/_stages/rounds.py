"""A round: derive what the delta makes possible, and make that the next delta."""

import time
from functools import partial

from thence._algebra import trees
from thence._compiler.scans import Scan
from thence._compiler.statements import Statements
from thence._planning.shapes import Kind
from thence._stages import tables
from thence._stages.compaction import merge_recent_facts
from thence._stages.derivation import Derivation
from thence._stages.documents import load_plan
from thence._stages.findings import note_yields
from thence._stages.plan import settle
from thence._stages.run import Run, logger
from thence._stages.state import Batch
from thence._stages.tables import TRIPLE_COLUMNS
from thence._store.counts import Counts
from thence._store.record import RoundRecord, RuleRecord
from thence._store.views import sql, without_aliases
from thence.errors import LimitError, ServiceError

# Unless the user sets a limit, a run may store this many inferences, or this many per assertion.
_FACT_LIMIT = 25_000_000
_FACTS_PER_ASSERTION = 25
_LARGEST_COPIED = 100_000


def run_round(run: Run, number: int) -> int:
    """Run round `number`, counted from 1, unless it is done. Returns its count of new triples."""
    rounds = run.record["rounds"]
    if number <= len(rounds):
        return rounds[number - 1]["new_triples"]
    if run.has_converged:
        return 0
    with run.working("rounds"):
        if number != len(rounds) + 1 or "plan" not in run.state.done:
            raise ServiceError(f"round {number} cannot run: the stages before it have not ended")
        started = time.perf_counter()
        tables.refresh(run)
        settle(run)
        logger.info("Round %d", number)
        state = run.state
        derived, rules = _derive(run)
        new_triples = state.uncounted + len(derived)
        state.delta, state.doubted, state.uncounted = Batch(), Batch(), 0
        state.applied_plan, state.has_merged = run.manifest.plan, False
        merge_recent_facts(run)
        tables.admit(run, derived)
        seconds = round(time.perf_counter() - started, 3)
        rounds.append(RoundRecord(round=number, new_triples=new_triples, seconds=seconds))
        _check_limits(run, new_triples, rules)
        run.save()
    return new_triples


def run_remaining_rounds(run: Run) -> list[int]:
    """Run rounds until one derives nothing, and return their counts."""
    counts = []
    while not run.has_converged:
        counts.append(run_round(run, len(run.record["rounds"]) + 1))
    return counts


def statements_since(run: Run, derivation: Derivation, first_step: int, new: Counts) -> Statements:
    """Define `delta` as the facts from a step on, and `old` as the others."""
    manifest = run.manifest
    counts = Counts(manifest.counts)
    facts = "facts"
    if manifest.files["aliases"] and counts.total <= _LARGEST_COPIED:
        # Leaving out aliases takes three joins for every atom, which costs more than one copy.
        facts = "current_facts"
        copy = tables.write(run, "SELECT * FROM facts ORDER BY p", facts, keep=False)
        tables.attach(run, facts, copy)
        run.engine.view("delta", f"SELECT * FROM {facts} WHERE step >= {first_step}")
    else:
        tables.attach(run, "recent", [f for f in manifest.files["facts"] if f.high >= first_step])
        recent = f"(SELECT * FROM recent WHERE step >= {first_step})"
        run.engine.view("delta", without_aliases(recent, manifest))
    run.engine.view("old", f"SELECT * FROM {facts} WHERE step < {first_step}")
    return Statements(
        derivation.target,
        facts=Scan(facts, counts.by_key),
        delta=Scan("delta", new.by_key),
        old=Scan("old", (counts - new).by_key),
        has_aliases=bool(manifest.files["aliases"]),
    )


def _derive(run: Run) -> tuple[Batch, list[RuleRecord]]:
    state = run.state
    plan = load_plan(run, run.manifest.plan)
    derivation = Derivation(run, plan)
    first_step = min((file.low for file in state.delta.files), default=run.manifest.step + 1)
    statements = statements_since(run, derivation, first_step, Counts(state.delta.counts))
    if state.doubted:
        tables.attach(run, "doubted", state.doubted.files)
    rederive = partial(
        statements.towards, goals=Scan("doubted", Counts(state.doubted.counts).by_key)
    )
    for new, applied in plan.split(load_plan(run, state.applied_plan)):
        if not new.shape.head:
            continue
        derivation.add(new, statements.from_scratch)
        # A merge can join two old paths without adding a fact.
        rejoined = state.has_merged and new.shape.kind is Kind.TRANSITIVE
        derivation.add(applied, statements.from_scratch if rejoined else statements.from_delta)
        if state.doubted:
            derivation.add(applied, rederive)
    if not derivation:
        return Batch(), []
    steps = derivation.candidates(store_terms=True) | {"known": derivation.lookalikes()}
    unknown = f"candidates ANTI JOIN known USING ({TRIPLE_COLUMNS})"
    query = tables.as_facts(unknown, tables.next_step(run), "rule", "mark")
    batch = tables.write_facts(run, trees.with_steps(steps, sql(query)), "round", keep=True)
    return batch, note_yields(run, batch, derivation.errors)


def _check_limits(run: Run, new_triples: int, rules: list[RuleRecord]) -> None:
    manifest, options = run.manifest, run.options
    derived = Counts(manifest.counts).total - manifest.asserted
    most_facts = options.max_facts or max(_FACT_LIMIT, _FACTS_PER_ASSERTION * manifest.asserted)
    if derived > most_facts:
        limit = f"{most_facts:,} derived facts (max_facts)"
    elif new_triples and len(run.record["rounds"]) >= options.max_rounds:
        limit = f"{options.max_rounds:,} rounds (max_rounds)"
    else:
        return
    names = "; ".join(f"{rule['name']} ({rule['origin']})" for rule in rules[:5]) or "the schema"
    raise LimitError(
        f"reasoning reached the limit of {limit} and was still deriving by: {names}. "
        "If no rule feeds itself for ever, raise the limit"
    )
