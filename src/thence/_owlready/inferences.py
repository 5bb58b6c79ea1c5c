"""What a store inferred that a world lacks, in the form in which owlready2's reasoners report it.

That is each entity's most specific classes, not all of them, and nothing about blank nodes.
"""

from dataclasses import dataclass

import pyarrow as pa

from thence._engines.duckdb import DuckDB
from thence._owlready.quadstore import Quadstore, numbers
from thence._terms.text import Term, address_of
from thence._terms.vocabulary import OWL, RDF, RDFS

_TEXT = dict.fromkeys("spo", "VARCHAR")


@dataclass
class Inferences:
    """Every entity is a storid."""

    parents: dict[int, list[int]]
    """The direct superclasses of each class that has some."""
    equivalents: dict[int, list[int]]
    types: dict[int, list[int]]
    """The direct classes of each individual."""
    links: list[tuple[int, int, int]]
    """The triples to add: direct classes of individuals, and values of object properties."""
    values: list[tuple[int, int, Term]]
    """Values of data properties."""


def read_inferences(
    quadstore: Quadstore, inferred: str, *, links: bool, values: bool
) -> Inferences:
    """`inferred` is a Parquet file of triples."""
    with DuckDB() as engine:
        engine.attach("inferred", [inferred], _TEXT)
        _load(engine, quadstore)
        _classify(engine)
        new_links = engine.rows(f"""
            SELECT s, p, o FROM (
                SELECT s, (FROM rdf_type) AS p, o FROM direct_types
                UNION ALL
                SELECT s, p, o FROM named SEMI JOIN object_properties USING (p) WHERE {links}
            ) AS found
            ANTI JOIN told USING (s, p, o)
            ANTI JOIN (SELECT o AS s, properties.p, s AS o
                       FROM told JOIN object_properties AS properties ON told.p = inverse)
                USING (s, p, o)
            ORDER BY ALL""")
        new_values = engine.rows(f"""
            SELECT s.id, p.id, inferred.o FROM inferred
            JOIN resources AS s ON s.term = inferred.s JOIN resources AS p ON p.term = inferred.p
            WHERE {values} AND starts_with(inferred.o, '"') AND p.id IN (FROM data_properties)
            ORDER BY ALL""")
        parents, equivalents, types = (
            dict(engine.rows(f"SELECT s, list(o ORDER BY o) FROM {view} GROUP BY s ORDER BY s"))
            for view in ("direct_parents", "equivalents", "direct_types")
        )
    return Inferences(parents, equivalents, types, new_links, new_values)


def _load(engine: DuckDB, quadstore: Quadstore) -> None:
    """`told` is the world's triples between resources, and `named` the inferred ones."""
    world = quadstore.world
    engine.table("resources", quadstore.resources)
    made = engine.rows("""
        SELECT term FROM (SELECT s AS term FROM inferred UNION SELECT o FROM inferred)
        ANTI JOIN resources USING (term) WHERE starts_with(term, '<') ORDER BY term""")
    if made:  # Such as the individuals that a rule makes.
        rows = [{"id": world._abbreviate(address_of(term)), "term": term} for (term,) in made]
        engine.table(
            "resources", pa.concat_tables([quadstore.resources, pa.Table.from_pylist(rows)])
        )
    engine.table("told", quadstore.links.drop_columns("c"))
    inverses = [(each.storid, each._inverse_storid) for each in world.object_properties()]
    engine.table("object_properties", numbers(inverses, "p", "inverse"))
    engine.table("data_properties", numbers([(p.storid,) for p in world.data_properties()], "p"))
    for view, term in {
        "rdf_type": RDF.type,
        "subclass_of": RDFS.subClassOf,
        "equivalent_class": OWL.equivalentClass,
        "owl_class": OWL.Class,
        "owl_nothing": OWL.Nothing,
        "owl_thing": OWL.Thing,
    }.items():
        engine.view(view, f"SELECT {int(world._abbreviate(address_of(term)))}")
    _keep(
        engine,
        "named",
        """SELECT s.id AS s, p.id AS p, o.id AS o FROM inferred
        JOIN resources AS s ON s.term = inferred.s JOIN resources AS p ON p.term = inferred.p
        JOIN resources AS o ON o.term = inferred.o""",
    )


def _classify(engine: DuckDB) -> None:
    engine.view("known", "FROM named UNION ALL FROM told WHERE s > 0 AND o > 0")
    _keep(
        engine,
        "classes",
        """SELECT DISTINCT s AS id FROM told
        WHERE p = (FROM rdf_type) AND o = (FROM owl_class) AND s > 0
            AND s NOT IN (FROM owl_thing UNION FROM owl_nothing)""",
    )
    _keep(
        engine,
        "empty",
        """SELECT DISTINCT s AS id FROM known
        WHERE p IN (FROM subclass_of UNION FROM equivalent_class) AND o = (FROM owl_nothing)
            AND s IN (FROM classes)""",
    )
    _keep(
        engine,
        "below",
        """SELECT DISTINCT s, o FROM known WHERE p = (FROM subclass_of) AND s <> o
        AND s IN (FROM classes EXCEPT FROM empty) AND o IN (FROM classes)""",
    )
    engine.view("above", "SELECT o AS s, s AS o FROM below")
    engine.view(
        "equivalents",
        "(FROM below INTERSECT FROM above) UNION ALL SELECT id, (FROM owl_nothing) FROM empty",
    )
    _keep(engine, "strictly", "FROM below EXCEPT FROM above")
    _keep(engine, "direct_parents", _most_specific("strictly"))
    _keep(
        engine,
        "members",
        "SELECT DISTINCT s, o FROM known WHERE p = (FROM rdf_type) AND o IN (FROM classes)",
    )
    _keep(engine, "direct_types", _most_specific("members", "direct_parents"))


def _most_specific(pairs: str, steps: str = "strictly") -> str:
    """`pairs` is closed upwards, so a class is not specific if it is one step above another."""
    return f"""FROM {pairs} EXCEPT
        SELECT near.s, step.o FROM {pairs} AS near JOIN {steps} AS step ON near.o = step.s"""


def _keep(engine: DuckDB, table: str, query: str) -> None:
    engine.rows(f"CREATE TEMP TABLE {table} AS {query}")
