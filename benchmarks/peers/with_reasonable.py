"""reasonable: OWL 2 RL in Rust, by Datalog."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import reasonable

from benchmarks.peers import report, stop_clock


def term(address: str | None) -> str | None:
    stop_clock()
    return address


# `reason` ends by making an rdflib object of every term, which Thence does not do. With this in
# place of rdflib, the clock stops at the first of them.
sys.modules["rdflib"] = SimpleNamespace(
    URIRef=term, Literal=lambda *_, **__: term(None), BNode=lambda *_: term(None)
)
reasoner = reasonable.PyReasoner()
with TemporaryDirectory() as folder:
    for number, path in enumerate(sys.argv[1:]):
        link = Path(folder, f"{number}.n3")  # Its name for N-Triples.
        link.symlink_to(path)
        reasoner.load_file(str(link))
report(reasoner.reason())
