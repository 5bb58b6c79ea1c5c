"""Rules as text, in the syntax that people type."""

import re
from collections.abc import Callable, Iterable, Mapping

from thence._rules.model import (
    NOW,
    Aggregation,
    Argument,
    Atom,
    Call,
    Implication,
    Pattern,
    Rule,
    is_variable,
)
from thence._terms.ids import text_hash
from thence._terms.text import Term, address_of, is_iri, is_literal, literal, split_literal
from thence._terms.vocabulary import OWL, RDF, STANDARD_PREFIXES, THENCE, XSD, shorten

TermPrinter = Callable[[Term], str]
Part = Atom | Call | Aggregation | Pattern

_BARE_FORMS = {
    XSD.integer: re.compile(r"[+-]?[0-9]+"),
    XSD.decimal: re.compile(r"[+-]?[0-9]*\.[0-9]+"),
    XSD.boolean: re.compile("true|false"),
}
_INTERNAL = re.compile(r"_:thence\.(\w+)\.\w+")
_KEYWORDS = {OWL.sameAs: "sameAs", OWL.differentFrom: "differentFrom"}
_EXPRESSION_PART = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>\s"]+>|\?a[0-9]+')


def implication_text(body: Iterable[Part], head: Iterable[Atom | Call], show: TermPrinter) -> str:
    """A rule on one line, such as `ex:Cat(?x) -> ex:Pet(?x)`. An empty head is `false`."""
    conditions, conclusions = (_conjunction_text(parts, show) for parts in (body, head))
    return f"{conditions} -> {conclusions or 'false'}".lstrip()


def rule_text(rule: Rule | Implication, show: TermPrinter) -> str:
    return implication_text(parts_of(rule.pattern), rule.head, show)


def parts_of(pattern: Pattern) -> list[Part]:
    return [*pattern.atoms, *pattern.aggregations, *pattern.calls, *pattern.negations]


def _conjunction_text(parts: Iterable[Part], show: TermPrinter) -> str:
    return " ^ ".join(atom_text(part, show) for part in parts)


def term_text(term: Term, prefixes: Mapping[str, str] = STANDARD_PREFIXES) -> str:
    """The term as Turtle, SPARQL and SWRL text all write it."""
    if is_literal(term):
        lexical, datatype, _ = split_literal(term)
        if datatype in _BARE_FORMS and _BARE_FORMS[datatype].fullmatch(lexical):
            return lexical
    return shorten(term, prefixes)


def brief_text(term: Term) -> str:
    """The term without its namespace, unless that is a standard one."""
    text = term_text(term)
    return local_name(term) if is_iri(text) else text


def internal_predicate(name: str, meaning: str) -> Term:
    """A blank node, so that its facts stay hidden. It prints as its name."""
    return f"_:thence.{re.sub('[^A-Za-z0-9]+', '_', name)}.{text_hash(meaning):x}"


def internal_name(term: Term) -> str | None:
    internal = _INTERNAL.fullmatch(term)
    return internal[1] if internal else None


def local_name(term: Term) -> str:
    address = address_of(term)
    return re.split("[#/:]", address.rstrip("#/:"))[-1] or address


def atom_text(atom: Part, show: TermPrinter = brief_text) -> str:
    """A pattern stands for its negation. That and an aggregation are written as in SPARQL-RL."""
    if isinstance(atom, Pattern):
        return f"NOT {{ {_conjunction_text(parts_of(atom), show)} }}"
    if isinstance(atom, Aggregation):
        return _aggregation_text(atom, show)
    if isinstance(atom, Call):
        return _call_text(atom, show)
    s, p, o = (_argument_text(argument, show) for argument in atom)
    if atom.p == RDF.type:
        return f"{o}({s})"
    return f"{_KEYWORDS.get(atom.p, p)}({s}, {o})"


def _aggregation_text(aggregation: Aggregation, show: TermPrinter) -> str:
    keys = " ".join(["GROUP BY" if aggregation.keys else "GROUP", *aggregation.keys])
    patterns = (_conjunction_text(parts_of(each), show) for each in aggregation.alternatives)
    results = ", ".join(
        f"{each.result} := {each.function}({'DISTINCT ' * each.distinct}{each.argument})"
        for each in aggregation.aggregates
    )
    return f"{keys} {{ {' } UNION { '.join(patterns)} }} [{results}]"


def _call_text(call: Call, show: TermPrinter) -> str:
    arguments = [_argument_text(argument, show) for argument in call.arguments]
    if call.builtin != THENCE.sparql:
        return f"{show(call.builtin)}({', '.join(arguments)})"

    def restore(part: re.Match[str]) -> str:
        if is_variable(part[0]):
            return arguments[int(part[0][2:]) + 1]
        return show(part[0]) if is_iri(part[0]) else part[0]

    expression = _EXPRESSION_PART.sub(restore, split_literal(call.arguments[1]).lexical)
    if call.arguments[0] != literal("true", XSD.boolean):
        return f"BIND({expression} AS {arguments[0]})"
    return f"FILTER({expression})"


def _argument_text(argument: Argument, show: TermPrinter) -> str:
    if name := internal_name(argument):
        return name
    if argument == NOW:
        return "NOW()"
    return argument if is_variable(argument) else show(argument)
