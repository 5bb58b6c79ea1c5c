-- Thence plan for duckdb, family 7: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cls-hv2: :value(?x, :one) -> :Value(?x)

WITH match_1 AS (
  SELECT s AS x
  FROM delta
  WHERE p = 759163773759485704 /* :value */ AND o = 6289742799226712532 /* :one */
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, 127053202710278588 /* :Value */ AS o,
  0 AS spelling, 2429052618242859931 /* cls-hv2 */ AS rule, 0 AS mark
FROM match_1;
