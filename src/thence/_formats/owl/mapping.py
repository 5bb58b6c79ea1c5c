"""From OWL's trees to RDF, as https://www.w3.org/TR/owl2-mapping-to-rdf/ and SWRL lay it down."""

from collections.abc import Iterator, Sequence
from hashlib import blake2b
from itertools import pairwise

from thence._formats.faults import ContentError, excerpt
from thence._formats.owl import constructs
from thence._formats.owl.tree import Node
from thence._terms.text import Term, Triple, is_iri, is_literal, literal, split_literal
from thence._terms.vocabulary import OWL, RDF, RDFS, SWRL, XSD

Argument = Node | Term


def ontology_triples(ontology: Node, lines: dict[Term, int]) -> Iterator[Triple]:
    """Notes in `lines` where each rule begins."""
    names = [argument for argument in ontology.arguments[:2] if isinstance(argument, str)]
    subject = names[0] if names else "_:ontology"
    header = _Mapping(Node("Ontology", list(names), ontology.line))
    header.add(subject, RDF.type, OWL.Ontology)
    if len(names) == 2:
        header.add(subject, OWL.versionIRI, names[1])
    yield from header.triples
    line = ontology.line
    for statement in ontology.arguments[len(names) :]:
        if isinstance(statement, str):
            raise ContentError(f"after this line, {excerpt(statement)} is in no axiom", line)
        line = statement.line
        mapping = _Mapping(statement)
        if statement.name == "Import":
            mapping.add(subject, OWL.imports, *mapping.terms(statement, 1))
        elif statement.name == "Annotation":
            mapping.annotate(subject, [statement])
        elif statement.name == "DLSafeRule":
            lines.setdefault(mapping.rule(RDF.List), line)
        else:
            mapping.axiom(statement)
        yield from mapping.triples


def rule_triples(rule: Node, lines: dict[Term, int]) -> list[Triple]:
    """A rule outside an ontology. Only the OWL API gives lists of arguments a type."""
    mapping = _Mapping(rule)
    lines.setdefault(mapping.rule(None), rule.line)
    return mapping.triples


