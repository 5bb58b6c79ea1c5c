"""Reads a `.srl` file as triples: those of its DATA blocks, and the text of each rule."""

from collections.abc import Iterator

from thence._formats.content import whole_text
from thence._formats.slips import Mender
from thence._rules.printing import local_name
from thence._rules.sparql_rl import MARK
from thence._syntax.sparql.rule_sets import RuleSetParser
from thence._syntax.sparql.tree import is_variable
from thence._terms.ids import text_hash
from thence._terms.text import Term, Triple, literal
from thence._terms.vocabulary import RDFS, SP


def read_sparql_rl(mender: Mender) -> Iterator[Triple]:
    parser = RuleSetParser(whole_text(mender.location), mender.location, {})
    labels: dict[str, Term] = {}

    def term(node: str) -> Term:
        if is_variable(node):
            return labels.setdefault(node, f"_:data{len(labels)}")
        return mender.mended(node)

    for statement in parser.statements():
        if statement.where is None:
            yield from ((term(s), term(p), term(o)) for s, p, o in statement.templates)
            continue
        node = f"_:rule{text_hash(statement.text):x}"
        mender.report.lines.setdefault(node, statement.line)
        yield node, SP.text, literal(MARK + statement.text)
        if statement.name:
            yield node, RDFS.label, literal(local_name(statement.name))
    mender.report.prefixes.update(parser.declared)
