"""YARRRML, read directly so that an error can name its line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import product

from yaml import Node, ScalarNode, SequenceNode

from thence._formats.faults import ContentError
from thence._mappings.model import Join, Kind, Mapping, TermMap, TripleMap, checked, join_of
from thence._mappings.yaml_nodes import composed, entries, fields, items, line_of, text_of
from thence._tables.model import (
    Column,
    DatabaseTable,
    Dialect,
    FileTable,
    Format,
    Table,
    suggestion,
)
from thence._terms.text import iri, literal
from thence._terms.vocabulary import RDF, STANDARD_PREFIXES

# Each key, followed by its other spellings.
_DOCUMENT = "base, prefixes, sources source, mappings mapping m, authors, external, targets"
_MAP = (
    "sources source, subjects subject s, predicateobjects predicateobject po, graphs graph g, "
    "description"
)
_SOURCE = (
    "access, referenceFormulation, iterator, table, query, queryFormulation, type, credentials, "
    "encoding, delimiter, decimalChar, dateFormat, null nulls"
)
_PAIR = (
    "predicates predicate p, objects object o, inversepredicates inversepredicate i, "
    "graphs graph g, conditions condition c"
)
_TERM = "value v, type, datatype, language, mapping, conditions condition c, targets"

_COMMON_PREFIXES = {
    "dc": "http://purl.org/dc/terms/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "org": "http://www.w3.org/ns/org#",
    "prov": "http://www.w3.org/ns/prov#",
    "schema": "http://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
}
_SCHEMES = ("urn", "mailto", "tel", "tag", "did", "geo", "data", "file", "doi")
_FORMATS: dict[str, Format] = {
    "csv": "csv",
    "tsv": "csv",
    "parquet": "parquet",
    "delta": "delta",
    "jsonl": "jsonl",
    "jsonpath": "jsonl",
}
_KINDS: dict[str, Kind] = {"iri": "iri", "blank": "blank", "literal": "literal"}
_REFERENCE = re.compile(r"(?<!\\)\$\(((?:\\.|\([^()]*\)|[^()\\])+)\)")
_PREFIXED = re.compile(r"([A-Za-z][\w.-]*|):(?!//)(.*)", re.DOTALL)


def read_yarrrml(text: str, mapping: Mapping) -> None:
    _Reader(fields(composed(text), _DOCUMENT), mapping).read()


@contextmanager
def _at(node: Node) -> Iterator[None]:
    try:
        yield
    except ContentError as error:
        error.line = error.line or line_of(node)
        raise


class _Reader:
    def __init__(self, document: dict[str, Node], mapping: Mapping) -> None:
        self._mapping = mapping
        mapping.base = text_of(document["base"]) if "base" in document else None
        mapping.prefixes = {k: text_of(v) for k, v in entries(document.get("prefixes")).items()}
        self._prefixes = _COMMON_PREFIXES | dict(STANDARD_PREFIXES) | mapping.prefixes
        self._external = {k: text_of(v) for k, v in entries(document.get("external")).items()}
        self._sources = entries(document.get("sources"))
        self._maps = entries(document.get("mappings"))

    def read(self) -> None:
        for name, node in self._maps.items():
            parts = fields(node, _MAP)
            self._mapping.has_graphs |= "graphs" in parts
            for (table, subject), pair in product(
                self._heads(name), items(parts.get("predicateobjects"))
            ):
                with _at(pair):
                    self._mapping.maps += self._triple_maps(name, table, subject, pair)

    def _heads(self, name: str) -> list[tuple[Table, TermMap]]:
        """Each table of a mapping, with each of its subjects."""
        parts = fields(self._maps[name], _MAP)
        sources = items(parts.get("sources"))
        if not sources:
            raise ContentError(f"the mapping {name} has no sources", line_of(self._maps[name]))
        if isinstance(sources[0], ScalarNode) and "~" in sources[0].value and len(sources) == 2:
            is_shortcut = text_of(sources[1]).startswith("$")
            sources = [parts["sources"]] if is_shortcut else sources
        subjects = [self._term(each, "iri") for each in items(parts.get("subjects"))]
        if "subjects" in parts and not subjects:
            raise ContentError(f"the subject of {name} is empty", line_of(parts["subjects"]))
        subjects = [replace(s, owner=name) if s.is_row_node else s for s in subjects]
        return list(product(map(self._table, sources), subjects or [TermMap("blank", owner=name)]))

    def _triple_maps(
        self, name: str, table: Table, subject: TermMap, pair: Node
    ) -> Iterator[TripleMap]:
        qualifier = None
        if isinstance(pair, SequenceNode):
            if len(pair.value) not in (2, 3):
                raise ContentError("write [predicate, object] or [predicate, object, datatype]")
            parts = dict(zip(("predicates", "objects"), pair.value, strict=False))
            qualifier = pair.value[2] if pair.value[2:] else None
        else:
            parts = fields(pair, _PAIR)
        self._mapping.has_graphs |= "graphs" in parts
        predicates = [self._term(each, "iri") for each in items(parts.get("predicates"))]
        inverses = [self._term(each, "iri") for each in items(parts.get("inversepredicates"))]
        if not (predicates and (objects := items(parts.get("objects")))):
            raise ContentError("it needs both predicates and objects")
        for predicate, node in product(predicates, objects):
            kind: Kind = "iri" if predicate.constant == RDF.type else "literal"
            for value, join in self._objects(node, table, kind, qualifier, parts.get("conditions")):
                yield TripleMap(name, table, subject, predicate, value, join)
                for inverse in inverses:
                    back = join and replace(join, is_inverse=True)
                    yield TripleMap(name, table, value, inverse, subject, back)

    def _objects(
        self, node: Node, table: Table, kind: Kind, qualifier: Node | None, condition: Node | None
    ) -> Iterator[tuple[TermMap, Join | None]]:
        parts = {} if isinstance(node, ScalarNode | SequenceNode) else fields(node, _TERM)
        if "mapping" not in parts:
            _refuse_condition(condition)
            yield self._term(node, kind, qualifier), None
            return
        if (name := text_of(parts["mapping"])) not in self._maps:
            known = suggestion(name, self._maps)
            raise ContentError(f"there is no mapping {name}{known}", line_of(parts["mapping"]))
        on = [self._equality(each) for each in items(parts.get("conditions", condition))]
        for parent, subject in self._heads(name):
            yield subject, join_of(table, parent, on)

    def _equality(self, node: Node) -> tuple[Column, Column]:
        """A join condition's child column and parent column."""
        parts = fields(node, "function fn f, parameters pms")
        sides: dict[str, Column | None] = {}
        for each in items(parts.get("parameters")):
            names = ("parameter", "value", "from")
            if isinstance(each, SequenceNode):
                given = dict(zip(names, each.value, strict=False))
            else:
                given = fields(each, "parameter p, value v, from")
            if not {"parameter", "value"} <= given.keys():
                raise ContentError("write a parameter as [str1, $(column)]", line_of(each))
            usual = "s" if text_of(given["parameter"]).endswith("str1") else "o"
            side = text_of(given["from"])[:1] if "from" in given else usual
            sides[side] = self._written(text_of(given["value"]), "literal").column
        is_equal = "function" in parts and text_of(parts["function"]).split(":")[-1] == "equal"
        child, parent = sides.get("s"), sides.get("o")
        if not (is_equal and child and parent):
            cause = "a join condition is the function equal, of the columns str1 and str2"
            raise ContentError(cause, line_of(node))
        return child, parent

    def _term(self, node: Node, kind: Kind, qualifier: Node | None = None) -> TermMap:
        with _at(node):
            parts = {"value": node}
            if isinstance(node, SequenceNode) and len(node.value) in (1, 2):
                parts, qualifier = {"value": node.value[0]}, [*node.value, None][1]
            elif not isinstance(node, ScalarNode):
                parts = fields(node, _TERM)
            _refuse_condition(parts.get("conditions"))
            settings = {key: text_of(value) for key, value in parts.items() if key != "targets"}
            if qualifier is not None:
                text = text_of(qualifier)
                role = "language" if text.endswith("~lang") else "datatype"
                settings[role] = text.removesuffix("~lang")
            return self._described(settings, kind)

    def _described(self, settings: dict[str, str], kind: Kind) -> TermMap:
        if "value" not in settings:
            if settings.get("type") == "blank":
                return TermMap("blank")
            raise ContentError("a term needs a value")
        text, named = settings["value"], settings.get("type")
        if (suffix := text.rpartition("~")[2]) in _KINDS and "~" in text:
            text, named = text.rpartition("~")[0], suffix
        if named is not None and named not in _KINDS:
            raise ContentError(f"{named} is no type of term{suggestion(named, _KINDS)}")
        kind = _KINDS[named] if named else kind
        if text == "a" and kind == "iri":
            return TermMap.of(RDF.type)
        datatype, language = settings.get("datatype"), settings.get("language")
        term = replace(
            self._written(text, kind),
            datatype=self._written(datatype, "iri") if datatype else None,
            language=self._written(language, "literal") if language else None,
        )
        is_qualified_constant = term.constant and (datatype or language)
        return replace(term, constant=None, template=(text,)) if is_qualified_constant else term

    def _written(self, text: str, kind: Kind) -> TermMap:
        """The term map of a text in which `$(name)` stands for a column."""
        pieces = _REFERENCE.split(self._expanded(text) if kind == "iri" else text)
        if any(re.search(r"(?<!\\)\$\(", piece) for piece in pieces[::2]):
            raise ContentError(f"a $( in {text!r} is empty, or is not closed")
        plain = [re.sub(r"\\([$()])", r"\1", piece) for piece in pieces]
        parts = [self._reference(each) if n % 2 else each for n, each in enumerate(plain) if each]
        if len(parts) == 1 and isinstance(parts[0], Column):
            return TermMap(kind, column=parts[0])
        if len(pieces) == 1 and kind == "literal":
            return TermMap.of(literal(plain[0]))
        if len(pieces) == 1 and kind == "iri" and re.fullmatch(r'[\w+.-]+:[^\s<>"]*', plain[0]):
            return TermMap.of(iri(plain[0]))
        return TermMap(kind, template=tuple(parts) or ("",))

    def _reference(self, name: str) -> str | Column:
        if name.startswith("_") and name[1:] in self._external:
            return self._external[name[1:]]
        return Column(name)

    def _expanded(self, text: str) -> str:
        found = _PREFIXED.fullmatch(text)
        if found and found[1] in self._prefixes:
            return self._prefixes[found[1]] + found[2]
        if found and found[1] not in _SCHEMES:
            known = suggestion(found[1], self._prefixes)
            raise ContentError(f"the prefix {found[1]}: is not declared{known}")
        return text

    def _table(self, node: Node) -> Table:
        with _at(node):
            if isinstance(node, ScalarNode) and node.value in self._sources:
                node = self._sources[node.value]
            elif self._sources and isinstance(node, ScalarNode) and node.value.isidentifier():
                known = suggestion(node.value, self._sources)
                raise ContentError(f"there is no source {node.value}{known}")
            if isinstance(node, ScalarNode | SequenceNode):
                return _table_of(_shortcut([text_of(each) for each in items(node)]), ())
            parts = fields(node, _SOURCE)
            nulls = [text_of(each) for each in items(parts.pop("null", None))]
            parts.pop("credentials", None)
            return _table_of({key: text_of(value) for key, value in parts.items()}, nulls)


