"""Search, and the page of one thing."""

from starlette.responses import Response

from thence._audit import search as searching
from thence._audit.names import Names
from thence._audit.terms import read_term
from thence._audit.things import FACTS_PER_PAGE, Focus, describe
from thence._audit.why_violated import explain_violations
from thence._server.visits import Visit
from thence._store.snapshot import Snapshot


def search(visit: Visit) -> Response:
    found = searching.search(visit.held_names().result(), visit["q"], visit.prefixes)
    version = visit.manifest.version
    return visit.show("search_page.html", found=found, prefixes=visit.prefixes, version=version)


def thing(visit: Visit) -> Response:
    versions, manifest = visit.versions, visit.manifest
    with visit.snapshot() as snapshot:
        term, focus = read_term(visit["term"], versions, manifest, snapshot.engine), None
        if visit["property"]:
            chosen = read_term(visit["property"], versions, manifest, snapshot.engine)
            focus = Focus(chosen, visit["direction"] == "in", visit.page_number)
        found = describe(versions, snapshot, _names(visit, snapshot), term, focus)
        is_empty = not (found.facts or found.aliases or found.history or found.uses or focus)
        unknown = searching.unknown(versions, snapshot.engine, [term]) if is_empty else {}
    violations = []
    if not focus and (manifest.findings.get("shapes") or {}).get("violated"):
        violations = explain_violations(versions.store, term, None, manifest.version)["violations"]
    return visit.show(
        "thing_page.html",
        404 if unknown else 200,
        thing=found,
        violations=violations,
        suggestions=unknown.get(term),
        focus=focus,
        per_page=FACTS_PER_PAGE,
        prefixes=visit.prefixes,
        version=manifest.version,
    )


def _names(visit: Visit, snapshot: Snapshot) -> Names:
    """A page waits for nothing, and only the latest version is worth reading ahead."""
    is_latest = visit.manifest.version == visit.versions.store.version
    if is_latest and (held := visit.held_names()).done():
        return held.result()
    return Names(snapshot.engine, snapshot.manifest)
