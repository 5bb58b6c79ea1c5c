"""Catch the slips in axioms and rules that take the stored assertions to see or to place."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from thence._compiler.schema import text_rows
from thence._engines import Engine
from thence._planning.list_faults import malformed_lists
from thence._planning.planner import Ontology
from thence._plurals import plural
from thence._rules.model import Rule
from thence._rules.slips import meant_instead, misused, suspects
from thence._stages.run import Run
from thence._store.snapshot import look_up
from thence._store.views import SAME_AS, ids
from thence._terms.datatypes import DATATYPES, DataRange
from thence._terms.graph import Graph
from thence._terms.ids import is_reserved, term_id
from thence._terms.text import Term, is_iri
from thence._terms.vocabulary import RDF, RDFS, SH, SP, SWRL, shorten
from thence.errors import InputError

_MOST_WARNINGS = 10
_MOST_TARGETS = 200
_IN_RULES = (
    *(SWRL.classPredicate, SWRL.propertyPredicate, SWRL.dataRange, SWRL.argument1, SWRL.argument2),
    *(SP.subject, SP.predicate, SP.object, SH.subject, SH.predicate, SH.object),
)


def catch_slips(run: Run, engine: Engine, ontology: Ontology, rules: Sequence[Rule]) -> None:
    """`engine` has the view `assertions`."""
    counts = run.manifest.counts + run.state.gained.counts
    properties, classes = ({row[place] for row in counts} for place in (0, 1))
    keys = properties | classes
    graph = ontology.graph
    if ontology.profile == "owl-rl" and not _may_derive_lists(graph, rules, keys):
        for (s, p, o), fault in malformed_lists(graph):
            stating = f"s = {ids(s)} AND p = {ids(p)} AND o = {ids(o)}"
            [(source,)] = engine.rows(f"SELECT MIN(source) FROM assertions WHERE {stating}")
            raise InputError(f"{_location(run, source)}: {fault}")
    warnings = [
        *_misspelt_names(engine, graph, rules, keys),
        *dict.fromkeys(misused(rules, graph, classes, properties)),
        *_misspelt_targets(run, engine, graph, rules, classes),
    ]
    for warning in (*warnings[:_MOST_WARNINGS], *_outside_shacls_ranges(run, engine, graph)):
        run.warn(warning)
    if len(warnings) > _MOST_WARNINGS:
        run.warn(f"and {plural(len(warnings) - _MOST_WARNINGS, 'more doubtful name')}")


def _location(run: Run, source: int) -> str:
    return next(each.location for each in run.manifest.sources if each.id == source)


def _may_derive_lists(graph: Graph, rules: Iterable[Rule], keys: Collection[int]) -> bool:
    """Then a list may yet become whole, and only the planner can tell."""
    links = (RDF.first, RDF.rest)
    return (
        SAME_AS in keys
        or any(graph.subjects(RDFS.subPropertyOf, link) for link in links)
        or any(atom.p in links for rule in rules for atom in rule.head)
    )


def _misspelt_names(
    engine: Engine, graph: Graph, rules: Sequence[Rule], keys: Collection[int]
) -> Iterator[str]:
    found = [each for each in suspects(rules) if term_id(each.term) not in keys]
    if not found:
        return
    known = {term for triple in graph if triple[1] not in _IN_RULES for term in triple}
    found = [each for each in found if each.term not in known]
    if any(each.is_read for each in found):
        wanted = ids(*(each.term for each in found))
        rows = engine.rows(f"""
            SELECT s FROM assertions WHERE s IN ({wanted}) UNION
            SELECT o FROM assertions WHERE o IN ({wanted}) AND p NOT IN ({ids(*_IN_RULES)})""")
        occurring = {term for (term,) in rows}
        found = [each for each in found if term_id(each.term) not in occurring]
    if found:
        known.update(look_up(engine, set(keys) - {0}).values())
        known -= set(graph.subjects(RDF.type, SWRL.Variable))
        names = {term for term in known if is_iri(term) and not is_reserved(term)}
        yield from filter(None, (each.warning(names) for each in found))


def _misspelt_targets(
    run: Run, engine: Engine, graph: Graph, rules: Sequence[Rule], classes: set[int]
) -> Iterator[str]:
    """Such a shape passes. Libraries target many absent classes, so only near misses count."""
    concluded = {atom.o for rule in rules for atom in rule.head}
    targets = {kind for _, _, kind in graph.with_predicate(SH.targetClass) if is_iri(kind)}
    absent = {kind for kind in targets - concluded if term_id(kind) not in classes}
    if absent:
        absent -= {term for triple in graph if triple[1] not in SH for term in triple}
    known = look_up(engine, classes - {0}).values() if absent else ()
    for kind in sorted(absent)[:_MOST_TARGETS]:
        if guess := meant_instead(kind, [each for each in known if not is_reserved(each)]):
            stating = f"p = {ids(SH.targetClass)} AND o = {ids(kind)}"
            [(source,)] = engine.rows(f"SELECT MIN(source) FROM assertions WHERE {stating}")
            yield (
                f"{_location(run, source)}: sh:targetClass {kind} occurs nowhere else, so its "
                f"shape checks nothing; did you mean {guess}?"
            )


def _outside_shacls_ranges(run: Run, engine: Engine, graph: Graph) -> Iterator[str]:
    """Common copies of SHACL's vocabulary break its own ranges, so those are no axioms here."""
    ranges: dict[Term, Term] = {
        p: datatype
        for p, _, datatype in graph.with_predicate(RDFS.range)
        if p in SH and datatype in DATATYPES
    }
    if not ranges:
        return
    engine.view("of_shacl", f"SELECT * FROM assertions WHERE p IN ({ids(*ranges)})")
    warnings: dict[Term, str] = {}
    for (_, p, value), source in text_rows(engine, "of_shacl", "source"):
        if DataRange(ranges[p]).excludes(value):
            datatype = shorten(ranges[p])
            warnings.setdefault(
                p,
                f"{_location(run, source)}: {shorten(p)} has the value {shorten(value)[:200]}, "
                f"which is no {datatype}; write it with ^^{datatype}",
            )
    yield from warnings.values()
