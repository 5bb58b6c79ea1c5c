-- Thence plan for duckdb, family 23: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- prp-pdw: :that(?x, ?y) ^ :this(?x, ?y) -> false

WITH match_1 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM facts
  WHERE p = 957599776338572110 /* :that */
), match_2 AS (
  SELECT s AS x, o AS y
  FROM facts
  WHERE p = 250501494102866717 /* :this */
), joined_3 AS (
  SELECT match_1.x, match_1.y, match_1.y_spelling
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x AND match_1.y = match_2.y
)
SELECT CAST(0 AS BIGINT) AS instance, CAST(7283490457436026329 /* prp-pdw */ AS BIGINT) AS rule,
  CAST([x, CASE WHEN y_spelling = 0 THEN y ELSE y_spelling END] AS BIGINT[]) AS terms,
  CAST(NULL AS TEXT[]) AS texts
FROM joined_3;
