"""The shapes that have targets, as rules that conclude their violations."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from thence._rules.lowering.heads import implications
from thence._rules.model import Implication, Rule, UnusableRuleError, Unused
from thence._rules.printing import brief_text, internal_predicate
from thence._rules.reading import numbered
from thence._rules.safety import check_rule
from thence._rules.shacl.components import PARAMETERS, Constraint, constraints
from thence._rules.shacl.conformance import Breach, Conformance, refuse_recursion, validator_of
from thence._rules.shacl.coverage import shape_nodes, unrun
from thence._rules.shacl.paths import sparql_text, turtle_text
from thence._rules.shacl.results import Check, Checks, detail, filled, suspected
from thence._rules.shacl.shapes import DISABLED, Shapes, as_iri, ill_formed
from thence._rules.shacl.targets import TARGETS, has_target, targets
from thence._rules.shacl.wording import default_message, node_text
from thence._syntax.sparql import tree
from thence._syntax.sparql.tree import THIS, Node, Triple, Variable, apply, joined
from thence._terms.text import Term, is_blank, is_literal, literal, split_literal
from thence._terms.vocabulary import SH, THENCE
from thence.errors import InputError

_RESULT, _VIA = "?result.of", "?.via"
_MOST_REACHED = 10_000


def read_checks(shapes: Shapes, file_of: Callable[[Term], str], others: Iterable[Rule]) -> Checks:
    """`others` are the user's rules, whose helpers serve the checks too."""
    reader = _Reader(shapes, file_of)
    for shape in sorted(shape_nodes(shapes.graph)):
        if has_target(shapes, shape):
            reader.read(shape)
    found = reader.found
    known = {rule.id for rule in others}
    distinct = {rule.id: rule for rule in reversed([*found.rules, *shapes.membership.rules()])}
    found.rules = [replace(r, is_check=True) for n, r in sorted(distinct.items()) if n not in known]
    found.unused = numbered([*found.unused, *unrun(shapes, file_of)])
    return found


