"""Nemo. Arguments: its program, a file for its triples, and what its predicates stand for."""

import json
import sys
from pathlib import Path

from nmo_python import NemoEngine, load_file

from benchmarks.peers import DONE

program, results, outputs = sys.argv[1:]
engine = NemoEngine(load_file(program))
engine.reason()
print(DONE, flush=True)
with Path(results).open("a") as file:
    for name, (predicate, kind) in json.loads(outputs).items():
        file.writelines(f"{row[0]}\t{predicate}\t{kind or row[1]}\n" for row in engine.result(name))
