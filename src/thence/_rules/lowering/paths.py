"""`p+`, `p*` and `p?`, as atoms of predicates that helper rules derive."""

from collections.abc import Collection, Iterator, Sequence

from thence._rules.lowering.branches import Branch, conjunction
from thence._rules.lowering.names import tidied
from thence._rules.model import (
    Aggregation,
    Argument,
    Atom,
    Implication,
    Pattern,
    is_variable,
    variables,
)
from thence._rules.printing import internal_predicate, local_name
from thence._syntax.sparql.tree import Closure
from thence._terms.text import Term, is_iri

NODE = internal_predicate("node", "")
"""Links each subject and object to itself, as a path of no steps does."""

_ANY_FACT = Atom("?s", "?p", "?o")
NODE_RULE = Implication(
    Pattern((_ANY_FACT,)), (Atom("?s", NODE, "?s"), Atom("?o", NODE, "?o")), is_helper=True
)


def closure_rules(closure: Closure, steps: Sequence[Branch]) -> tuple[Term, list[Implication]]:
    """A predicate that links the ends of one or more steps, and its rules.

    It is named by what it means, so rules share it. If an end is a constant, only the paths that
    reach it are derived.
    """
    backwards = not is_variable(closure.o)
    anchor = closure.o if backwards else "?far" if is_variable(closure.s) else closure.s

    def rules(predicate: Term) -> Iterator[Implication]:
        def link(far: Argument, near: Argument) -> Atom:
            return Atom(near, predicate, far) if backwards else Atom(far, predicate, near)

        for step in steps:
            ends = [str(step.values[end]) for end in (closure.start, closure.end)]
            inner, outer = reversed(ends) if backwards else ends
            if inner == outer:  # Then the closure is reflexive, and has that case already.
                continue
            pattern = without_known_nodes(step.pattern)
            first = pattern.substituted({inner: anchor})
            yield tidied(Implication(first, (link(anchor, outer),), is_helper=True))
            if closure.transitive:
                further = conjunction(Pattern((link(anchor, inner),)), pattern)
                yield tidied(Implication(further, (link(anchor, outer),), is_helper=True))

    links = (atom.p for step in steps for atom in step.pattern.atoms if is_iri(atom.p))
    name = " ".join(["path", *dict.fromkeys(map(local_name, links))])
    predicate = internal_predicate(name, repr(list(rules(NODE))))
    return predicate, list(rules(predicate))


def without_known_nodes(pattern: Pattern, outer: Collection[Argument] = ()) -> Pattern:
    """A path of no steps has to range over every node only if nothing else gives its end."""
    results = [call.arguments[:1] for call in pattern.calls]
    given = variables([*(a for a in pattern.atoms if a.p != NODE), *results])
    known = {*outer, *given, *(name for group in pattern.aggregations for name in group.bound)}

    def inside(group: Aggregation) -> Aggregation:
        return group._replace(alternatives=tuple(map(without_known_nodes, group.alternatives)))

    return Pattern(
        tuple(a for a in pattern.atoms if a.p != NODE or (is_variable(a.s) and a.s not in known)),
        pattern.calls,
        tuple(without_known_nodes(each, {*outer, *pattern.bound}) for each in pattern.negations),
        tuple(map(inside, pattern.aggregations)),
    )
