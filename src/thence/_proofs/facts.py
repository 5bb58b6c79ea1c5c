"""Stored facts and the text of terms, fetched in batches.

A look-up never waits for the engine. If its answer is not at hand it gives none, and is noted.
`attempt` throws away the work that met such a miss, `fetch` answers all the notes at once, and the
work is done again. So a level of a proof costs a few queries, however wide it is.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple, TypeVar

from thence._algebra.sql import fetch
from thence._engines import Engine
from thence._proofs import fetching
from thence._proofs.fetching import Pattern
from thence._proofs.leads import EVER, Fact, Lead
from thence._store.counts import ANY
from thence._store.manifest import ASSERTED, Manifest
from thence._terms.datatypes import value_term
from thence._terms.ids import RESERVED, term_id
from thence._terms.text import Term, Triple

Result = TypeVar("Result")

# What one query costs, and one pattern in it, in rows that could be fetched instead. Once the
# queries for a predicate have cost as much as all its facts would, all are fetched.
_ROWS_PER_QUERY = {"duckdb": 2_000, "spark": 30_000}
_ROWS_PER_PATTERN = 10
_FIRST_ROWS = 64
_GROWTH = 16
_FREE_MISSES = 200


class Origin(NamedTuple):
    rule: int
    step: int


class _TooManyMissesError(Exception):
    pass


class Facts:
    def __init__(self, engine: Engine, manifest: Manifest) -> None:
        self.origins: dict[Fact, Origin] = {}
        """Of every fact fetched so far."""
        self.misses = 0
        self.fetches = 0
        self._engine = engine
        self._sizes: Counter[int] = Counter()
        for predicate, _, count in manifest.counts:
            self._sizes[predicate] += count
        self._spent: Counter[int] = Counter()
        self._whole: dict[int, dict[tuple[int, int], list[Lead]]] = {}
        self._answers: dict[Pattern, tuple[list[Lead], bool]] = {}
        """The earliest facts of a pattern, and whether those are all."""
        self._texts: dict[int, Term] = {}
        self._wanted: dict[Pattern, int] = {}
        self._wanted_texts: set[int] = set()
        self._allowance = 0

    def match(self, s: int, p: int, o: int, before: int = EVER) -> Iterator[Lead]:
        """The facts from before a step, earliest first. Any position may be ANY."""
        if p == ANY:
            for predicate in self._sizes:
                yield from self.match(s, predicate, o, before)
        elif p in self._sizes:
            yield from takewhile(lambda lead: lead.step < before, self._known(s, p, o, before))

    def exactly(self, triple: Triple) -> list[Lead]:
        """The stored fact that a triple states, if there is one, best with its own spelling."""
        fact = Fact.of(triple)
        return sorted(self.match(*fact[:3]), key=lambda lead: lead.fact != fact)[:1]

    def text(self, term: int) -> Term | None:
        if term not in self._texts:
            self._wanted_texts.add(term)
            self._miss()
        return self._texts.get(term)

    def texts(self, terms: Collection[int]) -> dict[int, Term]:
        """This one waits for the engine."""
        if unknown := sorted(set(terms).difference(self._texts)):
            self._texts.update(
                fetch(self._engine, fetching.with_values("terms", {"id": unknown}, "term"))
            )
        return {term: self._texts[term] for term in terms}

    def learn(self, terms: Iterable[Term]) -> None:
        """Take note of terms that the dictionary may lack."""
        for term in terms:
            for text in (term, value_term(term)):
                self._texts[term_id(text)] = text

    def attempt(self, work: Callable[[], Result]) -> Result | None:
        """The work's result, or None if it must be done again after a fetch."""
        misses, self._allowance = self.misses, _FREE_MISSES
        try:
            result = work()
        except _TooManyMissesError:
            return None
        return result if self.misses == misses else None

    def finish(self, works: Sequence[Callable[[], Result]]) -> list[Result]:
        """The result of each work, which must not be None. They share each round of queries."""
        done: dict[int, Result] = {}
        while True:
            for n, work in enumerate(works):
                if n not in done and (result := self.attempt(work)) is not None:
                    done[n] = result
            if len(done) == len(works):
                return [done[n] for n in range(len(works))]
            self.fetch()

    def fetch(self) -> None:
        self.fetches += 1
        wanted, self._wanted = self._wanted, {}
        self._fetch_whole(self._worth_having(Counter(pattern.p for pattern in wanted)))
        if rest := [(each, most) for each, most in wanted.items() if each.p not in self._whole]:
            found: list[list[Lead]] = [[] for _ in rest]
            for n, *row in fetching.matching(self._engine, rest):
                found[n].append(self._lead(*row))
            for (pattern, most), leads in zip(rest, found, strict=True):
                self._answers[pattern] = sorted(leads), len(leads) < most
        self.texts(self._wanted_texts)
        self._wanted_texts = set()

    def _known(self, s: int, p: int, o: int, before: int) -> Iterator[Lead]:
        self._allowance += 1  # The further some work has come, the further it may look ahead.
        if p in self._whole:
            yield from self._whole[p].get((s, o), ())
            return
        pattern = Pattern(s, p, o, before if ANY in (s, o) else EVER)
        leads, is_all = self._answers.get(pattern, ([], False))
        yield from leads
        if not is_all:
            self._wanted[pattern] = len(leads) * _GROWTH or _FIRST_ROWS
            self._allowance -= 1
            self._miss()

    def _miss(self) -> None:
        self.misses += 1
        self._allowance -= 1
        if self._allowance < 0:
            raise _TooManyMissesError

    def _worth_having(self, patterns: Counter[int]) -> list[int]:
        rent = _ROWS_PER_QUERY[self._engine.name]
        for predicate, count in patterns.items():
            self._spent[predicate] += rent + _ROWS_PER_PATTERN * count
        lacking = {p: size for p, size in self._sizes.items() if p not in self._whole}
        if sum(lacking.values()) <= rent * self.fetches:
            return list(lacking)
        # Nearly every proof reads the schema.
        return [p for p, size in lacking.items() if size <= self._spent[p] + rent * (p in RESERVED)]

    def _fetch_whole(self, predicates: Collection[int]) -> None:
        if not predicates:
            return
        rows = fetching.with_predicates(self._engine, predicates)
        indexes: dict[int, dict[tuple[int, int], list[Lead]]]
        indexes = {predicate: defaultdict(list) for predicate in predicates}
        for lead in sorted(self._lead(*row) for row in rows if row[1] in indexes):
            s, p, o, _ = lead.fact
            for key in ((s, o), (s, ANY), (ANY, o), (ANY, ANY)):
                indexes[p][key].append(lead)
        self._whole |= indexes

    def _lead(self, s: int, p: int, o: int, spelling: int, rule: int, step: int) -> Lead:
        fact = Fact(s, p, o, spelling)
        self.origins[fact] = Origin(rule, step)
        return Lead(0 if rule == ASSERTED else step, fact)
