-- Thence plan for spark, family 14: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- cls-nothing2: owl:Nothing(?x) -> false

WITH match_1 AS (
  SELECT s AS x
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 215342916903167 /* owl:Nothing */
)
SELECT CAST(0 AS BIGINT) AS instance,
  CAST(6296474741346153598 /* cls-nothing2 */ AS BIGINT) AS rule,
  CAST(ARRAY(x) AS ARRAY<BIGINT>) AS terms, CAST(NULL AS ARRAY<STRING>) AS texts
FROM match_1;
