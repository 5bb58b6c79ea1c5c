"""Protégé saves rules as text with no prefix lines, so they borrow those of the other inputs."""

from collections.abc import Collection, Iterable, Mapping

from thence._formats.syntaxes import EXTENSIONS, Syntax, extension_of
from thence._store.manifest import Source
from thence._terms.vocabulary import STANDARD_PREFIXES


def may_borrow(location: str) -> bool:
    return EXTENSIONS.get(extension_of(location)) is Syntax.SWRL


def lent_prefixes(sources: Iterable[Source], named: Collection[str]) -> dict[str, str]:
    """A file that was `named` goes before an import, an ontology before data, and then by name."""
    lenders = [source for source in sources if not may_borrow(source.location)]
    lenders.sort(key=lambda each: (each.location not in named, not each.ontologies, each.location))
    lent: dict[str, str] = {}
    for source in lenders:
        own = dict(source.prefixes)
        if own.get("") in STANDARD_PREFIXES.values():  # XML's default namespace may be OWL's.
            del own[""]
        lent = own | lent
    for address in (address for source in lenders for address in source.ontologies):
        lent.setdefault("", address if address.endswith(("#", "/")) else f"{address}#")
    return lent


def still_lent(source: Source, lent: Mapping[str, str]) -> bool:
    return source.borrowed.items() <= lent.items()
