"""The rules as the standard and the user wrote them, by the id that facts keep."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain

from thence._planning import counting, differences, lists
from thence._planning.closure import schema_rule_names
from thence._planning.instance import Instance
from thence._planning.instantiation import instantiate
from thence._planning.planner import Ontology
from thence._rules.model import NOW, Atom, Rule
from thence._rules.standard import GUARDS, profile_rules, rule_set
from thence._terms.graph import Graph
from thence._terms.text import literal
from thence._terms.vocabulary import RDF, XSD


class Rulebook:
    """Only rules over lists come as instances. Others match their schema atoms like any atom."""

    def __init__(
        self, ontology: Ontology, closed_schema: Callable[[], Graph], now: str | None = None
    ) -> None:
        self._ontology, self._closed_schema = ontology, closed_schema
        self._time = {NOW: literal(now, XSD.dateTime)} if now else {}

    def with_id(self, rule: int) -> list[Instance]:
        return self._plain.get(rule) or self._over_lists.get(rule, [])

    def constraints(self, name: str) -> Iterator[Instance]:
        return (i for i in chain(*self._plain.values()) if i.rule.name == name and not i.head)

    def everything(self) -> Iterator[Instance]:
        yield from chain(*self._plain.values(), *self._over_lists.values())
        yield from self._over_derived_lists
        yield from differences.in_listed_classes(self._ontology.graph)

    @cached_property
    def _plain(self) -> dict[int, list[Instance]]:
        ontology = self._ontology
        profile = ontology.profile
        planned = (each.rule for each in instantiate(Graph(), profile, [], {}))
        standard = (*profile_rules(profile), *rule_set("on-demand"), *schema_rule_names(profile))
        rules = filter(_can_be_matched, dict.fromkeys((*standard, *planned, *ontology.all_rules)))
        whole = [Instance.whole(r).matching(r.pattern.substituted(self._time)) for r in rules]
        classifier = ontology.classifier_rule
        found = [Instance(classifier, (), (), (Atom(*triple),)) for triple in ontology.classified]
        return _by_rule(whole + found)

    @cached_property
    def _over_lists(self) -> dict[int, list[Instance]]:
        return _by_rule(self._list_instances(self._ontology.graph))

    @cached_property
    def _over_derived_lists(self) -> list[Instance]:
        return list(self._list_instances(self._closed_schema()))

    def _list_instances(self, schema: Graph) -> Iterator[Instance]:
        yield from lists.different_individuals(schema)
        if self._ontology.profile == "owl-rl":
            for minimum in counting.minimums(schema):
                yield from minimum.instances(schema)
            for instance in chain(lists.schema_instances(schema), lists.data_instances(schema)):
                if instance.rule.name == "prp-spo2":
                    yield _whole_chain(instance)
                elif instance.head:
                    yield instance


def _can_be_matched(rule: Rule) -> bool:
    """What a rule with guards concludes is true of every term, and needs no premise."""
    is_name_only = not (rule.head or any(rule.pattern))
    return not is_name_only and all(call.builtin not in GUARDS for call in rule.calls)


def _whole_chain(piece: Instance) -> Instance:
    """The planner cuts a long chain into pieces, which no reader should see."""
    links = [member for _, predicate, member in piece.axioms if predicate == RDF.first]
    return lists.whole_chain(piece.axioms[0][0], links, piece.axioms)


def _by_rule(instances: Iterable[Instance]) -> dict[int, list[Instance]]:
    found: dict[int, list[Instance]] = defaultdict(list)
    for instance in instances:
        found[instance.rule.id].append(instance)
    return dict(found)
