"""Rules from short texts, for the tests of the readers and the converter."""

from functools import partial

import pyoxigraph as ox

from thence._formats.swrl_text import parse_swrl
from thence._rules.printing import rule_text, term_text
from thence._rules.reading import read_rules
from thence._terms.graph import Graph
from thence._terms.text import literal
from thence._terms.vocabulary import STANDARD_PREFIXES, Namespace

EX = Namespace("http://example.org/")
PREFIXES = {"": EX.address, **STANDARD_PREFIXES}
HEADER = "".join(f"PREFIX {prefix}: <{address}>\n" for prefix, address in PREFIXES.items())


def term(node):
    if isinstance(node, ox.Literal):
        return literal(node.value, str(node.datatype), node.language)
    return str(node)


def triples_of(quads):
    return [(term(quad.subject), term(quad.predicate), term(quad.object)) for quad in quads]


def turtle(text):
    return triples_of(ox.parse(HEADER + text, ox.RdfFormat.TURTLE))


def swrl(text):
    return parse_swrl(f"PREFIX : <{EX.address}> {text}", "rules.swrl")[0]


def read(triples, **options):
    return read_rules(Graph(triples), lambda node: "rules.swrl", **options)


def texts(triples):
    rules, unused = read(triples)
    assert unused == []
    show = partial(term_text, prefixes=PREFIXES)
    return sorted(rule_text(rule, show) for rule in rules)
