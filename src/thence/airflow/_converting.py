"""Keeps a file of a store's axioms and converted rules up to date."""

import logging
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from thence._formats.locations import absolute, open_location
from thence._store.store import Store

logger = logging.getLogger("thence")


def convert_stored_rules(store: str, *, output: str, **choices: Any) -> bool:
    """Write the file unless it already says the same, and return whether it was written.

    Comparing with the file, rather than with the last version, also makes up for a failed write.
    """

    from thence._convert import convert_triples
    from thence._convert.files import without_earlier_conversion
    from thence._convert.model import PREFIXES
    from thence._formats.writing import triple_batch, write_triples
    from thence._planning.planner import Ontology

    opened = Store(store)
    ontology = Ontology.stored(opened, opened.manifest(opened.version).schema)
    added, conversion = convert_triples(
        ontology.triples,
        ontology.prefixes,
        file_of=lambda node: ontology.files.get(node, store),
        **choices,
    )
    for notice in conversion.notices:
        logger.info("%s", notice)
    for skipped in conversion.skipped:
        logger.warning("%s was not converted: %s", skipped.statement, skipped.reason)
    kept = without_earlier_conversion(list(ontology.triples), choices["to"])
    batch = triple_batch(sorted({*kept, *added}))
    prefixes = {**PREFIXES, **ontology.prefixes}
    with TemporaryDirectory(prefix="thence-") as folder:
        draft = Path(folder, Path(output).name)
        write_triples([batch], str(draft), prefixes)
        if draft.is_file() and draft.read_bytes() == _content(output):
            return False
    write_triples([batch], output, prefixes)
    logger.info("Wrote %d converted rules to %s", conversion.rules, output)
    return True


def _content(output: str) -> bytes | None:
    try:
        with open_location(absolute(output)) as file:
            return file.read()
    except OSError:
        return None
