"""How much a run may derive."""

from contextlib import suppress

from thence._planning.limits import Limits
from thence._stages.run import Run
from thence._stages.sizes import bytes_in
from thence.errors import InputError

# Unless the user sets a limit, a run may store this many inferences, or this many per assertion.
_FACT_LIMIT = 25_000_000
_FACTS_PER_ASSERTION = 25


def limits_of(run: Run) -> Limits:
    options = run.options
    facts = options.max_facts or max(_FACT_LIMIT, _FACTS_PER_ASSERTION * run.manifest.asserted)
    with suppress(InputError):  # The engine judges the others, such as DuckDB's "50%".
        return Limits(facts, bytes_in(options.memory or ""))
    return Limits(facts)
