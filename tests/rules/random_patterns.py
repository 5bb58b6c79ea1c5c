"""Random graphs and WHERE clauses, and what Oxigraph constructs from them."""

import pyoxigraph as ox

from tests.rules.cases import HEADER, triples_of

NODES = [":a", ":b", ":c", ":d"]
NAMES = ["?x", "?y", "?z"]


def graph(rng):
    links = [f"{rng.choice(NODES)} :{rng.choice('pq')} {rng.choice(NODES)} ." for _ in range(9)]
    return " ".join(links + [f"{rng.choice(NODES)} :n {rng.randint(0, 3)} ." for _ in range(5)])


class Clauses:
    """Numbers have variables of their own, `?n1` and so on, so that none is a subject."""

    def __init__(self, rng):
        self._rng = rng
        self._numbers = 0

    def group(self, depth, plain=False):
        """A `plain` group has nothing on whose meaning inside an EXISTS engines disagree."""
        kinds = [self._triple, self._number]
        if depth:
            kinds += [self._union, self._optional, self._exists, self._exists, self._bind]
            kinds += [] if plain else [self._minus, self._values, self._subquery, self._subquery]
        parts = [self._rng.choice(kinds)(depth - 1, plain) for _ in range(self._rng.randint(0, 2))]
        return f"{{ {self._triple(0, plain)} {' '.join(parts)} }}"

    def _new(self):
        self._numbers += 1
        return f"?n{self._numbers}"

    def _triple(self, depth, plain):
        paths = [":p", ":q"] * 5 + [":p+", "(:p|^:q)+", ":p/:q", ":p/:q*", ":q?/:p", "(:p/:q*)+"]
        s, o = self._rng.choice(NAMES), self._rng.choice([*NAMES, *NAMES, ":a"])
        return f"{s} {self._rng.choice(paths)} {o} ."

    def _number(self, depth, plain):
        return f"{self._rng.choice(NAMES)} :n ?n ."

    def _union(self, depth, plain):
        return f"{self.group(depth, plain)} UNION {self.group(depth, plain)}"

    def _optional(self, depth, plain):
        test = self._rng.choice(["", "", "FILTER(!BOUND(?z))", "FILTER(?x != ?y || ?n > 1)"])
        return f"OPTIONAL {self.group(depth, plain)} {test}"

    def _minus(self, depth, plain):
        return f"MINUS {self.group(depth)}"

    def _values(self, depth, plain):
        return "VALUES (?x ?y) { (:a UNDEF) (:b :c) (UNDEF :d) }"

    def _exists(self, depth, plain):
        layout = self._rng.choice(["{}", "!{}", "?x = :a || {}", "!(BOUND(?n) && {})"])
        return f"FILTER({layout.format('EXISTS ' + self.group(depth, True))})"

    def _bind(self, depth, plain):
        choices = ["2 / ?n", "COALESCE(?n, 7)", f"IF(EXISTS {self.group(depth, True)}, 1, ?n)"]
        return f"BIND(xsd:integer({self._rng.choice(choices)}) AS {self._new()})"

    def _subquery(self, depth, plain):
        key, inner = self._rng.choice(NAMES), self.group(depth)
        counted = f"{{ {inner} {self._number(0, plain)} }}"
        layouts = [
            f"{key} {inner}",
            f"DISTINCT {key} {inner}",
            f"{key} (COUNT(*) AS {self._new()}) {inner} GROUP BY {key}",
            f"{key} (COUNT(DISTINCT ?y) AS {self._new()}) {inner} GROUP BY {key}",
            f"{key} (SUM(?n) AS {self._new()}) {inner} GROUP BY {key}",
            f"{key} (MAX(?n) AS {self._new()}) {counted} GROUP BY {key} HAVING(SUM(?n * 2) > 2)",
            f"(COUNT(?z) AS {self._new()}) {inner}",
        ]
        return f"{{ SELECT {self._rng.choice(layouts)} }}"


def construct(rng, number):
    """A query whose templates have predicates of their own."""
    where = Clauses(rng).group(rng.choice([1, 1, 2]))
    numbers = [name for name in ("?n", *(f"?n{n}" for n in range(9))) if f"AS {name})" in where]
    values = [*NAMES, *numbers] + ["?n"] * ("?n ." in where)
    templates = " ".join(f"?x :r{number}_{v[1:]} {v} ." for v in values)
    declared = f"VALUES ({' '.join(values)}) {{ ({'UNDEF ' * len(values)}) }}"
    return f"CONSTRUCT {{ {templates} }} WHERE {{ {declared} {where} }}"


def constructed(data, query):
    store = ox.Store()
    store.load(HEADER + data, ox.RdfFormat.TURTLE)
    return set(triples_of(store.query(HEADER + query)))
