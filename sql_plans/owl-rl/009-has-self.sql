-- Thence plan for duckdb, family 9: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- has-self: :self(?x, ?x) -> :Self(?x)

WITH match_1 AS (
  SELECT s AS x
  FROM delta
  WHERE p = 3296810512516906773 /* :self */ AND s = o
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, 7235383483940000628 /* :Self */ AS o,
  0 AS spelling, 5643529905984636943 /* has-self */ AS rule, 0 AS mark
FROM match_1;
