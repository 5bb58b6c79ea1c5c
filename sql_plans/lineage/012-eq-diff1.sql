-- Thence plan for spark, family 12: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- eq-diff1: differentFrom(?x, ?x) -> false

WITH match_1 AS (
  SELECT s AS x, spelling AS x_spelling
  FROM facts
  WHERE p = 258512139638362 /* owl:differentFrom */ AND s = o
)
SELECT CAST(0 AS BIGINT) AS instance, CAST(938245725601003297 /* eq-diff1 */ AS BIGINT) AS rule,
  CAST(ARRAY(CASE WHEN x_spelling = 0 THEN x ELSE x_spelling END) AS ARRAY<BIGINT>) AS terms,
  CAST(NULL AS ARRAY<STRING>) AS texts
FROM match_1;
