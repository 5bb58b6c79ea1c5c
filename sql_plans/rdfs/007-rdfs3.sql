-- Thence plan for duckdb, family 7: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- rdfs3: ?y(?x) -> rdfs:Class(?y)

WITH match_1 AS (
  SELECT DISTINCT o AS y
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */
)
SELECT y AS s, 232906924929984 /* rdf:type */ AS p, 141848856243624 /* rdfs:Class */ AS o,
  0 AS spelling, 1302983979909050321 /* rdfs3 */ AS rule, 0 AS mark
FROM match_1;
