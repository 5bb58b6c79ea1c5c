"""The premises in a store of their own, to which truths and suppositions can be added."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from logging import WARNING, LogRecord
from pathlib import Path
from threading import get_ident

from thence._entailment.matching import unmatched
from thence._planning.planner import Ontology
from thence._proofs.proof import Proof
from thence._stages.options import Options
from thence._stages.pipeline import run_pipeline
from thence._stages.run import Run, logger
from thence._store.snapshot import Snapshot
from thence._store.store import Store
from thence._terms.text import Triple


class Premises:
    def __init__(self, inputs: Sequence[str], options: Options, folder: Path) -> None:
        self._inputs = inputs
        self._options = replace(options, on_inconsistency="fail", max_retract=None)
        self._additions = folder / "additions.nt"
        self._store = str(folder / "store")
        self.truths: list[Triple] = []
        """What may be added to the premises without changing what they entail."""

    def reason(self, supposed: Sequence[Triple] = ()) -> None:
        """Raises InconsistentError if there is a clash."""
        self._run(supposed, self._options)
        self._options = replace(self._options, strict=False)  # Only the user's axioms are judged.

    def unmatched(self, claims: Sequence[Triple]) -> list[Triple]:
        with Snapshot(Store(self._store)) as snapshot:
            return unmatched(snapshot, claims, owl=self._options.profile == "owl-rl")

    def are_monotonic(self) -> bool:
        """Whether supposing more can never make less follow."""
        store = Store(self._store)
        ontology = Ontology.stored(store, store.manifest(store.version).schema)
        rules, _ = ontology.read_rules(skip_invalid=True)
        return not any(rule.negations or rule.aggregations for rule in rules)

    def proofs(self, supposed: Sequence[Triple], facts: Sequence[Triple]) -> list[Proof]:
        """Proofs of the clashes that these suppositions lead to, and of the facts that hold."""
        from thence._proofs.prover import Prover

        with _without_warnings():
            self._run(supposed, replace(self._options, on_inconsistency="warn"))
        with Snapshot(Store(self._store)) as snapshot:
            prover = Prover(snapshot.engine, snapshot.store, snapshot.manifest)
            proofs = prover.clashes(snapshot.manifest.findings["clashes"]) + prover.facts(facts)
        return [proof for proof in proofs if proof]

    def _run(self, supposed: Sequence[Triple], options: Options) -> None:
        lines = (f"{s} {p} {o} .\n" for s, p, o in (*self.truths, *supposed))
        self._additions.write_text("".join(lines), encoding="utf-8")
        inputs = [*self._inputs, str(self._additions)]
        options = replace(options, on_violation="skip")
        run_pipeline(Run.start(self._store, inputs, options, by={"command": "entails"}))


@contextmanager
def _without_warnings() -> Iterator[None]:
    """A supposition is meant to clash, which says nothing against the user's inputs."""
    thread = get_ident()

    def is_shown(record: LogRecord) -> bool:
        return record.levelno < WARNING or record.thread != thread

    logger.addFilter(is_shown)
    try:
        yield
    finally:
        logger.removeFilter(is_shown)
