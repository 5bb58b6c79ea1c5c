"""Rules that conclude exactly what a CONSTRUCT query constructs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from thence._rules.lowering.branches import Branch
from thence._rules.lowering.conditions import TOO_LARGE
from thence._rules.lowering.names import tidied
from thence._rules.lowering.paths import NODE, NODE_RULE, without_known_nodes
from thence._rules.lowering.patterns import NOTHING, Lowering
from thence._rules.model import Atom, Implication, UnusableRuleError, variables
from thence._syntax.sparql import tree
from thence._syntax.sparql.signatures import VARYING
from thence._syntax.sparql.tree import Variable, apply, fresh, in_scope, is_hidden, mentioned, walk
from thence._syntax.sparql.triples import BLANK

ANYWHERE = tree.Join()


def implications(
    templates: Sequence[tree.Triple], where: tree.Pattern, given: tree.Pattern = ANYWHERE
) -> list[Implication]:
    """Rules that conclude each template for each solution of `where`, and the helpers they need.

    `where` is matched for each solution of `given`, whose variables it sees throughout, as a
    SHACL query sees `$this`. A variable of a template that starts with `?_:` is a new blank node.
    Raises UnusableRuleError.
    """
    try:
        rules = list(dict.fromkeys(_rules([Atom(*each) for each in templates], where, given)))
    except RecursionError:
        raise UnusableRuleError(TOO_LARGE) from None
    patterns = (part for rule in rules if not rule.is_helper for part in rule.pattern.walk())
    needs_nodes = any(atom.p == NODE for pattern in patterns for atom in pattern.atoms)
    return rules + [NODE_RULE] * needs_nodes


def _rules(
    templates: list[Atom], where: tree.Pattern, given: tree.Pattern
) -> Iterator[Implication]:
    blanks = {v: fresh() for v in variables(templates) if v.startswith(BLANK)}
    templates = [template.substituted(blanks) for template in templates]
    for blank in blanks.values():
        where = tree.Extend(where, blank, apply("BNODE"))
    for wanted, own in _by_needs(templates, where).items():
        lowering = Lowering(where, [*wanted, *in_scope(given)], templates)
        for target in lowering.branches(given, NOTHING):
            scope = target.only([name for name in target.values if not is_hidden(name)])
            for branch in lowering.branches(where, scope):
                matches = scope.having(branch.pattern)._replace(values=branch.values)
                yield from _concluding(matches, own, templates)
        yield from lowering.helpers


def _by_needs(templates: list[Atom], where: tree.Pattern) -> dict[frozenset[Variable], list[Atom]]:
    """Templates are lowered apart if they read different OPTIONALs, which then do not multiply."""
    parts = list(walk(where))
    if any(isinstance(part, tree.Call) and part.name in VARYING for part in parts):
        return {frozenset(mentioned(where)): templates}
    optional = {
        v for part in parts if isinstance(part, tree.LeftJoin) for v in in_scope(part.right)
    }
    found: dict[frozenset[Variable], list[Atom]] = defaultdict(list)
    for template in templates:
        found[frozenset(optional.intersection(template))].append(template)
    return found


def _concluding(branch: Branch, own: list[Atom], templates: list[Atom]) -> Iterator[Implication]:
    """A rule for each set of BINDs that some of its `own` templates need to succeed."""
    needs = {
        template: frozenset(v for v in names if not isinstance(branch.values[v], str))
        for template in templates
        if branch.values.keys() >= set(names := variables([template]))
    }
    for computed in dict.fromkeys(needs[template] for template in own if template in needs):
        match = branch
        for variable in sorted(computed):
            match = match.forced(variable)
        # All that a match concludes must come at once, if some of it could end that match.
        concluded = [
            template
            for template, need in needs.items()
            if (need <= computed if match.pattern.nested else need == computed and template in own)
        ]
        head = [Atom(*(str(match.values.get(term, term)) for term in each)) for each in concluded]
        pattern = without_known_nodes(match.pattern)
        if concluded == templates:  # A guard against concluding it twice changes nothing.
            guards = (each for each in pattern.negations if not set(head) <= set(each.atoms))
            pattern = pattern._replace(negations=tuple(guards))
        yield tidied(Implication(pattern, tuple(dict.fromkeys(head))))
