"""One call on a world that is already built. Arguments: thence|hermit WORKLOAD INDIVIDUALS SECONDS

Thence is measured in the same program, since the call is what a user of owlready2 waits for.
"""

import json
import random
import signal
import sys
import time
from collections import Counter
from hashlib import sha256

import owlready2 as owl

import thence

_PROPERTIES = ("member_of", "has_member", "reports_to", "part_of")


def company(individuals: int, workload: str) -> owl.Ontology:
    """People in teams of ten. OWL 2 RL is complete for it, and HermiT can run the rule."""
    onto = owl.World().get_ontology("http://example.org/company#")
    with onto:

        class Person(owl.Thing): ...

        class Engineer(Person): ...

        class Team(owl.Thing): ...

        class Lead(Person): ...

        class member_of(Person >> Team): ...

        class leads(member_of): ...

        class has_member(owl.ObjectProperty):
            inverse_property = member_of

        class reports_to(owl.ObjectProperty): ...

        class part_of(owl.ObjectProperty): ...

        if workload == "transitive":
            part_of.is_a.append(owl.TransitiveProperty)
        if workload == "rule":
            rule = "Engineer(?e), member_of(?e, ?t), leads(?l, ?t) -> reports_to(?e, ?l)"
            owl.Imp().set_as_rule(rule)
        Lead.equivalent_to.append(Person & leads.some(Team))
        chance = random.Random(0)
        for number in range(individuals // 10):
            team = owl.Thing(f"team{number}")
            if workload == "transitive" and number:
                team.part_of = [onto[f"team{(number - 1) // 10}"]]
            owl.Thing(f"lead{number}").leads = [team]
            for place in range(8):
                chance.choice((Engineer, owl.Thing))(f"person{number}_{place}").member_of = [team]
    return onto


def seen(onto: owl.Ontology) -> dict[str, object]:
    """What a program finds on the objects afterwards."""
    lines, kinds = [], Counter[str]()
    for each in list(onto.individuals()):
        classes = sorted(kind.name for kind in each.is_a)
        values = [sorted(v.name for v in getattr(each, p)) for p in _PROPERTIES]
        lines.append(repr((each.name, classes, values)))
        kinds.update(classes)
    return {"classes": kinds, "digest": sha256("\n".join(sorted(lines)).encode()).hexdigest()}


def _stop(*_: object) -> None:
    raise TimeoutError


if __name__ == "__main__":
    program, workload, size, limit = sys.argv[1:]
    ontology = company(int(size), workload)
    owl.reasoning.JAVA_MEMORY = 12_000
    signal.signal(signal.SIGALRM, _stop)
    signal.setitimer(signal.ITIMER_REAL, float(limit))
    started = time.perf_counter()
    try:
        if program == "thence":
            thence.sync_reasoner(ontology.world)
        else:
            owl.sync_reasoner(ontology.world, infer_property_values=True, debug=0)
    except TimeoutError:
        print(json.dumps({"seconds": float(limit), "seen": None}))
    else:
        seconds = time.perf_counter() - started
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(json.dumps({"seconds": seconds, "seen": seen(ontology)}))
