-- Thence plan for duckdb, family 27: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- cls-maxc1: :None(?x) ^ :none(?x, ?y) -> false

WITH match_1 AS (
  SELECT s AS x
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 1528704576425575281 /* :None */
), match_2 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM facts
  WHERE p = 3257889087195878670 /* :none */
), joined_3 AS (
  SELECT match_1.x, match_2.y, match_2.y_spelling
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
)
SELECT CAST(0 AS BIGINT) AS instance, CAST(3510181461224176147 /* cls-maxc1 */ AS BIGINT) AS rule,
  CAST([x, CASE WHEN y_spelling = 0 THEN y ELSE y_spelling END] AS BIGINT[]) AS terms,
  CAST(NULL AS TEXT[]) AS texts
FROM joined_3;
