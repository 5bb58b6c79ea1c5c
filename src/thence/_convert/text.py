"""A query as SPARQL text that declares its own prefixes."""

import re
from collections.abc import Iterator, Mapping, Sequence

from thence._convert.model import SPIF, Bind, Element, Filter, Length, Member, Query, Split
from thence._rules.model import Argument, Atom, is_variable, variables
from thence._rules.printing import term_text
from thence._syntax.sparql.tree import THIS
from thence._syntax.sparql.writing import expression_text
from thence._terms.text import is_iri, is_literal
from thence._terms.vocabulary import RDF

CELL = "?_cell"

_PREFIX = re.compile(r"(?:[A-Za-z](?:[A-Za-z0-9_.-]*[A-Za-z0-9_])?)?")


def query_text(query: Query, prefixes: Mapping[str, str], *, for_shacl: bool = False) -> str:
    usable = {prefix: address for prefix, address in prefixes.items() if _PREFIX.fullmatch(prefix)}
    writer = _Writer(usable, for_shacl, has_this=query.host is not None)
    templates = writer.block(query.templates)
    where = writer.block([*query.patterns, *query.steps])
    declarations = [f"PREFIX {prefix}: <{usable[prefix]}>" for prefix in sorted(writer.used)]
    return "\n".join([*declarations, "CONSTRUCT {", *templates, "}", "WHERE {", *where, "}"])


class _Writer:
    def __init__(self, prefixes: Mapping[str, str], for_shacl: bool, has_this: bool) -> None:
        self._prefixes = prefixes
        self._for_shacl = for_shacl
        self._has_this = has_this
        self.used: set[str] = set()

    def block(self, elements: Sequence[Element]) -> list[str]:
        return [f"    {line}" for element in elements for line in self._lines(element)]

    def _lines(self, element: Element) -> Iterator[str]:
        show = self._show
        match element:
            case Atom():
                yield f"{' '.join(map(show, element))} ."
            case Filter(expression):
                yield f"FILTER ({expression_text(expression, show)}) ."
            case Bind(expression, variable):
                yield f"BIND ({expression_text(expression, show)} AS {variable}) ."
            case Member(items, member):
                yield f"{show(items)} {show(RDF.rest)}*/{show(RDF.first)} {show(member)} ."
            case Split(token, text, pattern):
                yield f"{token} {show(SPIF['split'])} ({show(text)} {show(pattern)}) ."
            case Length():
                yield from self._length(element)

    def _length(self, element: Length) -> Iterator[str]:
        items, rest = self._show(element.items), self._show(RDF.rest)
        keys = variables([[element.items]])
        if self._for_shacl and self._has_this and THIS not in keys:
            keys.append(THIS)  # SHACL wants every subquery to return it.
        grouping = "".join(f" {self._show(key)}" for key in keys)
        yield f"{{ SELECT{grouping} (COUNT(DISTINCT {CELL}) - 1 AS {element.length}) WHERE {{"
        yield from self.block(element.context)
        yield f"    {items} {rest}* {CELL} ."
        yield f"    {CELL} {rest}* {self._show(RDF.nil)} ."
        yield f"}}{' GROUP BY' if keys else ''}{grouping} }}"

    def _show(self, term: Argument) -> str:
        if is_variable(term):
            return "$this" if term == THIS and self._for_shacl else term
        text = term_text(term, self._prefixes)
        name = text.rpartition('"')[2].removeprefix("^^") if is_literal(term) else text
        if not name.isascii():
            text = term  # Not every letter may stand in a prefixed name.
        elif ":" in name and not is_iri(name):
            self.used.add(name.partition(":")[0])
        return text.replace("\t", "\\t")