class _Reader:
    def __init__(self, shapes: Shapes, file_of: Callable[[Term], str]) -> None:
        self.found = Checks()
        self._shapes, self._graph, self._file_of = shapes, shapes.graph, file_of
        self._identities: Counter[str] = Counter()

    def read(self, root: Term) -> None:
        if not (reached := list(self._reached([root]))):
            return
        with self._trying([root], ""):
            focus, helpers = self._focus(root)
            self._add([root], "targets", helpers)
            for chain, constraint in reached:
                with self._trying(chain, brief_text(constraint.parameter)):
                    self._check(chain, constraint, focus)

    def _reached(self, chain: list[Term]) -> Iterator[tuple[list[Term], Constraint]]:
        """Each constraint of the last shape and its property shapes, with the shapes on the way."""
        shapes, shape = self._shapes, chain[-1]
        own = list(constraints(shapes, shape))
        inner = shapes.values(shape, SH.property)
        with self._trying(chain, ""):
            if shapes.is_deactivated(shape) and (own or inner):
                raise UnusableRuleError(DISABLED)
            if chain[1:] and not self._graph.objects(shape, SH.path):
                raise ill_formed(SH.property, shape, "a shape with an sh:path")
            refuse_recursion(shape, chain[:-1])
            self._identities[chain[0]] += 1
            if self._identities[chain[0]] > _MOST_REACHED:
                raise UnusableRuleError(f"it reaches over {_MOST_REACHED:,} property shapes")
            yield from ((chain, constraint) for constraint in own)
            for each in inner:
                yield from self._reached([*chain, each])

    @contextmanager
    def _trying(self, chain: Sequence[Term], part: str) -> Iterator[None]:
        try:
            yield
        except (UnusableRuleError, InputError, RecursionError) as error:
            reason = f"ill-formed: {error}" if isinstance(error, InputError) else str(error)
            statement = f"{f'{part} of ' if part else ''}{self._name(chain)} in {self._file(chain)}"
            self.found.unused.append(Unused(statement, reason))

    def _focus(self, root: Term) -> tuple[tree.Pattern, list[Implication]]:
        """Unless one atom gives the focus nodes, they are gathered once for all constraints."""
        found = list(targets(self._shapes, root))
        if len(found) == 1 and isinstance(found[0], Triple):
            return found[0], []
        predicate = internal_predicate("targets", self._label(root))
        focus = Triple(predicate, predicate, THIS)
        return focus, [rule for each in found for rule in implications([focus], each)]

    def _check(self, chain: list[Term], constraint: Constraint, given: tree.Pattern) -> None:
        if constraint.parameter == SH.sparql and self._shapes.is_deactivated(constraint.value):
            raise UnusableRuleError(DISABLED)
        conformance, stops = Conformance(self._shapes, in_steps=True), [THIS]
        for shape in chain[:-1]:
            step, node = conformance.values(shape, stops[-1])
            given, stops = joined(given, step), list(dict.fromkeys([*stops, node]))
        *earlier, focus = stops
        breaches = list(conformance.breaches(constraint, focus))
        # A result comes once for each way in which a property shape reaches its focus node.
        ways = {f"{_VIA}{n}": node for n, node in enumerate(earlier)}
        check = self._described(chain, constraint)
        lowered = list(conformance.helpers)
        is_direct = constraint.parameter in PARAMETERS and constraint.parameter != SH.sparql
        for breach in breaches:
            whole = breach._replace(reported={**breach.reported, **ways})
            check["variables"], rules = _concluding(check, whole, given, focus, is_direct=is_direct)
            lowered += rules
        self._add(chain, brief_text(constraint.parameter), lowered)
        self.found.by_predicate[check["predicate"]] = check

    def _add(self, chain: Sequence[Term], part: str, lowered: Iterable[Implication]) -> None:
        name, file = f"{part} of {self._name(chain)}", self._file(chain)
        rules = [Rule.of(each, name, file, chain[-1]) for each in lowered]
        try:
            for rule in rules:
                check_rule(rule, self._graph)
        except InputError as error:
            raise UnusableRuleError(str(error)) from None
        self.found.rules += rules

    def _described(self, chain: Sequence[Term], constraint: Constraint) -> Check:
        shapes, graph, shape = self._shapes, self._graph, constraint.shape
        path = shapes.value(shape, SH.path)
        severity = as_iri(SH.severity, shapes.value(shape, SH.severity) or SH.Violation)
        is_sparql = constraint.parameter == SH.sparql
        names_no_value = (SH.hasValue, SH.qualifiedMinCount, SH.qualifiedMaxCount)
        return Check(
            predicate=self._predicate(chain, constraint, severity),
            variables=[],
            shape=self._label(next((s for s in reversed(chain) if not is_blank(s)), chain[0])),
            source_shape=shape,
            source_constraint=constraint.value if is_sparql else None,
            component=constraint.component,
            severity=severity,
            path=path and sparql_text(graph, path),
            path_turtle=path and turtle_text(graph, path),
            messages=self._messages(constraint),
            blames_focus=not path and constraint.parameter not in names_no_value,
            file=self._file(chain),
        )

    def _predicate(self, chain: Sequence[Term], constraint: Constraint, severity: Term) -> Term:
        """Blank nodes and messages play no part, so that violations outlast edits to the file."""
        graph = self._graph
        paths = (graph.value(shape, SH.path) for shape in chain)
        arguments = (constraint.value, *constraint.arguments.values())
        identity = " ".join(
            [
                self._label(chain[0]),
                *(shape for shape in chain if not is_blank(shape)),
                *(sparql_text(graph, path) for path in paths if path),
                *(constraint.component, severity, *(node_text(graph, each) for each in arguments)),
            ]
        )
        self._identities[identity] += 1
        return internal_predicate("violates", f"{identity} {self._identities[identity]}")

    def _messages(self, constraint: Constraint) -> list[Term]:
        shapes, sources = self._shapes, [constraint.shape]
        if constraint.parameter in (SH.sparql, SH.expression):
            sources.insert(0, constraint.value)
        elif constraint.parameter not in PARAMETERS:
            sources += [validator_of(shapes, constraint), constraint.value]
        stated = (list(filter(is_literal, shapes.values(each, SH.message))) for each in sources)
        messages = next(filter(None, stated), [literal(default_message(self._graph, constraint))])
        return [
            literal(filled(text, constraint.arguments, brief_text), kind, tag)
            for text, kind, tag in map(split_literal, messages)
        ]

    def _label(self, shape: Term) -> str:
        if not is_blank(shape):
            return shape
        said = ((p, o) for p in TARGETS for o in self._shapes.values(shape, p))
        return f"[{'; '.join(f'{brief_text(p)} {node_text(self._graph, o)}' for p, o in said)}]"

    def _name(self, chain: Sequence[Term]) -> str:
        root, *inner = chain
        paths = [self._graph.value(shape, SH.path) or shape for shape in inner]
        name = self._label(root) if is_blank(root) else brief_text(root)
        return " on ".join([f"shape {name}", *(node_text(self._graph, path) for path in paths)])

    def _file(self, chain: Sequence[Term]) -> str:
        return next(filter(None, map(self._file_of, reversed(chain))), "the inputs")


def _concluding(
    check: Check, breach: Breach, given: tree.Pattern, focus: Variable, *, is_direct: bool
) -> tuple[list[str], list[Implication]]:
    """What a check's facts hold, and the rules for them. `is_direct` if all is always bound."""
    predicate = check["predicate"]
    reported: dict[Variable, Node] = {v: n for v, n in breach.reported.items() if n != focus}
    if not reported:
        return ["", THIS], implications([Triple(focus, predicate, focus)], breach.pattern, given)
    if is_direct and len(reported) == 1:
        [(name, node)] = reported.items()
        # Only an object keeps its spelling, and a node on the way to the focus node has no need.
        ends = {name: node, THIS: focus} if name.startswith(_VIA) else {THIS: focus, name: node}
        subject, value = ends.values()
        return list(ends), implications([Triple(subject, predicate, value)], breach.pattern, given)
    # Naming a result reads its terms, so that waits until a focus node is known to have one.
    suspect = Triple(focus, suspected(predicate), predicate)
    nodes = [focus, *reported.values()]
    parts = (apply("COALESCE", node, predicate) for node in nodes)
    named = tree.Extend(breach.pattern, _RESULT, apply(THENCE.blank, predicate, *parts))
    details = [Triple(_RESULT, detail(n), node) for n, node in enumerate(nodes)]
    return ["", "", THIS, *reported], [
        *implications([suspect], breach.pattern, given),
        *implications([Triple(_RESULT, predicate, focus), *details], named, joined(given, suspect)),
    ]
