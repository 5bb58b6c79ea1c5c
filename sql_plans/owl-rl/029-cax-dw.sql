-- Thence plan for duckdb, family 29: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- cax-dw: :That(?x) ^ :This(?x) -> false
-- cls-com: :Left(?x) ^ :NotLeft(?x) -> false

WITH match_1 AS (
  SELECT s AS x, o AS k0
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */
    AND o IN (176688899634776944, /* :That */977749280938379280 /* :Left */)
), match_2 AS (
  SELECT s AS x, o AS k1
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */
    AND o IN (1054485763806228633, /* :This */1400784341981222172 /* :NotLeft */)
), joined_3 AS (
  SELECT match_1.x, match_1.k0, match_2.k1, parameters.rule, parameters.instance
  FROM match_1
  JOIN (VALUES
    (
      847718461750946258, /* cls-com */
      0, 977749280938379280, /* :Left */
      1400784341981222172 /* :NotLeft */
    ),
    (2321435678395541579, /* cax-dw */1, 176688899634776944, /* :That */1054485763806228633 /* :This */)) AS parameters(rule, instance, k0, k1)
    ON match_1.k0 = parameters.k0
  JOIN match_2 ON match_1.x = match_2.x AND parameters.k1 = match_2.k1
)
SELECT CAST(instance AS BIGINT) AS instance, CAST(rule AS BIGINT) AS rule,
  CAST([x] AS BIGINT[]) AS terms, CAST(NULL AS TEXT[]) AS texts
FROM joined_3;
