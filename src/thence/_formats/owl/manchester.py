"""Manchester syntax's frames: https://www.w3.org/TR/owl2-manchester-syntax/, with `Rule:`."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from thence._formats.content import whole_text
from thence._formats.owl.constructs import CHARACTERISTICS
from thence._formats.owl.manchester_rules import RuleParser
from thence._formats.owl.scanner import Scanner, token_pattern, tokens
from thence._formats.owl.tree import Node
from thence._formats.slips import Mender
from thence._terms.text import Term, address_of, is_iri, is_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, XSD

_KEYWORDS = """
    Prefix Ontology Import Annotations Datatype Class ObjectProperty DataProperty AnnotationProperty
    Individual Rule SubClassOf SuperClassOf EquivalentTo DisjointWith DisjointUnionOf HasKey Domain
    Range Characteristics SubPropertyOf SuperPropertyOf InverseOf SubPropertyChain Types Facts
    SameAs DifferentFrom EquivalentClasses DisjointClasses EquivalentProperties DisjointProperties
    SameIndividual DifferentIndividuals
"""
_NAME_CHARACTER = r"""(?:(?!->)[^\s()\[\]{}<>=",^@?\#\\]|\\.)"""
_TOKENS = token_pattern(
    rf"""(?P<keyword>(?:{"|".join(_KEYWORDS.split())}):)
      | (?P<number>[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?[fF]?
                   (?!{_NAME_CHARACTER}))
      | (?P<operator>->|<=|>=)
      | (?P<name>{_NAME_CHARACTER}+)"""
)
_DECLARING = ("Class:", "Datatype:", "ObjectProperty:", "DataProperty:")


def _property_sections(kind: str) -> dict[str, str]:
    return {
        "Domain:": f"{kind}PropertyDomain",
        "Range:": f"{kind}PropertyRange",
        "SubPropertyOf:": f"Sub{kind}PropertyOf",
        "SuperPropertyOf:": f"Sub{kind}PropertyOf",
    }


def _logical_property_sections(kind: str) -> dict[str, str]:
    return _property_sections(kind) | {
        "EquivalentTo:": f"Equivalent{kind}Properties",
        "DisjointWith:": f"Disjoint{kind}Properties",
        "Characteristics:": f"{kind}Property",
    }


# Each frame's sections, and the axiom that an item in the section makes.
_FRAMES = {
    "Class:": {
        "SubClassOf:": "SubClassOf",
        "SuperClassOf:": "SubClassOf",
        "EquivalentTo:": "EquivalentClasses",
        "DisjointWith:": "DisjointClasses",
        "DisjointUnionOf:": "DisjointUnion",
        "HasKey:": "HasKey",
    },
    "Datatype:": {"EquivalentTo:": "DatatypeDefinition"},
    "ObjectProperty:": _logical_property_sections("Object")
    | {"InverseOf:": "InverseObjectProperties", "SubPropertyChain:": "SubObjectPropertyOf"},
    "DataProperty:": _logical_property_sections("Data"),
    "AnnotationProperty:": _property_sections("Annotation"),
    "Individual:": {
        "Types:": "ClassAssertion",
        "Facts:": "PropertyAssertion",
        "SameAs:": "SameIndividual",
        "DifferentFrom:": "DifferentIndividuals",
    },
}
_SUBJECT_LAST = ("SuperClassOf:", "SuperPropertyOf:", "Types:")
_GROUPS = ("EquivalentClasses:", "DisjointClasses:", "SameIndividual:", "DifferentIndividuals:")
_PROPERTY_GROUPS = {"EquivalentProperties:": "Equivalent", "DisjointProperties:": "Disjoint"}


def parse_manchester(mender: Mender) -> Node:
    text = whole_text(mender.location)
    return _Parser(Scanner(text, _TOKENS, mender)).ontology(text)


class _Parser(RuleParser):
    def ontology(self, text: str) -> Node:
        while self.tokens.accept("Prefix:"):
            self.tokens.prefix_declaration(None)
        ontology = self.node("Ontology")
        if self.tokens.accept("Ontology:"):
            while self.tokens.at_name() and len(ontology.arguments) < 2:
                name = self.tokens.resource()
                ontology.arguments.append(name)
                self.tokens.names.assume("", address_of(name).rstrip("#") + "#")
        self._find_declarations(text)
        while self.tokens.peek().kind != "end":
            ontology.arguments += self._statements()
        return ontology

    def _find_declarations(self, text: str) -> None:
        """To be called once the prefixes are known. A name may be used before its frame."""
        for keyword, name in pairwise(tokens(text, _TOKENS)):
            is_name = name.kind == "iri" or (name.kind == "name" and name.text != "inverse")
            if keyword.text in _DECLARING and is_name:
                self.declared[keyword.text].add(self.tokens.term_of(name))

    def _statements(self) -> Iterator[Node]:
        _, keyword, line = self.tokens.peek()
        if self.tokens.accept("Import:"):
            yield self.node("Import", self.tokens.resource())
        elif keyword == "Annotations:":
            yield from self._annotations()
        elif self.tokens.accept("Rule:"):
            yield Node("DLSafeRule", [*self._annotations(), *self.rule()], line)
        elif self.tokens.accept(*_GROUPS):
            yield self.node(keyword[:-1], *self._annotations(), *self.listed(self.expression))
        elif self.tokens.accept(*_PROPERTY_GROUPS):
            annotations, members = self._annotations(), self.listed(self.property)
            name = f"{_PROPERTY_GROUPS[keyword]}{self.property_kind(members[0])}Properties"
            yield self.node(name, *annotations, *members)
        elif self.tokens.accept(*_FRAMES):
            yield from self._frame(keyword)
        else:
            self.tokens.unexpected("a comma, a section or a frame such as 'Class:'")

    def _frame(self, keyword: str) -> Iterator[Node]:
        annotations, subject = self._annotations(), self.expression()
        is_own = isinstance(subject, str) and is_iri(subject)
        # The OWL API writes a frame for each standard name that is merely used.
        if is_own and not any(str(subject) in known for known in (OWL, RDF, RDFS, XSD)):
            kind = "NamedIndividual" if keyword == "Individual:" else keyword[:-1]
            yield self.node("Declaration", *annotations, self.node(kind, subject))
        sections = _FRAMES[keyword]
        while (section := self.tokens.peek().text) in sections or section == "Annotations:":
            if section == "Annotations:":
                for annotation in self._annotations():
                    *nested, predicate, value = annotation.arguments
                    yield self.node("AnnotationAssertion", *nested, predicate, subject, value)
            else:
                self.tokens.take()
                yield from self.listed(partial(self._axiom, subject, section, sections[section]))

    def _axiom(self, subject: Node | Term, section: str, name: str) -> Node:
        annotations = self._annotations()
        arguments: list[Node | Term] = [subject]
        match section:
            case "Characteristics:":
                if self.tokens.peek().text + name not in CHARACTERISTICS:
                    self.tokens.unexpected("a characteristic such as 'Functional'")
                name = self.tokens.take().text + name
            case "Facts:":
                negative = "Negative" if self.tokens.accept("not") else ""
                predicate, value = self.property(), self.tokens.constant()
                name = f"{negative}{'Data' if is_literal(value) else 'Object'}{name}"
                arguments = [predicate, subject, value]
            case "SubPropertyChain:":
                links = self.listed(self.property, "o")
                arguments.insert(0, self.node("ObjectPropertyChain", *links))
            case "DisjointUnionOf:":
                arguments += self.listed(self.expression)
            case "HasKey:":
                while len(arguments) == 1 or self.tokens.accept(",") or self.tokens.at_name():
                    arguments.append(self.property())
            case _:
                arguments.insert(0 if section in _SUBJECT_LAST else 1, self.expression())
        return self.node(name, *annotations, *arguments)

    def _annotations(self, depth: int = 0) -> list[Node]:
        self.check_depth(depth)
        annotations: list[Node] = []
        while self.tokens.accept("," if annotations else "Annotations:"):
            nested = self._annotations(depth + 1)
            annotations.append(
                self.node("Annotation", *nested, self.tokens.resource(), self.tokens.constant())
            )
        return annotations
