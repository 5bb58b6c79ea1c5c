"""A version's files as SQL views, on either engine.

| view | holds |
|---|---|
| `stored` | every fact that holds, as it was asserted or derived |
| `facts` | those that mention no alias: all that rules need to see |
| `aliases`, `terms`, `assertions` | the parts of those names |
| `members` | each representative with each term that it stands for, itself included |
| `triples` | what users see: legal RDF, every alias spelled out, no inferred tautology |
| `compact` | asserted triples, inferences about representatives, and a `sameAs` link per alias |

In a fact, `o` is the object's value, and `spelling` is 0 or the id of the literal as written.
"""

from typing import cast

from sqlglot import exp, parse_one

from thence._engines import Engine
from thence._store.assertions import PARTS, attach_assertions
from thence._store.folder import Folder
from thence._store.manifest import ASSERTED, COLUMNS, Manifest
from thence._terms.ids import BLANKS, RESERVED, term_id
from thence._terms.text import Term
from thence._terms.vocabulary import OWL, RDF, RDFS

TYPE = term_id(RDF.type)
SAME_AS = term_id(OWL.sameAs)
WRITTEN_OBJECT = "CASE WHEN spelling = 0 THEN o ELSE spelling END"
"""The id of the object's term, for the dictionary."""


def sql(text: str) -> exp.Query:
    """A template as a tree, to combine with others. An engine takes a lone one as it is."""
    return cast(exp.Query, parse_one(text, read="duckdb"))


def ids(*terms: Term) -> str:
    return ", ".join(str(term_id(term)) for term in terms)


_REFLEXIVE = ids(
    OWL.sameAs, OWL.equivalentClass, OWL.equivalentProperty, RDFS.subClassOf, RDFS.subPropertyOf
)
_LEGAL = f"s > 0 AND p BETWEEN 1 AND {BLANKS.start - 1} AND (p <> {TYPE} OR o < {BLANKS.start})"
_SELF_EVIDENT = f"""
    s BETWEEN 1 AND {RESERVED.stop - 1} AND p < {RESERVED.stop}
        AND (o BETWEEN 1 AND {RESERVED.stop - 1} OR s = {ids(OWL.Nothing)})
    OR p IN ({ids(RDF.type, RDFS.subClassOf, RDFS.domain, RDFS.range)})
        AND o IN ({ids(OWL.Thing, RDFS.Resource)})"""
SHOWN_IF_DIFFERENT = f"({_LEGAL} AND NOT ({_SELF_EVIDENT}))"
SHOWN = f"({SHOWN_IF_DIFFERENT} AND NOT (s = o AND p IN ({_REFLEXIVE})))"
"""Whether an inferred fact belongs in users' output."""


def attach(engine: Engine, folder: Folder, manifest: Manifest, prefix: str = "") -> None:
    """Define `stored`, `facts` and the parts. A prefix lets two versions stand side by side."""
    attach_assertions(engine, folder, manifest, prefix)
    for part, files in manifest.files.items():
        if part in PARTS:
            continue
        view = prefix + ("fact_rows" if part == "facts" else part)
        engine.attach(view, [folder.url(file.path) for file in files], COLUMNS[part])
    # By name, since Spark would move the columns of a USING to the front.
    stored = f"SELECT {', '.join(COLUMNS['facts'])} FROM {prefix}fact_rows"
    if manifest.files["removed"]:
        stored += f" ANTI JOIN {prefix}removed USING (s, p, o, spelling, step)"
    engine.view(f"{prefix}stored", stored)
    attach_facts(engine, manifest, prefix)


def attach_facts(engine: Engine, manifest: Manifest, prefix: str = "") -> None:
    """Define `facts` and `members`, on top of `stored` and `aliases`."""
    engine.view(f"{prefix}facts", without_aliases(f"{prefix}stored", manifest, prefix))
    if manifest.files["aliases"]:
        engine.view(
            f"{prefix}members",
            f"""
            SELECT representative, alias AS member FROM {prefix}aliases
            UNION ALL SELECT DISTINCT representative, representative FROM {prefix}aliases""",
        )


def without_aliases(facts: str, manifest: Manifest, prefix: str = "") -> str:
    positions = "spo" if manifest.files["aliases"] else ""
    joins = (f"ANTI JOIN {prefix}aliases AS by_{c} ON f.{c} = by_{c}.alias" for c in positions)
    return f"SELECT * FROM {facts} AS f {' '.join(joins)}"


def canonical(facts: str, prefix: str = "", keeping: str = "") -> str:
    """The triples of `facts` with each alias replaced by its representative."""
    terms = ", ".join(f"COALESCE(by_{c}.representative, f.{c}) AS {c}" for c in "spo")
    joins = " ".join(f"LEFT JOIN {prefix}aliases AS by_{c} ON f.{c} = by_{c}.alias" for c in "spo")
    return f"SELECT {terms}, f.spelling {keeping} FROM {facts} AS f {joins}"


def spelled_out(facts: str, members: str, manifest: Manifest, keeping: str = "") -> str:
    """The triples of `facts` with each representative replaced by each of its `members`."""
    terms = ", ".join(f"COALESCE(m{c}.member, f.{c}) AS {c}" for c in "spo")
    joins = " ".join(f"LEFT JOIN {members} AS m{c} ON f.{c} = m{c}.representative" for c in "spo")
    # An alias of a literal has no spelling, however many the literal has.
    return f"""
        SELECT {"DISTINCT" if manifest.has_literal_aliases else ""} {terms},
            CASE WHEN mo.member <> f.o THEN 0 ELSE f.spelling END AS spelling {keeping}
        FROM {facts} AS f {joins}"""


def attach_output(engine: Engine, manifest: Manifest, prefix: str = "") -> None:
    """Define `triples` and `compact`, as (s, p, o, spelling, inferred), on top of `attach`."""
    plain = f"""
        SELECT s, p, o, spelling, rule <> {ASSERTED} AS inferred FROM {prefix}facts
        WHERE rule = {ASSERTED} OR {SHOWN}"""
    if not manifest.files["aliases"]:
        engine.view(f"{prefix}triples", plain)
        engine.view(f"{prefix}compact", f"SELECT * FROM {prefix}triples")
        return

    def asserted_and(inferences: str) -> str:
        return f"""
            WITH asserted AS (SELECT s, p, o, spelling FROM {prefix}stored WHERE rule = {ASSERTED})
            SELECT *, FALSE AS inferred FROM asserted
            UNION ALL
            SELECT *, TRUE FROM (SELECT * FROM ({inferences}) AS i WHERE {SHOWN}) AS i
            ANTI JOIN asserted USING (s, p, o, spelling)"""

    every_alias = spelled_out(f"{prefix}facts", f"{prefix}members", manifest)
    engine.view(f"{prefix}triples", asserted_and(every_alias))
    links = f"SELECT alias, {SAME_AS}, representative, 0 FROM {prefix}aliases"
    representatives = f"SELECT s, p, o, spelling FROM {prefix}facts UNION ALL {links}"
    engine.view(f"{prefix}compact", asserted_and(representatives))


def as_text(triples: str, keeping: str = "") -> str:
    """The triples of a view with their terms looked up. `keeping` is like ", f.inferred"."""
    return f"""
        SELECT ts.term AS s, tp.term AS p, tv.term AS o {keeping}
        FROM (SELECT *, {WRITTEN_OBJECT} AS written FROM {triples} AS t) AS f
        JOIN terms AS ts ON f.s = ts.id
        JOIN terms AS tp ON f.p = tp.id
        JOIN terms AS tv ON f.written = tv.id"""
