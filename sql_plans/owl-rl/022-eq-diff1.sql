-- Thence plan for duckdb, family 22: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- eq-diff1: differentFrom(?x, ?x) -> false
-- prp-irp: :irreflexive(?x, ?x) -> false

WITH match_1 AS (
  SELECT s AS x, p AS k0, spelling AS x_spelling
  FROM facts
  WHERE
    p IN (258512139638362, /* owl:differentFrom */6247143559479417791 /* :irreflexive */) AND s = o
), joined_2 AS (
  SELECT match_1.x, match_1.k0, match_1.x_spelling, parameters.rule, parameters.instance
  FROM match_1
  JOIN (VALUES
    (938245725601003297, /* eq-diff1 */0, 258512139638362 /* owl:differentFrom */),
    (2860298337424241786, /* prp-irp */1, 6247143559479417791 /* :irreflexive */)) AS parameters(rule, instance, k0)
    ON match_1.k0 = parameters.k0
)
SELECT CAST(instance AS BIGINT) AS instance, CAST(rule AS BIGINT) AS rule,
  CAST([CASE WHEN x_spelling = 0 THEN x ELSE x_spelling END] AS BIGINT[]) AS terms,
  CAST(NULL AS TEXT[]) AS texts
FROM joined_2;
