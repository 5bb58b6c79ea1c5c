"""Read the terms of a fact as people type them."""

import re
from collections.abc import Iterable, Sequence

from thence._audit.versions import Versions
from thence._engines import Engine
from thence._store.manifest import Manifest
from thence._store.snapshot import look_up
from thence._syntax.sparql.tokens import QueryTokens
from thence._terms.ids import term_id
from thence._terms.text import Term, Triple, iri
from thence._terms.vocabulary import RDF, STANDARD_PREFIXES
from thence.errors import InputError

_NAME = re.compile(r"([^\s:<>\"']*):([^\s<>\"]*)")
_IRI = re.compile(r"<[^\s<>\"]+>")
_NOT_TEXT = re.compile("[\ud800-\udfff]")


def read_fact(
    words: Sequence[str], versions: Versions, manifest: Manifest, engine: Engine
) -> Triple:
    """`engine` has the views of `manifest`, whose dictionary decides between several readings."""
    reader = _Reader(versions, manifest, engine)
    s, p, o = (word.strip() for word in words)
    return reader.term(s), RDF.type if p == "a" else reader.term(p), reader.term(o)


def read_term(word: str, versions: Versions, manifest: Manifest, engine: Engine) -> Term:
    return _Reader(versions, manifest, engine).term(word.strip())


class _Reader:
    def __init__(self, versions: Versions, manifest: Manifest, engine: Engine) -> None:
        self._versions, self._manifest, self._engine = versions, manifest, engine

    def term(self, word: str) -> Term:
        if _NOT_TEXT.search(word):
            raise InputError(f"{word!a} is not valid Unicode")
        if _IRI.fullmatch(word) or word.startswith("_:"):
            return word
        if name := _NAME.fullmatch(word):
            return self._named(*name.groups())
        try:
            tokens = QueryTokens(word, "", self._manifest.prefixes)
            term = tokens.term("a term")
            if tokens.peek().kind == "end":
                return term
        except InputError:
            pass
        raise InputError(
            f"cannot read {word!r} as a term: write an IRI, a prefixed name, or a literal as in "
            "Turtle, such as '\"text\"'"
        )

    def _named(self, prefix: str, rest: str) -> Term:
        if rest.startswith("//"):
            return iri(f"{prefix}:{rest}")
        # The file that declared a prefix may have gone, with the very fact that is asked about.
        namespaces = _namespaces(prefix, [self._manifest]) or _namespaces(
            prefix, map(self._versions.manifest, reversed(self._versions.kept))
        )
        readings = [iri(namespace + rest.replace("\\", "")) for namespace in namespaces]
        if len(readings) == 1:
            return readings[0]
        options = readings or [iri(f"{prefix}:{rest}")]
        known = look_up(self._engine, [term_id(option) for option in options]).values()
        if found := [option for option in options if option in known] or readings:
            return found[0]
        if ":" in rest:
            return options[0]
        raise InputError(
            f"no input declares the prefix of {prefix}:{rest}: write the whole IRI, in <> if it "
            "could be taken for a prefixed name"
        )


def _namespaces(prefix: str, manifests: Iterable[Manifest]) -> list[str]:
    declared = [source.prefixes for manifest in manifests for source in manifest.sources]
    return list(dict.fromkeys(p[prefix] for p in (*declared, STANDARD_PREFIXES) if prefix in p))
