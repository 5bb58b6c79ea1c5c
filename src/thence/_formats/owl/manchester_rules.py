"""The rules of a Manchester document, whose declarations tell what kind each atom is."""

from thence._builtins import is_builtin
from thence._formats.owl.manchester_expressions import ExpressionParser
from thence._formats.owl.scanner import Scanner, Token
from thence._formats.owl.tree import Node
from thence._rules.swrl_rdf import VARIABLE_NAMESPACE, names_builtin
from thence._terms.text import Term
from thence._terms.vocabulary import SWRLB

_EQUALITIES = {"sameas": "SameIndividualAtom", "differentfrom": "DifferentIndividualsAtom"}


class RuleParser(ExpressionParser[Scanner]):
    def rule(self) -> list[Node]:
        body = [] if self.tokens.peek().text == "->" else self.listed(self._atom, ",", "^")
        self.tokens.expect("->")
        head = (
            []
            if self.tokens.peek().kind in ("keyword", "end")
            else self.listed(self._atom, ",", "^")
        )
        return [self.node("Body", *body), self.node("Head", *head)]

    def _atom(self) -> Node:
        start = self.tokens.peek()
        if equality := _EQUALITIES.get(start.text.lower()):
            self.tokens.take()
            return self.node(equality, *self._atom_arguments())
        predicate = self._bare_built_in(start) or self.primary()
        arguments = self._atom_arguments()
        return self.rule_atom(predicate, arguments, self._is_built_in(predicate, arguments))

    def _is_declared(self, term: Term) -> bool:
        return any(term in terms for terms in self.declared.values())

    def _is_built_in(self, predicate: Node | Term, arguments: list[Node | Term]) -> bool:
        if isinstance(predicate, Node) or self._is_declared(predicate):
            return False
        on_a_value = len(arguments) == 2 and self.kind(arguments[0]) == "Data"
        return on_a_value or names_builtin(predicate)

    def _bare_built_in(self, token: Token) -> Term | None:
        """Protégé 4 writes `greaterThan` for `swrlb:greaterThan`."""
        if token.kind != "name" or ":" in token.text or not is_builtin(SWRLB[token.text]):
            return None
        if self._is_declared(self.tokens.term_of(token)):
            return None
        self.tokens.take()
        return SWRLB[token.text]

    def _atom_arguments(self) -> list[Node | Term]:
        self.tokens.expect("(")
        arguments = self.listed(self._atom_argument)
        self.tokens.expect(")")
        return arguments

    def _atom_argument(self) -> Node | Term:
        if not self.tokens.accept("?"):
            return self.tokens.constant()
        if self.tokens.peek().kind in ("name", "number") and ":" not in self.tokens.peek().text:
            name = self.tokens.names.mender.iri(VARIABLE_NAMESPACE + self.tokens.take().text)
            return self.node("Variable", name)
        return self.node("Variable", self.tokens.resource())
