"""A clash in words: what contradicts what, where it comes from, and what to do."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from thence._rules.glossary import is_built_in, meaning
from thence._store.record import ClashRecord
from thence._terms.datatypes import is_ill_typed
from thence._terms.text import is_literal, split_literal
from thence._terms.vocabulary import RDF, shorten

HOW_TO_TRACE = (
    "\nWith a store, `thence explain --clash 1 --store DIR` traces the first to the inputs."
)

_SHOWN = 10


def clash_text(clash: ClashRecord, prefixes: Mapping[str, str]) -> str:
    def text(terms: Iterable[str], separator: str = " ") -> str:
        return separator.join(shorten(term, prefixes) for term in terms)

    about = f" about {text(clash['individuals'][:_SHOWN], ', ')}" if clash["individuals"] else ""
    steps: list[dict[str, Any]] = clash.get("proof", {}).get("steps", [])
    lines = [f"{clash['rule']}{about}"]
    if sentence := meaning(clash["rule"], steps[0].get("origin", "W3C") if steps else "W3C"):
        lines.append(f"why:   {sentence}")
    lines += [f"fact:  {text(triple)}" for triple in clash["facts"][:_SHOWN]]
    lines += [f"axiom: {text(triple)}" for triple in clash["axioms"][:_SHOWN]]
    own = (step for step in steps if step.get("origin") and not is_built_in(step["origin"]))
    rules = [f"{step['rule']} in {step['origin']}" for step in own]
    files = [source["location"] for step in steps for source in step.get("sources", ())]
    lines += [f"rule:  {rule}" for rule in list(dict.fromkeys(rules))[:_SHOWN]]
    lines += [f"file:  {file}" for file in sorted(set(files))[:_SHOWN]]
    lines += _advice(clash, prefixes, is_by_rule=bool(rules))
    return "\n    ".join(lines)


def _advice(clash: ClashRecord, prefixes: Mapping[str, str], *, is_by_rule: bool) -> Iterator[str]:
    for value, predicate, data_range in clash["facts"] if clash["rule"] == "dt-not-type" else ():
        if is_literal(value) and predicate == RDF.type:
            has, wanted = (
                shorten(t, prefixes) for t in (split_literal(value).datatype, data_range)
            )
            wanted = "its range" if wanted.startswith("_:") else wanted
            remedy = "have the rule compute another" if is_by_rule else "correct the value"
            yield f"hint:  this {has} is not in {wanted}; {remedy}, or widen the range"
        elif is_literal(data_range) and is_ill_typed(data_range):
            lexical, datatype, _ = split_literal(data_range)
            yield f"hint:  {lexical[:60]!r} is no {shorten(datatype)}; correct it, or its datatype"
