"""A rule's body as a relation, with a column for each variable and each parameter that varies."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from sqlglot import exp

from thence._algebra.aggregates import aggregated, reads_text
from thence._algebra.joining import join
from thence._algebra.relations import (
    SPELLING,
    TEXT,
    AntiJoin,
    Project,
    Relation,
    Table,
    filtered,
    only,
    union,
)
from thence._algebra.terms import with_texts
from thence._algebra.trees import column, constant
from thence._compiler import atoms
from thence._compiler.calling import Caller
from thence._compiler.ordering import stages
from thence._compiler.parameters import INSTANCE, Parameters, column_of
from thence._compiler.scans import View, World
from thence._planning.plan import Family
from thence._planning.shapes import is_slot
from thence._rules.model import Aggregation, Argument, Atom, Pattern, is_variable, variables
from thence._rules.standard import GUARDS
from thence._store.views import TYPE
from thence._terms.vocabulary import RDF

# An aggregation is limited to the groups that are asked for, if those are this many times fewer.
_FEW_GROUPS = 20
# So is a negated atom, if it has more facts than this.
_ALWAYS_READ = 100_000


class Body:
    def __init__(
        self,
        family: Family,
        ways: Sequence[Sequence[View]],
        world: World,
        *,
        focus: Relation | None = None,
        keep: Collection[Argument] = (),
        first_instance: int = 0,
    ) -> None:
        """Each of `ways` has a view for each atom. There can be several if all atoms are connected.

        `keep` names variables that are wanted beside the head's. Only the matches that agree with a
        row of `focus` are wanted, though others may be given.
        """
        shape = family.shape
        self._family, self._world = family, world
        self._parameters = Parameters(family, first_instance)
        self.caller = Caller(world, self._parameters)
        self._spelled = {*keep, *(atom.o for atom in shape.head), *_read_as_text(shape.pattern)}
        for aggregation in (each for inner in shape.pattern.walk() for each in inner.aggregations):
            self._spelled.update(variables(each.bound for each in aggregation.alternatives))
        outputs = [*keep, *variables(shape.head)]
        rows = self._conjunction(
            shape.pattern,
            [dict(zip(shape.body, views, strict=True)) for views in ways],
            self._parameters.table(),
            outputs,
            {variable: shape.body[place] for variable, place in shape.spelled_by},
            self.caller,
            focus=focus,
        )
        self.matches = self.caller.with_ids(rows, outputs)

    def get(self, name: str, rows: Relation | None = None) -> exp.Expr:
        return self._parameters.get(rows or self.matches, name)

    def id_of(self, argument: Argument) -> exp.Expr:
        is_column = is_variable(argument) or is_slot(argument)
        return self.get(column_of(argument)) if is_column else constant(TYPE)

    def _conjunction(
        self,
        pattern: Pattern,
        ways: Sequence[Mapping[Atom, View]],
        parameters: Table,
        wanted: Collection[Argument],
        spelled_by: Mapping[Argument, Atom],
        caller: Caller,
        *,
        given: Relation | None = None,
        focus: Relation | None = None,
    ) -> Relation:
        rows = given or Table()
        known = frozenset(_had(rows, _mentioned(pattern)))
        uses = Counter(variable for atom in pattern.atoms for variable in variables([atom]))
        needed = {*wanted, *known, *_mentioned(pattern._replace(atoms=()))}
        needed.update(variable for variable, count in uses.items() if count > 1)

        def scan(atom: Atom, views: Mapping[Atom, View]) -> Relation:
            view = views.get(atom, self._world.facts)
            spells = atom.o in self._spelled - known and spelled_by.get(atom.o) == atom
            return atoms.match(atom, view, self._family, self._parameters, needed, spells=spells)

        for part, calls in stages(pattern, known):
            joins: list[list[Relation]]
            if isinstance(part, Aggregation):
                rows = caller.with_ids(rows, part.bound)
                joins = [[caller.joinable(self._groups(part, rows, focus), _had(rows, part.bound))]]
            else:
                rows = caller.joinable(rows, variables(part))
                wanted_rows = _narrowed(focus, variables(part), parameters.columns)
                joins = [[*(scan(atom, views) for atom in part), *wanted_rows] for views in ways]
            lacking = None if set(parameters.columns).issubset(rows.columns) else parameters
            rows = union([join([rows, *each], lacking) for each in (joins if part else joins[:1])])
            rows = caller.called(rows, calls)
        for negation in pattern.negations:
            rows = self._without(negation, rows, caller)
        return rows

    def _nested(
        self,
        pattern: Pattern,
        parameters: Table,
        wanted: Collection[Argument],
        given: Relation | None = None,
        focus: Relation | None = None,
    ) -> Relation:
        """An error in here is no match, and is not counted as a lost one."""
        caller = Caller(self._world, self._parameters)
        rows = self._conjunction(
            pattern, [{}], parameters, wanted, _spellers(pattern), caller, given=given, focus=focus
        )
        return caller.with_ids(rows, wanted)

    def _without(self, negation: Pattern, rows: Relation, caller: Caller) -> Relation:
        shared = _had(rows, _mentioned(negation))
        as_text = sorted(_read_as_text(negation).intersection(shared))
        as_id = sorted(_read_as_id(negation).intersection(shared))
        rows = caller.with_ids(caller.with_texts(rows, as_text), as_id)
        parameters = self._parameters.table_for([negation])
        on = [*map(column_of, as_id), *(column_of(v) + TEXT for v in as_text)]
        on += [INSTANCE] if parameters.data else []
        is_one_atom = len(negation.atoms) == 1 and negation == Pattern(negation.atoms)
        size = sum(self._world.facts.size(self._family.keys_of(a)) for a in negation.atoms)
        reads_all = is_one_atom and size <= max(rows.size * _FEW_GROUPS, _ALWAYS_READ)
        given = only(rows, on, distinct=True) if on and not reads_all else None
        return AntiJoin(rows, self._nested(negation, parameters, as_id, given), on)

    def _groups(self, aggregation: Aggregation, rows: Relation, focus: Relation | None) -> Relation:
        keys, aggregates, alternatives = aggregation
        inside = (atom for each in alternatives for atom in each.atoms)
        size = max((self._world.facts.size(self._family.keys_of(a)) for a in inside), default=0)
        few_rows = rows if rows.size * _FEW_GROUPS < size else None
        asker = next(iter(_narrowed(focus, keys) or _narrowed(few_rows, keys)), None)
        parameters = self._parameters.table_for(alternatives)
        grouping = [INSTANCE] if parameters.data else []
        for key in keys:
            is_stored = all(key in variables(each.atoms) for each in alternatives)
            grouping += [column_of(key) + end for end in (("", SPELLING) if is_stored else (TEXT,))]
        named = [
            each._replace(result=column_of(each.result), argument=column_of(each.argument) or "*")
            for each in aggregates
        ]
        columns = grouping + [
            each.argument + end
            for each in named
            for end in ((TEXT,) if reads_text(each) else ("", SPELLING))
            if each.argument != "*"
        ]
        members = [_with(self._members(each, parameters, asker), columns) for each in alternatives]
        groups = aggregated(union(members), grouping, named)
        results = (column(each.result + TEXT).is_(exp.null()) for each in named)
        return filtered(groups, *(exp.not_(is_null, copy=False) for is_null in results))

    def _members(self, pattern: Pattern, parameters: Table, asker: Relation | None) -> Relation:
        """Each match of an alternative once, however many spellings and aliases it has."""
        rows = self._nested(pattern, parameters, pattern.bound, focus=asker)
        spellers = _spellers(pattern)
        if pattern == Pattern(pattern.atoms) and all(
            atom.p == RDF.type or spellers.get(atom.o) == atom for atom in pattern.atoms
        ):
            return rows
        kept = [column_of(variable) + end for variable in pattern.bound for end in ("", SPELLING)]
        kept += [column_of(v) + TEXT for v in pattern.bound if v not in variables(pattern.atoms)]
        return only(rows, filter(rows.columns.__contains__, [*kept, INSTANCE]), distinct=True)


def _with(rows: Relation, columns: Sequence[str]) -> Relation:
    """Just these columns, with those of an unbound variable made up."""
    rows = with_texts(rows, [name.removesuffix(TEXT) for name in columns if name.endswith(TEXT)])

    def value(name: str) -> exp.Expr:
        if name in rows.columns:
            return column(name)
        if name.endswith(SPELLING):
            return constant(0)
        return exp.cast(exp.null(), "TEXT" if name.endswith(TEXT) else "BIGINT")

    return Project(rows, {name: value(name) for name in columns}, name="members")


def _narrowed(
    focus: Relation | None, wanted: Collection[Argument], constants: Sequence[str] = ()
) -> list[Relation]:
    """The focus as far as it speaks of these variables, or nothing if it names none of them."""
    if not focus or not (shared := [n for n in map(column_of, wanted) if n in focus.columns]):
        return []
    return [only(focus, [*shared, *filter(focus.columns.__contains__, constants)], distinct=True)]


def _had(rows: Relation, wanted: Collection[Argument]) -> list[Argument]:
    columns = set(rows.columns)
    return [each for each in wanted if columns & {column_of(each), column_of(each) + TEXT}]


def _mentioned(pattern: Pattern) -> list[Argument]:
    return variables(each.bound for each in pattern.walk())


def _read_as_text(pattern: Pattern) -> set[Argument]:
    calls = (call for each in pattern.walk() for call in each.calls)
    return set(variables(call.arguments for call in calls if call.builtin not in GUARDS))


def _read_as_id(pattern: Pattern) -> set[Argument]:
    guarded = (
        each._replace(calls=tuple(call for call in each.calls if call.builtin in GUARDS))
        for each in pattern.walk()
    )
    return {variable for each in guarded for variable in each.bound}


def _spellers(pattern: Pattern) -> dict[Argument, Atom]:
    """The first atom to have a variable as its object says how it is written."""
    return {a.o: a for a in reversed(pattern.atoms) if is_variable(a.o) and a.p != RDF.type}
