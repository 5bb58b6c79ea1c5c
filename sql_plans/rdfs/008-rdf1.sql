-- Thence plan for duckdb, family 8: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- rdf1: ?y(?x, ?z) -> rdf:Property(?y)

WITH match_1 AS (
  SELECT DISTINCT p AS y
  FROM delta
  WHERE p < 8070450532247928832
)
SELECT y AS s, 232906924929984 /* rdf:type */ AS p, 67240870212875 /* rdf:Property */ AS o,
  0 AS spelling, 8741685957128198299 /* rdf1 */ AS rule, 0 AS mark
FROM match_1;
