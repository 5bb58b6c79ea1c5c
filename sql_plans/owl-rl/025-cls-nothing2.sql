-- Thence plan for duckdb, family 25: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- cls-nothing2: owl:Nothing(?x) -> false

WITH match_1 AS (
  SELECT s AS x
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 215342916903167 /* owl:Nothing */
)
SELECT CAST(0 AS BIGINT) AS instance,
  CAST(6296474741346153598 /* cls-nothing2 */ AS BIGINT) AS rule, CAST([x] AS BIGINT[]) AS terms,
  CAST(NULL AS TEXT[]) AS texts
FROM match_1;
