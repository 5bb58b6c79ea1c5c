-- Thence plan for duckdb, family 21: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- prp-npa1: :denied(:one, :two) -> false

WITH match_1 AS (
  SELECT 1 AS found
  FROM facts
  WHERE s = 6289742799226712532 /* :one */ AND p = 2283284568864040375 /* :denied */
    AND o = 7594035904421035540 /* :two */
)
SELECT CAST(0 AS BIGINT) AS instance, CAST(2882155111652521211 /* prp-npa1 */ AS BIGINT) AS rule,
  CAST([] AS BIGINT[]) AS terms, CAST(NULL AS TEXT[]) AS texts
FROM match_1;
