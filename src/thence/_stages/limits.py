"""How much a run may derive."""

import math

from thence._planning.limits import Limits
from thence._stages.run import Run
from thence._stages.sizes import bytes_in

# Unless the user sets a limit, a run may store this many inferences, or this many per assertion.
_FACT_LIMIT = 25_000_000
_FACTS_PER_ASSERTION = 25


def limits_of(run: Run) -> Limits:
    options = run.options
    facts = options.max_facts or max(_FACT_LIMIT, _FACTS_PER_ASSERTION * run.manifest.asserted)
    return Limits(facts, bytes_in(options.memory) if options.memory else math.inf)
