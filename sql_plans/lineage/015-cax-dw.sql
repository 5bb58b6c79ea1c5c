-- Thence plan for spark, family 15: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- cax-dw: :Dashboard(?x) ^ :Table(?x) -> false

WITH match_1 AS (
  SELECT s AS x
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 100599078530938883 /* :Dashboard */
), match_2 AS (
  SELECT s AS x
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o = 6993226382938811991 /* :Table */
), joined_3 AS (
  SELECT /*+ BROADCAST(match_1, match_2) */
    match_1.x
  FROM match_1
  JOIN match_2 ON match_1.x = match_2.x
)
SELECT CAST(0 AS BIGINT) AS instance, CAST(2321435678395541579 /* cax-dw */ AS BIGINT) AS rule,
  CAST(ARRAY(x) AS ARRAY<BIGINT>) AS terms, CAST(NULL AS ARRAY<STRING>) AS texts
FROM joined_3;
