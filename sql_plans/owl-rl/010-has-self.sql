-- Thence plan for duckdb, family 10: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- has-self: :Self(?x) -> :self(?x, ?x)

WITH match_1 AS (
  SELECT s AS x
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 7235383483940000628 /* :Self */
)
SELECT x AS s, 3296810512516906773 /* :self */ AS p, x AS o, 0 AS spelling,
  5643529905984636943 /* has-self */ AS rule, 0 AS mark
FROM match_1;
