"""A query in the SPIN RDF vocabulary."""

from collections.abc import Sequence

from thence._convert.model import SPIF, Bind, Element, Filter, Length, Member, Query, Split
from thence._convert.nodes import Nodes
from thence._convert.text import CELL
from thence._rules.model import Argument, Atom, is_variable, variables
from thence._rules.sparql_spin import SPIN_FUNCTIONS
from thence._syntax.sparql.tree import Call, Expression
from thence._terms.text import Term, literal
from thence._terms.vocabulary import RDF, SP, XSD

_UNBOUNDED = literal("-2", XSD.integer)


def spin_properties(query: Query, nodes: Nodes) -> list[tuple[Term, Term]]:
    """What an `sp:Construct` says of the query, besides its text."""
    writer = _Writer(nodes)
    return [
        (SP.templates, writer.group(query.templates)),
        (SP.where, writer.group([*query.patterns, *query.steps])),
    ]


class _Writer:
    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        self._splits = 0

    def group(self, elements: Sequence[Element], *more: Term) -> Term:
        members = [node for element in elements for node in self._element(element)]
        return self._nodes.list([*members, *more])

    def _element(self, element: Element) -> list[Term]:
        node, value = self._nodes.node, self._value
        match element:
            case Atom(s, p, o):
                return [node((SP.subject, value(s)), (SP.predicate, p), (SP.object, value(o)))]
            case Filter(expression):
                return [node((RDF.type, SP.Filter), (SP.expression, value(expression)))]
            case Bind(expression, variable):
                assignment = (SP.expression, value(expression)), (SP.variable, value(variable))
                return [node((RDF.type, SP.Bind), *assignment)]
            case Member(items, member):
                steps = (SP.path1, self._any_rests()), (SP.path2, RDF.first)
                return [self._path(items, node((RDF.type, SP.SeqPath), *steps), member)]
            case Split():
                return [part for atom in self._split(element) for part in self._element(atom)]
            case Length():
                return [node((RDF.type, SP.SubQuery), (SP.query, self._count(element)))]

    def _split(self, split: Split) -> list[Atom]:
        """SPIN writes a collection as patterns over variables whose names begin with `?`."""
        first, second = (f"??{2 * self._splits + place}" for place in (0, 1))
        self._splits += 1
        return [
            Atom(split.token, SPIF["split"], first),
            Atom(first, RDF.first, split.text),
            Atom(first, RDF.rest, second),
            Atom(second, RDF.first, split.pattern),
            Atom(second, RDF.rest, RDF.nil),
        ]

    def _count(self, element: Length) -> Term:
        nodes, value = self._nodes, self._value
        distinct = (SP.distinct, literal("true", XSD.boolean))
        cells = nodes.node((RDF.type, SP.Count), distinct, (SP.expression, value(CELL)))
        less_one = (RDF.type, SP.sub), (SP.arg1, cells), (SP.arg2, literal("1", XSD.integer))
        name = (SP.varName, literal(element.length[1:]))
        length = nodes.node((SP.expression, nodes.node(*less_one)), name)
        keys = variables([[element.items]])
        to_cell = self._path(element.items, self._any_rests(), CELL)
        to_end = self._path(CELL, self._any_rests(), RDF.nil)
        return nodes.node(
            (RDF.type, SP.Select),
            (SP.resultVariables, nodes.list([*map(value, keys), length])),
            (SP.where, self.group(element.context, to_cell, to_end)),
            *((SP.groupBy, nodes.list([value(key)])) for key in keys),
        )

    def _any_rests(self) -> Term:
        bounds = (SP.modMin, literal("0", XSD.integer)), (SP.modMax, _UNBOUNDED)
        return self._nodes.node((RDF.type, SP.ModPath), (SP.subPath, RDF.rest), *bounds)

    def _path(self, start: Argument, path: Term, end: Argument) -> Term:
        ends = (SP.subject, self._value(start)), (SP.object, self._value(end))
        return self._nodes.node((RDF.type, SP.TriplePath), (SP.path, path), *ends)

    def _value(self, expression: Expression) -> Term:
        if isinstance(expression, str):
            name = (SP.varName, literal(expression[1:]))
            return self._nodes.node(name) if is_variable(expression) else expression
        assert isinstance(expression, Call)
        function, arguments = expression.name, expression.arguments
        match expression:
            case Call("!", (Call("IN", members),)):  # As the text has it.
                function, arguments = "NOT IN", members
        if function in ("&&", "||") and arguments[2:]:  # In SPIN they take two.
            arguments = (Call(function, arguments[:-1]), arguments[-1])
        values = [(SP[f"arg{place}"], self._value(a)) for place, a in enumerate(arguments, 1)]
        return self._nodes.node((RDF.type, SPIN_FUNCTIONS.get(function, function)), *values)
