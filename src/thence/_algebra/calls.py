"""A built-in call as SQL: native where a row allows it, and a batch function for the other rows.

Each row gets a list of solutions, which is then unnested. A solution is the terms that it binds, a
line each, and NULL is an error. Besides giving many rows, unnesting keeps both optimisers from
copying one call's expression into the next, which would grow exponentially along a chain of calls.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlglot import exp

from thence._algebra import trees
from thence._algebra.calls_templates import extended, fill, native_template, text_sql
from thence._builtins.model import UNBOUND, Lists
from thence._builtins.registry import REGISTERED, lookup
from thence._engines.base import BatchFunction
from thence._terms.text import Term
from thence._terms.vocabulary import SWRLB, THENCE

__all__ = ["Free", "Known", "apply_call", "functions", "text_sql", "value_text_sql"]


class Known(NamedTuple):
    text: exp.Expr
    constant: Term | None = None


class Free(NamedTuple):
    column: str


def functions(lists: Lists) -> list[BatchFunction]:
    """What an engine must define before it runs this module's SQL."""
    from thence._algebra.calls_batches import Solver, value_terms

    solver = Solver(lists, REGISTERED)
    return [
        BatchFunction("thence_solve", solver.solve, ("VARCHAR",), "VARCHAR[]"),
        BatchFunction("thence_value", value_terms, ("VARCHAR",), "VARCHAR"),
    ]


def apply_call(
    relation: exp.Select,
    columns: Sequence[str],
    iri: Term,
    arguments: Sequence[Known | Free],
    dialect: str,
) -> exp.Select:
    """The relation with a row for each solution of the call, and a column for each free argument.

    An error gives one row with `failed` set and NULL in those columns, and a row that has failed
    passes through. An input of a SPARQL expression is NULL where its variable is unbound.
    """
    from thence._builtins.solving import mode_for

    mode = mode_for(lookup(iri), [isinstance(argument, Known) for argument in arguments])
    positions = range(len(arguments))
    outputs = positions[mode.binds]
    inputs = [a for i, a in enumerate(arguments) if i not in outputs and isinstance(a, Known)]
    if iri == THENCE.sparql:
        relation, answer, outputs = _expression(relation, arguments, dialect)
    else:
        native = native_template(mode.natives, [known.constant for known in inputs], dialect)
        answer = fill(native, *map(_text, inputs)) if native else None

    # A result that is already known, or named twice, is bound to a spare column and then compared.
    asked, checks = list(arguments), []
    for position in outputs:
        argument = arguments[position]
        if answer if isinstance(argument, Known) else argument in arguments[:position]:
            asked[position] = spare = Free(f"call_spare{position}")
            expected = argument if isinstance(argument, Known) else _known(argument)
            checks.append([_known(spare), expected])

    many = any(native.many for native in mode.natives)
    relation = _solve(relation, columns, iri, asked, answer, many, dialect)
    if not checks:
        return relation
    for check in checks:
        relation = apply_call(relation, [*columns, *_free(asked)], SWRLB.equal, check, dialect)
    return _select(relation, trees.columns(*columns, *_free(arguments)))


def _expression(
    relation: exp.Select, arguments: Sequence[Known | Free], dialect: str
) -> tuple[exp.Select, exp.Expr | None, range]:
    """A SPARQL expression's answer in SQL, the relation that it reads, and the places it binds."""
    from thence._algebra.expressions import expression_sql
    from thence._builtins.expressions.builtin import expression_of
    from thence._terms.datatypes.values import TRUE

    result, text, *inputs = arguments
    if not (isinstance(text, Known) and text.constant):
        return relation, None, range(0)
    known = {f"?a{n}": each for n, each in enumerate(inputs, 1) if isinstance(each, Known)}
    is_filter = isinstance(result, Known) and result.constant == TRUE
    relation, answer = expression_sql(
        relation,
        expression_of(text.constant),
        {name: each.text for name, each in known.items()},
        {name: each.constant for name, each in known.items() if each.constant},
        dialect,
        as_test=is_filter,
    )
    return relation, answer, range(0 if is_filter else 1)


def _solve(
    relation: exp.Select,
    columns: Sequence[str],
    iri: Term,
    arguments: Sequence[Known | Free],
    answer: exp.Expr | None,
    many: bool,
    dialect: str,
) -> exp.Select:
    free = _free(arguments)
    lines = [text_sql(iri), *(_line(argument, iri) for argument in arguments)]
    request = exp.Anonymous(this="CONCAT_WS", expressions=[fill("CHR(10)"), *lines])

    if answer is None:
        solutions = "thence_solve(CASE WHEN NOT failed THEN t0 END)"
    else:
        relation = extended(relation, {"call_answer": answer})
        # Spark calls a Python function on every row, whatever CASE it stands in.
        pending = "CASE WHEN call_answer IS NULL AND NOT failed THEN t0 END"
        listed = "LIST_DISTINCT(STR_SPLIT(call_answer, CHR(13)))" if many else "[call_answer]"
        found = f"ELSE {listed}" if free else "WHEN call_answer THEN [''] ELSE []"
        solutions = f"""CASE WHEN failed THEN [CAST(NULL AS TEXT)]
            WHEN call_answer IS NULL THEN thence_solve({pending if dialect == "spark" else "t0"})
            {found} END"""
    unnested = exp.Explode(this=fill(solutions, request))
    kept = trees.columns(*(name for name in columns if name != "failed"))
    relation = _select(relation, kept | {"call_solution": unnested})

    whole = list(arguments[:1]) == [Free(name) for name in free]
    bound = {
        name: fill("call_solution" if whole else f"SPLIT_PART(call_solution, CHR(10), {n})")
        for n, name in enumerate(free, 1)
    }
    failed = {"failed": fill("call_solution IS NULL")}
    return _select(relation, trees.columns(*columns) | failed | bound)


def value_text_sql(text: exp.Expr, dialect: str) -> exp.Expr:
    """`value_term` of a column of terms."""
    from thence._terms.datatypes.spellings import OWN_VALUE

    pending = f"""STARTS_WITH(t0, '"') AND ENDS_WITH(t0, '>')
        AND NOT REGEXP_MATCHES(t0, '{OWN_VALUE}')"""
    if dialect == "spark":
        return fill(f"COALESCE(thence_value(CASE WHEN {pending} THEN t0 END), t0)", text)
    return fill(f"CASE WHEN {pending} THEN thence_value(t0) ELSE t0 END", text)


def _line(argument: Known | Free, iri: Term) -> exp.Expr:
    """In a request to the batch function."""
    if isinstance(argument, Free):
        return text_sql("")
    may_be_unbound = iri == THENCE.sparql and not argument.constant
    return fill(f"COALESCE(t0, '{UNBOUND}')" if may_be_unbound else "t0", _text(argument))


def _text(known: Known) -> exp.Expr:
    return known.text if known.constant is None else text_sql(known.constant)


def _known(free: Free) -> Known:
    return Known(exp.column(free.column))


def _free(arguments: Sequence[Known | Free]) -> list[str]:
    return list(dict.fromkeys(a.column for a in arguments if isinstance(a, Free)))


def _select(source: exp.Select, columns: Mapping[str, exp.Expr]) -> exp.Select:
    return trees.select(columns, trees.nested(source, "matches"))
