"""Finds the user's SWRL, SPARQL-RL, SPIN and SHACL rules among the asserted triples."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from thence._rules.membership import Membership
from thence._rules.model import Atom, Call, Implication, Pattern, Rule, UnusableRuleError, Unused
from thence._rules.printing import brief_text, implication_text, rule_text
from thence._rules.safety import check_rule, is_range_atom
from thence._rules.shacl.shapes import Shapes
from thence._rules.sparql_rl import read_sparql_rl, sparql_rl_text
from thence._rules.swrl_manchester import described_term
from thence._rules.swrl_rdf import is_disabled, read_swrl, swrl_nodes
from thence._terms.graph import Graph
from thence._terms.text import Term, is_iri, is_literal, split_literal
from thence._terms.vocabulary import RDFS, SH, SP, SPIN, SQWRL
from thence.errors import InputError

_LONGEST_TEXT = 400
_DISABLED = "disabled by swrla:isRuleEnabled"


def read_rules(
    graph: Graph,
    file_of: Callable[[Term], str],
    *,
    skip_invalid: bool = False,
    prefixes: Mapping[str, str] | None = None,
    lines: Mapping[Term, int] | None = None,
    infers_members: bool = True,
) -> tuple[list[Rule], list[Unused]]:
    """The rules that can run, and the others with their reasons, both in a fixed order.

    `prefixes` serve SPARQL text that leans on the prefixes of its file, as TopBraid's does.
    `lines` say where in its file each rule's node begins. `infers_members` says whether other rules
    make the members of a subclass members of its superclasses.
    """
    rules: list[Rule] = []
    unused = list(_other_spin_properties(graph))
    faults: list[str] = []
    membership = Membership(graph, is_inferred=infers_members)
    shapes = Shapes(graph, prefixes or {}, membership)
    for node in rule_nodes(graph):
        reader = _RuleReader(graph, node, file_of(node), (lines or {}).get(node))
        try:
            rules += reader.rules(shapes)
        except RecursionError:
            unused.append(Unused(reader.statement, "it has too many clauses in a row; split it"))
        except UnusableRuleError as reason:
            unused.append(Unused(reader.statement, str(reason)))
        except InputError as error:
            if is_disabled(graph, node):
                unused.append(Unused(reader.statement, _DISABLED))
            elif skip_invalid:
                unused.append(Unused(reader.statement, str(error)))
            else:
                faults.append(f"{reader.place}: rule {reader.name}: {error}")
    if faults:
        raise InputError(_summary(sorted(faults)))
    rules += membership.rules()
    rules.sort(key=lambda rule: (rule.origin, rule.name, rule.id, rule.node))
    distinct: dict[int, Rule] = {}
    for rule in rules:
        distinct.setdefault(rule.id, rule)
    return list(distinct.values()), numbered(unused)


def numbered(unused: Iterable[Unused]) -> list[Unused]:
    """In order, with a number for each of those that read alike, such as a shape's blank rules."""
    return [
        each._replace(statement=f"{each.statement} ({n + 1} of {alike})") if alike > 1 else each
        for each, alike in sorted(Counter(unused).items())
        for n in range(alike)
    ]


def rule_nodes(graph: Graph) -> set[Term]:
    """The resources that state rules, but for conversions whose source is there to be run."""
    sources = source_nodes(graph)
    attached = {node for p in (SPIN.rule, SH.rule) for _, _, node in graph.with_predicate(p)}
    attached.update(shape for shape, _, _ in graph.with_predicate(SH.values))
    return sources | {n for n in attached if sources.isdisjoint(graph.objects(n, RDFS.isDefinedBy))}


def source_nodes(graph: Graph) -> set[Term]:
    """The resources that state rules in SWRL or SPARQL-RL."""
    return {
        *swrl_nodes(graph),
        *(node for node, _, _ in graph.with_predicate(SP.text) if sparql_rl_text(graph, node)),
    }


