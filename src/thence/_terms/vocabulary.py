"""The standard namespaces, and prefixed names for terms."""

import re
from collections.abc import Mapping

from thence._terms.text import Term, is_iri, is_literal


class Namespace:
    """`OWL.Thing` and `OWL["Thing"]` are the term; `term in OWL` tests the prefix."""

    def __init__(self, address: str) -> None:
        self.address = address

    def __getitem__(self, name: str) -> Term:
        return f"<{self.address}{name}>"

    def __getattr__(self, name: str) -> Term:
        if name.startswith("__"):
            raise AttributeError(name)
        term = self.__dict__[name] = self[name]
        return term

    def __contains__(self, term: Term) -> bool:
        return is_iri(term) and term.startswith(self.address, 1)


RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")
SWRL = Namespace("http://www.w3.org/2003/11/swrl#")
SWRLB = Namespace("http://www.w3.org/2003/11/swrlb#")
SWRLA = Namespace("http://swrl.stanford.edu/ontologies/3.3/swrla.owl#")
SWRLM = Namespace("http://swrl.stanford.edu/ontologies/built-ins/3.4/swrlm.owl#")
SWRLX = Namespace("http://swrl.stanford.edu/ontologies/built-ins/3.3/swrlx.owl#")
SQWRL = Namespace("http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#")
TEMPORAL = Namespace("http://swrl.stanford.edu/ontologies/built-ins/3.3/temporal.owl#")
QUERY = Namespace("http://swrl.stanford.edu/ontologies/built-ins/3.3/query.owl#")
"""What Protégé 3 called SQWRL."""
SP = Namespace("http://spinrdf.org/sp#")
SPIN = Namespace("http://spinrdf.org/spin#")
SH = Namespace("http://www.w3.org/ns/shacl#")
THENCE = Namespace("urn:thence:")

STANDARD_PREFIXES: Mapping[str, str] = {
    "rdf": RDF.address,
    "rdfs": RDFS.address,
    "owl": OWL.address,
    "xsd": XSD.address,
    "swrl": SWRL.address,
    "swrlb": SWRLB.address,
    "swrla": SWRLA.address,
    "swrlm": SWRLM.address,
    "swrlx": SWRLX.address,
    "sqwrl": SQWRL.address,
    "temporal": TEMPORAL.address,
    "sp": SP.address,
    "spin": SPIN.address,
    "sh": SH.address,
}

_LOCAL_NAME = re.compile(r"\w([\w.-]*[\w-])?")


def shorten(term: Term, prefixes: Mapping[str, str] = STANDARD_PREFIXES) -> str:
    """The term as a person would write it in Turtle, given these prefixes."""
    if is_literal(term) and term.endswith(">"):
        quoted, _, datatype = term.rpartition("^^")
        return f"{quoted}^^{shorten(datatype, prefixes)}"
    if is_iri(term):
        for prefix, address in prefixes.items():
            if term.startswith(address, 1) and _LOCAL_NAME.fullmatch(
                name := term[1 + len(address) : -1]
            ):
                return f"{prefix}:{name}"
    return term
