"""Checks that a rule can run: known built-ins, a bearable size, and a value for every variable."""

from collections.abc import Collection, Sequence

from thence._builtins import builds_list, can_run, check_call
from thence._rules.model import Argument, Atom, Call, Pattern, Rule, is_variable, variables
from thence._rules.printing import atom_text
from thence._rules.swrl_rdf import is_standard_datatype
from thence._terms.graph import Graph
from thence._terms.text import is_blank
from thence._terms.vocabulary import OWL, RDF, RDFS, SWRLB
from thence.errors import InputError

MAX_ATOMS = 100
MAX_ARGUMENTS = 100


def check_rule(rule: Rule, graph: Graph) -> None:
    """Raises an InputError that gives the cause alone; the caller names the file and the rule."""
    _check_size("head", len(rule.head))
    if (nested := sum(1 for _ in rule.pattern.walk()) - 1) > MAX_ATOMS:
        raise InputError(
            f"it has {nested:,} negations and aggregates, and the limit is {MAX_ATOMS}; split it"
        )
    for pattern in rule.pattern.walk():
        _check_size("body", len(pattern.atoms + pattern.calls + pattern.nested))
        for call in pattern.calls:
            if len(call.arguments) > MAX_ARGUMENTS:
                raise InputError(
                    f"a built-in in it has {len(call.arguments):,} arguments, and the limit is "
                    f"{MAX_ARGUMENTS}; compute the value in steps"
                )
            check_call(call.builtin, call.arguments)
    _check_bindings(rule.pattern, rule.head, graph)
    _check_made_lists(rule)


def _check_size(part: str, size: int) -> None:
    if size > MAX_ATOMS:
        raise InputError(
            f"its {part} has {size:,} atoms, and the limit is {MAX_ATOMS}; split the rule"
        )


def is_range_atom(graph: Graph, atom: Atom) -> bool:
    """Whether the atom tests a value against a data range, and so binds nothing."""
    if atom.p != RDF.type:
        return False
    kinds = graph.objects(atom.o, RDF.type)
    if is_standard_datatype(atom.o) or RDFS.Datatype in kinds or OWL.DataRange in kinds:
        return True
    parts = (OWL.onDatatype, OWL.datatypeComplementOf)
    return is_blank(atom.o) and any(graph.objects(atom.o, part) for part in parts)


def is_ready(call: Call, bound: Collection[Argument]) -> bool:
    return can_run(call.builtin, [not is_variable(a) or a in bound for a in call.arguments])


def _check_made_lists(rule: Rule) -> None:
    """Such a list has no cells in the graph, so a fact could not name it."""
    made = {call.arguments[0] for call in rule.calls if builds_list(call.builtin)}
    for _ in rule.calls:
        for builtin, arguments in rule.calls:
            if builtin in (SWRLB.rest, SWRLB.equal) and not made.isdisjoint(arguments):
                made.update(arguments if builtin == SWRLB.equal else arguments[:1])
    for name in made.intersection(variables(rule.head)).difference(variables(rule.body)):
        raise InputError(
            f"its head has {name}, a list that a built-in made, which only other built-ins can "
            "use; conclude something of its members or its length"
        )


def _check_bindings(
    pattern: Pattern, head: Sequence[Atom], graph: Graph, outer: Collection[Argument] = ()
) -> set[Argument]:
    """Gives the variables that have a value."""
    ranges = [atom for atom in pattern.atoms if is_range_atom(graph, atom)]
    bound = {*outer, *variables(atom for atom in pattern.atoms if atom not in ranges)}
    for aggregation in pattern.aggregations:
        for alternative in aggregation.alternatives:
            if keys := set(aggregation.keys) - _check_bindings(alternative, (), graph):
                raise InputError(f"it is unsafe: nothing in its group gives a value to {min(keys)}")
        bound.update(aggregation.bound)
    waiting = list(pattern.calls)
    while ready := [call for call in waiting if is_ready(call, bound)]:
        bound.update(variables(call.arguments for call in ready))
        waiting = [call for call in waiting if call not in ready]
    readers: list[Atom | Call] = [*waiting, *ranges, *head]
    for atom in readers:
        arguments = atom.arguments if isinstance(atom, Call) else atom
        if free := [name for name in variables([arguments]) if name not in bound]:
            if isinstance(atom, Call):
                free = [name for name in free if is_ready(atom, bound | {name})][-1:] or free
            raise InputError(
                f"it is unsafe: nothing gives a value to {', '.join(free)} in {atom_text(atom)}; "
                "add a class or property atom to the body that does"
            )
    for negation in pattern.negations:
        _check_bindings(negation, (), graph, bound)
    return bound