def _shortcut(texts: Sequence[str]) -> dict[str, str]:
    """`[path~format, iterator]` as the keys that it stands for."""
    settings = dict(zip(("access", "iterator"), texts, strict=False))
    if found := re.fullmatch(r"(.+)~(\w+)", settings.get("access", "")):
        settings["access"], settings["referenceFormulation"] = found.groups()
    return settings


def _table_of(settings: dict[str, str], nulls: Sequence[str]) -> Table:
    access, formulation = settings.get("access", ""), settings.get("referenceFormulation", "")
    if "table" in settings or "query" in settings:
        query = settings.get("query")
        return DatabaseTable(access, None if query else settings.get("table", ""), query)
    if not access:
        raise ContentError("a source needs an access, a table or a query")
    if formulation and formulation.lower() not in _FORMATS:
        raise ContentError(f"{formulation} sources are not read: choose from {', '.join(_FORMATS)}")
    if settings.get("iterator", "$") != "$":
        raise ContentError("a source is a table or JSON Lines, whose iterator is $")
    dialect = Dialect(
        settings.get("encoding"),
        settings["delimiter"].replace("\\t", "\t") if "delimiter" in settings else None,
        settings.get("decimalChar", "."),
        settings.get("dateFormat"),
        tuple(nulls),
    )
    return FileTable(access, _FORMATS.get(formulation.lower()), checked(dialect))


def _refuse_condition(condition: Node | None) -> None:
    if condition is not None:
        cause = "a condition can only join mappings: choose rows in a query, or in a rule"
        raise ContentError(cause, line_of(condition))
