"""A version's rules and axioms as text, so that two versions can be compared as people read them.

In RDF one rule is dozens of triples about blank nodes, whose labels change with every edit.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from hashlib import sha256
from typing import Literal, TypedDict

from thence._planning.planner import Ontology
from thence._rules.model import Pattern
from thence._rules.printing import TermPrinter, rule_text, term_text
from thence._rules.swrl_manchester import described_term
from thence._store.manifest import Manifest
from thence._store.store import Store
from thence._terms.graph import Graph, MalformedListError
from thence._terms.text import Term, Triple, is_blank
from thence._terms.vocabulary import OWL, RDF, RDFS, SH, SPIN, SWRL

_DEEPEST = 60
_LONGEST_PART = 2000
_RELATIONS = {
    *(RDFS.subClassOf, RDFS.subPropertyOf, RDFS.domain, RDFS.range),
    *(OWL.equivalentClass, OWL.equivalentProperty, OWL.disjointWith, OWL.hasKey),
}
"""What an axiom may say of an expression, as opposed to what makes up the expression."""


class StatementChange(TypedDict):
    kind: Literal["rule", "axiom"]
    name: str
    """A rule's label, or an axiom's subject and predicate."""
    change: Literal["added", "removed", "changed"]
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Statement:
    kind: Literal["rule", "axiom"]
    identity: str
    """The same for the same statement, whatever its blank nodes are called."""
    name: str = field(compare=False)
    text: str = field(compare=False)
    roots: tuple[Triple, ...] = field(compare=False)


class Statements:
    def __init__(self, store: Store, manifest: Manifest, prefixes: Mapping[str, str]) -> None:
        self._ontology = Ontology.stored(store, manifest.schema) if manifest.schema else None
        self._graph = self._ontology.graph if self._ontology else Graph()
        self._prefixes = prefixes
        self._texts: dict[tuple[Term, bool], str] = {}
        self._digests: dict[Term, str] = {}

    @cached_property
    def all(self) -> set[Statement]:
        return set(self._found)

    @cached_property
    def _found(self) -> list[Statement]:
        """One that is stated twice is here twice."""
        rules = list(self._rules(self._ontology)) if self._ontology else []
        return [*rules, *self._axioms({root for each in rules for root in each.roots})]

    def triples(self, statements: Iterable[Statement]) -> set[Triple]:
        """Those that spell the statements out."""
        wanted = set(statements)
        found = {root for each in self._found if each in wanted for root in each.roots}
        nodes = [term for s, _, o in found for term in (s, o) if is_blank(term)]
        seen = set(nodes)
        for node in nodes:
            found.update(about := self._graph.about(node))
            nodes += (new := {o for _, _, o in about if is_blank(o)} - seen)
            seen |= new
        used = {o for _, _, o in found}
        variables = self._graph.subjects(RDF.type, SWRL.Variable)
        return found | {(each, RDF.type, SWRL.Variable) for each in variables if each in used}

    def as_turtle(self, statement: Statement) -> str:
        """Manchester syntax leaves out namespaces and annotations, so it can hide a change."""
        show = partial(self.text, as_turtle=True)
        lines = (
            show(s) if is_blank(s) else f"{show(s)} {self._verb(p)} {show(o)}"
            for s, p, o in statement.roots
        )
        return " . ".join(dict.fromkeys(lines))

    def text(self, term: Term, depth: int = 0, *, as_turtle: bool = False) -> str:
        """A class expression as Manchester syntax has it, and other blank nodes as Turtle does."""
        if not is_blank(term):
            return term_text(term, self._prefixes)
        if (key := (term, as_turtle)) not in self._texts:
            self._texts[key] = "..."  # What a cycle shows.
            text = "[]" if as_turtle else described_term(self._graph, term)
            if text == "[]" and depth < _DEEPEST:
                text = self._turtle(term, partial(self.text, depth=depth + 1, as_turtle=as_turtle))
            self._texts[key] = text if len(text) <= _LONGEST_PART else f"{text[:_LONGEST_PART]}..."
        return self._texts[key]

    def _turtle(self, node: Term, show: TermPrinter) -> str:
        if (members := self._members(node)) is not None:
            return f"({' '.join(map(show, members))})"
        pairs = (f"{self._verb(p)} {show(o)}" for _, p, o in self._graph.about(node))
        return f"[{'; '.join(sorted(pairs))}]"

    def _verb(self, predicate: Term) -> str:
        return "a" if predicate == RDF.type else self.text(predicate)

    def _members(self, node: Term) -> list[Term] | None:
        try:
            return self._graph.members(node) if self._graph.objects(node, RDF.first) else None
        except MalformedListError:
            return None

    def _digest(self, term: Term, depth: int = 0) -> str:
        if not is_blank(term) or depth > _DEEPEST:
            return term
        if term not in self._digests:
            self._digests[term] = "cycle"
            if (members := self._members(term)) is not None:
                parts = [self._digest(member, depth + 1) for member in members]
            else:
                about = sorted(self._graph.about(term))
                parts = sorted(f"{p} {self._digest(o, depth + 1)}" for _, p, o in about)
            self._digests[term] = sha256(repr(parts).encode()).hexdigest()
        return self._digests[term]

    def _rules(self, ontology: Ontology) -> Iterator[Statement]:
        graph = self._graph
        for rule in ontology.rules:
            node = rule.node or ""
            hosts = [(s, p, node) for p in (SPIN.rule, SH.rule) for s in graph.subjects(p, node)]
            text = rule_text(rule, self.text)
            atoms = [*rule.head, *(atom for part in rule.pattern.walk() for atom in part.atoms)]
            digests = {term: self._digest(term) for atom in atoms for term in atom}
            parts = (each.substituted(digests) for each in (rule.pattern, Pattern(rule.head)))
            roots = (*graph.about(node), *hosts)
            yield Statement("rule", repr((rule.name, *parts)), rule.name, text, roots)

    def _axioms(self, of_rules: set[Triple]) -> Iterator[Statement]:
        graph = self._graph
        parts = {o for _, _, o in graph if is_blank(o)}
        wholes: set[Term] = set()
        for triple in graph:
            s, p, o = triple
            if triple in of_rules or s in parts or s in wholes or o == SWRL.Variable:
                continue
            if not is_blank(s):
                if p not in (RDF.first, RDF.rest):
                    name = f"{self.text(s)} {self._verb(p)}"
                    identity = f"{s} {p} {self._digest(o)}"
                    yield Statement("axiom", identity, name, f"{name} {self.text(o)}", (triple,))
            elif not graph.objects(s, RDF.first):  # A list that no axiom names is data.
                wholes.add(s)
                yield self._anonymous(s)

    def _anonymous(self, node: Term) -> Statement:
        about = tuple(self._graph.about(node))
        name = self.text(node)
        said = [f"{self._verb(p)} {self.text(o)}" for _, p, o in about if p in _RELATIONS]
        text = f"{name} {'; '.join(sorted(said))}" if said and name[0] != "[" else name
        return Statement("axiom", self._digest(node), name, text, about)


def changes(old: Statements, new: Statements) -> list[StatementChange]:
    """Where one statement of a name went and one came, that is one change."""
    sides: dict[tuple[Literal["rule", "axiom"], str], tuple[list[str], list[str]]]
    sides = defaultdict(lambda: ([], []))
    gone, come = old.all - new.all, new.all - old.all
    alike = {each.text for each in gone} & {each.text for each in come}
    for side, (version, statements) in enumerate(((old, gone), (new, come))):
        for each in statements:
            is_unclear = each.kind == "axiom" and each.text in alike
            sides[each.kind, each.name][side].append(
                version.as_turtle(each) if is_unclear else each.text
            )
    found = []
    for kind, name in sorted(sides, key=lambda key: (key[0] != "rule", key[1])):
        went, came = map(sorted, sides[kind, name])
        pairs: list[tuple[str | None, str | None]] = [(text, None) for text in went]
        pairs += [(None, text) for text in came]
        for before, after in [(went[0], came[0])] if len(went) == len(came) == 1 else pairs:
            found.append(
                StatementChange(
                    kind=kind,
                    name=name,
                    change="changed" if before and after else "added" if after else "removed",
                    before=before,
                    after=after,
                )
            )
    return found
