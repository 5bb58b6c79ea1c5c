"""OWL's functional syntax: https://www.w3.org/TR/owl2-syntax/"""

from thence._formats.content import whole_text
from thence._formats.owl.scanner import Scanner, token_pattern
from thence._formats.owl.tree import Node, check_depth
from thence._formats.slips import Mender
from thence._terms.text import Term, literal
from thence._terms.vocabulary import XSD

_TOKENS = token_pattern(
    r"""(?P<name>[\w.-]*+:(?:[^\s()<>="^\#\\]|\\.)*) | (?P<number>[0-9]+\b) | (?P<word>[\w.-]+)"""
)


def parse_functional(mender: Mender) -> Node:
    scanner = Scanner(whole_text(mender.location), _TOKENS, mender)
    while scanner.accept("Prefix"):
        scanner.expect("(")
        scanner.prefix_declaration("=")
        scanner.expect(")")
    line = scanner.peek().line
    scanner.expect("Ontology")
    ontology = Node("Ontology", _arguments(scanner, 0), line)
    if scanner.peek().kind != "end":
        scanner.unexpected("the end of the file after the ontology's last ')'")
    return ontology


def _arguments(scanner: Scanner, depth: int) -> list[Node | Term]:
    check_depth(depth, scanner.peek().line)
    scanner.expect("(")
    arguments: list[Node | Term] = []
    while not scanner.accept(")"):
        kind, text, line = scanner.peek()
        if scanner.at_name():
            arguments.append(scanner.resource())
        elif kind == "word":
            scanner.take()
            arguments.append(Node(text, _arguments(scanner, depth + 1), line))
        elif kind == "string":
            arguments.append(scanner.quoted_literal())
        elif kind == "number":
            arguments.append(literal(scanner.take().text, XSD.nonNegativeInteger))
        elif text == "(":  # A key's two groups of properties are one list in RDF.
            arguments += _arguments(scanner, depth + 1)
        else:
            scanner.unexpected("an argument or ')'")
    return arguments
