"""A query with the reflexive facts added to the patterns that ask for them by name."""

from dataclasses import is_dataclass, replace
from typing import Any

from thence._planning.unstored import HIERARCHIES
from thence._syntax.sparql.tree import (
    Call,
    Closure,
    Extend,
    Filter,
    Join,
    Pattern,
    Query,
    Select,
    Triple,
    Union,
    Values,
    Variable,
    fresh,
    in_scope,
    is_variable,
)
from thence._terms.text import Term, is_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, THENCE


def with_reflexive_facts(query: Query, profile: str) -> Query:
    def rewritten(part: Any) -> Any:
        if isinstance(part, Triple):
            reflexive = _reflexive(part, profile)
            return _distinct(Union((part, reflexive))) if reflexive else part
        if isinstance(part, Closure) and part.reflexive and isinstance(part.step, Triple):
            return part  # Its paths of length zero give them.
        if isinstance(part, tuple):
            return tuple(map(rewritten, part))
        if is_dataclass(part) and not isinstance(part, type | Values):
            return replace(part, **{name: rewritten(each) for name, each in vars(part).items()})
        return part

    return query if profile == "none" else replace(query, select=rewritten(query.select))


def _reflexive(triple: Triple, profile: str) -> Pattern | None:
    """The solutions of a triple pattern in which its two ends are one term."""
    s, predicate, o = triple
    is_owl = profile != "rdfs"
    constants = {end for end in (s, o) if not is_variable(end)}
    if predicate not in HIERARCHIES and not (predicate == OWL.sameAs and is_owl and constants):
        return None
    if len(constants) > 1 or any(map(is_literal, constants)):
        return None
    term = fresh()
    if not constants:
        found: Pattern = Filter(_members(predicate, term), Call(THENCE.unreserved, (term,)))
    else:  # OWL lets any name be used as a class or a property, and RDFS does not.
        found = Values((term,), (tuple(constants),))
        found = found if is_owl else Join((found, _members(predicate, term)))
    for variable in in_scope(triple):
        found = Extend(found, variable, term)
    return Select(found, tuple(in_scope(triple)))


def _members(hierarchy: Term, term: Variable) -> Pattern:
    kinds, subject_of, object_of = HIERARCHIES[hierarchy]
    other = fresh()
    uses = [
        *(Triple(term, RDF.type, kind) for kind in kinds),
        *(Triple(term, predicate, other) for predicate in subject_of),
        *(Triple(other, predicate, term) for predicate in object_of),
        *([Triple(other, term, fresh())] if hierarchy == RDFS.subPropertyOf else []),
    ]
    return Select(Union(tuple(uses)), (term,), distinct=True)


def _distinct(pattern: Pattern) -> Pattern:
    return Select(pattern, tuple(in_scope(pattern)), distinct=True)
