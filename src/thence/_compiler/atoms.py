"""An atom as a scan: the first stage of the Spark SQL paper."""

from collections.abc import Collection

from sqlglot import exp

from thence._algebra.calls_templates import fill
from thence._algebra.relations import SPELLING, Scan
from thence._algebra.trees import column, constant, equal
from thence._compiler.parameters import Parameters, column_of
from thence._compiler.scans import View
from thence._planning.plan import Family
from thence._planning.shapes import Kind, is_slot
from thence._rules.model import Argument, Atom, is_variable, variables
from thence._store.manifest import ASSERTED
from thence._store.views import SHOWN, TYPE
from thence._terms.ids import BLANKS, RESERVED
from thence._terms.vocabulary import RDF


def match(
    atom: Atom,
    view: View,
    family: Family,
    parameters: Parameters,
    needed: Collection[Argument],
    *,
    spells: bool = False,
) -> Scan:
    """A column for each needed variable and each slot that varies, and the object's spelling."""
    outputs: dict[str, str] = {}
    among: dict[str, Collection[int]] = {}
    where = list(view.where)
    for position, argument in zip("spo", atom, strict=True):
        name = column_of(argument)
        if is_slot(argument):
            among[position] = set(map(int, parameters.values(name)))
            outputs |= {name: position} if name in parameters.varying else {}
        elif not is_variable(argument):
            among[position] = [TYPE]
        elif (earlier := "spo"[atom.index(argument)]) != position:
            where.append(equal(column(earlier), column(position)))
        elif argument in needed:
            outputs[name] = position
    if is_variable(atom.p):  # The planner's own predicates are blank nodes.
        where.append(exp.LT(this=column("p"), expression=constant(BLANKS.start)))
    if family.shape.kind is Kind.CHECK and isinstance(view.name, str):
        where += _seen_by_users(atom, among.get("p", ()))
    if spells:
        outputs[column_of(atom.o) + SPELLING] = "spelling"
    is_narrowed = any(variable not in needed for variable in variables([atom]))
    return Scan(view.name, outputs, among, where, view.size(family.keys_of(atom)), is_narrowed)


def _seen_by_users(atom: Atom, predicates: Collection[int]) -> list[exp.Expr]:
    """A store also holds steps that output hides, such as the classes of a literal."""
    if atom.p == RDF.type and not is_variable(atom.o):
        return [exp.GT(this=column("s"), expression=constant(0))]
    if is_variable(atom.p) or any(each in RESERVED for each in predicates):
        return [fill(f"(rule = {ASSERTED} OR p >= {BLANKS.start} OR {SHOWN})")]
    return []
