"""Between the id of a term and its text, and between a representative and its aliases."""

from collections.abc import Iterable

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.calls import value_text_sql
from thence._algebra.ids import term_id_sql
from thence._algebra.relations import SPELLING, TEXT, LookUp, Project, Relation, extended
from thence._algebra.trees import column, constant, equal

VALUE_TEXT = f"_value{TEXT}"
"""The column in which `with_ids` leaves the text of a variable's value."""


def written(relation: Relation, name: str) -> exp.Expr:
    """The id of a variable's term, as it was written."""
    if name + SPELLING not in relation.columns:
        return column(name)
    spelling = name + SPELLING
    return trees.when(equal(column(spelling), constant(0)), column(name), column(spelling))


def with_texts(relation: Relation, names: Iterable[str], *, every_alias: bool = False) -> Relation:
    """Add the text of each variable that has only an id.

    With `every_alias`, a row is repeated for each name that its representative stands for.
    """
    for name in names:
        if name in relation.columns and name + TEXT not in relation.columns:
            term, before = written(relation, name), relation.columns
            if every_alias:
                member = {"member": "member"}
                relation = LookUp(relation, column(name), "members", "representative", member, True)
                is_alias = exp.NEQ(this=column("member"), expression=column(name))
                term = trees.when(is_alias, column("member"), term)
            relation = LookUp(relation, term, "terms", "id", {name + TEXT: "term"})
            if every_alias:
                relation = Project(relation, trees.columns(*before, name + TEXT), name="named")
    return relation


def with_ids(relation: Relation, names: Iterable[str], dialect: str) -> Relation:
    """Add the id and the spelling of each variable that has only a text."""
    columns = relation.columns
    made = [name for name in names if name + TEXT in columns and name not in columns]
    if not made:
        return relation
    values = {name + VALUE_TEXT: value_text_sql(column(name + TEXT), dialect) for name in made}
    ids: dict[str, exp.Expr] = {}
    for name in made:
        text, value = name + TEXT, name + VALUE_TEXT
        ids[name] = term_id_sql(column(value), dialect)
        is_plain = equal(column(text), column(value))
        ids[name + SPELLING] = trees.when(is_plain, constant(0), term_id_sql(column(text), dialect))
    valued = Project(relation, trees.columns(*columns) | values, name="valued", calls_python=True)
    return extended(valued, ids, "identified")


def with_representatives(relation: Relation, names: Iterable[str]) -> Relation:
    """Replace the id of each alias in these columns by that of its representative."""
    for name in names:
        found = {"representative": "representative"}
        named = LookUp(relation, column(name), "aliases", "alias", found, optional=True)
        either = exp.Coalesce(this=column("representative"), expressions=[column(name)])
        relation = Project(named, trees.columns(*relation.columns) | {name: either}, name="renamed")
    return relation
