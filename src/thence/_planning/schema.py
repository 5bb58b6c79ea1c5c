"""Which facts are schema: the axioms and rules that the planner reads. All others are data."""

from functools import lru_cache

from thence._store.counts import TYPE, Key
from thence._terms.datatypes import DATATYPES
from thence._terms.ids import RESERVED, is_reserved, term_id
from thence._terms.text import Term
from thence._terms.vocabulary import OWL, RDF, RDFS

# Reserved terms that ordinary data uses in bulk.
_DATA_PREDICATES = frozenset(
    {OWL.sameAs, OWL.differentFrom, RDF.value, RDF.subject, RDF.predicate, RDF.object}
    | {RDFS.label, RDFS.comment, RDFS.seeAlso, RDFS.isDefinedBy, RDFS.member}
)
_DATA_CLASSES = DATATYPES | {
    *(OWL.Thing, OWL.Nothing, OWL.NamedIndividual, RDFS.Resource, RDFS.Container),
    *(RDF.Statement, RDF.List, RDF.Bag, RDF.Seq, RDF.Alt),
}
_DATA_IDS = frozenset(map(term_id, _DATA_PREDICATES | _DATA_CLASSES))


def is_schema(predicate: Term, value: Term) -> bool:
    return is_of_schema(value if predicate == RDF.type else predicate)


@lru_cache(maxsize=2**12)
def is_of_schema(term: Term) -> bool:
    return is_reserved(term) and term_id(term) not in _DATA_IDS


def is_schema_key(key: Key) -> bool:
    deciding = key[1] if key[0] == TYPE else key[0]
    return deciding in RESERVED and deciding not in _DATA_IDS
