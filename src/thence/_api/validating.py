"""The verb that lists a version's violations of its shapes."""

import os
from typing import Any, cast

from thence._api.auditing import term_word
from thence._api.inputs import Location
from thence._store.store import At, Store
from thence.errors import InputError


def validate(
    store: Location, *, at: At = None, output: Location | None = None, limit: int | None = None
) -> dict[str, Any]:
    """The violations of SHACL shapes in one version, as `thence validate --format json` has them.

    `conforms` says whether there are none. `limit` bounds how many are listed, and all are counted.
    `output` also writes those to a file, as a SHACL validation report in Turtle.
    """
    from thence._audit.validation import read_results, validation
    from thence._audit.validation_text import write_turtle

    if limit is not None and (not isinstance(limit, int) or limit < 1):
        raise InputError(f"limit is {limit!r}: give a whole number, 1 or more")
    opened = Store(os.fspath(store))
    manifest = opened.at(at)
    results = read_results(opened, manifest, limit)
    if output is not None:
        write_turtle(results, manifest.known_prefixes, os.fspath(output))
    return cast(dict[str, Any], validation(manifest, results))


def explain_violations(
    node: str, store: Location, *, shape: str | None = None, at: At = None
) -> dict[str, Any]:
    """A node's `violations`, of one shape or of all, each with its `proof`.

    Terms are given as to `explain`.
    """
    from thence._audit import why_violated

    name = None if shape is None else term_word(shape)
    found = why_violated.explain_violations(Store(os.fspath(store)), term_word(node), name, at)
    return cast(dict[str, Any], found)
