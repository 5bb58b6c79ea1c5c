"""The formats of an answer, and the choice among them by an Accept header."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Format(NamedTuple):
    name: str
    """Also the extension of a file."""
    media_type: str
    also: tuple[str, ...] = ()
    """Other media types that clients ask for it by."""


TABLES = (
    Format("json", "application/sparql-results+json", ("application/json",)),
    Format("xml", "application/sparql-results+xml", ("application/xml", "text/xml")),
    Format("csv", "text/csv"),
    Format("tsv", "text/tab-separated-values"),
)
GRAPHS = (
    Format("ttl", "text/turtle", ("application/turtle", "application/x-turtle", "text/n3")),
    Format("nt", "application/n-triples", ("text/plain",)),
    Format("rdf", "application/rdf+xml", ("application/xml", "text/xml")),
    Format("jsonld", "application/ld+json", ("application/json",)),
)


def chosen(offered: Sequence[Format], accept: str) -> Format | None:
    """The format that the header rates highest. In a tie, one that it names, and then the first."""
    wishes = dict(_wishes(accept if accept.strip() else "*/*"))

    def rating(each: Format) -> tuple[float, int]:
        kind = each.media_type.partition("/")[0]
        closeness = {each.media_type: 3, **dict.fromkeys(each.also, 2), f"{kind}/*": 1, "*/*": 0}
        return next(((wishes[name], n) for name, n in closeness.items() if name in wishes), (0, 0))

    best = max(offered, key=rating)
    return best if rating(best)[0] > 0 else None


def _wishes(accept: str) -> Iterator[tuple[str, float]]:
    for wish in accept.lower().split(","):
        name, *parameters = (part.strip() for part in wish.split(";"))
        try:
            yield name, next((float(p[2:]) for p in parameters if p.startswith("q=")), 1)
        except ValueError:
            yield name, 1
