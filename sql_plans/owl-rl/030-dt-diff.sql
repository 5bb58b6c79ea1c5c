-- Thence plan for duckdb, family 30: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- dt-diff: sameAs(?x, ?y) ^ <urn:thence:different>(?x, ?y) ^ <urn:thence:literal>(?x) ^ <urn:thence:literal>(?y) -> false

WITH match_1 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM facts
  WHERE p = 275221496045853 /* owl:sameAs */
), filtered_2 AS (
  SELECT x, y, y_spelling
  FROM match_1
  WHERE x <> y
), filtered_3 AS (
  SELECT x, y, y_spelling
  FROM filtered_2
  WHERE x < 0
), filtered_4 AS (
  SELECT x, y, y_spelling
  FROM filtered_3
  WHERE y < 0
)
SELECT CAST(0 AS BIGINT) AS instance, CAST(3394909074638929749 /* dt-diff */ AS BIGINT) AS rule,
  CAST([x, CASE WHEN y_spelling = 0 THEN y ELSE y_spelling END] AS BIGINT[]) AS terms,
  CAST(NULL AS TEXT[]) AS texts
FROM filtered_4;
