"""SPARQL-RL has no RDF form. Among the triples, a rule is an `sp:text` that starts with `MARK`."""

from thence._rules.model import Implication, UnusableRuleError, variables
from thence._terms.graph import Graph
from thence._terms.text import Term, literal, split_literal
from thence._terms.vocabulary import SP
from thence.errors import InputError

MARK = "# SPARQL-RL\n"


def sparql_rl_text(graph: Graph, node: Term) -> str | None:
    text = graph.value(node, SP.text) or ""
    return split_literal(text).lexical if text.startswith(literal(MARK)[:-1]) else None


def read_sparql_rl(text: str) -> list[Implication]:
    from thence._rules.lowering.heads import implications
    from thence._syntax.sparql.rule_sets import RuleSetParser
    from thence._syntax.sparql.tree import in_scope, is_hidden

    rules: list[Implication] = []
    for templates, where, *_ in RuleSetParser(text, "sp:text", {}).statements():
        if where is None or not templates:
            raise UnusableRuleError("it concludes nothing")
        for name in variables(templates):
            if name not in in_scope(where) and not is_hidden(name):
                raise InputError(f"it is unsafe: nothing in its body gives a value to {name}")
        rules += implications(templates, where)
    if all(rule.is_helper for rule in rules):
        raise UnusableRuleError("its pattern can never match")
    return rules
