"""R2RML, and RML in its first vocabulary and its current one. They share their local names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from thence._formats.faults import ContentError
from thence._mappings.model import Join, Kind, Mapping, TermMap, TripleMap, checked, join_of
from thence._tables.model import (
    Column,
    DatabaseTable,
    Dialect,
    FileTable,
    Format,
    Table,
    suggestion,
)
from thence._terms.text import Term, Triple, address_of, is_blank, is_literal, split_literal
from thence._terms.vocabulary import RDF

_MAPPING_TERM = re.compile(
    r"<http://(?:www\.w3\.org/ns/r2rml#|semweb\.mmlab\.be/ns/(?:rml|fnml)#|w3id\.org/rml/)(\w+)>"
)
_ACCESS_TERM = re.compile(
    r"<http://www\.(?:w3\.org/ns/(?:csvw|dcat)|wiwiss\.fu-berlin\.de/suhl/bizer/D2RQ/0\.1)#(\w+)>"
)
_KNOWN = """
    baseIRI child childMap class column compression constant datatype datatypeMap encoding graph
    graphMap inverseExpression iterator joinCondition language languageMap logicalSource
    logicalTable null object objectMap parent parentMap parentTriplesMap path predicate
    predicateMap predicateObjectMap query reference referenceFormulation root source sqlQuery
    sqlVersion subject subjectMap tableName template termType