class _Mapping:
    """The triples of one statement. Its blank nodes are named after it, so edits leave them be."""

    def __init__(self, statement: Node) -> None:
        self.triples: list[Triple] = []
        self._statement = statement
        self._label = ""
        self._blanks = 0

    def add(self, subject: Term, predicate: Term, value: Term) -> None:
        if is_literal(subject) or not is_iri(predicate):
            wrong = subject if is_literal(subject) else predicate
            raise _fault(self._statement, f"cannot take {excerpt(wrong, 60)} where it stands")
        self.triples.append((subject, predicate, value))

    def terms(self, node: Node, least: int, most: float = 0) -> list[Term]:
        return [self._term(argument) for argument in _counted(node, least, most)]

    def annotate(self, subject: Term, annotations: Sequence[Node]) -> None:
        for annotated in annotations:
            nested, annotation = _split_annotations(annotated)
            predicate, value = self.terms(annotation, 2)
            self._assert((subject, predicate, value), nested, OWL.Annotation)

    def axiom(self, annotated: Node) -> None:
        annotations, axiom = _split_annotations(annotated)
        if (subject := self._axiom_as_node(axiom)) is not None:
            self.annotate(subject, annotations)
            return
        for triple in self._axiom_as_triples(axiom):
            self._assert(triple, annotations, OWL.Axiom)

    def rule(self, list_type: Term | None) -> Term:
        annotations, rule = _split_annotations(self._statement)
        body, head = _counted(rule, 2)
        node = self._node(
            SWRL.Imp,
            (SWRL.body, self._atoms(body, "Body", list_type)),
            (SWRL.head, self._atoms(head, "Head", list_type)),
        )
        self.annotate(node, annotations)
        return node

    def _assert(self, triple: Triple, annotations: Sequence[Node], kind: Term) -> None:
        self.add(*triple)
        if annotations:
            parts = (OWL.annotatedSource, OWL.annotatedProperty, OWL.annotatedTarget)
            self.annotate(self._node(kind, *zip(parts, triple, strict=True)), annotations)

    def _axiom_as_node(self, axiom: Node) -> Term | None:
        if axiom.name in constructs.DISJOINT and len(axiom.arguments) > 2:
            members = self._list(self.terms(axiom, 3, constructs.MANY))
            return self._node(constructs.DISJOINT[axiom.name][1], (OWL.members, members))
        if target := constructs.NEGATIVE.get(axiom.name):
            parts = (OWL.assertionProperty, OWL.sourceIndividual, target)
            return self._node(
                OWL.NegativePropertyAssertion, *zip(parts, self.terms(axiom, 3), strict=True)
            )
        return None

    def _axiom_as_triples(self, axiom: Node) -> list[Triple]:
        match axiom.name, axiom.arguments:
            case "Declaration", [Node(kind) as entity] if kind in constructs.ENTITIES:
                return [(self._term(entity), RDF.type, constructs.ENTITIES[kind])]
            case "Declaration", _:
                raise _fault(axiom, "takes one entity, such as Class(:A)")
            case "SubObjectPropertyOf", [Node("ObjectPropertyChain") as chain, parent]:
                links = self._list(self.terms(chain, 1, constructs.MANY))
                return [(self._term(parent), OWL.propertyChainAxiom, links)]
            case "ObjectPropertyAssertion", [Node("ObjectInverseOf") as inverse, source, target]:
                return [(self._term(target), self.terms(inverse, 1)[0], self._term(source))]
            case "ObjectPropertyAssertion" | "DataPropertyAssertion" | "AnnotationAssertion", _:
                predicate, subject, value = self.terms(axiom, 3)
                return [(subject, predicate, value)]
            case "ClassAssertion", _:
                kind, individual = self.terms(axiom, 2)
                return [(individual, RDF.type, kind)]
            case name, _ if name in constructs.PAIRS:
                first, second = self.terms(axiom, 2)
                return [(first, constructs.PAIRS[name], second)]
            case name, _ if name in constructs.CHARACTERISTICS:
                return [(self.terms(axiom, 1)[0], RDF.type, constructs.CHARACTERISTICS[name])]
            case name, _ if name in constructs.LISTS:
                subject, *members = self.terms(axiom, 1, constructs.MANY)
                return [(subject, constructs.LISTS[name], self._list(members))]
            case name, _ if name in constructs.EQUIVALENT or name in constructs.DISJOINT:
                predicate = constructs.EQUIVALENT.get(name) or constructs.DISJOINT[name][0]
                members = self.terms(axiom, 1, constructs.MANY)
                return [(first, predicate, second) for first, second in pairwise(members)]
        raise _fault(axiom, "is not an axiom of OWL 2")

    def _term(self, node: Argument) -> Term:
        if isinstance(node, str):
            return node
        if node.name in constructs.ENTITIES or node.name == "Variable":
            [name] = self.terms(node, 1)
            if node.name == "Variable":
                self.add(name, RDF.type, SWRL.Variable)
            return name
        if node.name == "ObjectInverseOf":
            return self._node(None, (OWL.inverseOf, self.terms(node, 1)[0]))
        if node.name in constructs.COMPLEMENTS:
            kind, predicate = constructs.COMPLEMENTS[node.name]
            return self._node(kind, (predicate, self.terms(node, 1)[0]))
        if node.name in constructs.COLLECTIONS:
            kind, predicate = constructs.COLLECTIONS[node.name]
            return self._node(kind, (predicate, self._list(self.terms(node, 0, constructs.MANY))))
        if node.name == "DatatypeRestriction":
            return self._datatype_restriction(node)
        return self._node(OWL.Restriction, *self._restriction(node))

    def _datatype_restriction(self, node: Node) -> Term:
        datatype, *rest = self.terms(node, 3, constructs.MANY)
        if len(rest) % 2:
            raise _fault(node, "takes a datatype, and then a value for each facet")
        facets = [self._node(None, pair) for pair in zip(rest[::2], rest[1::2], strict=True)]
        return self._node(
            RDFS.Datatype, (OWL.onDatatype, datatype), (OWL.withRestrictions, self._list(facets))
        )

    def _restriction(self, node: Node) -> list[tuple[Term, Term]]:
        if node.name == "ObjectHasSelf":
            true = literal("true", XSD.boolean)
            return [(OWL.onProperty, self.terms(node, 1)[0]), (OWL.hasSelf, true)]
        if predicate := constructs.RESTRICTIONS.get(node.name):
            is_n_ary = node.name in ("DataSomeValuesFrom", "DataAllValuesFrom")
            *properties, filler = self.terms(node, 2, constructs.MANY if is_n_ary else 2)
            if len(properties) > 1:
                return [(OWL.onProperties, self._list(properties)), (predicate, filler)]
            return [(OWL.onProperty, properties[0]), (predicate, filler)]
        if node.name not in constructs.CARDINALITIES:
            raise _fault(node, "is not an expression of OWL 2; is a ')' missing before it?")
        plain, qualified, on_filler = constructs.CARDINALITIES[node.name]
        count, on_property, *fillers = self.terms(node, 2, 3)
        if not (is_literal(count) and split_literal(count).lexical.isdecimal()):
            raise _fault(node, "takes a whole number first")
        if fillers:
            return [(OWL.onProperty, on_property), (qualified, count), (on_filler, fillers[0])]
        return [(OWL.onProperty, on_property), (plain, count)]

    def _atoms(self, part: Argument, name: str, list_type: Term | None) -> Term:
        if isinstance(part, str) or part.name != name:
            raise _fault(self._statement, "takes Body(...) and then Head(...)")
        return self._list([self._atom(atom, list_type) for atom in part.arguments], SWRL.AtomList)

    def _atom(self, atom: Argument, list_type: Term | None) -> Term:
        if isinstance(atom, Node) and atom.name == "BuiltInAtom":
            built_in, *arguments = self.terms(atom, 1, constructs.MANY)
            listed = self._list(arguments, list_type)
            return self._node(SWRL.BuiltinAtom, (SWRL.builtin, built_in), (SWRL.arguments, listed))
        if isinstance(atom, str) or atom.name not in constructs.ATOMS:
            shown = atom if isinstance(atom, str) else atom.name
            raise _fault(self._statement, f"holds {excerpt(shown, 60)}, which is not an atom")
        kind, *parts = constructs.ATOMS[atom.name]
        return self._node(kind, *zip(parts, self.terms(atom, len(parts)), strict=True))

    def _list(self, members: Sequence[Term], kind: Term | None = None) -> Term:
        rest = RDF.nil
        for member in reversed(members):
            rest = self._node(kind, (RDF.first, member), (RDF.rest, rest))
        return rest

    def _node(self, kind: Term | None, *values: tuple[Term, Term]) -> Term:
        if not self._label:
            self._label = blake2b(_spelled(self._statement).encode(), digest_size=10).hexdigest()
        self._blanks += 1
        node = f"_:n{self._label}-{self._blanks}"
        for predicate, value in values if kind is None else ((RDF.type, kind), *values):
            self.add(node, predicate, value)
        return node


def _spelled(node: Argument) -> str:
    if isinstance(node, str):
        return node
    return f"{node.name}({' '.join([_spelled(argument) for argument in node.arguments])})"


def _split_annotations(node: Node) -> tuple[list[Node], Node]:
    annotations: list[Node] = []
    rest = Node(node.name, [], node.line)
    for argument in node.arguments:
        if isinstance(argument, Node) and argument.name == "Annotation":
            annotations.append(argument)
        else:
            rest.arguments.append(argument)
    return annotations, rest


def _counted(node: Node, least: int, most: float = 0) -> list[Argument]:
    most = most or least
    if not least <= len(node.arguments) <= most:
        bound = "" if most == least else " or more" if most == constructs.MANY else f" or {most}"
        raise _fault(node, f"takes {least}{bound} arguments, and has {len(node.arguments)}")
    return node.arguments


def _fault(node: Node, cause: str) -> ContentError:
    return ContentError(f"{excerpt(node.name, 60)} {cause}", node.line)
