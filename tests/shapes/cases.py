"""Short ways to state shapes, and to see their violations."""

import thence
from tests.random_graphs import EX, PREFIXES
from thence._terms.vocabulary import STANDARD_PREFIXES, shorten

HEADER = f"{PREFIXES}@prefix sh: <http://www.w3.org/ns/shacl#> .\n"
_PREFIXES = {**STANDARD_PREFIXES, "": EX}


def put(workspace, name, *statements):
    (workspace.inputs / name).write_text(HEADER + "\n".join(statements), "utf-8")


def short(term):
    return term and shorten(term, _PREFIXES)


def violations(store, at=None):
    """Each as its focus node, its component and its value, if that is another node."""

    def line(found):
        component = short(found["component"]).removeprefix("sh:").partition("Constraint")[0]
        value = found["value"] if found["value"] != found["focus"] else None
        return " ".join(filter(None, (short(found["focus"]), component, short(value))))

    return sorted(map(line, thence.validate(store, at=at)["violations"]))