class _RuleReader:
    def __init__(self, graph: Graph, node: Term, origin: str, line: int | None) -> None:
        self._graph = graph
        self._node = node
        self._label = rule_label(graph, node)
        self._text = ""
        self._hosts = sorted([*graph.subjects(SPIN.rule, node), *graph.subjects(SH.rule, node)])
        if graph.objects(node, SH.values):
            self._hosts += [*sorted(graph.subjects(SH.property, node)), node]
        self._origin = origin
        self._line = line
        self.place = f"line {line} of {origin}" if line else origin

    @property
    def name(self) -> str:
        if self._label or self._text:
            return self._label or self._text
        return (
            f"of {described_term(self._graph, self._hosts[0])}"
            if self._hosts
            else "without a label"
        )

    @property
    def statement(self) -> str:
        return f"rule {self.name} in {self._origin}"

    def rules(self, shapes: Shapes) -> list[Rule]:
        if text := sparql_rl_text(self._graph, self._node):
            return list(map(self._lowered_rule, read_sparql_rl(text)))
        if not self._hosts:
            return [self._swrl_rule()]
        from thence._rules.sparql_hosts import read_sparql_rule

        implications = read_sparql_rule(shapes, self._node)
        try:
            return list(map(self._lowered_rule, implications))
        except InputError as error:  # Legal SPARQL that Thence cannot evaluate is no fault.
            raise UnusableRuleError(str(error)) from error

    def _lowered_rule(self, implication: Implication) -> Rule:
        rule = self._rule(implication, rule_text(implication, partial(described_term, self._graph)))
        check_rule(rule, self._graph)
        return rule

    def _rule(self, implication: Implication, text: str) -> Rule:
        self._text = text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}..."
        if is_disabled(self._graph, self._node):
            raise UnusableRuleError(_DISABLED)
        return replace(Rule.of(implication, self.name, self._origin, self._node), line=self._line)

    def _swrl_rule(self) -> Rule:
        graph = self._graph
        body, head = read_swrl(graph, self._node)
        conclusions = [a for a in head if isinstance(a, Atom) and not is_range_atom(graph, a)]
        concluded = dict.fromkeys(conclusions)
        conditions = dict.fromkeys(body + [atom for atom in head if atom not in concluded])
        pattern = Pattern(
            tuple(atom for atom in conditions if isinstance(atom, Atom)),
            tuple(atom for atom in conditions if isinstance(atom, Call)),
        )
        text = implication_text(body, head, partial(described_term, graph))
        rule = self._rule(Implication(pattern, tuple(concluded)), text)
        if any(call.builtin in SQWRL for call in rule.calls):
            raise UnusableRuleError(
                "a SQWRL query, which infers nothing; ask it with `thence query`"
            )
        if not body and not head:
            raise UnusableRuleError("it has no atoms")
        check_rule(rule, graph)
        if head and not conclusions:
            raise UnusableRuleError(
                "its head holds only built-ins or data ranges, which conclude nothing; to forbid "
                "a case, state it in the body and leave the head empty"
            )
        return rule


def rule_label(graph: Graph, node: Term) -> str:
    for label in sorted(filter(is_literal, graph.objects(node, RDFS.label))):
        if text := " ".join(split_literal(label).lexical.split()):
            return text
    return brief_text(node) if is_iri(node) else ""


def _other_spin_properties(graph: Graph) -> Iterator[Unused]:
    for predicate in graph.subjects(RDFS.subPropertyOf, SPIN.rule):
        yield Unused(f"rules attached by {predicate}", "only spin:rule itself attaches a rule")
    for host, _, _ in graph.with_predicate(SPIN.constraint):
        yield Unused(
            f"spin:constraint of {described_term(graph, host)}", "it is a check, not a rule"
        )


def _summary(faults: list[str], shown: int = 10) -> str:
    more = [f"... and {len(faults) - shown:,} more"] if len(faults) > shown else []
    return "\n".join(faults[:shown] + more)
