"""Validate a file of N-Triples with one of the SHACL validators, and count the results.

Each is called in its quickest way, and its clock stops before its report is read.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from benchmarks.peers import DONE

Count = Callable[[], int]


def like_pyshacl(module: str, shapes: str, data: str) -> Count:
    from rdflib import SH

    _, report, _ = import_module(module).validate(data, shacl_graph=shapes)
    return lambda: len(list(report.objects(None, SH.result)))


def with_rudof(shapes: str, data: str) -> Count:
    from pyrudof import RDFFormat, Rudof, RudofConfig

    rudof = Rudof(RudofConfig())
    rudof.read_data(data, RDFFormat.NTriples)
    rudof.read_shacl(shapes)
    report = rudof.validate_shacl()
    return lambda: len(report)


def with_shifty(shapes: str, data: str) -> Count:
    from shifty import validate_algebra

    result = validate_algebra(Path(data), Path(shapes), infer=False, sort_results=False)
    return lambda: sum(len(each.reasons) for each in result.violations)


VALIDATORS: dict[str, Callable[[str, str], Count]] = {
    "pySHACL": lambda shapes, data: like_pyshacl("pyshacl", shapes, data),
    "pyshacl-turbo": lambda shapes, data: like_pyshacl("pyshacl_turbo", shapes, data),
    "pyrudof": with_rudof,
    "pyshifty": with_shifty,
}

if __name__ == "__main__":
    name, *files = sys.argv[1:]
    count = VALIDATORS[name](*files)
    print(DONE, flush=True)
    print(count())
