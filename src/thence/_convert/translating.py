"""Turns a rule into one flat query: triple patterns, then built-ins in an order that can run."""

from collections.abc import Iterator, Sequence
from itertools import count

from thence._convert.classes import spelled_out
from thence._convert.model import Bind, Element, Filter, Query, UnconvertibleError
from thence._convert.ranges import range_test
from thence._convert.steps import Steps
from thence._convert.strings import Strings
from thence._rules.model import Argument, Atom, Rule, is_variable, variables
from thence._rules.printing import atom_text
from thence._rules.safety import is_range_atom
from thence._syntax.sparql.tree import THIS, Expression, apply, mentioned
from thence._syntax.sparql.tree import Call as Operation
from thence._terms.datatypes import read_range
from thence._terms.graph import Graph
from thence._terms.text import is_blank, is_literal
from thence._terms.vocabulary import OWL, RDF, RDFS

_FORGIVING = ("||", "&&", "COALESCE", "BOUND", "IN")


def translated(rule: Rule, graph: Graph, strings: Strings) -> tuple[Query, list[str]]:
    """The query, and what it needs of an engine beyond SPARQL 1.1."""
    if rule.pattern.nested:
        raise UnconvertibleError(
            "it has a NOT or a GROUP, which must wait until all that it reads has been derived, "
            "and the engines of SPIN and SHACL do not wait"
        )
    taken = {THIS, *variables([*rule.body, *(call.arguments for call in rule.calls)])}

    def fresh(stem: str) -> Argument:
        names = (f"?{stem}{number if number > 1 else ''}" for number in count(1))
        taken.add(name := next(name for name in names if name not in taken))
        return name

    names = {THIS: fresh("self")}
    body = [p for atom in rule.body for p in spelled_out(graph, atom.substituted(names), fresh)]
    head = [p for atom in rule.head for p in spelled_out(graph, atom.substituted(names), None)]
    calls = [call.substituted(names) for call in rule.calls]
    patterns, tests = _patterns_and_tests(body, graph)
    templates = [atom for atom in head if isinstance(atom, Atom)] or [_clash(patterns)]
    for atom in (*patterns, *templates):
        if any(map(is_blank, atom)):
            raise UnconvertibleError(f"a query cannot name the blank node in {atom_text(atom)}")
    steps = Steps(graph, patterns, fresh, strings)
    steps.add_calls(calls)
    read = [name for test in tests for name in sorted(mentioned(test.expression))]
    if free := [name for name in (*read, *variables(templates)) if name not in steps.bound]:
        raise UnconvertibleError(f"no triple pattern can bind {free[0]}")
    guarded = list(_guarded([*steps.elements, *tests], templates))
    return Query(templates, patterns, guarded), steps.needs


def _patterns_and_tests(
    body: Sequence[Atom | Filter], graph: Graph
) -> tuple[list[Atom], list[Filter]]:
    tests = [part for part in body if isinstance(part, Filter)]
    atoms = list(dict.fromkeys(part for part in body if isinstance(part, Atom)))
    ranges = [atom for atom in atoms if is_range_atom(graph, atom)]
    for atom in ranges:
        if (data_range := read_range(graph, atom.o)) is None:
            raise UnconvertibleError(f"the data range of {atom_text(atom)} is not understood")
        tests.append(Filter(range_test(data_range, atom.s)))
    patterns = [atom for atom in atoms if atom not in ranges]
    # Everything is an owl:Thing, which few graphs trouble to say.
    informative = [atom for atom in patterns if atom[1:] != (RDF.type, OWL.Thing)]
    bound = variables(informative)
    return [
        a for a in patterns if a in informative or (is_variable(a.s) and a.s not in bound)
    ], tests


def _clash(patterns: Sequence[Atom]) -> Atom:
    """What a rule with an empty head concludes: that something is an `owl:Nothing`."""
    culprits = (Atom(a.s, RDF.type, OWL.Nothing) for a in patterns if not is_literal(a.s))
    return next(culprits, Atom(OWL.Thing, RDFS.subClassOf, OWL.Nothing))


def _guarded(steps: Sequence[Element], templates: Sequence[Atom]) -> Iterator[Element]:
    """A built-in that fails costs the whole match, but a BIND that fails only binds nothing."""
    for place, step in enumerate(steps):
        yield step
        if isinstance(step, Bind) and not all(step.variable in atom for atom in templates):
            later = (s.expression for s in steps[place + 1 :] if isinstance(s, Filter | Bind))
            if not any(_fails_without(expression, step.variable) for expression in later):
                yield Filter(apply("BOUND", step.variable))


def _fails_without(expression: Expression, variable: Argument) -> bool:
    if isinstance(expression, str):
        return expression == variable
    if not isinstance(expression, Operation) or expression.name in _FORGIVING:
        return False
    evaluated = expression.arguments[:1] if expression.name == "IF" else expression.arguments
    return any(_fails_without(argument, variable) for argument in evaluated)
