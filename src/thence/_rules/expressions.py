"""A SPARQL expression as the call of a built-in, for rules, shapes and queries alike."""

from collections.abc import Iterator, Sequence

from thence._rules.model import NOW, Argument, Call, is_variable
from thence._rules.printing import term_text
from thence._syntax.sparql import tree
from thence._syntax.sparql.signatures import TESTS
from thence._syntax.sparql.tree import Expression, apply, rewritten, substituted, walk
from thence._syntax.sparql.writing import expression_text
from thence._terms.datatypes.values import FALSE, TRUE, term_of
from thence._terms.text import Term, is_blank, literal
from thence._terms.vocabulary import THENCE

_NOW = apply("NOW")


def filter_call(condition: Expression) -> Call:
    """A call that holds if the condition's effective boolean value is true."""
    is_boolean = isinstance(condition, tree.Call) and condition.name in TESTS
    return bind_call(TRUE, condition if is_boolean else apply("IF", condition, TRUE, FALSE))


def bind_call(result: Argument, expression: Expression) -> Call:
    """A call that binds the result, or fails. Its inputs are the variables, and NOW for `NOW()`.

    The expression has no EXISTS, and has been through `seeded` if it makes new terms.
    """
    inputs = list(dict.fromkeys(filter(_is_input, walk(expression))))
    numbered = substituted(expression, {part: f"?a{n}" for n, part in enumerate(inputs, 1)})
    text = literal(expression_text(numbered, lambda node: term_text(node, {})))
    return Call(THENCE.sparql, (result, text, *(p if isinstance(p, str) else NOW for p in inputs)))


def _is_input(part: object) -> bool:
    """The text of an expression cannot name a blank node."""
    return (is_variable(part) or is_blank(part)) if isinstance(part, str) else part == _NOW


def seeded(
    expression: Expression, solution: Sequence[Expression], sites: Iterator[int], salt: Term = TRUE
) -> Expression:
    """BNODE, UUID, STRUUID and RAND as hashes of what tells one `solution` from the others.

    `sites` numbers the calls, so that two in one solution differ. A `salt` that is new each time
    makes all but BNODE unpredictable.
    """

    def hashed(part: Expression) -> Expression:
        match part:
            case tree.Call("BNODE", [label]):
                return apply(THENCE.blank, *solution, apply("CONCAT", label))
            case tree.Call("BNODE"):
                return apply(THENCE.blank, *solution, term_of(next(sites)))
            case tree.Call("RAND" | "STRUUID" as name):
                function = THENCE.random if name == "RAND" else THENCE.uuid
                return apply(function, *solution, term_of(next(sites)), salt)
            case tree.Call("UUID"):
                return apply("IRI", apply("CONCAT", literal("urn:uuid:"), hashed(apply("STRUUID"))))
        return part

    return rewritten(expression, hashed)
