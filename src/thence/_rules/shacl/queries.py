"""The SPARQL in a rule, a target or a shape."""

from collections.abc import Mapping
from typing import NoReturn

from thence._rules.lowering.heads import ANYWHERE
from thence._rules.model import UnusableRuleError
from thence._rules.printing import brief_text
from thence._rules.shacl.shapes import Shapes
from thence._syntax.sparql import tree
from thence._syntax.sparql.queries import UPDATES, QueryParser
from thence._syntax.sparql.tokens import QueryTokens
from thence._syntax.tokens import Token
from thence._terms.text import Term
from thence._terms.vocabulary import OWL, RDF, SH, SPIN, Namespace

_FORMS = {SH.construct: "CONSTRUCT", SH.select: "SELECT", SH.ask: "ASK"}
_MAGIC = [
    Namespace(address)
    for address in (
        "http://spinrdf.org/spif#",
        "http://www.topbraid.org/tops#",
        "http://jena.apache.org/ARQ/",
        "http://jena.hpl.hp.com/ARQ/",
    )
]
"""Where other engines keep the properties that they compute instead of matching."""


class _RuleTokens(QueryTokens):
    is_lenient = True

    def refuse(self, cause: str, token: Token | None = None) -> NoReturn:
        raise UnusableRuleError(f"Thence cannot evaluate it: {cause}")


def parse_query(text: str, location: str, prefixes: Mapping[str, str], form: str) -> tree.Query:
    """Raises UnusableRuleError if it is legal, yet cannot be run."""
    tokens = _RuleTokens(text, location, prefixes)
    while tokens.word in ("PREFIX", "BASE"):
        tokens.directive()
    if tokens.word != form and tokens.word in (*UPDATES, "SELECT", "ASK", "CONSTRUCT", "DESCRIBE"):
        raise UnusableRuleError(f"it uses {tokens.word}, and is no {form} query")
    return QueryParser(tokens).query(ANYWHERE)


def query_of(shapes: Shapes, node: Term, predicate: Term, path: str = "") -> tree.Query | None:
    """A node's `sh:construct`, `sh:select` or `sh:ask`, with `path` in the place of `$PATH`."""
    if (text := shapes.graph.lexical(node, predicate)) is None:
        return None
    text = text.replace("$PATH", path) if path else text
    prefixes = {**shapes.prefixes, **_declared(shapes, node)}
    query = parse_query(text, brief_text(predicate), prefixes, _FORMS[predicate])
    refuse_magic(shapes, query.select)
    return query


def refuse_magic(shapes: Shapes, pattern: tree.Pattern) -> None:
    for p in (part.p for part in tree.walk(pattern) if isinstance(part, tree.Triple)):
        if any(p in each for each in _MAGIC) or (p, RDF.type, SPIN.MagicProperty) in shapes.graph:
            raise UnusableRuleError(f"it uses {brief_text(p)}, a magic property")


def _declared(shapes: Shapes, node: Term) -> dict[str, str]:
    """The prefixes at the end of `sh:prefixes/owl:imports*/sh:declare`."""
    graph, sources = shapes.graph, shapes.values(node, SH.prefixes)
    prefixes: dict[str, str] = {}
    for source in sources:
        sources += sorted(set(graph.objects(source, OWL.imports)) - set(sources))
        for declaration in shapes.values(source, SH.declare):
            prefix, address = (graph.lexical(declaration, p) for p in (SH.prefix, SH.namespace))
            if prefix is not None and address is not None:
                prefixes.setdefault(prefix, address)
    return prefixes
