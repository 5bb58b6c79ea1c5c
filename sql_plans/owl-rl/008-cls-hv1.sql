-- Thence plan for duckdb, family 8: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cls-hv1: :Value(?x) -> :value(?x, :one)

WITH match_1 AS (
  SELECT s AS x
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o = 127053202710278588 /* :Value */
)
SELECT x AS s, 759163773759485704 /* :value */ AS p, 6289742799226712532 /* :one */ AS o,
  0 AS spelling, 8612689493604040506 /* cls-hv1 */ AS rule, 0 AS mark
FROM match_1;
