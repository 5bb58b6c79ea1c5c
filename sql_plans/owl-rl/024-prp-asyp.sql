-- Thence plan for duckdb, family 24: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- prp-asyp: :asymmetric(?x, ?y) ^ :asymmetric(?y, ?x) -> false

WITH match_1 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM facts
  WHERE p = 1057732456530919382 /* :asymmetric */
), match_2 AS (
  SELECT s AS y, o AS x, spelling AS x_spelling
  FROM facts
  WHERE p = 1057732456530919382 /* :asymmetric */
), joined_3 AS (
  SELECT match_1.x, match_1.y, match_1.y_spelling, match_2.x_spelling
  FROM match_1
  JOIN match_2 ON match_1.y = match_2.y AND match_1.x = match_2.x
)
SELECT CAST(0 AS BIGINT) AS instance, CAST(3870017043353083711 /* prp-asyp */ AS BIGINT) AS rule,
  CAST([
    CASE WHEN x_spelling = 0 THEN x ELSE x_spelling END,
    CASE WHEN y_spelling = 0 THEN y ELSE y_spelling END
  ] AS BIGINT[]) AS terms, CAST(NULL AS TEXT[]) AS texts
FROM joined_3;
