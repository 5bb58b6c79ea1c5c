"""A rule body as SQL, in the Spark SQL paper's first two stages: match each atom, then join."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import partial
from typing import NamedTuple

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.ids import term_id_sql
from thence._algebra.trees import column, constant, equal
from thence._compiler.ordering import join_order, stages
from thence._compiler.parameters import Target, column_of, parameters_of
from thence._compiler.scans import Scan
from thence._planning.plan import Family
from thence._planning.shapes import is_slot
from thence._rules.model import Argument, Atom, Call, is_variable, variables
from thence._rules.standard import GUARDS
from thence._store.views import TYPE
from thence._terms.ids import RESERVED
from thence._terms.vocabulary import THENCE

_LARGEST_BROADCAST = 250_000
# An atom with this many times the first one's facts, and this many in all, is sieved by it.
_SIEVE = 20
_SMALLEST_SIEVED = 100_000
_UNUSED = "?unused"


class _Match(NamedTuple):
    step: str
    columns: list[str]
    size: int


class Body:
    """Named steps that end in one row per match, with a column per variable and parameter.

    A variable `?x` has its id in `x`. Where they are needed, `x_spelling` is the id of the literal
    as it was written and `x_text` is its text.
    """

    def __init__(
        self,
        family: Family,
        scans: Sequence[Scan],
        target: Target,
        *,
        goal: tuple[int, Scan] | None = None,
        keep: Collection[Argument] = (),
        first_instance: int = 0,
    ) -> None:
        """`goal` wants only matches whose nth head atom is in a scan; `keep`, more variables."""
        self.steps: dict[str, exp.Query] = {}
        self.failures: list[str] = []
        """The steps that hold the rows on which a built-in failed."""
        self.minted: list[str] = []
        """The text columns of the terms that built-ins made."""
        self.last: str | None = None
        self._shape, self._target = family.shape, target
        self._atoms, self._scans = list(family.shape.body), list(scans)
        self._sizes = [
            scan.size(keys[n] for keys in family.reads) for n, scan in enumerate(self._scans)
        ]
        self._parameters = parameters_of(family, first_instance)
        self._varying = {name for name, data in self._parameters.items() if len(set(data)) > 1}
        self._columns: list[str] = []
        arguments = variables(call.arguments for call in self._shape.calls)
        self._spelled = {*keep, *arguments, *(atom.o for atom in self._shape.head)}
        self._outputs = {*keep, *arguments, *variables(self._shape.head)}
        self._build(family, goal)

    def get(self, name: str) -> exp.Expr:
        """A column of the last step, or the one value that a parameter has."""
        if name in self._columns:
            return column(name)
        return constant(self._parameters[name][0] if name in self._parameters else 0)

    def id_of(self, argument: Argument) -> exp.Expr:
        is_column = is_variable(argument) or is_slot(argument)
        return self.get(column_of(argument)) if is_column else constant(TYPE)

    def spelling_of(self, argument: Argument) -> exp.Expr:
        return self.get(f"{column_of(argument)}_spelling")

    def written(self, argument: Argument) -> exp.Expr:
        if f"{column_of(argument)}_spelling" not in self._columns:
            return self.id_of(argument)
        is_plain = equal(self.spelling_of(argument), constant(0))
        return trees.when(is_plain, self.id_of(argument), self.spelling_of(argument))

    def select(self, columns: dict[str, exp.Expr], *where: exp.Expr) -> exp.Select:
        return trees.select(columns, trees.table(self.last) if self.last else None, where=where)

    def _build(self, family: Family, goal: tuple[int, Scan] | None) -> None:
        plan = [(list(stage.atoms), stage.calls) for stage in stages(self._shape)]
        if goal:
            index, scan = goal
            head = self._shape.head[index]
            for atoms, _ in plan:
                own = variables(self._atoms[n] for n in atoms)
                if set(own).intersection(head):
                    atoms.append(len(self._atoms))
                    others = {v: f"{_UNUSED}{v[1:]}" for v in variables([head]) if v not in own}
                    self._atoms.append(Atom(*(others.get(a, a) for a in head)))
                    self._scans.append(scan)
                    self._sizes.append(scan.size(keys[index] for keys in family.writes))
                    break
        uses = Counter(variable for atom in self._atoms for variable in variables([atom]))
        self._needed = self._outputs | {variable for variable, n in uses.items() if n > 1}
        for number, (atoms, calls) in enumerate(plan):
            self._join(atoms)
            later = variables(self._atoms[n] for atoms, _ in plan[number + 1 :] for n in atoms)
            self._call(calls, joined_later=later)

    def _add(self, name: str, query: exp.Query, columns: Sequence[str]) -> None:
        self.last = f"{name}_{len(self.steps) + 1}"
        self.steps[self.last] = query
        self._columns = list(columns)

    def _match(self, index: int, first: _Match | None) -> _Match:
        atom, scan = self._atoms[index], self._scans[index]
        found: dict[str, str] = {}
        where = [scan.only()] if scan.only else []
        for position, argument in zip("spo", atom, strict=True):
            name = column_of(argument)
            if is_slot(argument):
                where += trees.among(position, set(self._parameters[name]))  # type: ignore[arg-type]
                found |= {name: position} if name in self._varying else {}
            elif not is_variable(argument):
                where += trees.among(position, [TYPE])
            elif (earlier := "spo"[atom.index(argument)]) != position:
                where.append(equal(column(earlier), column(position)))
            elif argument in self._needed:
                found[name] = position
        if atom.o in self._spelled and (atom.o, index) in self._shape.spelled_by:
            found[f"{column_of(atom.o)}_spelling"] = "spelling"
        columns = {name: column(position) for name, position in found.items()}
        columns = columns or {"found": constant(1)}
        joins = []
        if first and self._sizes[index] > max(_SIEVE * first.size, _SMALLEST_SIEVED):
            # The engines can sieve a scan by one column of a small table, though not by several.
            for name in [n for n in first.columns if n in found and f"?{n}" in atom][:1]:
                keys = trees.select({"wanted": column(name)}, trees.table(first.step))
                on = equal(column(found[name]), column("wanted"))
                joins.append(trees.join(trees.nested(keys, "sieve"), [on], "SEMI"))
        step = f"match_{len(self.steps) + 1}"
        self.steps[step] = trees.select(
            columns,
            trees.table(scan.view),
            joins=joins,
            where=where,
            distinct=not self._needed.issuperset(variables([atom])),
        )
        return _Match(step, list(columns), self._sizes[index])

    def _join(self, indexes: Sequence[int]) -> None:
        bound = [f"?{name}" for name in self._columns]
        sources: list[tuple[exp.Expr, str, list[str]]] = []
        if self.last:
            sources.append((trees.table(self.last), self.last, self._columns))
        lacks_parameters = not self._varying.issubset(self._columns)
        small: list[str] = []
        first: _Match | None = None

        def join_parameters() -> None:
            data = {name: data for name, data in self._parameters.items() if name in self._varying}
            sources.append((self._target.table_of(data, "parameters"), "parameters", list(data)))
            small.append("parameters")

        for index in join_order({n: self._atoms[n] for n in indexes}, self._sizes, bound):
            step, names, size = match = self._match(index, first)
            first = first or match
            sources.append((trees.table(step), step, names))
            small += [step] if size <= _LARGEST_BROADCAST else []
            if lacks_parameters and not self._varying.isdisjoint(names):
                lacks_parameters = False
                join_parameters()
        if lacks_parameters:
            join_parameters()
        if len(sources) == 1 and not self.last and indexes:
            _, self.last, self._columns = sources[0]
        elif sources:
            owner: dict[str, str] = {}
            joins = []
            for source, alias, names in sources:
                on = [equal(column(n, owner[n]), column(n, alias)) for n in names if n in owner]
                joins.append(trees.join(source, on))
                owner = dict.fromkeys(names, alias) | owner
            query = trees.select(
                {name: column(name, alias) for name, alias in owner.items()},
                sources[0][0],
                joins=joins[1:],
                broadcast=small if self._target.dialect == "spark" and len(sources) > 1 else (),
            )
            self._add("joined", query, list(owner))

    def _call(self, calls: Sequence[Call], joined_later: Collection[Argument]) -> None:
        early = [call for call in calls if call.builtin in GUARDS and self._has_ids(call)]
        self._guard(early)
        if builtins := [call for call in calls if call.builtin not in GUARDS]:
            self._look_up(variables(call.arguments for call in builtins))
            self._evaluate(builtins, joined_later)
        self._guard([call for call in calls if call.builtin in GUARDS and call not in early])

    def _has_ids(self, call: Call) -> bool:
        return all(column_of(v) in self._columns for v in variables([call.arguments]))

    def _guard(self, guards: Sequence[Call]) -> None:
        def condition(call: Call) -> exp.Expr:
            first, *rest = map(self.id_of, call.arguments)
            if call.builtin == THENCE.literal:
                return exp.LT(this=first, expression=constant(0))
            if call.builtin == THENCE.unreserved:
                return exp.GTE(this=first, expression=constant(RESERVED.stop))
            return exp.NEQ(this=first, expression=rest[0])

        if guards:
            kept = trees.columns(*self._columns) or {"found": constant(1)}
            self._add("guarded", self.select(kept, *map(condition, guards)), list(kept))

    def _look_up(self, wanted: Sequence[Argument]) -> None:
        columns = trees.columns(*self._columns) | {"failed": exp.false()}
        joins = []
        for variable in wanted:
            name = column_of(variable)
            if name in columns and f"{name}_text" not in columns:
                alias = f"{name}_term"
                on = equal(column("id", alias), self.written(variable))
                joins.append(trees.join(trees.table("terms", alias), [on]))
                columns[f"{name}_text"] = column("term", alias)
        query = self.select(columns)
        query.set("joins", joins)
        self._add("looked_up", query, list(columns))

    def _evaluate(self, calls: Sequence[Call], joined_later: Collection[Argument]) -> None:
        from thence._algebra.calls import Free, Known, apply_call, value_text_sql

        dialect = self._target.dialect
        made: list[Argument] = []

        def prepared(argument: Argument) -> Known | Free:
            name = f"{column_of(argument)}_text"
            if name in self._columns:
                return Known(column(name), None)
            if is_slot(argument):
                return Known(self.get(name), str(self._parameters[name][0]))
            made.append(argument)
            return Free(name)

        for call in calls:
            arguments = list(map(prepared, call.arguments))
            rows = self.select(trees.columns(*self._columns))
            query = apply_call(rows, self._columns, call.builtin, arguments, dialect)
            new = [argument.column for argument in arguments if isinstance(argument, Free)]
            self._add("called", query, list(dict.fromkeys(self._columns + new)))
        self.failures.append(str(self.last))

        guarded = variables(call.arguments for call in self._shape.calls if call.builtin in GUARDS)
        in_head = variables(self._shape.head) if self._shape.head else made
        named = [v for v in dict.fromkeys(made) if v in (*in_head, *joined_later, *guarded)]
        kept = trees.columns(*(name for name in self._columns if name != "failed"))
        for name in map(column_of, named):
            kept[f"{name}_value"] = value_text_sql(column(f"{name}_text"), dialect)
        self._add("succeeded", self.select(kept, exp.Not(this=column("failed"))), list(kept))
        if named:
            self._identify(named, joined_later)

    def _identify(self, made: Sequence[Argument], joined_later: Collection[Argument]) -> None:
        id_of = partial(term_id_sql, dialect=self._target.dialect)
        kept = trees.columns(*self._columns)
        for variable in made:
            name = column_of(variable)
            text, value = f"{name}_text", f"{name}_value"
            kept[name] = id_of(column(value))
            if variable in joined_later:  # The atom that it meets will say how it is written.
                del kept[text]
            else:
                is_plain = equal(column(text), column(value))
                kept[f"{name}_spelling"] = trees.when(is_plain, constant(0), id_of(column(text)))
                self.minted += [text, value]
        self._add("identified", self.select(kept), list(kept))
