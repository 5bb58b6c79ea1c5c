-- Thence plan for duckdb, family 28: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- cls-maxqc1: :NoFiller(?x) ^ :noFiller(?x, ?y) ^ :Filler(?y) -> false

WITH match_1 AS (
  SELECT s AS x
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 6973934228736118659 /* :NoFiller */
), match_2 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM facts
  WHERE p = 1065266966426726527 /* :noFiller */
), match_3 AS (
  SELECT s AS y
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 2910575737169398877 /* :Filler */
), joined_4 AS (
  SELECT match_1.x, match_2.y, match_2.y_spelling
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
  JOIN match_3 ON match_2.y = match_3.y
)
SELECT CAST(0 AS BIGINT) AS instance, CAST(2060359108567532130 /* cls-maxqc1 */ AS BIGINT) AS rule,
  CAST([x, CASE WHEN y_spelling = 0 THEN y ELSE y_spelling END] AS BIGINT[]) AS terms,
  CAST(NULL AS TEXT[]) AS texts
FROM joined_4;
