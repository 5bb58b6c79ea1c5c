"""Reasoning for programs that are written with owlready2."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from thence._api.reading import export
from thence._api.reasoning import Result, reason
from thence._owlready.quadstore import Quadstore, is_owlready
from thence._stages.garbage import collection_paused
from thence.errors import InconsistentError, InputError

_INFERENCES = "http://inferrences/"  # As owlready2 spells it.


# Rows from SQLite set off the garbage collector, which then walks all the world's objects.
@collection_paused()
def sync_reasoner(
    x: Any = None,
    infer_property_values: bool = True,
    infer_data_property_values: bool = True,
    **options: Any,
) -> Result:
    """Reason over an owlready2 world, and put what follows on its classes and individuals.

    `x` is as for `sync_reasoner_pellet`: a world, an ontology whose world is meant, or a list of
    ontologies. The options are those of `reason`.
    """
    import owlready2

    from thence._owlready.inferences import read_inferences
    from thence._owlready.updating import InconsistentWorldError, update

    x = owlready2.default_world if x is None else x
    parts = x if isinstance(x, list) else [x]
    if not parts or not all(map(is_owlready, parts)) or len({each.world for each in parts}) > 1:
        raise InputError(
            "give an owlready2 world, an ontology, or a list of one world's ontologies"
        )
    world = parts[0].world
    quadstore = Quadstore(world, x if isinstance(x, list) and world not in x else None)
    try:
        result = reason(quadstore, **options)
    except InconsistentError as error:
        raise InconsistentWorldError(str(error)) from None
    with TemporaryDirectory(prefix="thence-") as folder:
        inferred = str(Path(folder, "inferred.parquet"))
        export(result.store, inferred, only="inferred", at=result.version)
        found = read_inferences(
            quadstore,
            inferred,
            links=bool(infer_property_values),
            values=bool(infer_data_property_values),
        )
    if isinstance(x, owlready2.Ontology):
        ontology = x
    elif (entered := owlready2.CURRENT_NAMESPACES.get()) and entered[-1].world is world:
        ontology = entered[-1].ontology
    else:
        ontology = world.get_ontology(_INFERENCES)
    update(ontology, found)
    return result