"""
_KINDS: dict[str, Kind] = {"IRI": "iri", "BlankNode": "blank", "Literal": "literal"}
_FORMATS: dict[str, Format] = {"CSV": "csv", "JSONPath": "jsonl", "Parquet": "parquet"}
_TEMPLATE_PART = re.compile(r"\{((?:\\.|[^\\{}])+)\}|((?:\\.|[^\\{}])+)", re.DOTALL)


def read_rml(triples: Sequence[Triple], mapping: Mapping) -> None:
    _Reader(triples, mapping).read()


class _Reader:
    def __init__(self, triples: Sequence[Triple], mapping: Mapping) -> None:
        self._mapping = mapping
        self._values: dict[tuple[Term, str], list[Term]] = {}
        for s, p, o in triples:
            if found := _MAPPING_TERM.fullmatch(p):
                _check_known(found[1])
            if found := found or _ACCESS_TERM.fullmatch(p):
                self._values.setdefault((s, found[1]), []).append(o)
        parts = ("logicalTable", "logicalSource", "predicateObjectMap", "subjectMap")
        self._nodes = sorted({node for node, name in self._values if name in parts})

    def read(self) -> None:
        for node in self._nodes:
            try:
                self._mapping.maps += self._triple_maps(node)
            except ContentError as error:
                raise ContentError(f"in {self._name(node)}, {error.cause}") from error

    def _name(self, node: Term) -> str:
        return f"map {self._nodes.index(node) + 1}" if is_blank(node) else _local_name(node)

    def _triple_maps(self, node: Term) -> Iterator[TripleMap]:
        name, table, subject = self._name(node), self._table(node), self._subject(node)
        if base := self._one(node, "baseIRI"):
            self._mapping.base = _text(base)
        for subject_map in self._all(node, "subjectMap"):
            self._note_graphs(subject_map, node)
            for kind in self._all(subject_map, "class"):
                if is_literal(kind) or is_blank(kind):
                    raise ContentError("a class must be an IRI")
                yield TripleMap(name, table, subject, TermMap.of(RDF.type), TermMap.of(kind))
        for pair in self._all(node, "predicateObjectMap"):
            self._note_graphs(pair, node)
            predicates = self._term_maps(pair, "predicate", node)
            objects: list[tuple[TermMap, Join | None]] = [
                (self._constant(term), None) for term in self._all(pair, "object")
            ]
            objects += [self._object(each, node) for each in self._all(pair, "objectMap")]
            if not (predicates and objects):
                raise ContentError("a predicate-object map needs a predicate and an object")
            for predicate, (value, join) in product(predicates, objects):
                yield TripleMap(name, table, subject, predicate, value, join)

    def _subject(self, node: Term) -> TermMap:
        subjects = self._term_maps(node, "subject", node)
        if len(subjects) != 1:
            raise ContentError(f"there are {len(subjects)} subject maps, and there must be one")
        return subjects[0]

    def _object(self, node: Term, owner: Term) -> tuple[TermMap, Join | None]:
        parent = self._one(node, "parentTriplesMap")
        if parent is None:
            return self._term_map(node, owner, is_object=True), None
        if parent not in self._nodes:
            name = _local_name(parent)
            known = suggestion(name, map(self._name, self._nodes))
            raise ContentError(f"there is no triples map {name}{known}")
        on = [
            (self._joined(each, "child", owner), self._joined(each, "parent", parent))
            for each in self._all(node, "joinCondition")
        ]
        return self._subject(parent), join_of(self._table(owner), self._table(parent), on)

    def _joined(self, condition: Term, side: str, owner: Term) -> Column:
        inner = self._one(condition, f"{side}Map")
        name = self._one(inner, "reference") if inner else self._one(condition, side)
        if name is None:
            raise ContentError(f"a join condition needs a {side} column")
        return self._column(_text(name), owner)

    def _note_graphs(self, node: Term, owner: Term) -> None:
        for graph in self._term_maps(node, "graph", owner):
            if graph.kind == "literal":
                raise ContentError("a graph's name cannot be a literal")
            self._mapping.has_graphs |= _local_name(graph.constant or "") != "defaultGraph"

    def _term_maps(self, node: Term, role: str, owner: Term) -> list[TermMap]:
        constants = [self._constant(term) for term in self._all(node, role)]
        return constants + [self._term_map(each, owner) for each in self._all(node, f"{role}Map")]

    def _constant(self, term: Term) -> TermMap:
        if is_blank(term):
            raise ContentError("a constant must be an IRI or a literal; was a term map meant?")
        return TermMap.of(term)

    def _term_map(self, node: Term, owner: Term, *, is_object: bool = False) -> TermMap:
        constant, template = self._one(node, "constant"), self._one(node, "template")
        column = self._one(node, "column", "reference")
        datatype, language = (self._qualifier(node, r, owner) for r in ("datatype", "language"))
        is_text = is_object and bool(column or datatype or language)
        kind = self._kind(node) or ("literal" if is_text else "iri")
        given = sum(each is not None for each in (constant, template, column))
        if given > 1 or not (given or kind == "blank"):
            raise ContentError("a term map needs exactly one constant, column or template")
        if constant and not (datatype or language or kind == "blank"):
            return self._constant(constant)
        parts = self._template(_text(template), owner) if template else ()
        return TermMap(
            kind,
            column=self._column(_text(column), owner) if column else None,
            template=(_text(constant),) if constant else parts,
            datatype=datatype,
            language=language,
            owner="" if given else self._name(owner) + "/" * is_object,
        )

    def _qualifier(self, node: Term, role: str, owner: Term) -> TermMap | None:
        found = self._term_maps(node, role, owner)
        if len(found) > 1:
            raise ContentError(f"a term map has {len(found)} {role}s")
        if found and role == "language":
            return replace(found[0], kind="literal")
        return found[0] if found else None

    def _kind(self, node: Term) -> Kind | None:
        if (term := self._one(node, "termType")) is None:
            return None
        if (name := _local_name(term)) not in _KINDS:
            raise ContentError(f"{name} is no term type{suggestion(name, _KINDS)}")
        return _KINDS[name]

    def _template(self, text: str, owner: Term) -> tuple[str | Column, ...]:
        found = list(_TEMPLATE_PART.finditer(text))
        if sum(len(part[0]) for part in found) != len(text):
            raise ContentError(f"the braces in the template {text!r} do not pair up")
        return tuple(
            self._column(_unescaped(part[1]), owner) if part[1] else _unescaped(part[2])
            for part in found
        ) or ("",)

    def _column(self, name: str, owner: Term) -> Column:
        is_sql = isinstance(self._table(owner), DatabaseTable)
        if is_sql and re.fullmatch(r'"(?:[^"]|"")+"', name):
            return Column(name[1:-1].replace('""', '"'), "delimited")
        return Column(name, "regular" if is_sql and self._all(owner, "logicalTable") else "")

    def _table(self, owner: Term) -> Table:
        node = self._one(owner, "logicalTable", "logicalSource")
        if node is None:
            raise ContentError("there is no logical table or logical source")
        name, query = self._setting(node, "tableName"), self._setting(node, "sqlQuery", "query")
        formulation = _local_name(self._one(node, "referenceFormulation") or "")
        iterator, source = self._setting(node, "iterator"), self._one(node, "source")
        if formulation in ("SQL2008Table", "SQL2008Query"):
            name, query = (iterator, None) if formulation.endswith("Table") else (None, iterator)
        if name or query:
            database = "" if source is None or is_blank(source) else _local_name(source)
            return DatabaseTable(database, None if query else name, query)
        if source is None:
            raise ContentError("the logical table needs a table's name, a query or a source")
        if formulation not in ("", *_FORMATS):
            raise ContentError(f"{formulation} sources are not read: a source must be a table")
        if formulation == "JSONPath" and iterator not in (None, "$"):
            raise ContentError("JSON is read as JSON Lines, whose iterator is $")
        if is_literal(source):
            return FileTable(_text(source), _FORMATS.get(formulation), self._dialect(node))
        path = self._setting(source, "url", "path", "downloadURL")
        if path is None:
            raise ContentError("the source needs a path, or else a table's name or a query")
        return FileTable(path, _FORMATS.get(formulation), self._dialect(source))

    def _dialect(self, source: Term) -> Dialect:
        """As CSV on the Web describes it."""
        nodes = [source, *self._all(source, "dialect")]

        def setting(name: str) -> str | None:
            return next(filter(None, (self._setting(node, name) for node in nodes)), None)

        encoding = setting("encoding")
        return checked(
            Dialect(
                encoding and encoding.rpartition("/")[2],
                setting("delimiter"),
                setting("decimalChar") or ".",
                setting("format"),
                tuple(sorted(_text(each) for node in nodes for each in self._all(node, "null"))),
            )
        )

    def _setting(self, node: Term, *names: str) -> str | None:
        value = self._one(node, *names)
        return value and _text(value)

    def _one(self, node: Term, *names: str) -> Term | None:
        values = [value for name in names for value in self._all(node, name)]
        if len(values) > 1:
            raise ContentError(f"{' or '.join(names)} is given {len(values)} times")
        return values[0] if values else None

    def _all(self, node: Term, name: str) -> list[Term]:
        return self._values.get((node, name), [])


def _check_known(name: str) -> None:
    if name in ("functionValue", "functionExecution"):
        raise ContentError("functions are not run: compute the value in a query, or in a rule")
    if name not in (known := _KNOWN.split()):
        raise ContentError(f"the property {name} is not one that is read{suggestion(name, known)}")


def _text(term: Term) -> str:
    return split_literal(term).lexical if is_literal(term) else address_of(term)


def _local_name(term: Term) -> str:
    return term and (_text(term) if is_literal(term) else re.split("[#/]", _text(term))[-1])


def _unescaped(text: str) -> str:
    return re.sub(r"\\([\\{}])", r"\1", text)
